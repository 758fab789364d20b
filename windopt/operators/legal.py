"""Turns any positions into a legal layout. The operators build on this.

Legal means on the site, far enough apart and of an allowed count. Limits are not heeded here.
"""

import numpy as np
from scipy.spatial import KDTree

from windopt.engine.geometry.placing import pull_inside, push_apart
from windopt.engine.runtime.jit import Floats
from windopt.problems import tuning
from windopt.problems.space import GridSpace, SearchSpace


def legalise(
    space: SearchSpace, xy: Floats, rng: np.random.Generator, count: int | None = None
) -> Floats:
    """Return a legal layout like `xy`, with `count` turbines (as many as now, by default).

    Turbines off the site move onto it. Of two that are too close, the later goes to a random
    free spot. On a crowded site the count may fall short, but never below the problem's least.
    """
    fewest, most = space.turbines
    count = min(max(len(xy) if count is None else count, fewest), most)
    kept = space.thin(space.nearest_spots(xy[np.isfinite(xy).all(axis=1)]), count)
    if len(kept) < count:
        spots = space.random_spots(count - len(kept), rng)
        kept = space.thin(np.concatenate([kept, spots]), count)
    return kept if len(kept) >= fewest else squeeze(space, kept, fewest, rng)


def legalise_gently(space: SearchSpace, xy: Floats, rng: np.random.Generator) -> Floats:
    """Like `legalise`, but first push turbines apart, which keeps the shape of a user's layout."""
    xy = space.nearest_spots(xy)
    if not isinstance(space, GridSpace) and not space.keeps_spacing(xy):
        xy = push_apart(space.region, xy, space.scenario.fixed, tuning.JOSTLE_SWEEPS)
    return legalise(space, xy, rng)


def pushed_legal(space: SearchSpace, xy: Floats, sweeps: int) -> Floats | None:
    """Pull turbines onto the site and push them apart. Return None if some stay too close."""
    xy = push_apart(space.region, pull_inside(space.region, xy), space.scenario.fixed, sweeps)
    return xy if space.keeps_spacing(xy) else None


def squeeze(space: SearchSpace, xy: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Add turbines to a legal layout that has no free spot left, until there are `count`."""
    site = space.scenario.site
    packing = space.packing
    if not isinstance(space, GridSpace):
        spots = space.random_spots(count - len(xy), rng)
        crowded = np.concatenate([xy, spots[: count - len(xy)]])
        parted = push_apart(space.region, crowded, space.scenario.fixed, tuning.JOSTLE_SWEEPS)
        parted = space.thin(np.concatenate([parted, spots]), count)
        if len(parted) == count:
            return parted
    # The last resort: the part of the densest known layout that is most like this one.
    distance = KDTree(xy).query(packing)[0] if len(xy) else 0.0
    return packing[np.argsort(distance + site.min_spacing_m * rng.random(len(packing)))[:count]]


def with_count(space: SearchSpace, xy: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Return a legal layout like `xy` with exactly `count` turbines, however tight that is."""
    xy = legalise(space, xy, rng, count)
    return xy if len(xy) >= count else squeeze(space, xy, count, rng)


def random_layout(space: SearchSpace, count: int, rng: np.random.Generator) -> Floats:
    """Return a random legal layout of exactly `count` turbines."""
    return with_count(space, np.empty((0, 2)), count, rng)


def nearby_count(space: SearchSpace, count: int, rng: np.random.Generator) -> int:
    """Return an allowed count that is usually one or two away, and sometimes much further."""
    fewest, most = space.turbines
    step = int((1 + (most - fewest) * tuning.COUNT_REACH) ** rng.random() ** 2)
    return min(max(count + (step if rng.random() < 0.5 else -step), fewest), most)
