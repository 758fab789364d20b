"""SPEA2's survival, mended."""

import warnings
from typing import Any

import numpy as np
from pymoo.algorithms.moo.spea2 import SPEA2Survival
from pymoo.core.population import Population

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
