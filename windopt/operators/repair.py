"""Repair."""

import zlib
from typing import Any

import numpy as np
from pymoo.core.repair import Repair

from windopt.operators.legal import legalise
from windopt.problems.base import LayoutProblem


class LayoutRepair(Repair):
    """Makes every layout feasible, and leaves the feasible ones as they are.

    pymoo does not always give a repair its generator, so each genome seeds its own repair.
    """

    def _do(self, problem: LayoutProblem, X: np.ndarray, **_: Any) -> np.ndarray:
        repaired = np.array(X > 0.5 if problem.vtype is bool else X, dtype=problem.vtype)
        for x in repaired:
            xy = problem.decode(x)
            if not _feasible(problem, xy):
                rng = np.random.default_rng(zlib.crc32(x.tobytes()))
                x[:] = problem.encode(legalise(problem.space, rng.permutation(xy), rng))
        return repaired


def _feasible(problem: LayoutProblem, xy: np.ndarray) -> bool:
    fewest, most = problem.turbines
    return (
        fewest <= len(xy) <= most
        and bool(np.isfinite(xy).all())
        and len(problem.space.thin(xy, most)) == len(xy)
        and not problem.scenario.site.distance_outside(xy).any()
    )
