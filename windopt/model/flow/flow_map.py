"""The wind speed all over a farm, for one wind."""

import numpy as np

from windopt.engine.runtime.jit import Floats, plain
from windopt.model.flow.farm_model import FarmModel
from windopt.model.wakes.downwind import waked_speeds


def wind_speeds(
    model: FarmModel, xy: Floats, at: Floats, direction_deg: float, speed_ms: float
) -> Floats:
    """Return the speed that a rotor would meet at each of the points `at`.

    On a wind map, `speed_ms` is the mean of the free speeds at the layout's turbines.
    """
    wind = plain([direction_deg]), plain([[speed_ms]])
    farm = model.neighbours.with_own(xy)
    speed_ups = model.speed_ups(np.concatenate([farm.xy, at]), direction_deg)[:, None]
    speed_ups /= speed_ups[: len(xy) or None].mean()
    return waked_speeds(model.wake, farm, *wind, at, speed_ups)[len(farm.xy) :, 0, 0]
