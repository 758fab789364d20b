"""One job of `Auto`: get a starting layout, and improve it as the problem allows."""

from dataclasses import dataclass

import shapely

from windopt.algorithms.black_box.annealing import Annealing
from windopt.algorithms.black_box.feasibility import search_feasibility
from windopt.algorithms.black_box.merit import Aim, MeritFunction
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
from windopt.operators.legal import random_layout, with_count
from windopt.operators.local.anneal import annealed
from windopt.operators.local.gradient import polished
from windopt.operators.local.grid_search import grid_searched
from windopt.operators.local.reinsert import surrogate_power
from windopt.operators.local.resize import resized
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.space import GridSpace, SearchSpace

INGREDIENTS = frozenset(
    {"lattice", "anneal", "gradient", "neighbours", "windows", "feasible region", "exact"}
)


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
    feasible_region: shapely.Geometry | None = None  # or where to search at full speed
    aim: Aim | None = None
    only_resize: bool = False
    only_polish: bool = False  # by the exact model
    seeks_feasibility: bool = False  # whether it first heeds nothing but the limits
    share: float = 1.0  # of a whole job's budget
    lattice_share: float = tuning.LATTICE_SHARE  # of its own


def raise_power(
    space: SearchSpace, job: Job, budget: SearchBudget, uses: frozenset[str], free_count: bool
) -> Lattice:
    """Carry out a job in compiled code alone."""
    on_grid = isinstance(space, GridSpace)
    rng = budget.rng
    gradients = space.profile.has_gradients and "gradient" in uses and not on_grid
    if job.xy is not None:
        xy = resized(space, job.xy, job.count, budget.part(tuning.RESIZE_SHARE))
        genes = job.genes
    elif "lattice" not in uses or (on_grid and rng.random() < tuning.EVEN_ODDS):
        xy = random_layout(space, job.count, rng)
        genes = None
    elif gradients:
        xy, genes = _best_polished_lattice(space, job, budget.part(tuning.POLISHED_LATTICE_SHARE))
    else:
        enough = tuning.LEAST_LATTICES / (budget.left(job.count / 2) + 1)
        share = min(max(job.lattice_share, enough), tuning.MOST_LATTICE_SHARE)
        if on_grid:
            share = tuning.GRID_LATTICE_SHARE
        xy, genes = best_lattice(space, job.count, budget.part(share), job.genes)

    if on_grid:
        return Lattice(grid_searched(space, xy, budget, free_count=free_count), genes)
    if not gradients:
        whole = job.xy is None or len(job.xy) != job.count
        return Lattice(annealed(space, xy, budget, whole=whole) if "anneal" in uses else xy, genes)
    if "anneal" in uses and rng.random() < tuning.EVEN_ODDS:
        shaken = polished(space, annealed(space, xy, budget.part(tuning.ANNEAL_SHARE)), budget)
        xy = max(xy, shaken, key=lambda layout: surrogate_power(space, layout, budget))
    return Lattice(polished(space, xy, budget, fine=True), genes)


def _best_polished_lattice(space: SearchSpace, job: Job, budget: SearchBudget) -> Lattice:
    """Compare lattices after a polish: the best as they stand are seldom the best in the end."""
    best: tuple[float, Lattice] | None = None
    while best is None or budget.left(job.count) > tuning.LEAST_DESCENT_STEPS:
        lattices = budget.log_uniform(*tuning.SCREENED_LATTICES)
        screening = budget.up_to(lattices, job.count, tuning.SCREENING_SHARE)
        xy, genes = best_lattice(space, job.count, screening, job.genes)
        xy = polished(space, xy, budget)
        power_kw = surrogate_power(space, xy, budget)
        if best is None or power_kw > best[0]:
            best = power_kw, Lattice(xy, genes)
    return best[1]


def pursue_aim(
    problem: LayoutProblem, scales: Scales, job: Job, budget: SearchBudget, uses: frozenset[str]
) -> tuple[Lattice, bool]:
    """Carry out a job that has an aim. Also return whether it seems to keep the limits."""
    assert job.aim is not None
    space = problem.space
    merit = MeritFunction(problem, scales, job.aim)
    may_clip = affords_windows(space, job.count, budget.part(tuning.WINDOW_SHARE))
    allowed = None
    if job.xy is None and may_clip and job.feasible_region:
        allowed = space.within(job.feasible_region)
    if job.xy is not None and job.seeks_feasibility:
        xy = search_feasibility(merit, with_count(space, job.xy, job.count, budget.rng), budget)
        genes = None
    elif job.xy is not None:
        xy = resized_within_limits(merit, job.xy, job.count, budget.part(tuning.RESIZE_SHARE))
        genes = job.genes
    elif allowed:
        xy, genes = raise_power(allowed, job, budget.part(tuning.REGION_SEARCH_SHARE), uses, False)
    elif may_clip and "windows" in uses:
        start = shaped_lattice(
            merit, job.count, budget.part(tuning.WINDOW_SHARE), job.genes, job.window
        )
        xy, genes = _raised_within_outline(merit, start, budget, uses)
    else:
        xy, genes = best_lattice(space, job.count, budget.part(tuning.WINDOW_SHARE), job.genes)
    whole = job.xy is None or len(job.xy) != job.count
    annealing = Annealing(merit, xy, budget, whole=whole)
    return Lattice(annealing.run(), genes), annealing.best_rank[0] == 0


def _raised_within_outline(
    merit: MeritFunction, start: Lattice, budget: SearchBudget, uses: frozenset[str]
) -> Lattice:
    """Raise the power within a layout's own hull, and keep the result if its merit is better.

    Such moves seldom worsen a metric of the farm's extent, so they can run at full speed.
    """
    space = merit.problem.space
    count = len(start.xy)
    part = None if isinstance(space, GridSpace) else clipped(space, outline_of(start.xy))
    if part is None:
        return start
    job = Job(count, 0, start.xy if budget.rng.random() < tuning.EVEN_ODDS else None, start.genes)
    trial = raise_power(part, job, budget.part(tuning.WITHIN_OUTLINE_SHARE), uses, False)
    budget.spend(2, 2 * merit.work(count))
    return min(start, trial, key=lambda one: merit.cost(merit.row(space.farm(one.xy))))
