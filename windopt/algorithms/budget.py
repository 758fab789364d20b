"""When a run stops."""

from pymoo.core.algorithm import Algorithm
from pymoo.core.termination import Termination

from windopt.engine.jit import clock
from windopt.errors import InputError
from windopt.model.checks import number, whole


class Budget(Termination):
    """A limit in seconds, evaluations or generations. Compiling is not counted as time."""

    def __init__(
        self,
        *,
        seconds: float | None = None,
        evaluations: int | None = None,
        generations: int | None = None,
    ) -> None:
        super().__init__()
        if [seconds, evaluations, generations].count(None) != 2:
            raise InputError("Give one budget: seconds, evaluations or generations.")
        # The limits have the names that they have in pymoo's own terminations.
        self.max_time = None if seconds is None else number("seconds", seconds)
        self.n_max_evals = None if evaluations is None else whole("evaluations", evaluations)
        self.n_max_gen = None if generations is None else whole("generations", generations)
        self._started = clock()

    @property
    def limit(self) -> dict[str, float]:
        """The budget as `optimize` takes it."""
        kinds = {"seconds": self.max_time, "evaluations": self.n_max_evals}
        return {k: v for k, v in (kinds | {"generations": self.n_max_gen}).items() if v}

    @property
    def seconds(self) -> float:
        """The time spent so far."""
        return clock() - self._started

    def _update(self, algorithm: Algorithm) -> float:
        if self.max_time:
            return self.seconds / self.max_time
        if self.n_max_evals:
            return algorithm.evaluator.n_eval / self.n_max_evals
        return algorithm.n_gen / self.n_max_gen
