"""From a scenario to a front in one call."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from windopt.algorithms.budget import Budget, as_limit
from windopt.algorithms.registry import AlgorithmLike, find_method
from windopt.errors import InputError, note
from windopt.model.checks import whole
from windopt.model.objectives import Objectives
from windopt.problems.base import Count, thread_count
from windopt.problems.choose import make_problem
from windopt.runs.checkpoint import has_checkpoint, read_checkpoint
from windopt.runs.folder import check_destination, load_result
from windopt.runs.result import Result
from windopt.runs.run import Run
from windopt.runs.start import Start, begin_from
from windopt.scenarios import ScenarioLike, load_scenario


def optimize(
    scenario: ScenarioLike,
    *,
    turbines: Count | None = None,
    objectives: Objectives | None = None,
    encoding: str | None = None,
    algorithm: AlgorithmLike = "auto",
    population: int | None = None,
    seconds: float | None = None,
    evaluations: int | None = None,
    generations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    start: Start | None = None,
    progress: bool = True,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
) -> Result:
    """Optimise a scenario's layout, and return the front. Ctrl-C returns the front so far.

    Args:
        scenario: A `Scenario`, a built-in name or a file.
        turbines: One count or (fewest, most). This and the next two default to the scenario's.
        objectives: One to three names or `Objective`s.
        encoding: "grid", "continuous" or "variable".
        algorithm: A name, a pymoo algorithm, or a function that makes one for a problem.
        population: The population size of a named algorithm.
        seconds: A budget in time. Such a run cannot be repeated exactly.
        evaluations: A budget in evaluations; each move of a local search counts as one.
        generations: A budget in generations. Without a budget, the algorithm's usual one holds.
        seed: Fixes the run. Without it one is drawn, and recorded in the result's `settings`.
        workers: Threads to use, by default one for each core.
        start: Layouts to begin from: a `Result`, a run folder, a file, positions, or a list.
        progress: Whether to show a progress bar.
        out: A folder to save the run to. It is checked first, and holds checkpoints meanwhile.
        overwrite: Whether an earlier run in `out` may be replaced.
    """
    method = find_method(algorithm, population)
    budget = Budget(as_limit(seconds, evaluations, generations) or method.budget)
    seed = secrets.randbelow(2**31) if seed is None else whole("seed", seed, least=0)
    if out is not None:
        check_destination(Path(out), overwrite)

    problem = make_problem(
        load_scenario(scenario), encoding, turbines, objectives, workers, method.encodings
    )
    settings = {
        "algorithm": method.name,
        "population": population and int(population),
        "budget": budget.limit,
    }
    search = method.make(problem).setup(problem, termination=budget, seed=seed)
    if start is not None:
        begin_from(search, start)
    folder = None if out is None else Path(out)
    return Run(search, settings | {"seed": seed}).finish(folder, progress)


def resume(
    folder: str | os.PathLike[str], *, workers: int | None = None, progress: bool = True
) -> Result:
    """Finish the run in a folder, from its last checkpoint. A finished run is simply opened.

    A checkpoint is a pickle, which can run any code: resume only folders that you trust.
    """
    if not has_checkpoint(folder := Path(folder)):
        result = load_result(folder)
        note(f"{folder} has no checkpoint, so there is nothing left to run.")
        return result
    run: Run = read_checkpoint(folder)
    run.search.problem.workers = thread_count(workers)
    saved = None
    with suppress(InputError):  # a run that was killed has saved nothing
        saved = load_result(folder)
    return run.finish(folder, progress, saved)
