"""Takes weak turbines out of a layout, and puts new ones in good spots."""

import numpy as np

from windopt.engine.geometry.placing import pull_inside
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import OFF_GRID, Farm, delete_turbine, positions, turbine_power
from windopt.engine.search.resizing import append_at_best, marginal_power
from windopt.operators.legal import with_count
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.space import GridSpace, SearchSpace


def remove_weak(farm: Farm, budget: SearchBudget) -> None:
    """Of the turbines with least power, remove the one that the farm misses least."""
    suspects = np.argsort(turbine_power(farm))[
        : max(min(tuning.REMOVAL_SUSPECTS, budget.left()), 1)
    ]
    lost = np.empty(len(suspects))
    marginal_power(farm, suspects.astype(np.int64), lost)
    delete_turbine(farm, farm.fixed + int(suspects[lost.argmin()]))
    budget.spend(len(suspects), 2 * len(suspects) + tuning.REMOVAL_WORK)


def insert_well(space: SearchSpace, farm: Farm, budget: SearchBudget) -> bool:
    """Add a turbine at the best of some random spots; return whether there was room."""
    rng = budget.rng
    site = space.scenario.site
    trials = max(min(tuning.INSERTION_TRIALS, budget.left()), 1)
    if isinstance(space, GridSpace):
        cells = rng.permutation(len(space.candidates)).astype(np.int64)
        spots = space.candidates[cells]
        spacing = site.spacing
    else:
        spots = space.random_spots(trials // tuning.INSERTION_TRIALS_PER_DRAW, rng)
        # Some are thrown far enough to land on the outline.
        thrown = spots[:: tuning.INSERTION_THROWN_EVERY]
        thrown += rng.normal(0, tuning.INSERTION_THROW * site.min_spacing_m, thrown.shape)
        spots = pull_inside(space.region, spots)
        spacing = space.region.spacing
        cells = np.full(len(spots), OFF_GRID, np.int64)
    tried = append_at_best(farm, spots, cells, spacing, trials)
    budget.spend(tried, tried + tuning.INSERTION_WORK)
    return tried > 0


def resized(space: SearchSpace, xy: Floats, count: int, budget: SearchBudget) -> Floats:
    """Return a layout of `count` turbines that keeps what is good in `xy`."""
    if 0 < abs(count - len(xy)) <= tuning.RESIZE_MOST_CHANGES:
        farm = space.farm(xy, max(count - len(xy), 0))
        for left in range(len(xy) - count, 0, -1):
            remove_weak(farm, budget.part(1 / left))
        for left in range(count - len(xy), 0, -1):
            insert_well(space, farm, budget.part(1 / left))
        xy = positions(farm)
    if len(xy) == count:
        return xy
    return with_count(space, budget.rng.permutation(xy), count, budget.rng)
