"""Turbines in their order along one wind, and which of their wakes can reach a point."""

from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints, inlined
from windopt.engine.runtime.simd import LANES, if_less, lanes_less, load, lowest_lane
from windopt.engine.wakes.parts import ABREAST_M

BEYOND_M = 1e30  # fills the last lanes: downwind of everything


class Lineup(NamedTuple):
    """Entry i is about the i-th turbine from upwind. Distances are from the layout's first.

    Its wake is felt less than `reach_m + reach_growth * x` off its axis, x metres downwind.
    """

    order: Ints  # its number in the layout
    along: Floats
    across: Floats
    reach_m: Floats
    reach_growth: Floats
    near: Ints  # what `find_near` has found


def new_lineup(turbines: int) -> Lineup:
    """Return room for some turbines."""
    size = turbines + LANES
    return Lineup(
        order=np.arange(turbines, dtype=np.int64),
        along=np.full(size, BEYOND_M),
        across=np.full(size, BEYOND_M),
        reach_m=np.zeros(size),
        reach_growth=np.zeros(size),
        near=np.empty(turbines, np.int64),
    )


@inlined
def line_up(lineup: Lineup, xs: Floats, ys: Floats, east: float, north: float) -> None:
    """Sort by insertion, which is quick as the last direction's order is nearly right."""
    order = lineup.order
    along = lineup.along
    for k in range(len(xs)):
        i = order[k]
        x = (xs[i] - xs[0]) * east + (ys[i] - ys[0]) * north
        place = k
        while place > 0 and (x, i) < (along[place - 1], order[place - 1]):
            order[place] = order[place - 1]
            along[place] = along[place - 1]
            place -= 1
        order[place] = i
        along[place] = x
    for k in range(len(xs)):
        lineup.across[k] = (ys[order[k]] - ys[0]) * east - (xs[order[k]] - xs[0]) * north


@inlined
def find_near(lineup: Lineup, i: int) -> np.uint64:
    """List in `near` the turbines whose wakes may reach the i-th; return how many there are."""
    here_x, here_y = lineup.along[i], lineup.across[i]
    found = np.uint64(0)
    for first in range(0, i, LANES):
        x, y = here_x - load(lineup.along, first), here_y - load(lineup.across, first)
        reach_m = load(lineup.reach_m, first) + load(lineup.reach_growth, first) * x
        lanes = lanes_less(max(y, -y), if_less(ABREAST_M, x, reach_m))
        while lanes:
            lineup.near[found] = first + lowest_lane(lanes)
            found += np.uint64(1)
            lanes &= lanes - 1
    return found
