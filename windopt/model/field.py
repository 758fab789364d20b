"""The wind speed all over a farm, for one wind."""

import numpy as np

from windopt.engine.jit import Floats, plain
from windopt.engine.propagate import Rules
from windopt.engine.shapes import wake_terms
from windopt.model.plugins import PluginWake
from windopt.model.scenario import Scenario
from windopt.model.wakes import FormulaWake


def wind_speeds(
    scenario: Scenario, xy: Floats, at: Floats, direction_deg: float, speed_ms: float
) -> Floats:
    """Return the speed that a rotor would meet at each of the points `at`."""
    turbine, wake, sources = scenario.turbine, scenario.wake, np.concatenate([xy, scenario.fixed])
    east, north = -np.sin(np.radians(direction_deg)), -np.cos(np.radians(direction_deg))
    along, across = (np.concatenate([sources, at]) @ [[east, -north], [north, east]]).T
    if isinstance(wake, FormulaWake):
        rules, linear = wake._rules(), wake._shape(turbine, 0.8).linear
    else:
        rules, linear = Rules(), isinstance(wake, PluginWake) and wake._linear
    sums = np.zeros(len(along))
    for i in np.argsort(along[: len(sources)]):
        inflow = max(speed_ms - (sums[i] if linear else np.sqrt(sums[i])), 0.0)
        x, y, deficit = plain(along - along[i]), plain(across - across[i]), np.empty(len(along))
        if isinstance(wake, FormulaWake):
            shape = wake._shape(turbine, min(float(turbine.ct_at(inflow)), 1.0))
            wake_terms(shape._replace(linear=True), x, y, len(x), deficit)
        elif isinstance(wake, PluginWake):
            deficit = wake._probe(turbine, inflow, x, y)
        lost = deficit * (inflow if rules.local else speed_ms)
        lost += (deficit > 0) * (speed_ms - inflow) * rules.inherits
        sums += lost if linear else lost**2
    return (speed_ms - (sums if linear else np.sqrt(sums)))[len(sources) :].clip(0)
