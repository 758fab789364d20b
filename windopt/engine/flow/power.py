"""A turbine's expected power in one wind direction, given its wake deficit."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, Indices, inlined, kernel, plain
from windopt.engine.runtime.vecmath import exp_negative

HINTS_PER_MS = 8
TABLE_STEPS = 1024


class Curves(NamedTuple):
    """Power and thrust against wind speed. Both are zero outside the speeds given."""

    speeds_ms: Floats
    power_kw: Floats
    ct: Floats
    cubic: bool  # between two speeds, power rises with the cube instead of linearly
    hint: Indices  # the segment at each step of 1 / HINTS_PER_MS


class Climate(NamedTuple):
    """The wind in each direction of a `DirectionIndex`."""

    speeds_ms: Floats  # [d, s]
    probability: Floats  # [d, s]
    depth: Floats  # [d, s]: scales the deficit; 1, unless it stands in for a varying thrust
    weibull: Floats  # [d, (frequency, shape)] for Kusiak's integration, else empty
    edges: Floats  # [d, s]: (the lower edge of each of Kusiak's bins / scale) ^ shape
    rise_kw: Floats  # [s]: how much more power each of those bins gives than the one before


def make_curves(speeds_ms: Floats, power_kw: Floats, ct: Floats | float, cubic: bool) -> Curves:
    """Return curves that are ready for `power_at`."""
    steps = np.arange(int(speeds_ms[-1] * HINTS_PER_MS) + 1) / HINTS_PER_MS
    hint = np.clip(np.searchsorted(speeds_ms, steps, "right") - 1, 0, len(speeds_ms) - 2)
    thrust = plain(np.broadcast_to(ct, speeds_ms.shape))
    return Curves(plain(speeds_ms), plain(power_kw), thrust, cubic, hint.astype(np.uint32))


@inlined
def power_at(curves: Curves, speed: float) -> float:
    """Return the power at a wind speed."""
    speeds = curves.speeds_ms
    power = curves.power_kw
    if speed < speeds[0] or speed > speeds[len(speeds) - 1]:
        return 0.0
    k = np.int64(curves.hint[np.uint32(speed * HINTS_PER_MS)])
    while speed > speeds[k + 1]:
        k += 1
    t = (speed - speeds[k]) / (speeds[k + 1] - speeds[k])
    rise = t * t * t if curves.cubic else t
    return power[k] + (power[k + 1] - power[k]) * rise


@inlined
def expected_power(curves: Curves, climate: Climate, d: int, deficit: float) -> float:
    """Return the power in kW, weighted by the probability of direction `d`. This is exact."""
    total = 0.0
    if len(climate.weibull) == 0:
        for s in range(climate.speeds_ms.shape[1]):
            speed = climate.speeds_ms[d, s] * max(1 - deficit * climate.depth[d, s], 0.0)
            total += climate.probability[d, s] * power_at(curves, speed)
        return total
    # Kusiak and Song: the deficit scales the Weibull distribution, and the bins stay in place.
    remaining = max(1 - deficit, 0.0)
    if remaining == 0:
        return 0.0
    stretch = remaining ** -climate.weibull[d, 1]
    for s in range(len(climate.rise_kw)):
        total += climate.rise_kw[s] * exp_negative(climate.edges[d, s] * stretch)
    return climate.weibull[d, 0] * total


@kernel
def _tabulate(curves: Curves, climate: Climate, deficits: Floats, table: Floats) -> None:
    for d in range(table.shape[0]):
        for step in range(table.shape[1]):
            table[d, step] = expected_power(curves, climate, d, deficits[step])


def free_power(curves: Curves, climate: Climate) -> Floats:
    """Return the expected power in each direction of a turbine in no wake."""
    table = np.empty((len(climate.speeds_ms), 1))
    _tabulate(curves, climate, np.zeros(1), table)
    return table.ravel()


def power_table(curves: Curves, climate: Climate, linear: bool) -> Floats:
    """Return expected power at [direction, √sum × TABLE_STEPS], which search steers by."""
    roots = np.arange(TABLE_STEPS + 2) / TABLE_STEPS
    table = np.empty((len(climate.speeds_ms), len(roots)))
    _tabulate(curves, climate, roots**2 if linear else roots, table)
    return table


@inlined
def tabled_power(table: Floats, d: int, wake_sum: float) -> float:
    """Interpolate in a `power_table`."""
    place = math.sqrt(min(wake_sum, 1.0)) * TABLE_STEPS
    step = np.uint32(place)
    low = table[d, step]
    return low + (table[d, step + 1] - low) * (place - step)
