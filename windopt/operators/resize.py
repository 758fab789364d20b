"""Takes weak turbines out of a layout, and puts new ones in good spots."""

import numpy as np

from windopt.engine.anneal import insert_among, worths
from windopt.engine.farm import OFF_GRID, Farm, positions, remove, turbine_power
from windopt.engine.jit import Floats
from windopt.engine.placing import pull_inside
from windopt.operators.effort import Effort
from windopt.operators.legal import with_count
from windopt.problems.base import LayoutProblem
from windopt.problems.grid import GridProblem

SUSPECTS = 12
MOST_TRIALS = 400
MOST_CHANGES = 60  # a count that changes by more is reached blindly


def remove_weak(farm: Farm, effort: Effort) -> None:
    """Of the turbines with least power, remove the one that the farm misses least."""
    suspects = np.argsort(turbine_power(farm))[: max(min(SUSPECTS, effort.left()), 1)]
    lost = np.empty(len(suspects))
    worths(farm, suspects.astype(np.int64), lost)
    remove(farm, farm.fixed + int(suspects[lost.argmin()]))
    effort.spend(len(suspects), 2 * len(suspects) + 30)


def insert_well(problem: LayoutProblem, farm: Farm, effort: Effort) -> bool:
    """Add a turbine at the best of some random spots; return whether there was room."""
    rng, site = effort.rng, problem.scenario.site
    trials = max(min(MOST_TRIALS, effort.left()), 1)
    if isinstance(problem, GridProblem):
        cells = rng.permutation(len(problem.candidates)).astype(np.int64)
        spots, spacing_m = problem.candidates[cells], site.min_spacing_m
    else:
        spots = problem._random_spots(trials // 8, rng)
        spots[::4] += rng.normal(
            0, 2 * site.min_spacing_m, spots[::4].shape
        )  # some onto the outline
        spots, spacing_m = pull_inside(site._region, spots), site._region.spacing_m
        cells = np.full(len(spots), OFF_GRID, np.int64)
    tried = insert_among(farm, spots, cells, spacing_m, trials)
    effort.spend(tried, tried + 100)
    return tried > 0


def resized(problem: LayoutProblem, xy: Floats, count: int, effort: Effort) -> Floats:
    """Return a layout of `count` turbines that keeps what is good in `xy`."""
    if 0 < abs(count - len(xy)) <= MOST_CHANGES:
        farm = problem._farm(xy, max(count - len(xy), 0))
        for left in range(len(xy) - count, 0, -1):
            remove_weak(farm, effort.part(1 / left))
        for left in range(count - len(xy), 0, -1):
            insert_well(problem, farm, effort.part(1 / left))
        xy = positions(farm)
    return (
        xy
        if len(xy) == count
        else with_count(problem, effort.rng.permutation(xy), count, effort.rng)
    )
