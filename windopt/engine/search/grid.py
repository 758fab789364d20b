"""Local search on a grid of candidates: one patch after another is annealed, and kept if better.

Heating a whole farm spoils one part as often as it improves another. A patch is scored alone.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.spacing import Spacing, too_close
from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel, part
from windopt.engine.search.farm import Farm, append_turbine, delete_turbine, offer, rebuild
from windopt.engine.search.sampling import log_uniform, pick, wind_direction
from windopt.engine.search.tuning import (
    CELL_TRIES,
    FILL_SHARE,
    HOP_SHARE,
    LEAST_PATCH_CELLS,
    MOST_EVICTED,
    MOST_PATCH_GRIDS,
    MOST_PATCH_STRETCH,
    NEAR_HOP_SHARE,
    PATCH_HEAT,
    PATCH_MOVES_PER_CELL,
    REBUILD_MOVES,
)

OUTSIDE = -1


class Grid(NamedTuple):
    """Candidate positions. None is too close to a fixed turbine."""

    xy: Floats
    near: Ints  # [c, k]: the cells nearest to c
    spacing: Spacing
    cell_m: float  # the usual distance from one cell to the next


NO_GRID = Grid(np.empty((0, 2)), np.empty((0, 0), np.int64), Spacing(0.0), 0.0)


class Patch(NamedTuple):
    """Scratch for a search."""

    cells: Ints  # those in the patch
    was: Ints  # [c]: OUTSIDE the patch, or whether it had a turbine when the patch was chosen
    on: Ints  # [c]: whether it has one now
    evicted: Ints


def new_patch(grid: Grid) -> Patch:
    """Return scratch for searching a grid."""
    cells, was, on = np.zeros((3, len(grid.xy)), np.int64)
    return Patch(cells, was, on, np.empty(MOST_EVICTED + 1, np.int64))


@inlined
def _choose(farm: Farm, grid: Grid, patch: Patch) -> int:
    """Choose a rectangle about a turbine, drawn out along a wind; return its number of cells."""
    centre = farm.cells[farm.fixed + pick(farm.n[0] - farm.fixed)]
    east, north = wind_direction(farm.surrogate)
    cells = log_uniform(LEAST_PATCH_CELLS, MOST_PATCH_GRIDS * len(grid.xy) + LEAST_PATCH_CELLS)
    side = grid.cell_m * math.sqrt(cells)
    stretch = log_uniform(1.0, MOST_PATCH_STRETCH)
    size = 0
    for c in range(len(grid.xy)):
        dx, dy = grid.xy[c, 0] - grid.xy[centre, 0], grid.xy[c, 1] - grid.xy[centre, 1]
        along, across = abs(dx * east + dy * north), abs(dy * east - dx * north)
        within = 2 * along < side * stretch and 2 * across < side / stretch
        patch.was[c] = patch.on[c] if within else OUTSIDE
        patch.cells[size] = c
        size += within
    return size


@inlined
def _cell(patch: Patch, size: int, on: int) -> int:
    """Return a random cell of the patch, trying a few times for one that is on, or off."""
    for _ in range(CELL_TRIES):
        c = patch.cells[pick(size)]
        if patch.on[c] == on:
            break
    return c


@part
def _switch(farm: Farm, grid: Grid, patch: Patch, c: int) -> float:
    """Fill or empty a cell; return the change in power."""
    patch.on[c] = 1 - patch.on[c]
    if patch.on[c]:
        return append_turbine(farm, grid.xy[c, 0], grid.xy[c, 1], c)
    i = farm.fixed
    while farm.cells[i] != c:
        i += 1
    return delete_turbine(farm, i)


@inlined
def _blockers(farm: Farm, grid: Grid, patch: Patch, c: int, leaving: int) -> int:
    """List the cell `leaving` and the taken cells too close to c; return how many there are.

    One that is outside the patch cannot be evicted, and so counts as too many.
    """
    count = 0
    for j in range(farm.fixed, farm.n[0]):
        dx, dy = farm.xs[j] - grid.xy[c, 0], farm.ys[j] - grid.xy[c, 1]
        if farm.cells[j] == leaving or too_close(dx, dy, grid.spacing):
            patch.evicted[min(count, MOST_EVICTED)] = farm.cells[j]
            count += 1 if patch.was[farm.cells[j]] != OUTSIDE else MOST_EVICTED + 1
    return count


@inlined
def _try_move(
    farm: Farm, grid: Grid, patch: Patch, size: int, fewest: int, most: int, allowed_kw: float
) -> float:
    """Empty a cell, fill one, or both, if that loses at most `allowed_kw`; return the change.

    Filling a cell evicts the turbines that are too close to it.
    """
    n = farm.n[0] - farm.fixed
    kind = np.random.random()
    taken = _cell(patch, size, 1)
    c = grid.near[taken, pick(grid.near.shape[1])]
    if kind > NEAR_HOP_SHARE or patch.on[c] or patch.was[c] == OUTSIDE:
        c = _cell(patch, size, 0)
    filling = kind < FILL_SHARE or n == fewest
    if filling and patch.on[c]:
        return 0.0
    count = 0
    if filling:
        count = _blockers(farm, grid, patch, c, taken if kind < HOP_SHARE else -1)
    if count == 0 and (n == most or not filling):
        if not patch.on[taken]:
            return 0.0
        patch.evicted[0] = taken
        count = 1
    if count > MOST_EVICTED or n - count + int(filling) < fewest:
        return 0.0
    change = 0.0
    for k in range(count):
        change += _switch(farm, grid, patch, patch.evicted[k])
    if filling:
        change += offer(farm, farm.n[0], grid.xy[c, 0], grid.xy[c, 1], c)
    if change < -allowed_kw:
        for k in range(count):
            _switch(farm, grid, patch, patch.evicted[k])
        return 0.0
    if filling:
        _switch(farm, grid, patch, c)
    return change


@kernel
def search_grid(
    farm: Farm,
    grid: Grid,
    patch: Patch,
    fewest: int,
    most: int,
    turbine_kw: float,
    moves: int,
    seed: int,
) -> None:
    """Try `moves` moves, keeping between `fewest` and `most` movable turbines.

    Temperatures are random shares of `turbine_kw`, the power of one turbine.
    """
    np.random.seed(seed)
    for i in range(farm.fixed, farm.n[0]):
        patch.on[farm.cells[i]] = 1
    while moves > 0:
        size = _choose(farm, grid, patch)
        burst = min(moves, int(size * log_uniform(*PATCH_MOVES_PER_CELL)))
        if moves // REBUILD_MOVES != (moves - burst) // REBUILD_MOVES:
            rebuild(farm)
        moves -= burst
        temperature = turbine_kw * log_uniform(*PATCH_HEAT)
        change = 0.0
        for done in range(burst):
            allowed_kw = -temperature * (1 - done / burst) ** 2 * math.log(1 - np.random.random())
            change += _try_move(farm, grid, patch, size, fewest, most, allowed_kw)
        if change >= 0:
            continue
        for undo in range(2):  # first empty the cells that were off, then fill those that were on
            for k in range(size):
                c = patch.cells[k]
                if patch.was[c] == undo and patch.on[c] != undo:
                    _switch(farm, grid, patch, c)
