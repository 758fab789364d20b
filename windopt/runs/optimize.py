"""From a scenario to a front in one call."""

import copy
import os
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from pymoo.core.algorithm import Algorithm

from windopt.algorithms.budget import Budget
from windopt.algorithms.registry import Method, find_method
from windopt.errors import InputError
from windopt.model.checks import whole
from windopt.model.objectives import Objectives
from windopt.problems.base import Count, LayoutProblem
from windopt.problems.choose import make_problem
from windopt.runs.folder import check_destination
from windopt.runs.progress import progress_bar, show_progress
from windopt.runs.result import Result, collect
from windopt.scenarios import ScenarioLike, load_scenario

AlgorithmLike: TypeAlias = str | Algorithm | Callable[[LayoutProblem], Algorithm]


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
    name, method = _method(algorithm, population)
    given = {"seconds": seconds, "evaluations": evaluations, "generations": generations}
    limit = {kind: value for kind, value in given.items() if value is not None} or method.budget
    budget = Budget(**limit)
    seed = secrets.randbelow(2**31) if seed is None else whole("seed", seed, least=0)
    if out is not None:
        check_destination(Path(out), overwrite)

    problem = make_problem(load_scenario(scenario), encoding, turbines, objectives, workers)
    options = {} if population is None else {"population": whole("population", population, least=2)}
    search = method.make(problem, **options)
    search.setup(problem, termination=budget, seed=seed)
    with progress_bar(problem.scenario.name, progress) as bar:
        while search.has_next():
            search.next()
            show_progress(bar, search)

    settings = {"algorithm": name, **options, "budget": budget.limit, "seed": seed}
    result = collect(search, settings, budget.seconds)
    if out is not None:
        result.save(out, overwrite=overwrite)
    return result


def _method(algorithm: AlgorithmLike, population: int | None) -> tuple[str, Method]:
    """Return the algorithm's name, and how to make it."""
    if isinstance(algorithm, str):
        return algorithm.lower(), find_method(algorithm)
    if population is not None:
        raise InputError("`population` is for named algorithms; set your own algorithm's yourself.")
    if isinstance(algorithm, Algorithm):
        fresh = Method(lambda problem: copy.deepcopy(algorithm), {"generations": 200})
        return type(algorithm).__name__, fresh
    if callable(algorithm) and not isinstance(algorithm, type):
        return getattr(algorithm, "__name__", "custom"), Method(algorithm, {"generations": 200})
    raise InputError(
        f"algorithm must be a name, a pymoo algorithm or a function of the problem: {algorithm!r}."
    )
