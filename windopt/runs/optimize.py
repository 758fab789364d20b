"""From a scenario to a front in one call."""

import os
import secrets
from pathlib import Path

from windopt.algorithms.budget import Budget, as_limit
from windopt.algorithms.registry import AlgorithmLike, find_method
from windopt.model.checks import whole
from windopt.model.objectives import Objectives
from windopt.problems.base import Count
from windopt.problems.choose import make_problem
from windopt.runs.folder import check_destination
from windopt.runs.progress import progress_bar, show_progress
from windopt.runs.result import Result, collect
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
    progress: bool = True,
    out: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
) -> Result:
    """Optimise a scenario's layout, and return the front.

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
        progress: Whether to show a progress bar.
        out: A folder to save the run to. It is checked before the search begins.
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
    search = method.make(problem)
    search.setup(problem, termination=budget, seed=seed)
    with progress_bar(problem.scenario.name, progress) as bar:
        while search.has_next():
            search.next()
            show_progress(bar, search)

    settings = {
        "algorithm": method.name,
        "population": population,
        "budget": budget.limit,
        "seed": seed,
    }
    result = collect(search, settings, budget.seconds)
    if out is not None:
        result.save(out, overwrite=overwrite)
    return result
