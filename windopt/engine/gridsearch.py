"""Local search on a grid of candidates: annealed relocation, addition and removal."""

from typing import NamedTuple

import numpy as np

from windopt.engine.farm import REBUILD_MOVES, Farm, add, gain, rebuild, remove
from windopt.engine.geometry import too_close
from windopt.engine.jit import Floats, Ints, inlined, kernel

MOST_EVICTED = 3


class Grid(NamedTuple):
    """Candidate positions. None is too close to a fixed turbine."""

    xy: Floats
    near: Ints  # [c, k]: the cells nearest to c
    spacing_m: float


@inlined
def _pick(n: int) -> int:
    return int(np.random.random() * n)


@inlined
def _blockers(farm: Farm, grid: Grid, c: int, leaving: int, found: Ints) -> int:
    """List `leaving` and the turbines too close to cell c, last first; return how many."""
    count = 0
    for j in range(farm.n[0] - 1, farm.fixed - 1, -1):
        dx, dy = farm.xs[j] - grid.xy[c, 0], farm.ys[j] - grid.xy[c, 1]
        if j == leaving or too_close(dx, dy, grid.spacing_m):
            found[min(count, MOST_EVICTED)] = j
            count += 1
    return count


@kernel
def anneal_grid(
    farm: Farm,
    grid: Grid,
    fewest: int,
    most: int,
    hot_kw: float,
    cold_kw: float,
    moves: int,
    seed: int,
    evicted: Ints,
) -> None:
    """Try `moves` moves while cooling, keeping between `fewest` and `most` movable turbines.

    A move takes a turbine away, fills a cell, or both. Filling a cell evicts the turbines that
    are too close to it. `evicted` is scratch for MOST_EVICTED + 1 numbers.
    """
    np.random.seed(seed)
    temperature, cooling = hot_kw, (cold_kw / hot_kw) ** (1 / max(moves, 1))
    for done in range(1, moves + 1):
        temperature *= cooling
        if done % REBUILD_MOVES == 0:
            rebuild(farm)
        n = farm.n[0] - farm.fixed
        i, kind = farm.fixed + _pick(n), np.random.random()
        if kind < 0.4:
            c = grid.near[farm.cells[i], _pick(grid.near.shape[1])]
        else:
            c = _pick(len(grid.xy))
        filling = kind < 0.9 or n == fewest
        leaving = i if kind < 0.6 or not filling else -1
        count = _blockers(farm, grid, c, leaving, evicted) if filling else 0
        if count == 0 and (n == most or not filling):
            count, evicted[0] = 1, i
        if count > MOST_EVICTED or n - count + filling < fewest:
            continue
        if count > 0 and filling and farm.cells[evicted[0]] == c:
            continue
        change = 0.0
        for k in range(count):
            j, evicted[k] = evicted[k], farm.cells[evicted[k]]
            change += remove(farm, j)
        if filling:
            change += gain(farm, farm.n[0], grid.xy[c, 0], grid.xy[c, 1], c)
        if change < temperature * np.log(1 - np.random.random()):
            for k in range(count):
                add(farm, grid.xy[evicted[k], 0], grid.xy[evicted[k], 1], evicted[k])
        elif filling:
            add(farm, grid.xy[c, 0], grid.xy[c, 1], c)
