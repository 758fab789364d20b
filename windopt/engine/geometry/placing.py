"""Makes layouts legal: thinning, filling up at random, and pushing turbines apart."""

import math

import numpy as np

from windopt.engine.geometry.region import Region, nearest_inside, random_point
from windopt.engine.geometry.spacing import Spacing, clear, squeezed_m2
from windopt.engine.runtime.jit import Floats, kernel, plain, strict

OVERSHOOT = 1.002  # aiming a little beyond the spacing ends the pushing sooner
PUSH_SHARE = 0.7  # of an overlap is undone in one push, as the other turbine moves too


@strict
def _thin(xs: Floats, ys: Floats, fixed: int, most: int, spacing: Spacing) -> int:
    n = fixed
    for i in range(fixed, len(xs)):
        if n < fixed + most and clear(xs, ys, n, -1, xs[i], ys[i], spacing):
            xs[n], ys[n] = xs[i], ys[i]
            n += 1
    return n


def thin(xy: Floats, fixed: Floats, spacing: Spacing, most: int) -> Floats:
    """Keep, in order, up to `most` points that are clear of the fixed ones and those kept."""
    points = plain(np.concatenate([fixed, xy]).T)
    return points.T[len(fixed) : _thin(points[0], points[1], len(fixed), most, spacing)].copy()


@kernel
def _scatter(region: Region, xy: Floats, seed: int) -> None:
    np.random.seed(seed)
    for i in range(len(xy)):
        xy[i, 0], xy[i, 1] = random_point(region)


def scatter(region: Region, n: int, rng: np.random.Generator) -> Floats:
    """Return `n` random points of the region, with no regard to spacing."""
    xy = np.empty((n, 2))
    _scatter(region, xy, kernel_seed(rng))
    return xy


def kernel_seed(rng: np.random.Generator) -> int:
    """Draw a seed for a kernel's own generator."""
    return int(rng.integers(2**32))


@kernel
def _pull_inside(region: Region, xy: Floats) -> None:
    for i in range(len(xy)):
        xy[i, 0], xy[i, 1] = nearest_inside(region, xy[i, 0], xy[i, 1])


def pull_inside(region: Region, xy: Floats) -> Floats:
    """Return the points, with those outside the region moved onto its outline."""
    moved = plain(xy)
    _pull_inside(region, moved)
    return moved


@kernel
def _push_apart(region: Region, xs: Floats, ys: Floats, fixed: int, sweeps: int) -> None:
    aim = region.spacing.least_m * OVERSHOOT
    for _ in range(sweeps):
        settled = True
        for i in range(fixed, len(xs)):
            if clear(xs, ys, len(xs), i, xs[i], ys[i], region.spacing):
                continue
            settled = False
            push_x, push_y = 1e-3 * math.cos(i), 1e-3 * math.sin(i)  # parts coincident turbines
            for j in range(len(xs)):
                dx, dy = xs[i] - xs[j], ys[i] - ys[j]
                overlap = max(aim / math.sqrt(squeezed_m2(region.spacing, dx, dy) + 1e-12) - 1, 0.0)
                push_x += PUSH_SHARE * overlap * dx
                push_y += PUSH_SHARE * overlap * dy
            xs[i], ys[i] = nearest_inside(region, xs[i] + push_x, ys[i] + push_y)
        if settled:
            return


def push_apart(region: Region, xy: Floats, fixed: Floats, sweeps: int) -> Floats:
    """Let turbines that are too close repel each other. Some may still be so at the end."""
    points = plain(np.concatenate([fixed, xy]).T)
    _push_apart(region, points[0], points[1], len(fixed), sweeps)
    return points.T[len(fixed) :].copy()
