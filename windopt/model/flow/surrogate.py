"""A pairwise stand-in for any wake model, to steer searches by.

It has the wake's shape at the speed that matters most, made deeper or shallower at the others.
"""

from functools import partial

import numpy as np

from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.wakes.shapes import WakeShape
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import Wake
from windopt.model.wakes.fitting import sampled_shape
from windopt.model.wakes.formula import FormulaWake
from windopt.model.wind.rose import WindRose

USUAL_DISTANCE = 7  # rotor diameters
USUAL_INFLOW = 0.95  # the share of the free wind that a turbine in a farm meets
USUAL_DEFICIT = 0.1  # the speeds that matter most are those where such a wake costs most power
DEPTH_PROBES = 24  # the speeds at which the wake's depth is measured


def fit_surrogate(turbine: Turbine, wind: WindRose, wake: Wake) -> tuple[WakeShape, Floats]:
    """Return one shape, and what to multiply its deficit by in each of the rose's bins."""
    speeds = wind.speeds_ms
    at_stake_kw = turbine.power_at(speeds) - turbine.power_at((1 - USUAL_DEFICIT) * speeds)
    at_stake = wind.probability * at_stake_kw.clip(0)
    usual_ms = float(np.average(speeds, weights=at_stake + 1e-12)) * USUAL_INFLOW
    shape = _shape_at(turbine, wake, usual_ms)
    probes = np.linspace(speeds.min(), speeds.max(), DEPTH_PROBES).clip(0.1)
    inflows = np.maximum(probes * USUAL_INFLOW, np.minimum(probes, turbine.speeds_ms[0]))
    deficits = plain([_usual_deficit(turbine, wake, speed) for speed in inflows])
    depth = deficits / (_usual_deficit(turbine, wake, usual_ms) or 1.0)
    return shape, np.interp(speeds, probes, depth)


def _usual_deficit(turbine: Turbine, wake: Wake, speed_ms: float) -> float:
    x = plain([USUAL_DISTANCE * turbine.diameter_m])
    return float(wake.deficit(turbine, speed_ms, x, np.zeros(1))[0])


def _shape_at(turbine: Turbine, wake: Wake, speed_ms: float) -> WakeShape:
    if isinstance(wake, FormulaWake):
        return wake.shape_at(turbine, speed_ms)
    shape = sampled_shape(partial(wake.deficit, turbine, speed_ms), turbine.diameter_m / 2)
    return shape._replace(linear=wake.adds_linearly(turbine))
