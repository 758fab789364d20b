"""A record of how a run went, in a fixed amount of memory."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pymoo.core.individual import Individual

from windopt.problems.dominance import non_dominated
from windopt.runs.collect import positions

MOST_SNAPSHOTS = 200
MOST_SHOWN = 1000  # the individuals, or the turbines, that an animation shows


@dataclass(frozen=True)
class Spent:
    """How much a run has used of each kind of budget."""

    seconds: float = 0.0
    evaluations: int = 0
    generations: int = 0

    def plus(self, search: Any) -> "Spent":
        """Return this and what an algorithm has spent, together."""
        return Spent(
            self.seconds + search.termination.seconds,
            self.evaluations + int(search.evaluator.n_eval),
            self.generations + (search.n_gen or 1) - 1,
        )


class History:
    """Keeps the front of every so many generations, ever fewer as a run grows, and the latest."""

    def __init__(self, snapshots: Iterable[dict[str, Any]] = ()) -> None:
        self._kept = list(snapshots)
        self._every = 1

    def record(self, search: Any, spent: Spent, earlier: Sequence[Individual] = ()) -> None:
        """Take a snapshot after a generation. `earlier` are layouts from before a restart."""
        self._record(search.problem, [*search.opt, *earlier], search.pop, spent)

    def record_unfinished(self, problem: Any, front: Sequence[Individual], spent: Spent) -> None:
        """Take a snapshot of a generation that was cut short, if it had scored anything."""
        is_further = not self._kept or spent.evaluations > self._kept[-1]["evaluations"]
        if is_further:
            self._record(problem, front, front, spent)

    def _record(
        self,
        problem: Any,
        front: Sequence[Individual],
        population: Sequence[Individual],
        spent: Spent,
    ) -> None:
        F = np.array([one.F for one in front if one.feas])
        if len(F) == 0:
            return
        if len(self._kept) > 1 and self._kept[-1]["generation"] % self._every:
            self._kept.pop()
        while len(self._kept) >= MOST_SNAPSHOTS:
            self._every *= 2
            self._kept[1:] = [s for s in self._kept[1:] if s["generation"] % self._every == 0]
        snapshot: dict[str, Any] = {
            "generation": spent.generations,
            "evaluations": spent.evaluations,
            "seconds": spent.seconds,
            "F": F[non_dominated(F)],
        }
        if F.shape[1] > 1:
            snapshot["population"] = np.array([one.F for one in population[:MOST_SHOWN]])
        else:
            xy = positions(problem, population[0])
            if len(xy) <= MOST_SHOWN:
                snapshot["xy"] = xy.round(1)
        self._kept.append(snapshot)

    def snapshots(self) -> list[dict[str, Any]]:
        """Return the record as JSON data."""
        return [
            {key: np.asarray(value).tolist() for key, value in snapshot.items()}
            for snapshot in self._kept
        ]
