"""The wind speed all over a farm, for one wind."""

from windopt.engine.jit import Floats, plain
from windopt.model.parts import ScenarioParts
from windopt.model.wakes.downwind import waked_speeds


def wind_speeds(
    scenario: ScenarioParts, xy: Floats, at: Floats, direction_deg: float, speed_ms: float
) -> Floats:
    """Return the speed that a rotor would meet at each of the points `at`."""
    model, wind = scenario.model, (plain([direction_deg]), plain([[speed_ms]]))
    farm = model.neighbours.with_own(xy)
    return waked_speeds(model.wake, farm, *wind, at)[len(farm.xy) :, 0, 0]
