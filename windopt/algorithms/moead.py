"""pymoo's MOEA/D, made to take constraints and objectives of unlike sizes."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.core.individual import Individual
from pymoo.core.problem import Problem


class ConstrainedMOEAD(MOEAD):
    """MOEA/D (Zhang and Li 2007) for a problem that has `G`, which pymoo's own refuses.

    An offspring replaces a neighbour if it breaks the rules less, or as little and is better on
    the neighbour's weights. Objectives are first scaled by their range in the population. It takes
    the arguments of pymoo's MOEAD, and `default_operators` as they come.
    """

    def __init__(self, *args: Any, eliminate_duplicates: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)  # its population holds copies by design

    def _setup(self, problem: Problem, **kwargs: Any) -> None:
        super()._setup(Problem(n_obj=problem.n_obj), **kwargs)

    def _replace(self, k: int, off: Individual) -> None:
        near, F = self.neighbors[k], np.array([one.F for one in self.pop])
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
