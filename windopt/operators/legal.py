"""Turns any positions into a feasible layout. The operators build on this."""

import numpy as np
from scipy.spatial import KDTree

from windopt.engine.jit import Floats
from windopt.engine.placing import pull_inside, push_apart
from windopt.problems.base import LayoutProblem
from windopt.problems.grid import GridProblem

JOSTLE_SWEEPS = 150


def legalise(
    problem: LayoutProblem, xy: Floats, rng: np.random.Generator, count: int | None = None
) -> Floats:
    """Return a feasible layout like `xy`, with `count` turbines (as many as now, by default).

    Turbines off the site move onto it. Of two that are too close, the later goes to a random
    free spot. On a crowded site the count may fall short, but never below the problem's least.
    """
    fewest, most = problem.turbines
    count = min(max(len(xy) if count is None else count, fewest), most)
    kept = problem._thin(onto_site(problem, xy), count)
    if len(kept) < count:
        spots = problem._random_spots(count - len(kept), rng)
        kept = problem._thin(np.concatenate([kept, spots]), count)
    return kept if len(kept) >= fewest else squeeze(problem, kept, fewest, rng)


def onto_site(problem: LayoutProblem, xy: Floats) -> Floats:
    """Move each position to the nearest one that the encoding allows."""
    xy = xy[np.isfinite(xy).all(axis=1)]
    if isinstance(problem, GridProblem):
        return problem.candidates[problem._cells(xy)]
    site = problem.scenario.site
    if (off := site._trespass(xy) > 0).any():
        xy[off] = pull_inside(site._region, xy[off])
    return xy


def squeeze(problem: LayoutProblem, xy: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Add turbines to a feasible layout that has no free spot left, until there are `count`."""
    site, packing = problem.scenario.site, problem._packing
    if not isinstance(problem, GridProblem):
        spots = problem._random_spots(count - len(xy), rng)
        crowded = np.concatenate([xy, spots[: count - len(xy)]])
        parted = push_apart(site._region, crowded, problem.scenario.fixed, JOSTLE_SWEEPS)
        if len(parted := problem._thin(np.concatenate([parted, spots]), count)) == count:
            return parted
    # The last resort: the part of the densest known layout that is most like this one.
    distance = KDTree(xy).query(packing)[0] if len(xy) else 0.0
    return packing[np.argsort(distance + site.min_spacing_m * rng.random(len(packing)))[:count]]


def with_count(problem: LayoutProblem, xy: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Return a feasible layout like `xy` with exactly `count` turbines, however tight that is."""
    xy = legalise(problem, xy, rng, count)
    return xy if len(xy) >= count else squeeze(problem, xy, count, rng)


def nearby_count(problem: LayoutProblem, count: int, rng: np.random.Generator) -> int:
    """Return an allowed count that is usually one or two away, and sometimes much further."""
    fewest, most = problem.turbines
    step = int((1 + (most - fewest) / 4) ** rng.random() ** 2)
    return min(max(count + (step if rng.random() < 0.5 else -step), fewest), most)
