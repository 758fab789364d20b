"""One job of `Auto`: get a starting layout, and improve it as the problem allows."""

from dataclasses import dataclass

import numpy as np

from windopt.engine.jit import Floats
from windopt.operators.anneal import annealed
from windopt.operators.effort import Effort
from windopt.operators.gradient import polished
from windopt.operators.grid_search import grid_searched
from windopt.operators.lattice import Lattice, best_lattice
from windopt.operators.legal import with_count
from windopt.operators.mutation import mutate
from windopt.operators.reinsert import guided_power, reinserted
from windopt.operators.resize import resized
from windopt.problems.base import LayoutProblem
from windopt.problems.grid import GridProblem

INGREDIENTS = frozenset({"lattice", "anneal", "gradient", "reinsert", "neighbours"})
LATTICES = 300  # a fresh start tries this many, even if little is then left for annealing
SCREENED = (20, 200)  # the range of lattices tried for each one that is polished


@dataclass
class Job:
    """Makes a layout of `count` turbines from `xy`, or from a lattice if that is None."""

    count: int
    family: int
    xy: Floats | None = None
    genes: Floats | None = None
    lattice_share: float = 0.4  # of the effort
    cable_price_kw: float = 0.0
    weights: Floats | None = None  # if given, the job climbs these objectives blindly


def carry_out(problem: LayoutProblem, job: Job, effort: Effort, uses: frozenset[str]) -> Lattice:
    """Return the job's layout."""
    if job.xy is not None and job.weights is not None:
        return Lattice(_climbed(problem, job.xy, job.weights, effort), job.genes)
    smooth = problem._terrain.smooth and "gradient" in uses and problem.encoding != "grid"
    if job.xy is not None:
        xy, genes = resized(problem, job.xy, job.count, effort.part(0.2)), job.genes
    elif "lattice" not in uses or (problem.encoding == "grid" and effort.rng.random() < 0.5):
        xy, genes = with_count(problem, np.empty((0, 2)), job.count, effort.rng), None
    elif smooth:
        xy, genes = _best_polished_lattice(problem, job, effort.part(0.7))
    else:
        enough = min(LATTICES / (effort.left(job.count / 2) + 1), 0.97)
        share = 0.1 if problem.encoding == "grid" else max(job.lattice_share, enough)
        xy, genes = best_lattice(problem, job.count, effort.part(share), job.genes)

    if isinstance(problem, GridProblem):
        return Lattice(grid_searched(problem, xy, effort), genes)
    if job.cable_price_kw > 0 or not smooth:
        whole = job.xy is None or len(job.xy) != job.count
        improved = (
            annealed(problem, xy, effort, job.cable_price_kw, whole=whole)
            if "anneal" in uses
            else reinserted(problem, xy, effort)
        )
        return Lattice(improved, genes)
    if "anneal" in uses and effort.rng.random() < 0.5:
        xy = _best_of(
            problem,
            [xy, polished(problem, annealed(problem, xy, effort.part(0.7)), effort)],
            effort,
        )
    if "reinsert" in uses:
        xy = reinserted(problem, xy, effort.part(0.85))
    return Lattice(polished(problem, xy, effort, fine=True), genes)


def _best_of(problem: LayoutProblem, layouts: list[Floats], effort: Effort) -> Floats:
    return max(layouts, key=lambda xy: guided_power(problem, xy, effort))


def _best_polished_lattice(problem: LayoutProblem, job: Job, effort: Effort) -> Lattice:
    """Judge lattices after a polish: the best as they stand are seldom the best in the end."""
    best: tuple[float, Lattice] | None = None
    while best is None or effort.left(job.count) > 50:
        share = min(effort.log_uniform(*SCREENED) / (effort.left(job.count) + 1), 0.5)
        xy, genes = best_lattice(problem, job.count, effort.part(share), job.genes)
        xy = polished(problem, xy, effort)
        power_kw = guided_power(problem, xy, effort)
        if best is None or power_kw > best[0]:
            best = power_kw, Lattice(xy, genes)
    return best[1]


def _climbed(problem: LayoutProblem, xy: Floats, weights: Floats, effort: Effort) -> Floats:
    """Hill-climb on a weighted sum of the exact objectives, whatever they are."""
    terrain = problem._terrain
    work = (3e-4 + terrain.exact_seconds(len(xy))) / terrain.move_seconds(len(xy))

    def score(layout: Floats) -> float:
        effort.spend(1, work)
        return float(
            problem._objective_values(problem.scenario._evaluate([layout], 1))[0] @ weights
        )

    least = score(xy)
    while effort.left(work) > 0:
        if (value := score(trial := mutate(problem, xy, effort.rng))) <= least:
            xy, least = trial, value
    return xy
