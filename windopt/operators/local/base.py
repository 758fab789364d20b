"""The base of mutations that run many compiled moves on each offspring, to raise its power."""

from __future__ import annotations

import threading
from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.mutation import Mutation

from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.runtime.threads import thread_map
from windopt.model.common.checks import number, whole
from windopt.operators.legal import legalise, nearby_count
from windopt.operators.local.resize import resized
from windopt.operators.pairing import require_encoding
from windopt.operators.search_budget import SearchBudget, count_evaluations, evaluations_left
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.watch import lateness, watching


class _EndingBudget(SearchBudget):
    """Has nothing left once it is cut short, since a user's search may ask only for that."""

    def spend(self, evaluations: int, work: float | None = None) -> None:
        super().spend(evaluations, work)
        if self.is_cut_short():
            self.evaluations = 0


class LocalSearch(Mutation):
    """The base class of mutations that try many small moves to raise each offspring's power.

    Every move counts as an evaluation. Where the number of turbines is free, some offspring
    first change their number, which passes good layouts on to neighbouring numbers. Offspring
    run side by side on the problem's threads, each with a random generator of its own.

    To write your own, subclass this and write `_improve(self, problem, xy, budget)`. It is given
    a legal layout as (n, 2) positions in metres, and a `SearchBudget`. It returns a legal layout
    that is better.

    Args:
        moves: The most moves for each offspring. There are fewer when the run's budget runs out.
        resize: The share of the offspring, from 0 to 1, that first lose weak turbines or gain some
            in good spots. It has no effect if the number of turbines is fixed.

    Attributes:
        encodings: The encodings that the search suits, by default "continuous" and "variable". A
            subclass may change them.

    Examples:
        >>> class Climb(wo.operators.LocalSearch):
        ...     def _improve(self, problem, xy, budget):
        ...         best = problem.scenario.evaluate(xy)
        ...         budget.spend(1)
        ...         while budget.left():
        ...             trial = wo.operators.mutate(problem, best.xy, budget.rng)
        ...             budget.spend(1)
        ...             best = max(best, problem.scenario.evaluate(trial), key=lambda e: e.power_kw)
        ...         return best.xy
        >>> wo.check_operator(Climb(moves=5), wo.ContinuousProblem("iea37-16"))
        []
    """

    encodings: ClassVar[tuple[str, ...]] = ("continuous", "variable")

    def __init__(self, *, moves: int = 1000, resize: float = 0.5) -> None:
        super().__init__()
        self.moves = whole("moves", moves)
        self.resize = number("resize", resize, zero=True, most=1)

    def _do(
        self,
        problem: LayoutProblem,
        X: np.ndarray,
        *,
        random_state: np.random.Generator,
        algorithm: Algorithm | None = None,
        **_: Any,
    ) -> np.ndarray:
        require_encoding(type(self).__name__, problem, self.encodings)
        moves = max(int(min(self.moves, evaluations_left(algorithm) / len(X) - 1)), 1)

        stop = threading.Event()
        is_late = lateness()

        def is_cut_short() -> bool:
            return stop.is_set() or is_late()

        budgets = [
            _EndingBudget(kernel_seed(random_state), evaluations=moves, is_cut_short=is_cut_short)
            for _x in X
        ]

        def search(k: int) -> Floats:
            if is_cut_short():
                return problem.decode(X[k])
            rng = budgets[k].rng
            xy = legalise(problem.space, problem.decode(X[k]), rng)
            if rng.random() < self.resize:
                count = nearby_count(problem.space, len(xy), rng)
                xy = resized(problem.space, xy, count, budgets[k].part(tuning.RESIZE_SHARE))
            return self._improve(problem, xy, budgets[k])

        try:
            with watching(None):  # the budgets end the searches
                found = thread_map(search, range(len(X)), problem.workers, stop)
        finally:
            count_evaluations(algorithm, sum(budget.spent for budget in budgets))
        return np.array([problem.encode(xy) for xy in found])

    @abstractmethod
    def _improve(self, problem: Any, xy: Floats, budget: SearchBudget) -> Floats:
        """Return a legal layout that is better than `xy`, which is legal.

        Draw random numbers from `budget.rng`. Call `budget.spend(1)` for each layout that you
        try, and stop when `budget.left()` is 0.
        """
