"""Blind mutation."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.core.mutation import Mutation

from windopt.engine.runtime.jit import Floats
from windopt.operators.legal import legalise, nearby_count
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem


class LayoutMutation(Mutation):
    """The usual mutation, which makes one random change to a layout by `mutate`.

    It moves a random turbine, near or far, or else changes the number of turbines if that is
    free. It is blind: it does not look at the power, so it costs no evaluations. It suits any
    encoding.

    Args:
        prob: The probability, from 0 to 1, that an offspring is mutated.
    """

    def __init__(self, *, prob: float = 1.0) -> None:
        super().__init__(prob=prob)

    def _do(
        self, problem: LayoutProblem, X: np.ndarray, *, random_state: np.random.Generator, **_: Any
    ) -> np.ndarray:
        mutants = [mutate(problem, problem.decode(x), random_state) for x in X]
        return np.array([problem.encode(xy) for xy in mutants])


def mutate(problem: LayoutProblem, xy: Floats, rng: np.random.Generator) -> Floats:
    """Return a legal layout that differs a little from a given one.

    This is the step of `LayoutMutation`, for use in an algorithm or an operator of your own. It
    moves one random turbine, near or far. If the number of turbines is free, half of the calls
    go to a nearby number instead. The result keeps to the site, the spacing and the allowed
    numbers, but it may break a limit.

    Args:
        problem: The problem whose site and numbers of turbines the layout must keep to.
        xy: The turbines' positions, as an (n, 2) array in metres. It is not changed.
        rng: The NumPy generator to draw from.

    Returns:
        The new positions in metres, with the turbines in another order.

    Examples:
        >>> problem = wo.ContinuousProblem("iea37-16", turbines=3)
        >>> xy = np.array([(0.0, 0.0), (500.0, 0.0), (0.0, 500.0)])
        >>> mutant = wo.operators.mutate(problem, xy, np.random.default_rng(1))
        >>> sum(spot in xy.tolist() for spot in mutant.tolist())  # the turbines that stayed
        2
    """
    count = len(xy)
    xy = rng.permutation(xy)  # `legalise` drops and moves the last turbines first
    fewest, most = problem.turbines
    if fewest < most and rng.random() < tuning.MUTATE_COUNT_SHARE:
        count = nearby_count(problem.space, count, rng)
    elif rng.random() < tuning.MUTATE_JUMP_SHARE:
        xy = xy[:-1]
    else:
        least, longest = tuning.MUTATE_STEP
        if problem.encoding == "grid":
            least = tuning.MUTATE_LEAST_GRID_STEP
        step_m = problem.scenario.site.min_spacing_m * least * (longest / least) ** rng.random()
        xy[-1:] += rng.normal(0, step_m, 2)
    return legalise(problem.space, xy, rng, count)
