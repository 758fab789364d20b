"""How good a front is. All objectives here are minimised."""

from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.problems.criteria import HUGE
from windopt.problems.dominance import non_dominated

MARGIN = 0.1


class Indicators:
    """One scenario's reference point and reference front, from all its runs' fronts.

    The point lies a tenth of each objective's range beyond the worst value of any front. The
    front is the true one if that is known, else the best of all runs together.
    """

    def __init__(self, fronts: Sequence[Floats], truth: Floats | None) -> None:
        pooled = np.concatenate(fronts)
        best = pooled if truth is None else truth
        self.is_true = truth is not None
        self.front = best[non_dominated(best)]
        everything = np.concatenate([pooled, self.front])
        span = np.ptp(everything, axis=0)
        self._span = np.where(span > 0, span, np.abs(everything[0]) + 1e-300)
        self.point = everything.max(axis=0) + MARGIN * self._span

    def hypervolume(self, F: Floats) -> float:
        """Return the volume between a front and the point, in the objectives' own units."""
        if F.shape[1] == 1:
            return max(float(self.point[0] - F.min()), 0.0)
        return float(moocore.hypervolume(F, ref=self.point))

    def igd_plus(self, F: Floats) -> float:
        """Return the mean distance from the reference front, each objective scaled by its range."""
        if F.shape[1] == 1:
            return max(float((F.min() - self.front.min()) / self._span[0]), 0.0)
        return float(moocore.igd_plus(F / self._span, ref=self.front / self._span))


def hypervolume_curves(runs: Sequence[Sequence[dict[str, Any]]]) -> list[list[float]]:
    """Return the hypervolume of each snapshot of each run, all from one reference point."""
    fronts = [[np.array(snapshot["F"]) for snapshot in run] for run in runs]
    finite = [F[np.abs(F).max(axis=1) < HUGE] for run in fronts for F in run]
    indicators = Indicators(finite if any(map(len, finite)) else fronts[0], None)
    return [list(map(indicators.hypervolume, run)) for run in fronts]
