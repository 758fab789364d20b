"""Crossover in space rather than along the genome."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover

from windopt.engine.runtime.jit import Floats
from windopt.operators.legal import legalise
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem


class SpatialCrossover(Crossover):
    """Cuts the site along a random line, and gives each of two children one side from each parent.

    Turbines that do well together stand near each other, whatever their place in the genome. So
    this keeps good groups whole, where a cut along the genome would not. It suits any encoding,
    and the children are made legal: on the site, far enough apart and of an allowed number.

    Args:
        prob: The probability, from 0 to 1, that a pair of parents is crossed rather than copied.
    """

    def __init__(self, *, prob: float = 0.9) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=prob)

    def _do(
        self, problem: LayoutProblem, X: np.ndarray, *, random_state: np.random.Generator, **_: Any
    ) -> np.ndarray:
        children = np.empty_like(X)
        fixed_count = problem.turbines[0] == problem.turbines[1]
        for mating in range(X.shape[1]):
            a, b = problem.decode(X[0, mating]), problem.decode(X[1, mating])
            normal = _normal(problem, random_state)
            for k, xy in enumerate(_cut(a, b, normal, fixed_count, random_state)):
                children[k, mating] = problem.encode(legalise(problem.space, xy, random_state))
        return children


def _normal(problem: LayoutProblem, rng: np.random.Generator) -> Floats:
    """Return the normal of a cut. Many cuts run along a wind, and so sever fewer wakes."""
    wind = problem.scenario.rose
    along = rng.choice(wind.directions_deg, p=wind.frequency / wind.frequency.sum())
    angle = np.radians(along if rng.random() < tuning.CUT_ALONG_WIND_SHARE else rng.uniform(0, 180))
    return np.array([np.cos(angle), -np.sin(angle)]) * rng.choice([-1, 1])


def _cut(
    a: Floats, b: Floats, normal: Floats, fixed_count: bool, rng: np.random.Generator
) -> list[Floats]:
    """Swap what lies beyond a line. To keep a fixed count, b's line may lie a little off a's."""
    a, b = a[np.argsort(a @ normal)], b[np.argsort(b @ normal)]
    if len(a) == 0:
        return [a, b]
    from_a = int(rng.integers(len(a)))
    from_a = int(np.searchsorted(a @ normal, (a @ normal)[from_a] - 1e-6))  # keeps rows whole
    from_b = from_a if fixed_count else int(np.searchsorted(b @ normal, a[from_a] @ normal - 1e-6))
    return [np.concatenate([a[:from_a], b[from_b:]]), np.concatenate([b[:from_b], a[from_a:]])]
