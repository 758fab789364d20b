"""The outcome of a run: a front of layouts."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pymoo.core.algorithm import Algorithm

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.model.summary.cables import note_cables_off_site
from windopt.problems.base import LayoutProblem
from windopt.runs.collect import collect, comparable_start, held_by
from windopt.runs.direction_check import direction_check, direction_warning
from windopt.runs.front import Front
from windopt.runs.stored.folder import read_folder, write_folder


class Result(Front):
    """What a run found: its front of layouts, none of which another beats in all objectives.

    `optimize`, `load_result` and `Result.from_pymoo` make one. Every layout is feasible, which
    means that it keeps the site's rules and all limits. Every metric comes from the exact model.
    Pick a layout with `recommended`, `best`, `with_count` or `knee`.

    Attributes:
        scenario: The scenario that was optimised.
        objectives: The run's objectives.
        layouts: The layouts, fewest turbines first. Each is an `Evaluation` that has `plot()`.
        settings: How the run was made: its algorithm, encoding, budget, seed and so on.
        evaluations: How many layouts and trial moves were scored.
        seconds: How long the search took.
        direction_check: The recommended layout's gain over random ones in GWh, on the searched
            wind directions and on finer ones.
        constraints: The run's limits, on built-in metrics and on your own.
        rows: The rows of `front`, as dictionaries. Row k describes `layouts[k]`.
        snapshots: The record from which `history` and the animations are made.
        start: The layout that the run started from, or None. Of several, it is the most powerful
            of those that are nearest in count to the recommended layout.
        start_figures: That layout's metrics, by their columns.
        notes: The notes that were given as the run was set up.
        own_cost: For a run that was opened from a folder, the names of the metrics that a cost
            model of your own gave, and its losses. Otherwise it is None.

    Examples:
        >>> quick = {"generations": 1, "seed": 1, "progress": False}
        >>> result = wo.optimize("mosetti-a", turbines=(28, 32), **quick)
        >>> result.front["n_turbines"].tolist()
        [28, 29, 30, 31, 32]
        >>> result.best("cost_per_power").n_turbines
        30
    """

    @classmethod
    def from_pymoo(cls, res: Any) -> Result:
        """Return the result of a pymoo run on one of windopt's problems.

        The front is drawn from the last population, the optimum and the archive, if there is one.

        Args:
            res: What pymoo's `minimize` returns. After ask and tell, give the algorithm or its
                `result()`.
        """
        algorithm = res if isinstance(res, Algorithm) else getattr(res, "algorithm", None)
        problem = getattr(res, "problem", None)
        problem = getattr(problem, "__object__", problem)  # as wrapped by ConstraintsAsPenalty
        if not isinstance(problem, LayoutProblem):
            raise InputError(
                "from_pymoo needs what `minimize` returns for a windopt problem, or an algorithm "
                "that is set up for one."
            )
        seed = getattr(algorithm, "seed", None)
        settings = {
            "algorithm": None if algorithm is None else type(algorithm).__name__,
            "seed": None if seed is None else int(seed),
        }
        found = collect(problem, held_by(algorithm or res), trusted=False)
        seconds = getattr(res, "exec_time", None) or time.time() - res.start_time
        evaluations = algorithm.evaluator.n_eval if algorithm else 0
        return make_result(problem, found, settings, evaluations, seconds, [])

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write a run folder with the front, the layouts and report.html, and return its path.

        Args:
            folder: A new or empty folder.
            overwrite: Whether an earlier run in that folder may be replaced.
        """
        return write_folder(self, Path(folder), overwrite)


def make_result(
    problem: LayoutProblem,
    found: dict[str, Any],
    settings: dict[str, Any],
    evaluations: int,
    seconds: float,
    snapshots: list[dict[str, Any]],
    starts: Sequence[Floats] = (),
    notes: Sequence[str] = (),
) -> Result:
    """Return the result for what `collect` has found, and check that its gain is real."""
    result = Result(
        scenario=problem.scenario,
        settings={"encoding": problem.encoding, "turbines": list(problem.turbines)} | settings,
        evaluations=int(evaluations),
        seconds=seconds,
        direction_check={},
        snapshots=snapshots,
        notes=list(notes),
        **found,
    )
    if starts:
        result = replace(result, **comparable_start(problem, starts, result.recommended()))
    result.direction_check.update(direction_check(problem, result.recommended()))
    warning = direction_warning(result.direction_check)
    if warning:
        note(warning)
    note_cables_off_site(result.recommended(), "the recommended layout's")
    return result


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Open a run folder. It needs no other file, and nothing in it is executed.

    Args:
        folder: A folder that `optimize` or `Result.save` wrote, or its run.json.

    Examples:
        >>> result = wo.optimize("mosetti-a", turbines=10, generations=1, seed=1, progress=False)
        >>> wo.load_result(result.save("run")).best().n_turbines
        10
    """
    return Result(**read_folder(Path(folder)))
