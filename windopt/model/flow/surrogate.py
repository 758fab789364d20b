"""A pairwise stand-in for any wake model, to steer searches by.

It has the wake's shape at the speed that matters most, made deeper or shallower at the others.
"""

import numpy as np

from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.wakes.shapes import SAMPLED, WakeShape, sample_points
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import FormulaWake, Wake
from windopt.model.wind.rose import WindRose

USUAL_DISTANCE = 7  # rotor diameters
USUAL_INFLOW = 0.95  # the share of the free wind that a turbine in a farm meets


def fit_surrogate(turbine: Turbine, wind: WindRose, wake: Wake) -> tuple[WakeShape, Floats]:
    """Return one shape, and what to multiply its deficit by in each of the rose's bins."""
    speeds = wind.speeds_ms
    at_stake = wind.probability * (turbine.power_at(speeds) - turbine.power_at(0.9 * speeds)).clip(
        0
    )
    usual_ms = float(np.average(speeds, weights=at_stake + 1e-12)) * USUAL_INFLOW
    shape = _shape_at(turbine, wake, usual_ms)
    probes = np.linspace(speeds.min(), speeds.max(), 24).clip(0.1)
    inflows = np.maximum(probes * USUAL_INFLOW, np.minimum(probes, turbine.speeds_ms[0]))
    deficits = plain([_usual_deficit(turbine, wake, speed) for speed in inflows])
    depth = deficits / (_usual_deficit(turbine, wake, usual_ms) or 1.0)
    return shape, np.interp(speeds, probes, depth)


def _usual_deficit(turbine: Turbine, wake: Wake, speed_ms: float) -> float:
    x = plain([USUAL_DISTANCE * turbine.diameter_m])
    return float(wake.deficit(turbine, speed_ms, x, np.zeros(1))[0])


def _shape_at(turbine: Turbine, wake: Wake, speed_ms: float) -> WakeShape:
    if isinstance(wake, FormulaWake) and not wake.needs_turbulence:
        return wake.shape_at(turbine, speed_ms)
    # Find a cone outside which the wake is negligible, then sample within it.
    rotor = turbine.diameter_m / 2
    x, y = sample_points(8 * rotor, 0.5, rotor)
    deficit = wake.deficit(turbine, speed_ms, x, y)
    felt = deficit > 1e-3 * deficit.max(axis=1, keepdims=True)
    edge = (np.abs(y) * felt).max(axis=1) + (y[:, 1] - y[:, 0])
    growth = float(edge[-1] / x[-1, 0])
    width = float((edge - growth * x[:, 0]).max())
    samples = plain(wake.deficit(turbine, speed_ms, *sample_points(width, growth, rotor)))
    return WakeShape(
        SAMPLED, 1.0, width, growth, rotor, linear=wake.adds_linearly(turbine), samples=samples
    )
