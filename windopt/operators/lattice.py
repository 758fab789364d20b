"""Starting layouts from lattices."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.sampling import Sampling

from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.runtime.threads import thread_map
from windopt.engine.search.farm import Farm, new_farm, positions
from windopt.engine.search.lattice_starts import GENES, lay_lattice
from windopt.model.common.checks import whole
from windopt.operators.legal import with_count
from windopt.operators.sampling import spread_counts
from windopt.operators.search_budget import SearchBudget, count_evaluations, evaluations_left
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.space import SearchSpace

_CYCLIC = np.array([True, False, True, True, True, False])  # the genes that wrap around


class Lattice(NamedTuple):
    """A feasible layout, and the genes that it came from, if any lattice fitted."""

    xy: Floats
    genes: Floats | None


class LatticeSampling(Sampling):
    """Makes a first population of good regular layouts, in any encoding.

    Good layouts tend to be regular, with rows that miss the main winds. So each layout is the
    most powerful of many lattices, which are regular patterns that are turned, sheared and
    clipped to the site. On a grid, turbines go to the nearest candidates.

    Args:
        tries: How many lattices are tried for each layout. Every lattice counts as an evaluation.
    """

    def __init__(self, *, tries: int = 100) -> None:
        super().__init__()
        self.tries = whole("tries", tries)

    def _do(
        self,
        problem: LayoutProblem,
        n_samples: int,
        *,
        random_state: np.random.Generator,
        algorithm: Algorithm | None = None,
        **_: Any,
    ) -> np.ndarray:
        counts = spread_counts(problem.space, n_samples, random_state).tolist()
        tries = min(self.tries, evaluations_left(algorithm) / n_samples - 1)
        budgets = [SearchBudget(kernel_seed(random_state), evaluations=tries) for _count in counts]
        found = thread_map(
            lambda k: best_lattice(problem.space, counts[k], budgets[k]),
            range(n_samples),
            problem.workers,
        )
        count_evaluations(algorithm, sum(budget.spent for budget in budgets))
        return np.array([problem.encode(lattice.xy) for lattice in found])


def best_lattice(
    space: SearchSpace, count: int, budget: SearchBudget, genes: Floats | None = None
) -> Lattice:
    """Try random lattices, then nudge the best one. Given `genes`, start by nudging those."""
    rng = budget.rng
    xy = np.empty((0, 2))
    farm = lattice_farm(space, count)
    work = lattice_work(space, count)
    best_kw = -1.0
    trial = rng.random(GENES) if genes is None else genes
    nudge_from = budget.left(work) * tuning.LATTICE_NUDGING_SHARE if genes is None else np.inf
    misses = 0
    while True:
        power_kw, evaluations = lay_lattice(farm, space.region, space.area_m2, count, trial)
        budget.spend(evaluations, work)
        misses = misses + 1 if power_kw < 0 else 0
        if power_kw > best_kw:
            best_kw = power_kw
            genes = trial
            xy = positions(farm)
        if budget.left(work) == 0 or misses > tuning.LATTICE_MOST_MISSES:
            return Lattice(with_count(space, xy, count, rng), genes)
        exploring = budget.left(work) > nudge_from
        trial = rng.random(GENES) if genes is None or exploring else nudged(genes, budget)


def lattice_farm(space: SearchSpace, count: int) -> Farm:
    """Return an empty farm with room for a lattice, which has some points too many at first."""
    scenario = space.scenario
    room = count + count // 4 + 4
    return new_farm(scenario.model.surrogate, scenario.fixed, np.empty((0, 2)), room)


def lattice_work(space: SearchSpace, count: int) -> float:
    """Return the work of laying and scoring one lattice, in moves."""
    return count / 2 + (
        tuning.LATTICE_S + tuning.LATTICE_POINT_S * count
    ) / space.profile.move_seconds(count)


def nudged(genes: Floats, budget: SearchBudget) -> Floats:
    """Return the genes of a similar lattice."""
    change = budget.rng.normal(size=GENES) * tuning.LATTICE_GENE_SCALES
    trial = genes + change * budget.log_uniform(*tuning.LATTICE_NUDGE)
    return np.where(_CYCLIC, trial % 1, trial.clip(0, 1))
