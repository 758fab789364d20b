"""When a run stops."""

from typing import Any

from pymoo.core.termination import Termination

from windopt.engine.jit import clock
from windopt.errors import InputError
from windopt.model.checks import number, whole

Limit = tuple[str, float] | None  # such as ("seconds", 60); None lets a method run to its end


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
    """Ends a run at a limit. Time stands still while compiling, and between a stop and a resume."""

    def __init__(self, limit: Limit) -> None:
        super().__init__()
        self.limit = dict([limit] if limit else [])
        # The limits have the names that they have in pymoo's own terminations.
        self.max_time, self.n_max_evals, self.n_max_gen = (
            self.limit.get(kind) for kind in ("seconds", "evaluations", "generations")
        )
        self._started = clock()

    @property
    def seconds(self) -> float:
        """The time spent so far."""
        return clock() - self._started

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_started": self.seconds}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _started=clock() - state["_started"])

    def _update(self, algorithm: Any) -> float:
        if self.max_time:
            return self.seconds / self.max_time
        if self.n_max_evals:
            return algorithm.evaluator.n_eval / self.n_max_evals
        if self.n_max_gen:
            return algorithm.n_gen / self.n_max_gen
        return min(algorithm._done, 0.999)
