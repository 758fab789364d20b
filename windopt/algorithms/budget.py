"""When a run stops."""

import math
from typing import Any

from pymoo.core.termination import Termination
from pymoo.termination.max_gen import MaximumGenerationTermination

from windopt.engine.runtime.waiting import clock
from windopt.errors import InputError
from windopt.model.common.checks import number, whole

Limit = tuple[str, float] | None  # such as ("seconds", 60); None lets a method run to its end
OVERRUN_S = 0.3  # a last generation is begun if it should end no later than this after the limit


def as_limit(seconds: float | None, evaluations: int | None, generations: int | None) -> Limit:
    """Return the one limit that is given, if any is."""
    if [seconds, evaluations, generations].count(None) < 2:
        raise InputError("Give one budget: seconds, evaluations or generations.")
    if seconds is not None:
        return "seconds", number("seconds", seconds)
    if evaluations is not None:
        return "evaluations", whole("evaluations", evaluations)
    return None if generations is None else ("generations", whole("generations", generations))


class Budget(Termination):
    """Ends a run at a limit. Time stands still while compiling, and between a stop and a resume.

    Attributes:
        margin_s: The part of a time limit that is kept back for scoring the final front.
    """

    def __init__(self, limit: Limit) -> None:
        Termination.__init__(self)
        self.limit = dict([limit] if limit else [])
        # The limits have the names that they have in pymoo's own terminations.
        self.max_time = self.limit.get("seconds")
        self.n_max_evals = self.limit.get("evaluations")
        self.n_max_gen = self.limit.get("generations")
        self._started = clock()
        self._updated_s = 0.0
        self.margin_s = 0.0

    @property
    def seconds(self) -> float:
        """The time spent so far."""
        return clock() - self._started

    @property
    def seconds_left(self) -> float:
        """The time that is left for searching."""
        return self.max_time - self.margin_s - self.seconds if self.max_time else math.inf

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_started": self.seconds}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _started=clock() - state["_started"])

    def _update(self, algorithm: Any) -> float:
        if self.max_time:
            generation_s = self.seconds - self._updated_s
            self._updated_s = self.seconds
            if algorithm.n_gen > 1 and generation_s > self.seconds_left + OVERRUN_S:
                return 1.0  # another generation would not fit
            return self.seconds / max(self.max_time - self.margin_s, 1e-9)
        if self.n_max_evals:
            return algorithm.evaluator.n_eval / self.n_max_evals
        if self.n_max_gen:
            return algorithm.n_gen / self.n_max_gen
        return min(algorithm.share_done, 0.999)


class GenerationBudget(Budget, MaximumGenerationTermination):
    """For RVEA, which must know its number of generations. From another limit it is forecast."""

    @classmethod
    def like(cls, budget: Budget) -> "GenerationBudget":
        """Return a budget with the same limit and the same clock."""
        same = cls(None)
        same.__dict__.update(budget.__dict__)
        return same

    def _update(self, algorithm: Any) -> float:
        progress = super()._update(algorithm)
        if "generations" not in self.limit:
            self.n_max_gen = math.ceil(algorithm.n_gen / min(progress, 1.0))
        return progress
