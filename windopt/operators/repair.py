"""Repair."""

from __future__ import annotations

import zlib
from typing import Any

import numpy as np
from pymoo.core.repair import Repair

from windopt.operators.legal import legalise
from windopt.problems.base import LayoutProblem
from windopt.problems.watch import lateness


class LayoutRepair(Repair):
    """Makes every layout legal, and leaves the legal ones as they are.

    Use it with operators that know nothing of the site, such as pymoo's own. Turbines that are
    off the site move onto it. Of two that are too close, one goes to a random free spot. Turbines
    are added or dropped until their number is allowed. Limits are not heeded.

    pymoo does not always give a repair its generator, so each genome seeds its own repair. The
    arguments are those of pymoo's `Operator`, and none of them is needed.

    Args:
        name (str | None): What pymoo calls the operator, by default the name of its class.
        vtype (type | None): A type that the repaired genomes are cast to. By default they have the
            problem's.
        repair (Repair | None): A further repair to run after this one. By default there is none.
    """

    def _do(self, problem: LayoutProblem, X: np.ndarray, **_: Any) -> np.ndarray:
        repaired = np.array(X > 0.5 if problem.vtype is bool else X, dtype=problem.vtype)
        is_late = lateness()
        for x in repaired:
            xy = problem.decode(x)
            if not _feasible(problem, xy):
                rng = np.random.default_rng(zlib.crc32(x.tobytes()))
                x[:] = problem.encode(legalise(problem.space, rng.permutation(xy), rng))
            if is_late():  # the others will not be scored
                break
        return repaired


def _feasible(problem: LayoutProblem, xy: np.ndarray) -> bool:
    fewest, most = problem.turbines
    return (
        fewest <= len(xy) <= most
        and bool(np.isfinite(xy).all())
        and problem.space.keeps_spacing(xy)
        and not problem.scenario.site.distance_outside(xy).any()
    )
