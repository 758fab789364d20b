"""A farm that changes one turbine at a time, each change costing O(n).

A move is `remove`, then an `offer` at any number of places, then `insert`. Power comes from the
power table, so it steers a search but is never reported.
"""

from typing import Any, NamedTuple

import numpy as np

from windopt.engine.flow.directions import DirectionIndex, opposite
from windopt.engine.flow.grid_terms import GridTerms, list_stored
from windopt.engine.flow.local_power import (
    FREE_KW,
    LocalPower,
    new_local,
    power_under,
    stand,
    strength,
)
from windopt.engine.flow.pairs import Pairs, list_wakes, new_pairs
from windopt.engine.flow.pairwise import sum_wakes
from windopt.engine.runtime.jit import Floats, Ints, alias, inlined, kernel, part
from windopt.engine.wakes.shapes import WakeShape

OFF_GRID = -1


class Surrogate(NamedTuple):
    """The pairwise model that a search steers by."""

    shape: WakeShape
    winds: DirectionIndex
    table: Floats  # a `power_table`
    terms: GridTerms
    scale: Floats  # our diameter as a multiple of each fixed turbine's; empty if all are like ours
    on_map: Any = None  # the `MapTables` of a wind map, of which `table` then holds the mean


class Farm(NamedTuple):
    """The turbines are the first `n[0]` of each array; the first `fixed` never move."""

    surrogate: Surrogate
    fixed: int
    n: Ints
    xs: Floats
    ys: Floats
    cells: Ints  # each turbine's grid cell, or OFF_GRID
    sums: Floats  # [i, d]: the sum of wake terms
    power: Floats  # [i, d]: the expected power at that sum
    trial: Floats  # [d]: scratch for the sums at a trial position
    pairs: Pairs
    local: LocalPower | None  # each turbine's own wind, on a map


def new_farm(surrogate: Surrogate, fixed: Floats, xy: Floats, room: int = 0) -> Farm:
    """Return a farm of the fixed turbines and `xy`, with room for `room` more."""
    n = len(fixed) + len(xy)
    directions = len(surrogate.table)
    size = n + room + 1
    xs, ys = np.zeros((2, size))
    xs[:n], ys[:n] = np.concatenate([fixed, xy]).T
    farm = Farm(
        surrogate=surrogate,
        fixed=len(fixed),
        n=np.array([n], np.int64),
        xs=xs,
        ys=ys,
        cells=np.full(size, OFF_GRID, np.int64),
        sums=np.empty((size, directions)),
        power=np.empty((size, directions)),
        trial=np.empty(directions),
        pairs=new_pairs(size, directions, surrogate.scale),
        local=new_local(surrogate.on_map, size),
    )
    rebuild(farm)
    return farm


def positions(farm: Farm) -> Floats:
    """Return the movable turbines as an (n, 2) array."""
    movable = slice(farm.fixed, farm.n[0])
    return np.array([farm.xs[movable], farm.ys[movable]]).T.copy()


def turbine_power(farm: Farm) -> Floats:
    """Return the power of each movable turbine in kW."""
    return farm.power[farm.fixed : farm.n[0]].sum(axis=1)


def farm_power(farm: Farm) -> float:
    """Return the power of all movable turbines in kW."""
    return float(farm.power[farm.fixed : farm.n[0]].sum())


def unwaked_power(farm: Farm) -> Floats:
    """Return the power in kW of each movable turbine of a farm on a map, were it in no wake."""
    assert farm.local is not None
    return farm.local.at[farm.fixed : farm.n[0], FREE_KW].sum(axis=1)


@inlined
def _power(farm: Farm, i: int, d: int, wake_sum: float) -> float:
    return power_under(farm.surrogate.table, farm.surrogate.on_map, farm.local, i, d, wake_sum)


@kernel
def rebuild(farm: Farm) -> None:
    """Compute the sums from nothing, in O(n²)."""
    surrogate = farm.surrogate
    n = farm.n[0]
    for i in range(n):
        stand(surrogate.on_map, farm.local, i, farm.xs[i], farm.ys[i])
    xs, ys = farm.xs, farm.ys
    sum_wakes(surrogate.shape, surrogate.winds, xs, ys, n, farm.pairs, farm.local, farm.sums)
    for i in range(n):
        for d in range(len(farm.trial)):
            farm.power[i, d] = _power(farm, i, d, farm.sums[i, d])


@part
def _interact(farm: Farm, i: int, x: float, y: float, c: int, sign: float, keep: bool) -> float:
    """Add (sign 1) or take away (−1) turbine i at (x, y), and return the change in power.

    The farm is left as it was unless `keep` is set.
    """
    surrogate = farm.surrogate
    pairs = farm.pairs
    local = farm.local
    sums = farm.sums
    power = farm.power
    own = farm.trial
    n = farm.n[0]
    directions = len(own)
    if sign > 0:
        stand(surrogate.on_map, local, i, x, y)
    if c != OFF_GRID and len(surrogate.terms.start) > 0:
        filled = list_stored(surrogate.terms, farm.cells, n, i, c, pairs)
    else:
        filled = list_wakes(surrogate.shape, surrogate.winds, farm.xs, farm.ys, n, i, x, y, pairs)
    for d in range(directions):
        own[d] = 0.0
    change = 0.0
    for e in range(filled):
        j = pairs.other[e]
        d = pairs.direction[e]
        back = opposite(d, directions)
        own[np.uint64(back)] += pairs.term[e] * strength(local, j, back)
        if j >= farm.fixed:
            total = max(sums[j, d] + sign * pairs.term[e] * strength(local, i, d), 0.0)
            after = _power(farm, j, d, total)
            change += after - power[j, d]
            if keep:
                sums[j, d] = total
                power[j, d] = after
    for d in range(directions):
        after = _power(farm, i, d, own[d])
        change += sign * after
        if keep:
            sums[i, d] = own[d]
            power[i, d] = after
    return change


@alias
def remove(farm: Farm, i: int) -> float:
    """Take turbine i out of the wind until it is inserted again; return the power that is lost."""
    return -_interact(farm, i, farm.xs[i], farm.ys[i], farm.cells[i], -1.0, True)


@alias
def offer(farm: Farm, i: int, x: float, y: float, c: int) -> float:
    """Return the power that the removed turbine i would add at (x, y), in cell c."""
    return _interact(farm, i, x, y, c, 1.0, False)


@alias
def insert(farm: Farm, i: int, x: float, y: float, c: int) -> float:
    """Put the removed turbine i at (x, y), in cell c; return the power that is gained."""
    farm.xs[i], farm.ys[i], farm.cells[i] = x, y, c
    return _interact(farm, i, x, y, c, 1.0, True)


@kernel
def move(farm: Farm, i: int, x: float, y: float, c: int) -> float:
    """Move turbine i; return the change in power."""
    lost = remove(farm, i)
    return insert(farm, i, x, y, c) - lost


@kernel
def append_turbine(farm: Farm, x: float, y: float, c: int) -> float:
    """Add a turbine at the end; return the change in power."""
    farm.n[0] += 1
    return insert(farm, farm.n[0] - 1, x, y, c)


@kernel
def delete_turbine(farm: Farm, i: int) -> float:
    """Delete turbine i, whose number the last one takes; return the change in power."""
    lost = remove(farm, i)
    farm.n[0] -= 1
    last = farm.n[0]
    farm.xs[i], farm.ys[i], farm.cells[i] = farm.xs[last], farm.ys[last], farm.cells[last]
    stand(farm.surrogate.on_map, farm.local, i, farm.xs[i], farm.ys[i])
    for d in range(len(farm.trial)):
        farm.sums[i, d] = farm.sums[last, d]
        farm.power[i, d] = farm.power[last, d]
    return -lost


@kernel
def move_all(farm: Farm, xy: Floats, cells: Ints) -> None:
    """Put the movable turbines at `xy`. Those that stand there already cost nothing."""
    for k in range(len(xy)):
        i = farm.fixed + k
        if farm.xs[i] != xy[k, 0] or farm.ys[i] != xy[k, 1]:
            move(farm, i, xy[k, 0], xy[k, 1], cells[k])
