"""The types of turbine in a farm, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.power import HINTS_PER_MS, Curves
from windopt.engine.runtime.jit import Floats, Indices, inlined, plain
from windopt.engine.runtime.simd import aligned_zeros

# The fields of a segment: its ends in m/s, and each curve as a polynomial in the speed above LOW.
LOW, HIGH, POWER, POWER_SLOPE, POWER_CUBE, CT, CT_SLOPE = np.arange(7, dtype=np.uint64)
FIELDS = np.uint64(8)  # which fill one line of the cache
JUST_BELOW = 1 - 1e-15  # so that a turbine still runs at exactly its last speed


class Fleet(NamedTuple):
    """Arrays by type. Kernels are compiled once, however many types there are."""

    rotor_m: Floats  # the radius
    hub_m: Floats
    largest_rotor_m: float
    segments: Floats  # [type, FIELDS × segment + field]; the curves begin and end with a flat one
    hints: Indices  # [type, step]: where the segment above each step of 1 / HINTS_PER_MS begins


def make_fleet(curves: Sequence[Curves], rotor_m: Sequence[float], hub_m: Sequence[float]) -> Fleet:
    """Return the arrays for some types."""
    segments = aligned_zeros(
        len(curves), max(len(one.speeds_ms) for one in curves) + 1, int(FIELDS)
    )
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
        segments=segments.reshape(len(curves), -1),
        hints=np.array(hints, np.uint32) * np.uint32(FIELDS),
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
        at = np.uint64(hints[np.uint32(min(speed * (HINTS_PER_MS * JUST_BELOW), last))])
        while speed > segments[at + HIGH]:
            at += FIELDS
        above = speed - segments[at + LOW]
        slope = segments[at + POWER_SLOPE] + segments[at + POWER_CUBE] * above * above
        total += probability[s] * (segments[at + POWER] + slope * above)
        ct[s] = segments[at + CT] + segments[at + CT_SLOPE] * above
    return total
