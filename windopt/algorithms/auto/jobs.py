"""One job of `Auto`: get a starting layout, and improve it as the problem allows."""

from dataclasses import dataclass

import numpy as np
import shapely

from windopt.algorithms.black_box.annealing import Annealing
from windopt.algorithms.black_box.feasibility import mended
from windopt.algorithms.black_box.merit import Aim, Judge
from windopt.algorithms.black_box.resizing import resized_within_limits
from windopt.algorithms.black_box.scales import Scales
from windopt.algorithms.black_box.starts import (
    affords_windows,
    clipped,
    outline_of,
    shaped_lattice,
)
from windopt.engine.runtime.jit import Floats
from windopt.operators.lattice import Lattice, best_lattice
from windopt.operators.legal import with_count
from windopt.operators.local.anneal import annealed
from windopt.operators.local.gradient import polished
from windopt.operators.local.grid_search import grid_searched
from windopt.operators.local.reinsert import surrogate_power
from windopt.operators.local.resize import resized
from windopt.operators.search_budget import SearchBudget
from windopt.problems.base import LayoutProblem
from windopt.problems.space import GridSpace, SearchSpace

INGREDIENTS = frozenset(
    {"lattice", "anneal", "gradient", "neighbours", "windows", "open ground", "exact"}
)

# Shares of what is left of a job's budget.
RESIZE_SHARE = 0.2
GRID_LATTICE_SHARE = 0.1  # snapped to a grid, one lattice is about as good as another
POLISHED_LATTICE_SHARE = 0.7
SCREEN_SHARE = 0.5  # at most, to choose the next lattice to polish
ANNEAL_SHARE = 0.7  # before a polish
MOST_SHARE = 0.97  # leaves a few moves for the next step
OPEN_GROUND_SHARE = 0.75  # at full speed on the open ground; the rest mends what its map got wrong
WINDOW_SHARE = 0.3  # to choose the shape of a start
WITHIN_OUTLINE_SHARE = 0.4  # to raise the power within that shape, before the judged moves

EVEN_ODDS = 0.5  # between two ways, of which neither is the better on every site
LATTICES = 300  # a fresh start tries this many, even if little is then left for annealing
SCREENED = (20, 200)  # the range of lattices tried for each one that is polished
POLISH_STEPS = 50  # another lattice is tried only if there is room to polish it


@dataclass
class Job:
    """Makes a layout of `count` turbines from `xy`, or from a lattice if that is None.

    Without an `aim`, more power is all that it is after.
    """

    count: int
    family: int
    xy: Floats | None = None
    genes: Floats | None = None  # of the family's lattice
    window: Floats | None = None  # corners to lay the lattice within
    ground: shapely.Geometry | None = None  # or the ground to search on at full speed
    aim: Aim | None = None
    only_resize: bool = False
    only_polish: bool = False  # by the exact model
    mends: bool = False  # whether it first heeds nothing but the limits
    share: float = 1.0  # of a whole job's budget
    lattice_share: float = 0.4  # of its own


def raise_power(
    space: SearchSpace, job: Job, budget: SearchBudget, uses: frozenset[str], free_count: bool
) -> Lattice:
    """Carry out a job in compiled code alone."""
    on_grid, rng = isinstance(space, GridSpace), budget.rng
    gradients = space.profile.has_gradients and "gradient" in uses and not on_grid
    if job.xy is not None:
        xy, genes = resized(space, job.xy, job.count, budget.part(RESIZE_SHARE)), job.genes
    elif "lattice" not in uses or (on_grid and rng.random() < EVEN_ODDS):
        xy, genes = with_count(space, np.empty((0, 2)), job.count, rng), None
    elif gradients:
        xy, genes = _best_polished_lattice(space, job, budget.part(POLISHED_LATTICE_SHARE))
    else:
        enough = min(LATTICES / (budget.left(job.count / 2) + 1), MOST_SHARE)
        share = GRID_LATTICE_SHARE if on_grid else min(max(job.lattice_share, enough), MOST_SHARE)
        xy, genes = best_lattice(space, job.count, budget.part(share), job.genes)

    if on_grid:
        return Lattice(grid_searched(space, xy, budget, free_count=free_count), genes)
    if not gradients:
        whole = job.xy is None or len(job.xy) != job.count
        return Lattice(annealed(space, xy, budget, whole=whole) if "anneal" in uses else xy, genes)
    if "anneal" in uses and rng.random() < EVEN_ODDS:
        shaken = polished(space, annealed(space, xy, budget.part(ANNEAL_SHARE)), budget)
        xy = max(xy, shaken, key=lambda layout: surrogate_power(space, layout, budget))
    return Lattice(polished(space, xy, budget, fine=True), genes)


def _best_polished_lattice(space: SearchSpace, job: Job, budget: SearchBudget) -> Lattice:
    """Judge lattices after a polish: the best as they stand are seldom the best in the end."""
    best: tuple[float, Lattice] | None = None
    while best is None or budget.left(job.count) > POLISH_STEPS:
        screening = budget.up_to(budget.log_uniform(*SCREENED), job.count, SCREEN_SHARE)
        xy, genes = best_lattice(space, job.count, screening, job.genes)
        xy = polished(space, xy, budget)
        power_kw = surrogate_power(space, xy, budget)
        if best is None or power_kw > best[0]:
            best = power_kw, Lattice(xy, genes)
    return best[1]


def pursue_aim(
    problem: LayoutProblem, scales: Scales, job: Job, budget: SearchBudget, uses: frozenset[str]
) -> tuple[Lattice, bool]:
    """Carry out a job that has an aim. Also return whether the judge found the limits kept."""
    assert job.aim is not None
    space, judge = problem.space, Judge(problem, scales, job.aim)
    may_clip = affords_windows(space, job.count, budget.part(WINDOW_SHARE))
    if job.xy is not None and job.mends:
        xy, genes = mended(judge, with_count(space, job.xy, job.count, budget.rng), budget), None
    elif job.xy is not None:
        xy = resized_within_limits(judge, job.xy, job.count, budget.part(RESIZE_SHARE))
        genes = job.genes
    elif may_clip and job.ground and (allowed := space.within(job.ground)):
        xy, genes = raise_power(allowed, job, budget.part(OPEN_GROUND_SHARE), uses, False)
    elif may_clip and "windows" in uses:
        start = shaped_lattice(judge, job.count, budget.part(WINDOW_SHARE), job.genes, job.window)
        xy, genes = _raised_within_outline(judge, start, budget, uses)
    else:
        xy, genes = best_lattice(space, job.count, budget.part(WINDOW_SHARE), job.genes)
    whole = job.xy is None or len(job.xy) != job.count
    annealing = Annealing(judge, xy, budget, whole=whole)
    return Lattice(annealing.run(), genes), annealing.best_rank[0] == 0


def _raised_within_outline(
    judge: Judge, start: Lattice, budget: SearchBudget, uses: frozenset[str]
) -> Lattice:
    """Raise the power within a layout's own hull, and keep the result if the judge prefers it.

    Such moves seldom worsen a metric of the farm's extent, so they can run at full speed.
    """
    space, count = judge.problem.space, len(start.xy)
    part = None if isinstance(space, GridSpace) else clipped(space, outline_of(start.xy))
    if part is None:
        return start
    job = Job(count, 0, start.xy if budget.rng.random() < EVEN_ODDS else None, start.genes)
    trial = raise_power(part, job, budget.part(WITHIN_OUTLINE_SHARE), uses, False)
    budget.spend(2, 2 * judge.work(count))
    return min(start, trial, key=lambda one: judge.cost(judge.row(space.farm(one.xy))))
