"""The base of mutations that run many compiled moves on each offspring, to raise its power."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.mutation import Mutation

from windopt.engine.jit import Floats
from windopt.engine.placing import kernel_seed
from windopt.engine.threads import thread_map
from windopt.model.checks import number, whole
from windopt.operators.legal import legalise, nearby_count
from windopt.operators.pairing import require_encoding
from windopt.operators.resize import resized
from windopt.operators.search_budget import SearchBudget, count_evaluations, evaluations_left
from windopt.problems.base import LayoutProblem


class LocalSearch(Mutation):
    """Improves each offspring by up to `moves` moves, which count as evaluations.

    Where the count is free, a share `resize` of the offspring first lose their weakest turbines
    or gain some in good spots, which passes good layouts on to neighbouring counts. Offspring run
    side by side on the problem's threads, each from a generator of its own.

    To write your own, subclass this and write `_improve`.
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

        budgets = [SearchBudget(kernel_seed(random_state), evaluations=moves) for _x in X]

        def search(k: int) -> Floats:
            rng = budgets[k].rng
            xy = legalise(problem.space, problem.decode(X[k]), rng)
            if rng.random() < self.resize:
                xy = resized(
                    problem.space,
                    xy,
                    nearby_count(problem.space, len(xy), rng),
                    budgets[k].part(0.2),
                )
            return self._improve(problem, xy, budgets[k])

        found = thread_map(search, range(len(X)), problem.workers)
        count_evaluations(algorithm, sum(budget.spent for budget in budgets))
        return np.array([problem.encode(xy) for xy in found])

    @abstractmethod
    def _improve(self, problem: Any, xy: Floats, budget: SearchBudget) -> Floats:
        """Return a legal layout that is better than `xy`, which is legal.

        Draw random numbers from `budget.rng`. Call `budget.spend(1)` for each layout that you
        try, and stop when `budget.left()` is 0.
        """
