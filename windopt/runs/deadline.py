"""Holds a run to its budget in seconds, within a generation as well as between two."""

import math
from typing import Any

from windopt.algorithms.budget import OVERRUN_S
from windopt.engine.runtime.waiting import clock
from windopt.problems.watch import Watch, best_of
from windopt.runs.time_margin import TimeMargin

MARGIN_EVERY_S = 0.5  # within a generation; most are shorter, and are spared the work


class Deadline(Watch):
    """The watch of a run. It keeps back the time that the front so far needs at the end."""

    def __init__(self, search: Any, *, saving: bool) -> None:
        problem = search.problem
        self._search = search
        self._is_timed = bool(search.termination.max_time)
        self._margin = TimeMargin(saving=saving)
        self._margin_due = clock() + MARGIN_EVERY_S
        # Batches follow the clock. A run that must repeat has none if the user's code could tell:
        # two functions that share a random generator would be called in another order.
        functions = sum(not metric.built_in for metric in problem.criteria.metrics)
        could_tell = problem.overrides_evaluate or functions > 1
        super().__init__(problem, may_split=self._is_timed or not could_tell)

    def seconds_left(self) -> float:
        """Return the time until the generation has to end."""
        return self._search.termination.seconds_left + OVERRUN_S if self._is_timed else math.inf

    def after_batch(self) -> None:
        """Now and then, fit the margin to what has been scored."""
        if clock() >= self._margin_due:
            self.update_margin()

    def update_margin(self) -> None:
        """Fit the margin to the front so far."""
        if not self._is_timed:
            return
        search = self._search
        front = [] if search.opt is None else list(search.opt)
        if self.best():
            front = best_of(front + self.best())
        if front:
            search.termination.margin_s = self._margin.seconds(search, front)
        self._margin_due = clock() + MARGIN_EVERY_S
