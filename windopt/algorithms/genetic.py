"""pymoo's NSGA-II, SPEA2 and GA, set up with windopt's operators."""

import warnings
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from windopt.algorithms.base import require_one_objective
from windopt.operators import browning
from windopt.operators.defaults import default_operators
from windopt.problems.base import LayoutProblem


class ScaledSPEA2Survival(SPEA2Survival):
    """SPEA2's survival on objectives scaled to 0 to 1.

    pymoo's own scaling divides by zero when an objective is constant, and silences all warnings.
    """

    def _do(self, problem: LayoutProblem, pop: Population, *args: Any, **kwargs: Any) -> Population:
        F = pop.get("F")
        span = np.ptp(F, axis=0)
        pop.set("F", (F - F.min(axis=0)) / np.where(span > 0, span, 1.0))
        try:
            with warnings.catch_warnings():
                return super()._do(problem, pop, *args, **kwargs)
        finally:
            pop.set("F", F)


def nsga2(problem: LayoutProblem, population: int = 100) -> NSGA2:
    """Return NSGA-II (Deb et al. 2002)."""
    return NSGA2(pop_size=population, **default_operators(problem))


def spea2(problem: LayoutProblem, population: int = 100) -> SPEA2:
    """Return SPEA2 (Zitzler, Laumanns and Thiele 2001)."""
    return SPEA2(pop_size=population, survival=ScaledSPEA2Survival(), **default_operators(problem))


def ga(problem: LayoutProblem, population: int = 100) -> GA:
    """Return an elitist genetic algorithm, for one objective."""
    require_one_objective("ga", problem)
    return GA(pop_size=population, **default_operators(problem))


def _with_browning(kind: type, problem: LayoutProblem, population: int, survival: Survival) -> Any:
    operators = default_operators(problem) | {
        "sampling": browning.BrowningSampling(),
        "crossover": browning.DominanceCrossover(),
        "mutation": browning.ThresholdMutation(),
        "survival": browning.TighteningSurvival(survival),
    }
    algorithm = kind(pop_size=population, **operators)
    algorithm.mating.n_max_iterations = 2  # her crossover makes many copies; do not chase new ones
    return algorithm


def browning_nsga2(problem: LayoutProblem, population: int = 200) -> NSGA2:
    """Return NSGA-II with Browning's operators."""
    return _with_browning(NSGA2, problem, population, RankAndCrowding())


def browning_spea2(problem: LayoutProblem, population: int = 200) -> SPEA2:
    """Return SPEA2 with Browning's operators."""
    return _with_browning(SPEA2, problem, population, ScaledSPEA2Survival())
