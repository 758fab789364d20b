"""From a scenario to a front in one call."""

from __future__ import annotations

import os
import secrets
from pathlib import Path
from typing import Any

from windopt.algorithms.auto.algorithm import Auto
from windopt.algorithms.budget import Budget, as_limit
from windopt.algorithms.registry import AlgorithmLike, find_method
from windopt.io.files.folder_lock import locked
from windopt.journal import journal
from windopt.model.common.checks import whole
from windopt.model.metrics.constraints import Constraints, Limits
from windopt.model.metrics.objectives import Objectives
from windopt.problems.base import Count, LayoutProblem
from windopt.problems.choose import as_problem
from windopt.runs.result import Result
from windopt.runs.run import Callback, Run, check_callback
from windopt.runs.start import Start, begin_from
from windopt.runs.stored.checkpoint.files import remove_checkpoints
from windopt.runs.stored.destination import check_before_search, check_destination
from windopt.runs.warm_up import SecondCore
from windopt.scenarios import ScenarioLike


def optimize(
    scenario: ScenarioLike | LayoutProblem,
    *,
    turbines: Count | None = None,
    objectives: Objectives | None = None,
    constraints: Constraints | None = None,
    at_most: Limits | None = None,
    at_least: Limits | None = None,
    encoding: str | None = None,
    algorithm: AlgorithmLike = "auto",
    population: int | None = None,
    seconds: float | None = None,
    evaluations: int | None = None,
    generations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    start: Start | None = None,
    callback: Callback | None = None,
    progress: bool = True,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
) -> Result:
    """Optimise a scenario's layout, and return the front. Ctrl-C returns the front so far.

    Args:
        scenario: A `Scenario`, a built-in name or a file. Or a problem, which then settles
            the next six arguments; if it overrides `_evaluate`, that scores every layout.
        turbines: One count or (fewest, most). By default the scenario's, like the
            objectives and the encoding.
        objectives: One to three names or `Objective`s.
        constraints: `Constraint`s of your own.
        at_most: Upper limits on metrics by their names, as in {"cable_length": 20_000}. They are
            added to the scenario's, and replace those on the same metric.
        at_least: Lower limits, likewise.
        encoding: "grid", "continuous" or "variable".
        algorithm: A name, a pymoo algorithm, or a function that makes one for a problem.
        population: The population size of a named algorithm.
        seconds: A budget in time, which includes scoring the front but not compiling. Such
            a run cannot be repeated exactly.
        evaluations: A budget in evaluations; each move of a local search counts as one.
        generations: A budget in generations. Without a budget, the algorithm's usual one holds.
        seed: Fixes the run. Without it one is drawn, and recorded in the result's `settings`.
        workers: Threads to use, by default one for each core.
        start: Layouts to begin from: a `Result`, a run folder, a file, positions, or a list.
            The folder may be that of an unfinished run.
        callback: A pymoo `Callback` or a function, called with the algorithm after each
            generation. It can end the run with `algorithm.termination.terminate()`.
        progress: Whether to show a progress bar.
        out: A folder to save the run to. It is checked first, and holds checkpoints meanwhile.
        overwrite: Whether an earlier run in `out` may be replaced.

    Raises:
        InfeasibleError: No layout kept all limits. Its `layout` is the one that came nearest.
        FunctionError: A function of your own failed. Its `result` is the front up to then.

    Examples:
        >>> result = wo.optimize("mosetti-a", turbines=30, generations=1, seed=1, progress=False)
        >>> result.best()
        Layout(30 turbines, 14,311.7 kW, 92.03% efficient)
    """
    method = find_method(algorithm, population)
    budget = Budget(as_limit(seconds, evaluations, generations) or method.budget)
    seed = secrets.randbelow(2**31) if seed is None else whole("seed", seed, least=0)
    check_callback(callback)
    if out is not None:
        check_destination(Path(out), overwrite)

    with SecondCore(workers) as second_core:
        with journal() as entries:
            problem = as_problem(
                scenario,
                method.encodings,
                workers,
                turbines=turbines,
                objectives=objectives,
                encoding=encoding,
                constraints=constraints,
                at_most=at_most,
                at_least=at_least,
            )
            search = method.set_up(problem, budget, seed)
            second_core.prepare(problem, searches_locally=isinstance(search, Auto))
            starts = [] if start is None else begin_from(search, start)
        run = Run(
            search,
            _settings(method.name, population, budget, start, seed),
            has_named_algorithm=isinstance(algorithm, str),
            starts=starts,
            notes=[entry.brief for entry in entries if entry.is_note],
        )
        if out is None:
            return run.finish(None, progress, callback)
        folder = Path(out)
        with locked(folder):
            check_destination(folder, overwrite)  # another run may have begun meanwhile
            check_before_search(folder)
            remove_checkpoints(folder)  # those of a run that this one replaces
            return run.finish(folder, progress, callback)


def _settings(
    algorithm: str, population: int | None, budget: Budget, start: Start | None, seed: int
) -> dict[str, Any]:
    """Return what a result says of how its run was made."""
    settings: dict[str, Any] = {
        "algorithm": algorithm,
        "population": None if population is None else int(population),
        "budget": budget.limit,
    }
    sources = start if isinstance(start, list | tuple) else [start]
    files = [Path(one).name for one in sources if isinstance(one, str | os.PathLike)]
    if files:
        settings["start"] = files
    return settings | {"seed": seed}
