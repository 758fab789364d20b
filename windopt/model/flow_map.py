"""The wind speed all over a farm, for one wind."""

import numpy as np

from windopt.engine.jit import Floats, plain
from windopt.model.parts import ScenarioParts
from windopt.model.wakes.downwind import waked_speeds


def wind_speeds(
    scenario: ScenarioParts, xy: Floats, at: Floats, direction_deg: float, speed_ms: float
) -> Floats:
    """Return the speed that a rotor would meet at each of the points `at`."""
    sources, wind = (
        np.concatenate([xy, scenario.fixed]),
        (plain([direction_deg]), plain([[speed_ms]])),
    )
    return waked_speeds(scenario.model.wake, scenario.turbine, sources, *wind, at)[
        len(sources) :, 0, 0
    ]
