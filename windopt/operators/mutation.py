"""Blind mutation."""

from typing import Any

import numpy as np
from pymoo.core.mutation import Mutation

from windopt.engine.jit import Floats
from windopt.operators.legal import legalise, nearby_count
from windopt.problems.base import LayoutProblem


class LayoutMutation(Mutation):
    """Moves a random turbine, near or far, or else changes the count if that is free."""

    def __init__(self, *, prob: float = 1.0) -> None:
        super().__init__(prob=prob)

    def _do(
        self, problem: LayoutProblem, X: np.ndarray, *, random_state: np.random.Generator, **_: Any
    ) -> np.ndarray:
        mutants = [mutate(problem, problem.decode(x), random_state) for x in X]
        return np.array([problem.encode(xy) for xy in mutants])


def mutate(problem: LayoutProblem, xy: Floats, rng: np.random.Generator) -> Floats:
    """Return a feasible layout that differs a little from `xy`."""
    xy, count = rng.permutation(xy), len(xy)  # `legalise` drops and moves the last turbines first
    fewest, most = problem.turbines
    if fewest < most and rng.random() < 0.5:
        count = nearby_count(problem.space, count, rng)
    elif rng.random() < 0.3:
        xy = xy[:-1]
    else:
        least = 0.5 if problem.encoding == "grid" else 0.02
        step_m = problem.scenario.site.min_spacing_m * least * (3 / least) ** rng.random()
        xy[-1:] += rng.normal(0, step_m, 2)
    return legalise(problem.space, xy, rng, count)
