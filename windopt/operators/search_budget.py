"""The budget of one local search, and how its evaluations are counted."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from pymoo.core.algorithm import Algorithm


class SearchBudget:
    """What one local search may spend, and the random generator that it draws from.

    `LocalSearch` hands one to your `_improve`. Call `spend(1)` for each layout that you try, and
    stop when `left()` is 0. You need to make one yourself only to test such a method.

    There are two limits: on evaluations, and on work, which is measured in moves of one turbine.
    Scoring a whole layout is one evaluation, like a move, but it is much more work.

    Args:
        seed: A seed for a new NumPy generator, or a generator to use as it is.
        evaluations: The most evaluations. By default there is no limit.
        work: The most work, in moves. By default there is no limit.
        is_cut_short: A function without arguments that returns True when a search that runs in
            Python should end at once. By default it never does.
        whole: A larger budget that is charged for all that this one spends. `part` sets it.

    Attributes:
        rng: The NumPy generator from which to draw all random numbers.
        spent: The number of evaluations so far.
        evaluations: The number of evaluations that are left.
        work: The work that is left, in moves.

    Examples:
        >>> budget = wo.operators.SearchBudget(1, evaluations=100)
        >>> budget.spend(30)
        >>> budget.spent, budget.left(), budget.part(0.5).left()
        (30, 70, 35)
    """

    def __init__(
        self,
        seed: int | np.random.Generator,
        *,
        evaluations: float = math.inf,
        work: float = math.inf,
        is_cut_short: Callable[[], bool] = bool,
        whole: SearchBudget | None = None,
    ) -> None:
        self.rng = np.random.default_rng(seed)
        self.evaluations = evaluations
        self.work = work
        self.spent = 0
        self.is_cut_short = is_cut_short
        self._whole = whole

    def left(self, work_each: float = 1.0) -> int:
        """Return how many more evaluations there is room for.

        Args:
            work_each: The work of one such evaluation, in moves.
        """
        return int(max(min(self.evaluations, self.work / work_each, 2**62), 0))

    def spend(self, evaluations: int, work: float | None = None) -> None:
        """Record evaluations that have been made.

        Args:
            evaluations: Their number.
            work: The work of all of them together, in moves. By default each is one move.
        """
        self.spent += evaluations
        self.evaluations -= evaluations
        self.work -= evaluations if work is None else work
        if self._whole:
            self._whole.spend(evaluations, work)

    def take_moves(self, work_each: float = 1.0) -> int:
        """Spend all that is left on moves, and return their number.

        Args:
            work_each: The work of one such move, where a plain move is 1.
        """
        moves = self.left(work_each)
        self.spend(moves, moves * work_each)
        return moves

    def part(self, share: float) -> SearchBudget:
        """Return a budget for one stage of a search. What it spends is charged to this one too.

        Args:
            share: Its share of what is left, from 0 to 1.
        """
        return SearchBudget(
            self.rng,
            evaluations=self.evaluations * share,
            work=self.work * share,
            is_cut_short=self.is_cut_short,
            whole=self,
        )

    def up_to(self, evaluations: float, work_each: float, most_share: float) -> SearchBudget:
        """Return a `part` that holds some number of evaluations, if there is room for so many.

        Args:
            evaluations: The number that is wanted.
            work_each: The work of each, in moves.
            most_share: The largest share of what is left that the part may take, from 0 to 1.
        """
        return self.part(min(evaluations / (self.left(work_each) + 1), most_share))

    def log_uniform(self, low: float, high: float) -> float:
        """Draw a number whose logarithm is uniform, as for a step that may be of any size.

        Args:
            low: The least value, which must be positive.
            high: The greatest value.
        """
        return low * (high / low) ** self.rng.random()


def evaluations_left(algorithm: Algorithm | None) -> float:
    """Return what remains of an algorithm's budget in evaluations, if it has one."""
    if algorithm is None:
        return math.inf
    limit = getattr(algorithm.termination, "n_max_evals", None) or math.inf
    return max(limit - algorithm.evaluator.n_eval, 0)


def count_evaluations(algorithm: Algorithm | None, evaluations: int) -> None:
    """Charge an algorithm for evaluations that did not go through pymoo."""
    if algorithm is not None:
        algorithm.evaluator.n_eval += int(evaluations)
