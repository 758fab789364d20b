"""The budget of one local search, and how its evaluations are counted."""

import math
from collections.abc import Callable

import numpy as np
from pymoo.core.algorithm import Algorithm


class SearchBudget:
    """A generator, and limits on evaluations and on work.

    Work is measured in moves. Evaluating a whole layout is one evaluation, like a move, but
    much more work. `is_cut_short` tells a search that runs in Python to end at once.
    """

    def __init__(
        self,
        seed: int | np.random.Generator,
        *,
        evaluations: float = math.inf,
        work: float = math.inf,
        is_cut_short: Callable[[], bool] = bool,
        whole: "SearchBudget | None" = None,
    ) -> None:
        self.rng = np.random.default_rng(seed)
        self.evaluations, self.work = evaluations, work  # what is left of each
        self.spent, self.is_cut_short = 0, is_cut_short
        self._whole = whole

    def left(self, work_each: float = 1.0) -> int:
        """Return how many more evaluations there is room for."""
        return int(max(min(self.evaluations, self.work / work_each, 2**62), 0))

    def spend(self, evaluations: int, work: float | None = None) -> None:
        """Record evaluations, each of them one move unless their `work` is given."""
        self.spent += evaluations
        self.evaluations -= evaluations
        self.work -= evaluations if work is None else work
        if self._whole:
            self._whole.spend(evaluations, work)

    def take_moves(self, work_each: float = 1.0) -> int:
        """Spend all that is left on moves, and return their number."""
        moves = self.left(work_each)
        self.spend(moves, moves * work_each)
        return moves

    def part(self, share: float) -> "SearchBudget":
        """Return a share of what is left. What is spent of it is spent of this one too."""
        return SearchBudget(
            self.rng,
            evaluations=self.evaluations * share,
            work=self.work * share,
            is_cut_short=self.is_cut_short,
            whole=self,
        )

    def up_to(self, evaluations: float, work_each: float, most_share: float) -> "SearchBudget":
        """Return a part that holds so many evaluations, unless that is over a share of the rest."""
        return self.part(min(evaluations / (self.left(work_each) + 1), most_share))

    def log_uniform(self, low: float, high: float) -> float:
        """Draw a number whose logarithm is uniform."""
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
