"""The wind speed all over a farm, for one wind."""

import numpy as np

from windopt.engine.flow.directions import make_direction_index
from windopt.engine.flow.probes import probed_speeds
from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.runtime.simd import padded
from windopt.model.flow.farm_model import LEAST_TURBULENCE, FarmModel
from windopt.model.turbines.layout import Layout
from windopt.model.wakes.downwind import waked_speeds
from windopt.model.wakes.formula import FormulaWake


def wind_speeds(
    model: FarmModel, given: Floats | Layout, at: Floats, direction_deg: float, speed_ms: float
) -> Floats:
    """Return the speed that a rotor of the first type would meet at each of the points `at`.

    On a wind map, `speed_ms` is the mean of the free speeds at the layout's turbines.
    """
    layout = Layout.of(given)
    farm = layout.followed_by(model.neighbours)
    probes = Layout.of(at)
    points = farm.followed_by(probes)
    speed_ups = model.speed_ups(points.xy, direction_deg)
    speed_ups /= speed_ups[: len(layout) or None].mean()
    if not len(farm):
        return speed_ms * speed_ups

    # A pairwise wake has had no use for the compiled solver, and a picture is not worth the wait.
    if model.pairwise or not isinstance(model.wake, FormulaWake):
        wind = plain([direction_deg]), plain([[speed_ms]])
        found = waked_speeds(model.wake, model.catalogue, farm, *wind, probes, speed_ups[:, None])
        return found[len(farm) :, 0, 0]

    winds, (d,) = make_direction_index(plain([direction_deg]))
    turbulence = model.wind.turbulence_at(speed_ms) if model.wake.needs_turbulence else 0.0

    def table(value: Floats | float) -> Floats:
        return padded(np.full((len(winds.east), 1), value, np.float64))

    one_wind = model.propagation._replace(
        winds=winds,
        speeds_ms=table(speed_ms),
        probability=table(1.0),
        turbulence=table(turbulence).clip(LEAST_TURBULENCE),
        speeds=1,
    )
    speed_ups *= model.catalogue.speed_ups[points.types]
    return probed_speeds(one_wind, d, farm.xy, farm.types, at, speed_ups)
