"""The outcome of a comparison: its tables, statistics and figures."""

from __future__ import annotations

import itertools
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, unknown
from windopt.io.files.folder_lock import locked
from windopt.io.files.replacing import replacing
from windopt.studies import folder as store
from windopt.studies.markup import as_csv, as_latex, as_markdown
from windopt.studies.scores import Record, ScenarioScores
from windopt.studies.statistics import holm, median_interval, rank_test

if TYPE_CHECKING:
    from matplotlib.axes import Axes

METRICS = ("best", "hypervolume", "igd_plus", "evaluations", "seconds")
_COLUMNS = [
    "scenario",
    "algorithm",
    "seed",
    "encoding",
    "objective",
    *METRICS,
    "reference_point",
    "reference_front",
    "error",
]


class Study:
    """The runs of several algorithms on some scenarios with many seeds, and their statistics.

    You get one from `compare` or `load_study`, and do not make one yourself. Each run is measured
    by five metrics:

    - "best" is its best value of the first objective, in that objective's unit.
    - "hypervolume" is the volume between its front and a reference point, in the product of the
      objectives' units. More is better. The point lies a tenth of each objective's range beyond
      the worst value on any of the scenario's fronts.
    - "igd_plus" is the mean distance from a reference front to its front, with each objective
      scaled by its range. Less is better. The reference is the true front if that is known, and
      otherwise the best of all runs together.
    - "evaluations" and "seconds" are what it spent.

    Both references depend on all the runs, so these two metrics can change when seeds are added.

    Args:
        plan: The study's budget, scenarios, algorithms and seeds, as `compare` stores them.
        records: What each run found, by (scenario, algorithm, seed).

    Attributes:
        runs: A pandas DataFrame with a row for each run, and a column for each metric.
    """

    def __init__(self, plan: dict[str, Any], records: store.Records) -> None:
        self._plan = plan
        self._records = records

    def __repr__(self) -> str:
        sizes = (f"{len(self._plan[name])} {name}" for name in ("scenarios", "algorithms", "seeds"))
        return f"Study({' × '.join(sizes)})"

    @cached_property
    def _scores(self) -> dict[str, ScenarioScores]:
        """The scores on each scenario on which a run succeeded."""
        done: dict[str, dict[str, list[Record]]] = {}
        for key in store.keys(self._plan):
            scenario, algorithm, _ = key
            if key in self._records and not self._records[key]["error"]:
                done.setdefault(scenario, {}).setdefault(algorithm, []).append(self._records[key])
        true_fronts = self._plan["true_fronts"]
        return {name: ScenarioScores(runs, true_fronts[name]) for name, runs in done.items()}

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A pandas DataFrame with a row for each run.

        `scenario`, `algorithm`, `seed` and `encoding` say which run it is. `best` is its best value
        of the first objective, which `objective` names. `hypervolume`, `igd_plus`, `evaluations`
        and `seconds` are the other metrics. `reference_point` and `reference_front` say what they
        were measured against. `error` says why a run failed, and is NaN for the others.
        """
        rows = [self._row(key) for key in store.keys(self._plan) if key in self._records]
        return pd.DataFrame(rows, columns=_COLUMNS)

    def _row(self, key: store.Key) -> dict[str, Any]:
        scenario, algorithm, seed = key
        row = {"scenario": scenario, "algorithm": algorithm, "seed": seed}
        record = self._records[key]
        if record["error"]:
            return row | {"error": record["error"]}
        return row | self._scores[scenario].row(record)

    def layouts(self, scenario: str, algorithm: str, seed: int) -> list[Floats]:
        """Return the layouts on one run's front, each as an (n, 2) array of positions in metres.

        Args:
            scenario: The scenario's name, as in the table `runs`.
            algorithm: The algorithm's name or label, as in that table.
            seed: The run's seed.

        Raises:
            InputError: That run is not in the study, or it failed.
        """
        record = self._records.get((scenario, algorithm, seed), {"error": "it is not in the study"})
        if record["error"]:
            raise InputError(f"That run has no layouts: {record['error']}")
        return [np.array(xy) for xy in record["layouts"]]

    def summary(self) -> pd.DataFrame:
        """Return each metric's median over the seeds, with its 95% confidence interval.

        Returns:
            A pandas DataFrame with a row for each `scenario`, `algorithm` and `metric`. `runs` is
                the number of runs that succeeded, and `median` their median. `low` and `high` are
                the ends of the interval, which are NaN with fewer than six runs.
        """
        groups = self.runs[self.runs["error"].isna()].groupby(["scenario", "algorithm"], sort=False)
        rows = [
            (*names, metric, len(runs), *median_interval(runs[metric]))
            for names, runs in groups
            for metric in METRICS
        ]
        return pd.DataFrame(
            rows, columns=["scenario", "algorithm", "metric", "runs", "median", "low", "high"]
        )

    def tests(self, metric: str = "hypervolume") -> pd.DataFrame:
        """Test for each pair of algorithms, on each scenario, whether their results differ.

        The test is Mann and Whitney's, two-sided, which assumes no particular distribution.

        Args:
            metric: What to compare: "best", "hypervolume", "igd_plus", "evaluations" or "seconds".

        Returns:
            A pandas DataFrame with a row for each pair, named in `first` and `second`. `p` is the
                p-value, and `p_holm` is that after Holm's correction over the whole table. `effect`
                is the chance that a run of `first` has a higher value than one of `second`, with
                ties counted as half.
        """
        if metric not in METRICS:
            raise unknown("metric", metric, METRICS)
        rows = []
        for scenario, runs in self.runs[self.runs["error"].isna()].groupby("scenario", sort=False):
            # Runs that found the same front must tie, whatever the order of their sums.
            values = (
                runs[metric]
                .map(lambda value: float(f"{value:.11g}"))
                .groupby(runs["algorithm"], sort=False)
            )
            for (first, a), (second, b) in itertools.combinations(values, 2):
                rows.append((scenario, metric, first, second, *rank_test(a, b)))
        table = pd.DataFrame(rows, columns=["scenario", "metric", "first", "second", "p", "effect"])
        return table.assign(p_holm=holm(table["p"]))

    def _tables(self) -> list[pd.DataFrame]:
        summary = self.summary()
        return [summary[summary["metric"].isin(METRICS[:3])], self.tests()]

    def to_markdown(self) -> str:
        """Return the medians and the tests as the text of two Markdown tables.

        The medians are of "best", "hypervolume" and "igd_plus". The tests are of the hypervolume.
        """
        return "\n".join(map(as_markdown, self._tables()))

    def to_latex(self) -> str:
        """Return the medians and the tests as the text of two LaTeX tables.

        The medians are of "best", "hypervolume" and "igd_plus". The tests are of the hypervolume.
        """
        return "\n".join(map(as_latex, self._tables()))

    def _scenario(self, name: str | None) -> str:
        if not self._scores:
            raise InputError("No run of this study succeeded; see the error column of `runs`.")
        if name is not None and name not in self._scores:
            raise unknown("scenario", name, self._scores)
        return name or next(iter(self._scores))

    def plot_convergence(self, scenario: str | None = None, ax: Axes | None = None) -> Axes:
        """Plot how each algorithm improves with the evaluations that it has spent.

        The line is the median over the seeds, and the band lies between the quartiles. It shows
        the hypervolume, or the objective itself if there is only one.

        Args:
            scenario: The name of the scenario to show. By default it is the first on which a run
                succeeded.
            ax: The matplotlib axes to draw on. By default a new figure is made.

        Returns:
            The axes that were drawn on.
        """
        from windopt.plots.study import plot_bands

        scenario = self._scenario(scenario)
        scores = self._scores[scenario]
        return plot_bands(scores.curves(), scores.quality_label, scenario, ax)

    def plot_attainment(self, scenario: str | None = None, ax: Axes | None = None) -> Axes:
        """Plot how far each algorithm's fronts reach, in a study with two objectives.

        A run attains a point if one of its layouts is at least as good in both objectives. The
        plot shows what half of the runs attain, and what the best and the worst of them do.

        Args:
            scenario: The name of the scenario to show. By default it is the first on which a run
                succeeded.
            ax: The matplotlib axes to draw on. By default a new figure is made.

        Returns:
            The axes that were drawn on.

        Raises:
            InputError: The scenario's runs do not have two objectives.
        """
        from windopt.plots.study import plot_attainment

        scenario = self._scenario(scenario)
        scores = self._scores[scenario]
        if len(scores.objectives) != 2:
            raise InputError(
                f"Attainment surfaces need two objectives; {scenario} has {len(scores.objectives)}."
            )
        return plot_attainment(scores.fronts(), scores.objectives, scenario, ax)

    def write_tables(self, folder: Path) -> None:
        """Write the tables and the figures into the study's folder: all of them, or none."""
        from windopt.plots.fonts import one_font_note

        folder = Path(folder)
        with locked(folder), replacing(folder, store.table_files(self._plan)) as draft:
            tables = {"runs": self.runs, "summary": self.summary(), "tests": self.tests()}
            for name, table in tables.items():
                (draft / f"{name}.csv").write_bytes(as_csv(table).encode())
            (draft / "tables.md").write_bytes(self.to_markdown().encode())
            (draft / "tables.tex").write_bytes(self.to_latex().encode())
            with one_font_note():
                self._write_figures(draft)

    def _write_figures(self, folder: Path) -> None:
        from windopt.plots.style import offscreen_axes, save_figure

        for k, (scenario, scores) in enumerate(self._scores.items()):
            plots = {"convergence": self.plot_convergence}
            if len(scores.objectives) == 2:
                plots["attainment"] = self.plot_attainment
            for name, plot in plots.items():
                save_figure(plot(scenario, offscreen_axes()), folder / f"{name}-{k}.png")


def load_study(folder: str | os.PathLike[str]) -> Study:
    """Open the folder of a study, finished or not. Nothing in it is executed.

    Args:
        folder: The folder that `compare` was given as `out`.

    Returns:
        A `Study` of the runs that have ended so far.

    Raises:
        InputError: The folder holds no study that can be read.
    """
    plan = store.read_plan(Path(folder))
    return Study(plan, store.read_records(Path(folder), plan))
