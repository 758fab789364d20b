"""Scenarios × algorithms × seeds in one call."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

import cloudpickle
from pymoo.core.problem import Problem

from windopt.algorithms.black_box.scales import power_decides
from windopt.algorithms.budget import as_limit
from windopt.algorithms.exact import exact_front
from windopt.algorithms.registry import AlgorithmLike, find_method
from windopt.errors import InputError, note
from windopt.io.files.folder_lock import locked
from windopt.model.common.checks import whole, without_cached
from windopt.model.metrics.constraints import Constraints, Limits, as_constraints
from windopt.model.metrics.objectives import Objectives
from windopt.problems.base import Count, LayoutProblem, thread_count
from windopt.problems.choose import as_problem
from windopt.runs.progress import progress_bar
from windopt.scenarios import ScenarioLike, load_scenario
from windopt.studies import folder as store
from windopt.studies.executors import run_locally, run_on_dask
from windopt.studies.fingerprint import fingerprint
from windopt.studies.study import Study
from windopt.studies.trial import Trial

USUAL_EVALUATIONS = 20_000


def compare(
    scenarios: ScenarioLike | LayoutProblem | Sequence[ScenarioLike | LayoutProblem],
    algorithms: str | Sequence[AlgorithmLike] | Mapping[str, AlgorithmLike],
    *,
    seeds: int | Iterable[int] = 10,
    turbines: Count | None = None,
    objectives: Objectives | None = None,
    constraints: Constraints | None = None,
    at_most: Limits | None = None,
    at_least: Limits | None = None,
    encoding: str | None = None,
    population: int | None = None,
    seconds: float | None = None,
    evaluations: int | None = None,
    generations: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
    out: str | os.PathLike[str] | None = None,
) -> Study:
    """Compare algorithms: run each on each scenario with each seed, all at one budget.

    One run says little about a method that draws random numbers. This makes many, and returns a
    `Study` with their medians and statistical tests. A run that fails, or finds no feasible
    layout, is recorded as failed and does not stop the others. Each run has one thread.

    Args:
        scenarios: A `Scenario`, a built-in name, a file or a problem, or a list of those with
            different names. A problem settles `turbines` and the five arguments after it.
        algorithms: A list of what `optimize` takes as its `algorithm`: names, pymoo algorithms, or
            functions that make one for a problem. It may also be a mapping from labels to those,
            or names with commas between them.
        seeds: How many seeds to run, counted from 1 up, or the seeds themselves. Confidence
            intervals take six or more.
        turbines: One number of turbines, or (fewest, most). By default it is each scenario's own,
            like the objectives and the encoding.
        objectives: One to three `Objective`s or names of built-in metrics.
        constraints: `Constraint`s of your own. By default there are none.
        at_most: Upper limits on metrics by their names, each in its metric's unit, as in
            {"cable_length": 20_000} for metres. They are added to each scenario's, and replace
            those on the same metric.
        at_least: Lower limits, likewise.
        encoding: "grid", "continuous" or "variable".
        population: The population size of all algorithms, which must then be named ones that have
            a population. By default each has its own.
        seconds: A budget in seconds for each run. Such runs cannot be repeated exactly.
        evaluations: A budget in evaluations for each run; each move of a local search counts as
            one. It is 20,000 unless you give one of the three budgets.
        generations: A budget in generations for each run.
        workers: How many local processes run side by side, by default one for each core.
        scheduler: The address of a Dask scheduler, or a Dask client, to run on in place of local
            processes. It needs windopt's `dask` extra.
        progress: Whether to show a progress bar.
        out: A folder for the runs, the tables and the figures. Runs that it already holds are not
            repeated unless they failed, so a study can be continued or given more seeds. By default
            nothing is saved.

    Returns:
        The `Study`.

    Raises:
        InputError: An argument cannot be used, or `out` holds a study with other settings.

    Examples:
        >>> methods = ["random", "packing"]
        >>> study = wo.compare(
        ...     "mosetti-b", methods, seeds=2, evaluations=20, workers=1, progress=False
        ... )
        >>> study.runs[["algorithm", "seed", "evaluations"]]
          algorithm  seed  evaluations
        0    random     1           20
        1    random     2           20
        2   packing     1            1
        3   packing     2            1
        >>> study.tests()[["first", "second", "effect"]]
            first   second  effect
        0  random  packing     1.0
    """
    listed = scenarios if isinstance(scenarios, list | tuple) else [scenarios]
    sources = [s if isinstance(s, LayoutProblem) else load_scenario(s) for s in listed]  # type: ignore[arg-type]
    sites = _by_name("scenarios", [(getattr(s, "scenario", s).name, s) for s in sources])
    entrants = _entrants(algorithms, population)
    chosen = seeds if isinstance(seeds, Iterable) else range(1, whole("seeds", seeds) + 1)
    numbers = sorted({whole("A seed", seed, least=0) for seed in chosen})
    kind, limit = as_limit(seconds, evaluations, generations) or ("evaluations", USUAL_EVALUATIONS)
    own = None if constraints is None else as_constraints(constraints)
    limits = {"constraints": own, "at_most": at_most, "at_least": at_least}
    posed: dict[str, Any] = {
        "turbines": turbines,
        "objectives": objectives,
        "encoding": encoding,
        **limits,
    }
    options = posed | {"population": population, kind: limit}
    problems = {name: as_problem(s, **posed) for name, s in sites.items()}
    processes = thread_count(workers)
    plan = {
        "budget": {kind: limit},
        "options": fingerprint([encoding, population, [_posed(p) for p in problems.values()]]),
        "scenarios": {name: fingerprint(getattr(s, "scenario", s)) for name, s in sites.items()},
        "algorithms": {name: fingerprint(entrant) for name, entrant in entrants.items()},
        "seeds": numbers,
        "true_fronts": {name: _true_front(problem) for name, problem in problems.items()},
    }

    def trial(key: store.Key) -> Trial:
        scenario, algorithm, seed = key
        return Trial(sites[scenario], entrants[algorithm], seed, options)

    folder = None if out is None else Path(out)
    with nullcontext() if folder is None else locked(folder):
        records = {} if folder is None else store.open_for(folder, plan)
        missing = [key for key in store.keys(plan) if key not in records or records[key]["error"]]
        parcels = [cloudpickle.dumps(trial(key)) for key in missing]
        outcomes: Any = (
            run_locally(parcels, processes)
            if scheduler is None
            else run_on_dask(parcels, scheduler)
        )
        with progress_bar("study", progress) as bar, closing(outcomes):
            for k, record in outcomes:
                records[missing[k]] = record
                if folder is not None:
                    store.write_record(folder, plan, missing[k], record)
                bar.update(min(1 / len(missing), 1 - bar.n))
        study = _checked(Study(plan, records), records)
        if folder is not None:
            study.write_tables(folder)
    return study


def _checked(study: Study, records: store.Records) -> Study:
    failed = [record["error"] for record in records.values() if record["error"]]
    if failed:
        counts = Counter(key[1] for key, record in records.items() if record["error"])
        whose = ", ".join(f"{count} of {name}" for name, count in counts.items())
        note(
            f"{len(failed)} of {len(records)} runs failed ({whose}), and the tables leave those "
            f"out; the first with {failed[0]}"
        )
    if (study.runs.groupby("scenario")["encoding"].nunique() > 1).any():
        note("The algorithms did not all use one encoding; see the encoding column of the runs.")
    return study


def _posed(problem: LayoutProblem) -> tuple[Any, ...]:
    """Return what identifies a problem beside its scenario.

    Stored studies hold a digest of this, so its form must not change.
    """
    own_code = []
    if type(problem).__module__.partition(".")[0] != "windopt":
        standard = {*vars(Problem()), "scenario", "space", "criteria", "workers"}
        own_code = [
            type(problem),
            {k: v for k, v in without_cached(problem).items() if k not in standard},
        ]
    return problem.turbines, problem.objectives, *problem.constraints, *own_code


def _by_name(what: str, named: list[tuple[str, Any]]) -> dict[str, Any]:
    if not named or len(dict(named)) < len(named):
        raise InputError(
            f"Give one or more {what} with different names, not {[n for n, _ in named]}."
        )
    return dict(named)


def _entrants(algorithms: Any, population: int | None) -> dict[str, AlgorithmLike]:
    if isinstance(algorithms, str):
        algorithms = algorithms.split(",")
    labels = list(map(str, algorithms)) if isinstance(algorithms, Mapping) else None
    entrants = list(algorithms.values() if labels else algorithms)
    names = [find_method(entrant, population).name for entrant in entrants]
    return _by_name("algorithms", list(zip(labels or names, entrants, strict=True)))


def _true_front(problem: LayoutProblem) -> list[list[float]] | None:
    """Return the objective values of the true front on the grid, if it can be enumerated."""
    if problem.encoding != "grid" or problem.has_limits or not power_decides(problem):
        return None
    try:
        layouts = exact_front(problem.scenario)[problem.turbines[0] - 1 : problem.turbines[1]]
    except InputError:
        return None
    return problem.criteria.minimised(problem.criteria.measure(layouts)).tolist()
