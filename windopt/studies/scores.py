"""Scores the runs of a study on one scenario, against references that they all share."""

from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.problems.indicators import Indicators
from windopt.runs.stored.descriptions import stored_objective

Record = dict[str, Any]


class ScenarioScores:
    """The successful runs on one scenario.

    Args:
        runs: Each algorithm's records.
        true_front: The objective values of the best front on the grid, if that is known.
    """

    def __init__(self, runs: dict[str, list[Record]], true_front: list[list[float]] | None) -> None:
        self._runs = runs
        records = [record for some in runs.values() for record in some]
        reference = None
        if true_front and all(record["encoding"] == "grid" for record in records):
            reference = np.array(true_front)
        self._indicators = Indicators([np.array(record["F"]) for record in records], reference)
        self.objectives = tuple(map(stored_objective, records[0]["objectives"]))

    def row(self, record: Record) -> dict[str, Any]:
        """Return a run's columns in `Study.runs`."""
        F = np.array(record["F"])
        first = self.objectives[0]
        pairs = zip(self.objectives, self._indicators.point, strict=True)
        return {
            "encoding": record["encoding"],
            "objective": first.name,
            "best": first.sign * F[:, 0].min(),
            "hypervolume": self._indicators.hypervolume(F),
            "igd_plus": self._indicators.igd_plus(F),
            "evaluations": record["evaluations"],
            "seconds": record["seconds"],
            "reference_point": " ".join(f"{goal.name}={goal.sign * at:.10g}" for goal, at in pairs),
            "reference_front": "true" if self._indicators.is_true else "pooled",
        }

    def fronts(self) -> dict[str, list[Floats]]:
        """Return the objective values of each algorithm's final fronts."""
        return {name: [np.array(run["F"]) for run in runs] for name, runs in self._runs.items()}

    def curves(self) -> dict[str, list[Floats]]:
        """Return for each algorithm's runs the rows (evaluations, quality) of their histories."""
        return {name: [self._curve(run) for run in runs] for name, runs in self._runs.items()}

    @property
    def quality_label(self) -> str:
        """What the curves show: the hypervolume, or the objective if there is only one."""
        if len(self.objectives) > 1:
            return "Hypervolume"
        return self.objectives[0].label or self.objectives[0].name

    def _curve(self, run: Record) -> Floats:
        return np.array([(at["evaluations"], self._quality(at["F"])) for at in run["history"]])

    def _quality(self, F: list[list[float]]) -> float:
        if len(self.objectives) > 1:
            return self._indicators.hypervolume(np.array(F))
        return self.objectives[0].sign * float(np.min(F))
