"""Starting layouts from lattices."""

from typing import Any, NamedTuple

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.sampling import Sampling

from windopt.engine.farm import new_farm, positions
from windopt.engine.jit import Floats
from windopt.engine.lattice import GENES, lay_lattice
from windopt.engine.placing import kernel_seed
from windopt.engine.threads import thread_map
from windopt.model.checks import whole
from windopt.operators.effort import Effort, count_evaluations, evaluations_left
from windopt.operators.legal import with_count
from windopt.operators.sampling import spread_counts
from windopt.problems.base import LayoutProblem

_SCALES = np.array([0.3, 1, 1, 2, 2, 2])  # how far each gene is nudged
_CYCLIC = np.array([True, False, True, True, True, False])


class Lattice(NamedTuple):
    """A feasible layout, and the genes that it came from, if any lattice fitted."""

    xy: Floats
    genes: Floats | None


class LatticeSampling(Sampling):
    """Each layout is the best of `tries` sheared lattices, clipped to the site.

    Good layouts tend to be regular, with rows that miss the main winds. On a grid, turbines go
    to the nearest candidates. Every lattice counts as an evaluation.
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
        counts = spread_counts(problem, n_samples, random_state).tolist()
        tries = min(self.tries, evaluations_left(algorithm) / n_samples - 1)
        efforts = [Effort(kernel_seed(random_state), evaluations=tries) for _count in counts]
        found = thread_map(
            lambda k: best_lattice(problem, counts[k], efforts[k]),
            range(n_samples),
            problem.workers,
        )
        count_evaluations(algorithm, sum(effort.spent for effort in efforts))
        return np.array([problem.encode(lattice.xy) for lattice in found])


def best_lattice(
    problem: LayoutProblem, count: int, effort: Effort, genes: Floats | None = None
) -> Lattice:
    """Try random lattices, then nudge the best one. Given `genes`, start by nudging those."""
    scenario, rng, xy = problem.scenario, effort.rng, np.empty((0, 2))
    farm = new_farm(scenario._physics.guide, scenario.fixed, xy, count + count // 4 + 4)
    region, area_m2 = scenario.site._region, scenario.site.area_km2 * 1e6
    work = count / 2 + (4e-5 + 8e-7 * count) / problem._terrain.move_seconds(count)
    best_kw, trial = -1.0, rng.random(GENES) if genes is None else genes
    nudge_from, misses = effort.left(work) * (0.5 if genes is None else 2), 0
    while True:
        power_kw, evaluations = lay_lattice(farm, region, area_m2, count, trial)
        effort.spend(evaluations, work)
        misses = misses + 1 if power_kw < 0 else 0
        if power_kw > best_kw:
            best_kw, genes, xy = power_kw, trial, positions(farm)
        if effort.left(work) == 0 or misses > 200:
            return Lattice(with_count(problem, xy, count, rng), genes)
        if genes is None or effort.left(work) > nudge_from:
            trial = rng.random(GENES)
        else:
            trial = genes + rng.normal(size=GENES) * _SCALES * effort.log_uniform(0.003, 0.2)
            trial = np.where(_CYCLIC, trial % 1, trial.clip(0, 1))
