"""The search that `auto` runs on the lattice encoding, whose few genes need no local search."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from windopt.algorithms.base import LayoutAlgorithm, feasibility_first
from windopt.engine.jit import Floats
from windopt.operators.search_budget import evaluations_left

EXPLORE = 0.3  # of the run tries only random lattices
FRESH_LATE = 0.15  # of the later ones are random too
NUDGE = (0.001, 0.15)  # the range of a change in a gene
NUDGED_SHARE = 0.6  # of the genes
FAMILIES = 40  # of the best random lattices are refined at first, and ever fewer later
GENERATION_S = 0.5  # the work in a generation, which is as long as Ctrl-C may take


class LatticeSearch(LayoutAlgorithm):
    """Tries random lattices, and then nudges the best ones.

    Energy varies sharply with the rows' bearing, so there are many local optima. With one
    objective, each good random lattice is therefore improved by itself for a while. With several,
    the front is nudged.
    """

    encodings = ("lattice",)
    usual_budget = ("generations", 60)

    def __init__(self, *, population: int = 100) -> None:
        super().__init__()
        self.population = population

    def _step(self) -> Population:
        problem, rng, progress = self.problem, self.random_state, self.termination.perc
        kept: Any = Population() if self.pop is None else self.pop
        each_s = problem.space.profile.exact_seconds(problem.turbines[1])
        size = int(max(min(GENERATION_S / each_s, self.population, evaluations_left(self)), 2))
        X, parents = rng.random((size, problem.n_var)), np.full(size, -1)
        if len(kept) and progress >= EXPLORE:
            rivals = (
                len(kept) if problem.n_obj > 1 else min(FAMILIES ** (1 - progress) + 1, len(kept))
            )
            parents = np.where(
                rng.random(size) < FRESH_LATE, -1, (rivals * rng.random(size)).astype(int)
            )
            X = np.where(parents[:, None] < 0, X, self._nudged(kept.get("X")[parents]))
        new = self.evaluator.eval(problem, Population.new(X=X))
        if problem.n_obj > 1:
            everyone = Population.merge(kept, new)
            return RankAndCrowding().do(
                problem, everyone, n_survive=self.population, random_state=rng
            )
        families = [*kept]
        for parent, one in zip(parents, new, strict=True):
            if parent < 0:
                families.append(one)
            else:
                families[parent] = min(one, families[parent], key=feasibility_first)
        return Population.create(*sorted(families, key=feasibility_first)[:FAMILIES])

    def _nudged(self, X: Floats) -> Floats:
        rng, (low, high) = self.random_state, NUDGE
        sizes = low * (high / low) ** rng.random((len(X), 1))
        return (X + sizes * rng.normal(size=X.shape) * (rng.random(X.shape) < NUDGED_SHARE)).clip(
            0, 1
        )
