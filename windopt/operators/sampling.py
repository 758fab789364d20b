"""The first population."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.core.sampling import Sampling

from windopt.engine.runtime.jit import Floats, Ints
from windopt.operators.legal import legalise_gently, random_layout
from windopt.operators.pairing import require_real_genes
from windopt.problems.base import LayoutProblem
from windopt.problems.space import SearchSpace
from windopt.problems.watch import lateness


def spread_counts(space: SearchSpace, samples: int, rng: np.random.Generator) -> Ints:
    """Return counts that cover the problem's range evenly: one from each equal part of it."""
    fewest, most = space.turbines
    share = (np.arange(samples) + rng.random(samples)) / samples
    return fewest + (share * (most - fewest + 1)).astype(np.int64)


def counts_in_turn(space: SearchSpace) -> list[int]:
    """Return all allowed counts, in an order whose every beginning covers the range evenly."""
    fewest, most = space.turbines
    golden = (np.arange(most - fewest + 1) * (5**0.5 - 1) / 2 + 0.5) % 1
    return (fewest + golden.argsort().argsort()).tolist()


class LayoutSampling(Sampling):
    """Makes a first population of random legal layouts, in any encoding.

    Their turbines are on the site and far enough apart. Their numbers of turbines are spread
    evenly over the range that the problem allows.

    Examples:
        >>> problem = wo.GridProblem("mosetti-a", turbines=(10, 13))
        >>> sampling = wo.operators.LayoutSampling()
        >>> population = sampling.do(problem, 4, random_state=np.random.default_rng(1))
        >>> [len(problem.decode(x)) for x in population.get("X")]
        [10, 11, 12, 13]
    """

    def _do(
        self,
        problem: LayoutProblem,
        n_samples: int,
        *,
        random_state: np.random.Generator,
        algorithm: Any = None,
        **_: Any,
    ) -> np.ndarray:
        require_real_genes(algorithm, problem)
        counts = spread_counts(problem.space, n_samples, random_state)
        is_late = lateness()
        layouts = []
        for count in counts:
            layouts.append(random_layout(problem.space, int(count), random_state))
            if len(layouts) > 1 and is_late():  # the run ends once it has scored the first
                break
        return np.array([problem.encode(xy) for xy in layouts])


class SeededSampling(Sampling):
    """Given layouts, made feasible, and as many more from another sampling as are needed."""

    def __init__(self, layouts: Sequence[Floats], others: Sampling) -> None:
        super().__init__()
        self.layouts = layouts
        self.others = others

    def _do(
        self,
        problem: LayoutProblem,
        n_samples: int,
        *,
        random_state: np.random.Generator,
        **options: Any,
    ) -> np.ndarray:
        layouts = [legalise_gently(problem.space, xy, random_state) for xy in self.layouts]
        given = [problem.encode(xy) for xy in layouts]
        more = self.others.do(
            problem, max(n_samples - len(given), 1), random_state=random_state, **options
        )
        return np.array([*given, *more.get("X")])
