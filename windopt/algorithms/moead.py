"""pymoo's MOEA/D, made to take constraints and objectives of unlike sizes."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.core.individual import Individual
from pymoo.core.problem import Problem


class ConstrainedMOEAD(MOEAD):
    """MOEA/D (Zhang and Li 2007) for problems with constraints, which pymoo's own refuses.

    All of windopt's problems have constraints, so use this class to run MOEA/D through pymoo's
    `minimize`. It is what `optimize` runs under the name "moead".

    MOEA/D keeps one layout for each of several weightings of the objectives. Here an offspring
    replaces the layout of a neighbouring weighting if it breaks the rules less, or as little and
    is better on that weighting. Objectives are first scaled by their range in the population.

    Args:
        *args: These go to pymoo's `MOEAD`. The first is `ref_dirs`, the weightings, with a row for
            each layout and a column for each objective.
        eliminate_duplicates: This is ignored, because the population holds copies by design. It is
            accepted so that `default_operators` can be passed as they come.
        **kwargs: These go to pymoo's `MOEAD` too, such as `n_neighbors` and the operators.

    Examples:
        >>> from pymoo.optimize import minimize
        >>> problem = wo.GridProblem("mosetti-a")
        >>> weights = np.linspace([0, 1], [1, 0], 8)
        >>> method = wo.algorithms.ConstrainedMOEAD(weights, **wo.default_operators(problem))
        >>> len(minimize(problem, method, ("n_gen", 2), seed=1).pop)
        8
    """

    def __init__(self, *args: Any, eliminate_duplicates: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)  # its population holds copies by design

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        super()._setup(Problem(n_obj=problem.n_obj), **kwargs)

    def _replace(self, k: int, off: Individual) -> None:
        near = self.neighbors[k]
        F = np.array([one.F for one in self.pop])
        span = F.max(axis=0) - self.ideal
        span[span <= 0] = 1.0
        options = {"weights": self.ref_dirs[near], "ideal_point": np.zeros_like(span)}
        theirs = self.decomposition.do((F[near] - self.ideal) / span, **options)
        ours = self.decomposition.do((off.F[None] - self.ideal) / span, **options)
        violation = np.array([one.CV[0] for one in self.pop[near]])
        better = (off.CV[0] < violation) | ((off.CV[0] == violation) & (ours < theirs))
        self.pop[near[better]] = off


def accept_constraints(algorithm: MOEAD) -> None:
    """Make an instance of pymoo's MOEA/D, or of a subclass, a `ConstrainedMOEAD` too."""
    if not isinstance(algorithm, ConstrainedMOEAD):
        kind = type(algorithm)
        algorithm.__class__ = type(kind.__name__, (ConstrainedMOEAD, kind), {})
