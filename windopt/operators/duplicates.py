"""Duplicate elimination."""

from __future__ import annotations

import numpy as np
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.population import Population

from windopt.problems.base import LayoutProblem


class LayoutDuplicates(DuplicateElimination):
    """Keeps copies of a layout out of a population. Give it to pymoo as `eliminate_duplicates`.

    Two genomes count as equal if they put turbines in exactly the same places, in whatever order.

    Args:
        problem: The problem whose genomes are compared.
    """

    def __init__(self, problem: LayoutProblem) -> None:
        super().__init__()
        self.problem = problem

    def _key(self, x: np.ndarray) -> bytes:
        xy = self.problem.decode(x) + 0.0  # −0.0 becomes 0.0
        return xy[np.lexsort(xy.T)].tobytes()

    def _do(
        self, pop: Population, other: Population | None, is_duplicate: np.ndarray
    ) -> np.ndarray:
        seen = set() if other is None else {self._key(individual.X) for individual in other}
        for k, individual in enumerate(pop):
            key = self._key(individual.X)
            is_duplicate[k] = key in seen
            if other is None:
                seen.add(key)
        return is_duplicate
