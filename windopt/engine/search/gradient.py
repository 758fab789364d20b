"""The gradient of power under Gaussian wakes in uniform wind, and a quasi-Newton polish on it.

SciPy's L-BFGS-B costs as much a step as the gradient does, and holds the GIL; this one does not.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.directions import opposite
from windopt.engine.flow.pairs import list_wakes
from windopt.engine.flow.pairwise import sum_wakes
from windopt.engine.flow.power import TABLE_STEPS
from windopt.engine.geometry.region import Region, nearest_inside
from windopt.engine.geometry.spacing import clear, squeezed_m2
from windopt.engine.runtime.jit import Floats, inlined, kernel, part
from windopt.engine.search.farm import Farm
from windopt.engine.search.tuning import (
    BACKTRACK,
    LBFGS_MEMORY,
    LONGEST_SLIDE_RADII,
    PROGRESS_STEPS,
    SHORTEST_STEP,
    SUFFICIENT_DECREASE,
)
from windopt.engine.wakes.shapes import WakeShape


@inlined
def _slopes(shape: WakeShape, x: float, y: float, term: float) -> tuple[float, float]:
    """Return the derivatives of a Gaussian wake term along and across the wind."""
    narrow = 1 / (shape.width_m + shape.growth * abs(x))
    root = math.sqrt(max(1 - 0.5 * shape.strength * (shape.rotor_m * narrow) ** 2, 1e-12))
    fading = (1 + root) / root if root > 1e-3 else 0.0
    scale = term * narrow * (1.0 if shape.linear else 2.0)
    return scale * shape.growth * ((y * narrow) ** 2 - fading), -scale * y * narrow


@kernel
def power_gradient(farm: Farm, gradient: Floats) -> float:
    """Return the farm's power, and write its derivatives by x₁, y₁, x₂, … of all its turbines.

    `farm.power` is left holding slopes, so the farm needs a `rebuild` before any move.
    """
    shape, winds, table, _, scale, _ = farm.surrogate
    n = farm.n[0]
    directions = len(table)
    pairs = farm.pairs
    slope = farm.power
    sum_wakes(shape, winds, farm.xs, farm.ys, n, pairs, None, farm.sums)
    total = 0.0
    for i in range(n):
        counted = 1.0 if i >= farm.fixed else 0.0
        gradient[2 * i] = gradient[2 * i + 1] = 0.0
        for d in range(directions):
            root = math.sqrt(min(farm.sums[i, d], 1.0))
            step = np.uint32(root * TABLE_STEPS)
            rise = counted * (table[d, step + 1] - table[d, step])
            total += counted * table[d, step] + rise * (root * TABLE_STEPS - step)
            slope[i, d] = rise * TABLE_STEPS / (2 * root + 1e-12)
    other, direction, term, along, across, _, _, _ = pairs
    for i in range(1, n):
        filled = list_wakes(shape, winds, farm.xs, farm.ys, i, -1, farm.xs[i], farm.ys[i], pairs)
        for e in range(filled):
            along[e], across[e] = _slopes(shape, along[e], across[e], term[e])
        pull_x = pull_y = 0.0
        for e in range(filled):
            j = other[e]
            d = direction[e]
            weight = slope[j, d] + slope[i, np.uint64(opposite(d, directions))]
            weight *= scale[j] if j < len(scale) else 1.0
            by_x = weight * (along[e] * winds.east[d] - across[e] * winds.north[d])
            by_y = weight * (along[e] * winds.north[d] + across[e] * winds.east[d])
            gradient[2 * j] += by_x
            gradient[2 * j + 1] += by_y
            pull_x, pull_y = pull_x + by_x, pull_y + by_y
        gradient[2 * i] -= pull_x
        gradient[2 * i + 1] -= pull_y
    return total


@inlined
def _penalised(farm: Farm, region: Region, stiffness: float, x: Floats, gradient: Floats) -> float:
    """Move the farm to `x`; return minus its power, plus springs on the broken rules."""
    n = farm.n[0]
    xs, ys = farm.xs, farm.ys
    spacing = region.spacing
    for i in range(n):
        xs[i], ys[i] = x[2 * i], x[2 * i + 1]
    cost = -power_gradient(farm, gradient)
    for i in range(n):
        on_x, on_y = nearest_inside(region, xs[i], ys[i])
        push_x, push_y = xs[i] - on_x, ys[i] - on_y
        strain = push_x * push_x + push_y * push_y
        for j in range(0 if clear(xs, ys, n, i, xs[i], ys[i], spacing) else n):
            dx, dy = xs[i] - xs[j], ys[i] - ys[j]
            apart = math.sqrt(squeezed_m2(spacing, dx, dy)) + 1e-9
            overlap = max(spacing.least_m - apart, 0.0) if j != i else 0.0
            along = dx * spacing.east + dy * spacing.north
            dx, dy = dx - along * spacing.east, dy - along * spacing.north  # across the outline
            strain += overlap * overlap * (0.5 if j >= farm.fixed else 1.0)
            push_x, push_y = push_x - overlap * dx / apart, push_y - overlap * dy / apart
        free = 1.0 if i >= farm.fixed else 0.0
        cost += free * 0.5 * stiffness * strain
        gradient[2 * i] = free * (stiffness * push_x - gradient[2 * i])
        gradient[2 * i + 1] = free * (stiffness * push_y - gradient[2 * i + 1])
    return cost


class History(NamedTuple):
    """Scratch for L-BFGS."""

    vectors: Floats  # the position, its gradient, a trial, its gradient, and the way to go
    steps: Floats  # [LBFGS_MEMORY]: the last changes of position
    turns: Floats  # and of gradient
    shares: Floats


def new_history(farm: Farm) -> History:
    """Return scratch for polishing a farm."""
    size = 2 * int(farm.n[0])
    steps, turns = np.zeros((2, LBFGS_MEMORY, size))
    return History(np.zeros((5, size)), steps, turns, np.zeros(LBFGS_MEMORY))


@part
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@part
def _add(out: Floats, a: Floats, share: float, b: Floats) -> None:
    for k in range(len(out)):
        out[k] = a[k] + share * b[k]


@inlined
def _uphill(history: History, known: int, scale: float, gradient: Floats, way: Floats) -> None:
    """Multiply the gradient by the inverse Hessian: Nocedal's two-loop recursion."""
    _, steps, turns, shares = history
    _add(way, gradient, 0.0, gradient)
    for age in range(min(known, LBFGS_MEMORY)):
        k = (known - 1 - age) % LBFGS_MEMORY
        shares[k] = _dot(steps[k], way) / _dot(steps[k], turns[k])
        _add(way, way, -shares[k], turns[k])
    _add(way, way, scale - 1, way)
    for age in range(min(known, LBFGS_MEMORY) - 1, -1, -1):
        k = (known - 1 - age) % LBFGS_MEMORY
        _add(way, way, shares[k] - _dot(turns[k], way) / _dot(steps[k], turns[k]), steps[k])


@kernel
def descend(
    farm: Farm, region: Region, history: History, stiffness: float, enough_kw: float, most: int
) -> int:
    """Run L-BFGS until a few steps gain less than `enough_kw`, or for `most` evaluations.

    Return the evaluations made. Turbines may end a little outside the rules.
    """
    vectors = history.vectors
    x = vectors[0]
    gradient = vectors[1]
    trial = vectors[2]
    trial_gradient = vectors[3]
    way = vectors[4]
    for i in range(farm.n[0]):
        trial[2 * i], trial[2 * i + 1] = farm.xs[i], farm.ys[i]
    cost = before = 1e300
    known = taken = done = 0  # steps in the history, steps taken, and evaluations
    length = 0.0
    scale = 1 / stiffness
    while done < most:
        done += 1
        trial_cost = _penalised(farm, region, stiffness, trial, trial_gradient)
        if trial_cost <= cost - SUFFICIENT_DECREASE * length * _dot(gradient, way):
            step = history.steps[known % LBFGS_MEMORY]
            turn = history.turns[known % LBFGS_MEMORY]
            if taken > 0 and _dot(way, gradient) - _dot(way, trial_gradient) > 1e-12:
                _add(step, trial, -1.0, x)
                _add(turn, trial_gradient, -1.0, gradient)
                known += 1
                scale = _dot(step, turn) / _dot(turn, turn)
            _add(x, trial, 0.0, trial)
            _add(gradient, trial_gradient, 0.0, trial)
            cost = trial_cost
            taken += 1
            if taken % PROGRESS_STEPS == 0:
                if before - cost < enough_kw:
                    break
                before = cost
            _uphill(history, known, scale, gradient, way)
            longest = 1e-12
            for k in range(len(way)):
                longest = max(longest, abs(way[k]))
            length = min(1.0, LONGEST_SLIDE_RADII * farm.surrogate.shape.rotor_m / longest)
        elif length < SHORTEST_STEP:
            break
        else:
            length *= BACKTRACK
        _add(trial, x, -length, way)
    for i in range(farm.n[0]):
        farm.xs[i], farm.ys[i] = x[2 * i], x[2 * i + 1]
    return done
