"""The search that `auto` runs on the lattice encoding, whose few genes need no local search."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from windopt.algorithms.base import LayoutAlgorithm, feasibility_first
from windopt.algorithms.black_box.scales import surrogate_layout
from windopt.engine.runtime.jit import Floats
from windopt.engine.runtime.threads import thread_map
from windopt.operators.search_budget import count_evaluations, evaluations_left
from windopt.problems import tuning
from windopt.problems.cabling import loose_cables


class LatticeSearch(LayoutAlgorithm):
    """Tries random lattices, and then nudges the best ones.

    Energy varies sharply with the rows' bearing, so there are many local optima. With one
    objective, each good random lattice is therefore improved by itself for a while. With several,
    the front is nudged. Where the exact model is slow, each new lattice is the best of several
    by the surrogate.
    """

    encodings = ("lattice",)
    usual_budget = ("generations", 50)

    def __init__(self, *, population: int = 100) -> None:
        super().__init__()
        self.population = population

    def _begin(self) -> Population:
        problem = self.problem
        space = self.problem.space
        count = problem.turbines[1]
        self._cables = loose_cables(problem.scenario, space.packing[:count])
        exact_s = space.profile.exact_seconds(count)
        rough_s = tuning.ROWS_S + space.profile.move_seconds(count) * count / 2
        tries = (
            1 if problem.overrides_evaluate else int(tuning.ROWS_SCREENING_TIME * exact_s / rough_s)
        )
        self._tries = (
            min(tries, tuning.ROWS_MOST_SCREENED) if tries >= tuning.ROWS_LEAST_SCREENED else 1
        )
        self._size = min(
            tuning.ROWS_GENERATION_S / (exact_s + self._tries * rough_s), self.population
        )
        return self._step()

    def _step(self) -> Population:
        problem = self.problem
        rng = self.random_state
        kept: Any = Population() if self.pop is None else self.pop
        left = evaluations_left(self)
        tries = self._tries if left > 2 * (self._tries + 1) else 1
        each = tries + 1 if tries > 1 else 1  # evaluations: those screened, and the exact one
        size = int(max(min(self._size, left / each), 2))
        weights = rng.dirichlet(np.full(problem.n_obj, tuning.ROWS_TO_THE_ENDS), size)
        X = rng.random((size, tries, problem.n_var))
        parents = np.full(size, -1)
        is_refining = len(kept) > 0 and self.termination.perc >= tuning.ROWS_EXPLORE
        if is_refining:
            weights = weights / (np.ptp(kept.get("F"), axis=0) + 1e-300)
            parents = np.where(
                rng.random(size) < tuning.ROWS_FRESH_LATE, -1, self._parents(kept, weights)
            )
            like = np.repeat(kept.get("X")[parents, None], tries, axis=1)
            X = np.where(parents[:, None, None] < 0, X, self._nudged(like))
        if tries > 1:
            count_evaluations(self, size * tries)
            best = thread_map(
                lambda k: self._screen(X[k], weights[k], is_refining), range(size), problem.workers
            )
            X = X[np.arange(size), best, None]
        new = self.evaluator.eval(problem, Population.new(X=X[:, 0]))
        return self._survivors(kept, new, parents)

    def _parents(self, kept: Any, weights: Floats) -> np.ndarray:
        """Return a parent for each row of weights."""
        rng = self.random_state
        size = len(weights)
        if self.problem.n_obj == 1:
            rivals = min(tuning.ROWS_FAMILIES ** (1 - self.termination.perc) + 1, len(kept))
            return (rivals * rng.random(size)).astype(int)
        aimed = np.where(kept.get("feas"), weights @ kept.get("F").T, np.inf).argmin(axis=1)
        return np.where(
            rng.random(size) < tuning.EVEN_ODDS, aimed, rng.integers(len(kept), size=size)
        )

    def _nudged(self, X: Floats) -> Floats:
        rng = self.random_state
        low, high = tuning.ROWS_NUDGE
        sizes = low * (high / low) ** rng.random((*X.shape[:2], 1))
        changes = sizes * rng.normal(size=X.shape)
        is_nudged = rng.random(X.shape) < tuning.ROWS_NUDGED_SHARE
        return np.where(is_nudged, X + changes, X).clip(0, 1)

    def _screen(self, X: Floats, weights: Floats, is_scaled: bool) -> int:
        """Return which of some genomes the surrogate likes best, feasible ones first."""
        problem = self.problem
        farms = [problem.space.farm(problem.decode(x)) for x in X]
        layouts = [self._cables.applied(surrogate_layout(problem, farm)) for farm in farms]
        F, G = problem.criteria.F_and_G(problem.criteria.measure(layouts))
        lacking = [max(problem.turbines[0] - len(layout.xy), 0) for layout in layouts]
        weights = weights if is_scaled else weights / (np.ptp(F, axis=0) + 1e-300)
        return int(np.lexsort([F @ weights, G.sum(axis=1) + lacking])[0])

    def _survivors(self, kept: Any, new: Population, parents: np.ndarray) -> Population:
        if self.problem.n_obj > 1:
            options = {"n_survive": self.population, "random_state": self.random_state}
            return RankAndCrowding().do(self.problem, Population.merge(kept, new), **options)
        families = [*kept]
        for parent, one in zip(parents, new, strict=True):
            if parent < 0:
                families.append(one)
            else:
                families[parent] = min(one, families[parent], key=feasibility_first)
        return Population.create(*sorted(families, key=feasibility_first)[: tuning.ROWS_FAMILIES])
