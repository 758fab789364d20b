"""A record of how a run went, in a fixed amount of memory."""

from typing import Any

import numpy as np

from windopt.problems.dominance import non_dominated

MOST_SNAPSHOTS = 200
MOST_SHOWN = 1000  # the individuals, or the turbines, that an animation shows


class History:
    """Keeps the front of every so many generations, ever fewer as a run grows, and the latest."""

    def __init__(self) -> None:
        self._kept: list[dict[str, Any]] = []
        self._every = 1

    def record(self, search: Any) -> None:
        """Take a snapshot after a generation."""
        F = np.array([one.F for one in search.opt if one.feas])
        if len(F) == 0:
            return
        if len(self._kept) > 1 and self._kept[-1]["generation"] % self._every:
            self._kept.pop()
        if len(self._kept) == MOST_SNAPSHOTS:
            self._every *= 2
            self._kept[1:] = [s for s in self._kept[1:] if s["generation"] % self._every == 0]
        when = {"generation": search.n_gen - 1, "evaluations": int(search.evaluator.n_eval)}
        snapshot = when | {"seconds": search.termination.seconds, "F": F[non_dominated(F)]}
        if F.shape[1] > 1:
            snapshot["population"] = search.pop[:MOST_SHOWN].get("F")
        elif len(xy := search.problem.decode(search.pop[0].X)) <= MOST_SHOWN:
            snapshot["xy"] = xy.round(1)
        self._kept.append(snapshot)

    def snapshots(self) -> list[dict[str, Any]]:
        """Return the record as JSON data."""
        return [
            {key: np.asarray(value).tolist() for key, value in snapshot.items()}
            for snapshot in self._kept
        ]
