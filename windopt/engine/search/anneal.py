"""Simulated annealing on single-turbine moves, and the removal and insertion of turbines."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.region import Region, nearest_inside, random_point
from windopt.engine.geometry.spacing import Spacing, clear
from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel
from windopt.engine.search.farm import OFF_GRID, REBUILD_MOVES, Farm, add, drop, gain, lift, rebuild
from windopt.engine.search.grid import Grid
from windopt.engine.search.merit import (
    Price,
    Pricing,
    added,
    cost_after,
    listen,
    set_heard,
    terms_at,
)
from windopt.engine.search.sampling import log_uniform, pick

TRIALS = 8  # moves of one turbine for each time that it is lifted, which shares out that cost
JUMP = 0.08  # the share of moves that go anywhere on the site
GRID_JUMP = 0.4  # on a grid, where the few cells near by are soon all tried
LONGEST_STEP = 16  # in rotor radii: about the distance to the next turbine
LEGAL_TRIES = 4


class Schedule(NamedTuple):
    """One stretch of annealing. Temperatures are in the unit of the pricing."""

    hot: float
    cold: float
    least_step_m: float
    moves: int
    enough: int = 2**62  # it ends early once this many moves are accepted
    slack: float = 0.0  # a further rise in cost that is always accepted


@inlined
def _propose(
    farm: Farm, region: Region, grid: Grid, i: int, least_m: float
) -> tuple[float, float, int, bool]:
    """Return a new spot for turbine i, its cell, and whether it is legal."""
    on_grid = len(grid.xy) > 0
    anywhere = np.random.random() < (GRID_JUMP if on_grid else JUMP)
    for _ in range(LEGAL_TRIES):
        c = OFF_GRID
        if on_grid:
            c = (
                pick(len(grid.xy))
                if anywhere
                else grid.near[farm.cells[i], pick(grid.near.shape[1])]
            )
            x, y = grid.xy[c, 0], grid.xy[c, 1]
        elif anywhere:
            x, y = random_point(region)
        else:
            step = log_uniform(least_m, LONGEST_STEP * farm.surrogate.shape.rotor_m + least_m)
            dx, dy = np.random.random() - 0.5, np.random.random() - 0.5
            step /= math.sqrt(dx * dx + dy * dy) + 1e-12
            x, y = nearest_inside(region, farm.xs[i] + step * dx, farm.ys[i] + step * dy)
        spacing = grid.spacing if on_grid else region.spacing
        if clear(farm.xs, farm.ys, farm.n[0], i, x, y, spacing):
            return x, y, c, True
    return 0.0, 0.0, OFF_GRID, False


@kernel
def anneal(
    farm: Farm,
    region: Region,
    grid: Grid,
    pricing: Pricing,
    chosen: Ints,
    schedule: Schedule,
    seed: int,
) -> tuple[int, int, float]:
    """Move the `chosen` turbines, cooling geometrically.

    Return the moves that were tried, those that were accepted, and the change in cost.
    """
    np.random.seed(seed)
    hot, cold, least_m, moves, enough, slack = schedule
    rises = Price(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)  # of the terms, since this search began
    listen(pricing.hearing, farm)
    first = cost = cost_after(pricing, rises)
    tried, accepted, powered = 0, 0, pricing.powered
    while tried < moves and accepted < enough:
        if tried % REBUILD_MOVES == 0 and tried > 0:
            rebuild(farm)
            listen(pricing.hearing, farm)
        temperature = hot * (cold / hot) ** (tried / moves)
        i = farm.fixed + chosen[pick(len(chosen))]
        set_heard(pricing.hearing, farm, i, -1.0)
        here = terms_at(farm, pricing, i)
        without = added(rises, here, -1.0, -lift(farm, i) if powered else 0.0)
        for _ in range(min(TRIALS, moves - tried)):
            tried += 1
            x, y, c, legal = _propose(farm, region, grid, i, least_m)
            if not legal:
                continue
            home = farm.xs[i], farm.ys[i], farm.cells[i]
            farm.xs[i], farm.ys[i], farm.cells[i] = x, y, c
            there = terms_at(farm, pricing, i)
            gain_kw = gain(farm, i, x, y, c) if powered else 0.0
            offer = cost_after(pricing, added(without, there, 1.0, gain_kw))
            if offer - cost > slack - temperature * math.log(1 - np.random.random()):
                farm.xs[i], farm.ys[i], farm.cells[i] = home
                continue
            cost, here, accepted = offer, there, accepted + 1
            if accepted == enough:
                break
        gain_kw = drop(farm, i, farm.xs[i], farm.ys[i], farm.cells[i]) if powered else 0.0
        rises = added(without, here, 1.0, gain_kw)
        set_heard(pricing.hearing, farm, i, 1.0)
    if not powered:
        rebuild(farm)
    return tried, accepted, cost - first


@kernel
def insert_among(farm: Farm, spots: Floats, cells: Ints, spacing: Spacing, trials: int) -> int:
    """Add a turbine at the best of the first `trials` legal spots; return how many were tried."""
    i, best, chosen, tried = farm.n[0], -1e300, 0, 0
    for k in range(len(spots)):
        if tried < trials and clear(farm.xs, farm.ys, i, -1, spots[k, 0], spots[k, 1], spacing):
            tried += 1
            offer = gain(farm, i, spots[k, 0], spots[k, 1], cells[k])
            if offer > best:
                best, chosen = offer, k
    if tried > 0:
        add(farm, spots[chosen, 0], spots[chosen, 1], cells[chosen])
    return tried


@kernel
def worths(farm: Farm, chosen: Ints, out: Floats) -> None:
    """Write what the farm would lose without each of the chosen turbines."""
    for k in range(len(chosen)):
        i = farm.fixed + chosen[k]
        out[k] = lift(farm, i)
        drop(farm, i, farm.xs[i], farm.ys[i], farm.cells[i])
