"""Simulated annealing on single-turbine moves, and the removal and insertion of turbines."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.cables import tree_length
from windopt.engine.farm import OFF_GRID, REBUILD_MOVES, Farm, add, drop, gain, lift, rebuild
from windopt.engine.geometry import Region, clear, nearest_inside, random_point
from windopt.engine.jit import Floats, Ints, inlined, kernel
from windopt.engine.sampling import log_uniform, pick

TRIALS = 8  # moves of one turbine for each time that it is lifted, which shares out that cost
JUMP = 0.08  # the share of moves that go anywhere on the site
LEGAL_TRIES = 4


class Wiring(NamedTuple):
    """Makes a search pay `price_kw` for each metre of cable."""

    price_kw: float
    substations: int  # 0 or 1; it comes first in `xs` and `ys`
    xs: Floats
    ys: Floats
    links: Floats  # scratch for `tree_length`


def new_wiring(farm: Farm, price_kw: float, substation: Floats | None) -> Wiring:
    """Return the wiring for a farm."""
    xs, ys = np.zeros((2, len(farm.xs) + 1))
    if substation is not None:
        xs[0], ys[0] = substation
    return Wiring(float(price_kw), int(substation is not None), xs, ys, np.zeros((5, len(xs))))


@inlined
def _cable_kw(farm: Farm, wiring: Wiring, i: int, x: float, y: float) -> float:
    """Return the price of all cables if turbine i stood at (x, y)."""
    if wiring.price_kw == 0:
        return 0.0
    shift = wiring.substations - farm.fixed
    for j in range(farm.fixed, farm.n[0]):
        wiring.xs[j + shift], wiring.ys[j + shift] = farm.xs[j], farm.ys[j]
    wiring.xs[i + shift], wiring.ys[i + shift] = x, y
    return wiring.price_kw * tree_length(wiring.xs, wiring.ys, farm.n[0] + shift, wiring.links)


@inlined
def _propose(
    farm: Farm, region: Region, i: int, x: float, y: float, least_m: float
) -> tuple[float, float, bool]:
    """Return a spot for turbine i, a log-uniform step from (x, y), and whether it is legal."""
    anywhere = np.random.random() < JUMP
    for _ in range(LEGAL_TRIES):
        if anywhere:
            to_x, to_y = random_point(region)
        else:
            step = log_uniform(least_m, 16 * farm.guide.shape.rotor_m + least_m)
            dx, dy = np.random.random() - 0.5, np.random.random() - 0.5
            step /= math.sqrt(dx * dx + dy * dy) + 1e-12
            to_x, to_y = nearest_inside(region, x + step * dx, y + step * dy)
        if clear(farm.xs, farm.ys, farm.n[0], i, to_x, to_y, region.spacing_m):
            return to_x, to_y, True
    return x, y, False


@kernel
def anneal(
    farm: Farm,
    region: Region,
    wiring: Wiring,
    chosen: Ints,
    hot_kw: float,
    cold_kw: float,
    least_m: float,
    moves: int,
    seed: int,
) -> None:
    """Move the `chosen` turbines by `least_m` or more, `moves` times, cooling geometrically."""
    np.random.seed(seed)
    for done in range(0, moves, TRIALS):
        if done % REBUILD_MOVES == 0 and done > 0:
            rebuild(farm)
        temperature = hot_kw * (cold_kw / hot_kw) ** (done / moves)
        i = farm.fixed + chosen[pick(len(chosen))]
        x, y = farm.xs[i], farm.ys[i]
        worth = lift(farm, i) - _cable_kw(farm, wiring, i, x, y)
        for _ in range(min(TRIALS, moves - done)):
            to_x, to_y, legal = _propose(farm, region, i, x, y, least_m)
            if legal:
                offer = gain(farm, i, to_x, to_y, OFF_GRID) - _cable_kw(farm, wiring, i, to_x, to_y)
                if offer - worth >= temperature * math.log(1 - np.random.random()):
                    x, y, worth = to_x, to_y, offer
        drop(farm, i, x, y, OFF_GRID)


@kernel
def insert_among(farm: Farm, spots: Floats, cells: Ints, spacing_m: float, trials: int) -> int:
    """Add a turbine at the best of the first `trials` legal spots; return how many were tried."""
    i, best, chosen, tried = farm.n[0], -1e300, 0, 0
    for k in range(len(spots)):
        if tried < trials and clear(farm.xs, farm.ys, i, -1, spots[k, 0], spots[k, 1], spacing_m):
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
