"""Simulated annealing on single-turbine moves.

The loop knows the terms only by their protocol, and nothing of the metrics that are made of them.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.region import Region, nearest_inside, random_point
from windopt.engine.geometry.spacing import clear
from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel
from windopt.engine.search.farm import OFF_GRID
from windopt.engine.search.grid import Grid
from windopt.engine.search.sampling import log_uniform, pick
from windopt.engine.search.terms.protocol import (
    Quantities,
    Term,
    Turbines,
    insert_all,
    offer_all,
    remove_all,
    start_all,
)
from windopt.engine.search.tuning import (
    GRID_JUMP_SHARE,
    JUMP_SHARE,
    LEGAL_TRIES,
    LONGEST_STEP_RADII,
    OFFERS,
    REBUILD_MOVES,
)


class Linearisation(NamedTuple):
    """The cost of a layout is row 0, plus each further row where that is positive.

    Row 0 is what is minimised, and the others are penalties for passing limits. Each row is linear
    in the terms' quantities.
    """

    values: Floats  # [row]: when the search begins
    sensitivities: Floats  # [row, column]: how much a row rises for each unit of a quantity
    columns: Ints  # [q]: the column of each quantity that the terms return
    rises: Floats  # [q]: how much each has risen since the search began


class Schedule(NamedTuple):
    """One stretch of annealing. Temperatures are in the unit of the cost."""

    hot: float
    cold: float
    least_step_m: float
    moves: int
    enough: int = 2**62  # it ends early once this many moves are accepted
    slack: float = 0.0  # a further rise in cost that is always accepted


class Moves(NamedTuple):
    """Where turbines can move."""

    everyone: Turbines
    fixed: int  # so many of them come first, and never move
    region: Region
    grid: Grid
    rotor_m: float  # the radius


@inlined
def _propose(moves: Moves, i: int, least_m: float) -> tuple[float, float, int, bool]:
    """Return a new place for the movable turbine i, its cell, and whether it is legal."""
    (xs, ys, cells), fixed, region, grid, rotor_m = moves
    j = fixed + i
    on_grid = len(grid.xy) > 0
    spacing = grid.spacing if on_grid else region.spacing
    anywhere = np.random.random() < (GRID_JUMP_SHARE if on_grid else JUMP_SHARE)
    for _ in range(LEGAL_TRIES):
        c = OFF_GRID
        if on_grid:
            c = pick(len(grid.xy)) if anywhere else grid.near[cells[j], pick(grid.near.shape[1])]
            x, y = grid.xy[c, 0], grid.xy[c, 1]
        elif anywhere:
            x, y = random_point(region)
        else:
            step = log_uniform(least_m, LONGEST_STEP_RADII * rotor_m + least_m)
            dx, dy = np.random.random() - 0.5, np.random.random() - 0.5
            step /= math.sqrt(dx * dx + dy * dy) + 1e-12
            x, y = nearest_inside(region, xs[j] + step * dx, ys[j] + step * dy)
        if clear(xs, ys, len(xs), j, x, y, spacing):
            return x, y, c, True
    return 0.0, 0.0, OFF_GRID, False


@inlined
def _cost_after(linear: Linearisation, before: Quantities, after: Quantities) -> float:
    """Return the cost once a move has changed the quantities from `before` to `after`."""
    cost = 0.0
    for row in range(len(linear.values)):
        value = linear.values[row]
        for q in range(len(after)):
            rise = linear.rises[q] + (after[q] - before[q])
            value += linear.sensitivities[row, linear.columns[q]] * rise
        cost += value if row == 0 else max(value, 0.0)
    return cost


@kernel
def anneal(
    terms: tuple[Term, ...],
    is_used: tuple[bool, ...],
    linear: Linearisation,
    moves: Moves,
    chosen: Ints,
    schedule: Schedule,
    seed: int,
) -> tuple[int, int, float]:
    """Move the `chosen` turbines, cooling geometrically.

    Return the moves that were tried, those that were accepted, and the change in cost.
    """
    np.random.seed(seed)
    hot, cold, least_m, most, enough, slack = schedule
    everyone = moves.everyone
    fixed = moves.fixed
    turbines = Turbines(everyone.xs[fixed:], everyone.ys[fixed:], everyone.cells[fixed:])
    xs, ys, cells = turbines
    for q in range(len(linear.rises)):
        linear.rises[q] = 0.0
    first = linear.values[0]
    for row in range(1, len(linear.values)):
        first += max(linear.values[row], 0.0)
    cost = first
    tried = accepted = 0
    while tried < most and accepted < enough:
        if tried % REBUILD_MOVES == 0:
            start_all(terms, is_used, (turbines,))
        temperature = hot * (cold / hot) ** (tried / most)
        i = chosen[pick(len(chosen))]
        before = after = remove_all(terms, is_used, (turbines, i))
        for _ in range(min(OFFERS, most - tried)):
            tried += 1
            x, y, c, legal = _propose(moves, i, least_m)
            if not legal:
                continue
            home = xs[i], ys[i], cells[i]
            xs[i], ys[i], cells[i] = x, y, c
            offered = offer_all(terms, is_used, (turbines, i))
            offered_cost = _cost_after(linear, before, offered)
            if offered_cost - cost > slack - temperature * math.log(1 - np.random.random()):
                xs[i], ys[i], cells[i] = home
                continue
            cost = offered_cost
            after = offered
            accepted += 1
            if accepted == enough:
                break
        insert_all(terms, is_used, (turbines, i))
        for q in range(len(after)):
            linear.rises[q] += after[q] - before[q]
    return tried, accepted, cost - first
