"""SPEA2's survival, with a scaling that cannot divide by zero."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from pymoo.algorithms.moo.spea2 import SPEA2Survival
from pymoo.core.population import Population

from windopt.problems.base import LayoutProblem


class ScaledSPEA2Survival(SPEA2Survival):
    """SPEA2's choice of survivors, made on objectives that are scaled to run from 0 to 1.

    Give it to pymoo's `SPEA2` as its `survival`. pymoo's own scaling divides by zero when an
    objective is constant, and silences all warnings. The arguments are those of pymoo's
    `SPEA2Survival`.

    Args:
        normalize (bool): Whether pymoo's own scaling is applied as well. Leave it off.
        filter_infeasible (bool): Whether feasible layouts survive first, and the others only fill
            the places that are left, in order of their violation.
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
