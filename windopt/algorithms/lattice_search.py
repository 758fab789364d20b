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
from windopt.problems.cabling import loose_cables

EXPLORE = 0.3  # of the run tries only random lattices
FRESH_LATE = 0.15  # of the later ones are random too
NUDGE = (0.001, 0.15)  # the range of a change in a gene
NUDGED_SHARE = 0.6  # of the genes
FAMILIES = 40  # of the best random lattices are refined at first, and ever fewer later
TO_THE_ENDS = 0.3  # below 1, random weights often favour one objective, and so extend the front
GENERATION_S = 0.8  # the work in a generation, about twice as long as Ctrl-C may have to wait
LAYING_S = 2e-4  # to lay one lattice and to measure it, apart from its wakes
MOST_SCREENED = 30  # lattices for each one that is scored exactly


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
        problem, space = self.problem, self.problem.space
        count = problem.turbines[1]
        self._cables = loose_cables(problem.scenario, space.packing[:count])
        exact_s = space.profile.exact_seconds(count)
        rough_s = LAYING_S + space.profile.move_seconds(count) * count / 2
        tries = 1 if problem.overrides_evaluate else int(2 * exact_s / rough_s)
        self._tries = min(tries, MOST_SCREENED) if tries > 3 else 1
        self._size = min(GENERATION_S / (exact_s + self._tries * rough_s), self.population)
        return self._step()

    def _step(self) -> Population:
        problem, rng = self.problem, self.random_state
        kept: Any = Population() if self.pop is None else self.pop
        left = evaluations_left(self)
        tries = self._tries if left > 2 * (self._tries + 1) else 1
        size = int(max(min(self._size, left / (tries + (tries > 1))), 2))
        weights = rng.dirichlet(np.full(problem.n_obj, TO_THE_ENDS), size)
        X, parents = rng.random((size, tries, problem.n_var)), np.full(size, -1)
        if is_refining := len(kept) > 0 and self.termination.perc >= EXPLORE:
            weights = weights / (np.ptp(kept.get("F"), axis=0) + 1e-300)
            parents = np.where(rng.random(size) < FRESH_LATE, -1, self._parents(kept, weights))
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
        rng, size = self.random_state, len(weights)
        if self.problem.n_obj == 1:
            rivals = min(FAMILIES ** (1 - self.termination.perc) + 1, len(kept))
            return (rivals * rng.random(size)).astype(int)
        aimed = np.where(kept.get("feas"), weights @ kept.get("F").T, np.inf).argmin(axis=1)
        return np.where(rng.random(size) < 0.5, aimed, rng.integers(len(kept), size=size))

    def _nudged(self, X: Floats) -> Floats:
        rng, (low, high) = self.random_state, NUDGE
        sizes = low * (high / low) ** rng.random((*X.shape[:2], 1))
        return (X + sizes * rng.normal(size=X.shape) * (rng.random(X.shape) < NUDGED_SHARE)).clip(
            0, 1
        )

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
        return Population.create(*sorted(families, key=feasibility_first)[:FAMILIES])
