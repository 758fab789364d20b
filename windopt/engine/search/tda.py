"""The move of the Turbine Distribution Algorithm (Wagner, Day and Neumann 2013, Algorithm 2)."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.region import Region, inside
from windopt.engine.geometry.spacing import clear
from windopt.engine.runtime.jit import Floats, inlined, kernel
from windopt.engine.search.farm import OFF_GRID, Farm, insert, offer, rebuild, remove
from windopt.engine.search.sampling import pick
from windopt.engine.search.tuning import (
    REBUILD_MOVES,
    TDA_LEAST_GAIN_KW,
    TDA_LEAST_STEP_M,
    TDA_SHORTEN,
    TDA_SHORTENINGS,
)


class TDARules(NamedTuple):
    """The move's parameters. The first three are the paper's; it leaves the others open."""

    neighbours: int = 2
    reversal: float = 0.2
    turn_rad: float = math.pi / 6  # the standard deviation of the direction
    grow: float = 2.0  # what a success multiplies the turbine's step by
    shrink: float = 0.99  # and a failure


@inlined
def _away(farm: Farm, i: int, neighbours: int) -> float:
    """Return the angle that leads away from turbine i's nearest neighbours."""
    xs, ys = farm.xs, farm.ys
    n = farm.n[0]
    away_x = away_y = 0.0
    passed = -1.0  # the squared distance of the previous neighbour
    last = -1  # and its number
    for _ in range(min(neighbours, n - 1)):
        least = 1e300
        nearest = i
        for j in range(n):
            distance = (xs[j] - xs[i]) ** 2 + (ys[j] - ys[i]) ** 2
            if distance < least and j != i and (distance, j) > (passed, last):
                least = distance
                nearest = j
        passed = least
        last = nearest
        away_x += xs[i] - xs[nearest]
        away_y += ys[i] - ys[nearest]
    if away_x == 0 and away_y == 0:
        return 2 * math.pi * np.random.random()
    return math.atan2(away_y, away_x)


@inlined
def _legal_length(farm: Farm, region: Region, i: int, dx: float, dy: float) -> float:
    """Return the share of the displacement that turbine i can legally make, or 0."""
    share = 1.0
    for _ in range(TDA_SHORTENINGS):
        x, y = farm.xs[i] + share * dx, farm.ys[i] + share * dy
        if inside(region, x, y) and clear(farm.xs, farm.ys, farm.n[0], i, x, y, region.spacing):
            return share
        share *= TDA_SHORTEN
    return 0.0


@kernel
def tda_moves(
    farm: Farm, region: Region, rules: TDARules, steps_m: Floats, moves: int, seed: int
) -> int:
    """Try `moves` moves, adapting each movable turbine's step in `steps_m`.

    Return the number of the last move that gained power, counting from 1, or 0 if none did.
    """
    np.random.seed(seed)
    longest = max(region.east - region.west, region.north - region.south)
    last_gain = 0
    for done in range(1, moves + 1):
        k = pick(len(steps_m))
        i = farm.fixed + k
        angle = _away(farm, i, rules.neighbours) + rules.turn_rad * np.random.standard_normal()
        length = abs(steps_m[k] * np.random.standard_normal())
        if np.random.random() < rules.reversal:
            length = -length
        dx, dy = length * math.cos(angle), length * math.sin(angle)
        share = _legal_length(farm, region, i, dx, dy)
        change = -1.0
        if share > 0:
            x, y = farm.xs[i] + share * dx, farm.ys[i] + share * dy
            lost = remove(farm, i)
            change = offer(farm, i, x, y, OFF_GRID) - lost
            if change < 0:
                x, y = farm.xs[i], farm.ys[i]
            insert(farm, i, x, y, OFF_GRID)
        factor = rules.grow if change >= 0 else rules.shrink
        steps_m[k] = min(max(steps_m[k] * factor, TDA_LEAST_STEP_M), longest)
        if change > TDA_LEAST_GAIN_KW:
            last_gain = done
        if done % REBUILD_MOVES == 0:
            rebuild(farm)
    return last_gain
