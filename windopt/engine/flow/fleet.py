"""The types of turbine in a farm, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.power import HINTS_PER_MS, Curves
from windopt.engine.runtime.jit import Floats, Indices, inlined, plain

# The fields of a segment: its ends in m/s, and each curve as a polynomial in the speed above LOW.
LOW, HIGH, POWER, POWER_SLOPE, POWER_CUBE, CT, CT_SLOPE = range(7)
FIELDS = 8  # which fill one line of the cache
JUST_BELOW = 1 - 1e-15  # so that a turbine still runs at exactly its last speed


class Fleet(NamedTuple):
    """Arrays by type. Kernels are compiled once, however many types there are."""

    rotor_m: Floats  # the radius
    hub_m: Floats
    largest_rotor_m: float
    segments: Floats  # [type, segment, field]: the curves, with a flat one before and after
    hints: Indices  # [type, step]: the segment just above each step of 1 / HINTS_PER_MS


def make_fleet(curves: Sequence[Curves], rotor_m: Sequence[float], hub_m: Sequence[float]) -> Fleet:
    """Return the arrays for some types."""
    segments = np.zeros((len(curves), max(len(one.speeds_ms) for one in curves) + 1, FIELDS))
    segments[..., HIGH] = np.inf
    for rows, one in zip(segments, curves, strict=True):
        rows[0, HIGH] = np.nextafter(one.speeds_ms[0], -np.inf)  # it runs at its first speed
        running = rows[1 : len(one.speeds_ms)]
        running[:, LOW] = one.speeds_ms[:-1]
        running[:, HIGH] = one.speeds_ms[1:]
        spans_ms = np.diff(one.speeds_ms)
        running[:, POWER] = one.power_kw[:-1]
        if one.cubic:
            running[:, POWER_CUBE] = np.diff(one.power_kw) / spans_ms**3
        else:
            running[:, POWER_SLOPE] = np.diff(one.power_kw) / spans_ms
        running[:, CT] = one.ct[:-1]
        running[:, CT_SLOPE] = np.diff(one.ct) / spans_ms
    steps_ms = np.arange(max(len(one.hint) for one in curves) + 2) / HINTS_PER_MS
    hints = [np.searchsorted(rows[:, HIGH], steps_ms, "right") for rows in segments]
    return Fleet(
        rotor_m=plain(rotor_m),
        hub_m=plain(hub_m),
        largest_rotor_m=float(max(rotor_m)),
        segments=segments,
        hints=np.array(hints, np.uint32),
    )


@inlined
def read_curves(fleet: Fleet, k: int, speeds_ms: Floats, probability: Floats, ct: Floats) -> float:
    """Write type k's thrust at some speeds of 0 or more, and return its expected power."""
    segments = fleet.segments[k]
    hints = fleet.hints[k]
    last = np.float64(len(hints) - 1)
    total = 0.0
    for s in range(len(speeds_ms)):
        speed = speeds_ms[s]
        row = np.uint64(hints[np.uint32(min(speed * (HINTS_PER_MS * JUST_BELOW), last))])
        while speed > segments[row, HIGH]:
            row += np.uint64(1)
        above = speed - segments[row, LOW]
        slope = segments[row, POWER_SLOPE] + segments[row, POWER_CUBE] * above * above
        total += probability[s] * (segments[row, POWER] + slope * above)
        ct[s] = segments[row, CT] + segments[row, CT_SLOPE] * above
    return total
