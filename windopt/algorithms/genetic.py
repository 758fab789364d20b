"""pymoo's NSGA-II, SPEA2 and GA, set up with windopt's operators."""

import warnings
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.population import Population

from windopt.errors import InputError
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
    if problem.n_obj > 1:
        raise InputError(
            f"ga handles one objective, not {problem.n_obj}; choose one, or use nsga2 or spea2."
        )
    return GA(pop_size=population, **default_operators(problem))
