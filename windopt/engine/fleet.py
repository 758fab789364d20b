"""The types of turbine in a farm, with their wakes, as arrays. Type 0 is the farm's own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windopt.engine.jit import Floats, Indices, Ints, inlined, plain
from windopt.engine.power import Curves
from windopt.engine.shapes import WakeShape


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
    curves: Floats  # [type, (speed, power, ct), point]
    points: Ints
    cubic: np.ndarray
    hints: Indices  # [type, step]


def make_fleet(types: Sequence[TurbineType], of_fixed: Ints) -> Fleet:
    """Return the arrays for some types."""
    points = np.array([len(one.curves.speeds_ms) for one in types], np.int64)
    curves = np.zeros((len(types), 3, points.max()))
    hints = np.zeros((len(types), max(len(one.curves.hint) for one in types)), np.uint32)
    for k, (speeds_ms, power_kw, ct, _, hint) in enumerate(one.curves for one in types):
        curves[k, :, : points[k]], hints[k, : len(hint)] = (speeds_ms, power_kw, ct), hint
    rotors_m = [one.shape.rotor_m for one in types]
    return Fleet(
        of_fixed=np.array(of_fixed, np.int64),
        shapes=plain([one.shape[1:5] for one in types]),
        hub_m=plain([one.hub_m for one in types]),
        speed_up=plain([one.speed_up for one in types]),
        reach_m=max(one.reach_m + max(rotors_m) - one.shape.rotor_m for one in types),
        reach_growth=max(one.reach_growth for one in types),
        curves=curves,
        points=points,
        cubic=np.array([one.curves.cubic for one in types]),
        hints=hints,
    )


@inlined
def type_of(fleet: Fleet, i: int) -> int:
    """Return the type of turbine i. The fixed turbines come first."""
    return fleet.of_fixed[i] if i < len(fleet.of_fixed) else 0


@inlined
def curves_of(fleet: Fleet, k: int) -> Curves:
    """Return the curves of type k."""
    rows, n = fleet.curves[k], fleet.points[k]
    return Curves(rows[0, :n], rows[1, :n], rows[2, :n], fleet.cubic[k], fleet.hints[k])


@inlined
def shape_of(fleet: Fleet, own: WakeShape, k: int) -> WakeShape:
    """Return the wake of type k at Ct = 1. It is of the same kind as the farm's `own`."""
    row = fleet.shapes[k]
    return WakeShape(own.kind, row[0], row[1], row[2], row[3], 0.0, own.linear, own.samples)
