"""The types of turbine in a farm, with their wakes, as arrays. Type 0 is the farm's own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.power import HINTS_PER_MS, Curves
from windopt.engine.runtime.jit import Floats, Indices, Ints, inlined, plain
from windopt.engine.wakes.shapes import WakeShape

LOW, HIGH, PER_MS, POWER, POWER_RISE, CT, CT_RISE = range(7)  # the fields of a segment
FIELDS = 8  # which fill one line of the cache


class TurbineType(NamedTuple):
    """One type. Its wake is felt less than reach_m + reach_growth × x off its axis."""

    curves: Curves
    shape: WakeShape  # at Ct = 1
    hub_m: float
    speed_up: float  # the free wind at its hub, as a multiple of that at the hub of type 0
    reach_m: float
    reach_growth: float


class Fleet(NamedTuple):
    """Arrays by type. Kernels are compiled once, however many types there are."""

    of_fixed: Ints  # the type of each fixed turbine
    shapes: Floats  # [type, (strength, width_m, growth, rotor_m)]
    hub_m: Floats
    speed_up: Floats
    reach_m: float  # of the widest wake, to the hub of the largest rotor
    reach_growth: float
    segments: Floats  # [type, segment, field]: the curves, with a flat one before and after
    cubic: np.ndarray
    hints: Indices  # [type, step]: the segment at each step of 1 / HINTS_PER_MS


def make_fleet(types: Sequence[TurbineType], of_fixed: Ints) -> Fleet:
    """Return the arrays for some types."""
    segments = np.zeros((len(types), max(len(one.curves.speeds_ms) for one in types) + 1, FIELDS))
    segments[..., HIGH] = np.inf
    steps_ms = np.arange(max(len(one.curves.hint) for one in types) + 2) / HINTS_PER_MS
    for rows, (speeds_ms, power_kw, ct, _, _) in zip(
        segments, (one.curves for one in types), strict=True
    ):
        rows[0, HIGH] = np.nextafter(speeds_ms[0], -np.inf)  # a turbine runs at its first speed
        rows[1 : len(speeds_ms), : CT_RISE + 1] = np.column_stack(
            [
                speeds_ms[:-1],
                speeds_ms[1:],
                1 / np.diff(speeds_ms),
                power_kw[:-1],
                np.diff(power_kw),
                ct[:-1],
                np.diff(ct),
            ]
        )
    hints = np.array([np.searchsorted(rows[:, HIGH], steps_ms) for rows in segments], np.uint32)
    rotors_m = [one.shape.rotor_m for one in types]
    return Fleet(
        of_fixed=np.array(of_fixed, np.int64),
        shapes=plain([one.shape[1:5] for one in types]),
        hub_m=plain([one.hub_m for one in types]),
        speed_up=plain([one.speed_up for one in types]),
        reach_m=max(one.reach_m + max(rotors_m) - one.shape.rotor_m for one in types),
        reach_growth=max(one.reach_growth for one in types),
        segments=segments,
        cubic=np.array([one.curves.cubic for one in types]),
        hints=hints,
    )


@inlined
def type_of(fleet: Fleet, i: int) -> int:
    """Return the type of turbine i. The fixed turbines come first."""
    return fleet.of_fixed[i] if i < len(fleet.of_fixed) else 0


@inlined
def read_curves(fleet: Fleet, k: int, speeds_ms: Floats, probability: Floats, ct: Floats) -> float:
    """Write type k's thrust at some speeds of 0 or more, and return its expected power."""
    segments, hints, is_cubic, total = fleet.segments[k], fleet.hints[k], fleet.cubic[k], 0.0
    last = np.float64(len(hints) - 1)
    for s in range(len(speeds_ms)):
        speed = speeds_ms[s]
        row = np.uint64(hints[np.uint32(min(speed * HINTS_PER_MS, last))])
        while speed > segments[row, HIGH]:
            row += np.uint64(1)
        t = (speed - segments[row, LOW]) * segments[row, PER_MS]
        rise = t * t * t if is_cubic else t
        total += probability[s] * (segments[row, POWER] + segments[row, POWER_RISE] * rise)
        ct[s] = segments[row, CT] + segments[row, CT_RISE] * t
    return total


@inlined
def shape_of(fleet: Fleet, own: WakeShape, k: int) -> WakeShape:
    """Return the wake of type k at Ct = 1. It is of the same kind as the farm's `own`."""
    row = fleet.shapes[k]
    return WakeShape(own.kind, row[0], row[1], row[2], row[3], 0.0, own.linear, own.samples)
