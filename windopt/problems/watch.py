"""Lets a run end within a generation, whatever its algorithm.

While a `Watch` is on, a problem scores its genomes in batches, and the watch keeps the best. Once
the time is up, it raises `OutOfTime` before the next batch. That passes through the algorithm as a
Ctrl-C does, and the run makes its front from what the algorithm and the watch hold.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from pymoo.core.individual import Individual

from windopt.engine.runtime.waiting import clock
from windopt.problems.dominance import non_dominated

Outputs = dict[str, Any]  # what pymoo calls `out`: by name, a row for each genome
BATCH_S = 1.0  # Ctrl-C loses about so much; between shorter batches, threads would often be idle
MOST_BATCHES = 200  # that are kept whole, so that a long generation does not fill the memory
_KEPT = ("F", "G", "H", "metrics")
_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


class OutOfTime(BaseException):
    """Ends a generation. Like Ctrl-C it is no `Exception`, so no user's handler swallows it."""


class Watch:
    """Follows the scoring of one problem. By itself it has no time limit.

    Attributes:
        uncounted: How many genomes were scored in a call that never returned.
    """

    def __init__(self, problem: Any, *, may_split: bool) -> None:
        self.problem = problem
        self.uncounted = 0
        self._may_split = may_split
        self._scored = 0
        self._each_s = 0.0  # what a genome of the latest batch took
        self._batches: list[Outputs] = []
        self._best: list[Individual] = []

    def seconds_left(self) -> float:
        """Return the time until the generation has to end. Any thread may ask."""
        return math.inf

    def after_batch(self) -> None:
        """Take notice that more has been scored."""

    def forget(self) -> None:
        """Drop what has been kept, as the algorithm has taken it in."""
        self._batches = []
        self._best = []

    def best(self) -> list[Individual]:
        """Return the feasible, non-dominated genomes so far, or else the one that came nearest."""
        known = self._best + [one for batch in self._batches for one in _individuals(batch)]
        self._best = best_of(known)
        self._batches = []
        return self._best

    def in_batches(self, X: np.ndarray, score: Callable[[np.ndarray], Outputs]) -> Outputs:
        """Return `score(X)`, unless the time runs out first."""
        parts: list[Outputs] = []
        done = 0
        try:
            while done < len(X):
                if self._scored and self.seconds_left() <= 0:
                    raise OutOfTime
                batch = X[done : done + self._batch_size()] if self._may_split else X
                parts.append(self._score(batch, score))
                done += len(batch)
                self.after_batch()
        except (OutOfTime, KeyboardInterrupt, SystemError):  # Numba may wrap Ctrl-C in the last
            self.uncounted += done
            raise
        return _joined(parts)

    def _score(self, batch: np.ndarray, score: Callable[[np.ndarray], Outputs]) -> Outputs:
        began = clock()
        with watching(None):  # whatever a user's code evaluates is its own affair
            out = score(batch)
        self._each_s = (clock() - began) / len(batch)
        self._scored += len(batch)
        kept = {name: np.array(out[name]) for name in _KEPT if out.get(name) is not None}
        self._batches.append(kept | {"X": batch.copy()})
        if len(self._batches) > MOST_BATCHES:
            self.best()
        return out

    def _batch_size(self) -> int:
        """Begin with one genome, and double while the time allows. Give each thread as many."""
        workers = self.problem.workers
        each_s = max(self._each_s, 1e-9)
        rounds = max(int(min(self._scored, BATCH_S / each_s) / workers), 1)
        if not self._scored:
            return 1
        return max(math.ceil(min(rounds * workers, self.seconds_left() / each_s)), 1)


@contextmanager
def watching(watch: Watch | None) -> Iterator[None]:
    """Put a watch on for this thread. With None, nothing within is cut short or kept."""
    token = _watch.set(watch)
    try:
        yield
    finally:
        _watch.reset(token)


def watched(problem: Any, X: np.ndarray, score: Callable[[np.ndarray], Outputs]) -> Outputs:
    """Return `score(X)`, under the problem's watch if one is on."""
    watch = _watch.get()
    if watch is None or watch.problem is not problem or not len(X):
        return score(X)
    return watch.in_batches(X, score)


def lateness() -> Callable[[], bool]:
    """Return a function that tells any thread whether this thread's run is out of time."""
    watch = _watch.get()
    return lambda: watch is not None and watch.seconds_left() <= 0


def best_of(individuals: list[Individual]) -> list[Individual]:
    """Return the feasible, non-dominated individuals, or else the one that came nearest."""
    feasible = [one for one in individuals if one.feas]
    if not feasible:
        return sorted(individuals, key=lambda one: one.CV[0])[:1]
    kept = non_dominated(np.array([one.F for one in feasible]))
    return list(itertools.compress(feasible, kept))


def _individuals(batch: Outputs) -> list[Individual]:
    if "F" not in batch or "G" not in batch:  # the caller asked for less
        return []
    rows = [{name: values[k] for name, values in batch.items()} for k in range(len(batch["X"]))]
    return [Individual(**row) for row in rows if not np.isnan([*row["F"], *row["G"]]).any()]


def _joined(parts: list[Outputs]) -> Outputs:
    """Return the outputs of some batches as those of one."""
    if len(parts) == 1:
        return parts[0]
    joined: Outputs = {}
    for name in parts[0]:
        values: list[Any] = [part.get(name) for part in parts]
        if all(isinstance(value, np.ndarray) and value.ndim for value in values):
            joined[name] = np.concatenate(values)
        elif all(isinstance(value, list | tuple) for value in values):
            joined[name] = [row for value in values for row in value]
        elif all(value is not None for value in values):
            joined[name] = values[-1]  # one value for all genomes
    return joined
