"""Goes on with a run that was stopped."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.budget import Budget, Limit
from windopt.algorithms.registry import Method, find_method
from windopt.errors import InputError, note
from windopt.io.files.folder_lock import locked
from windopt.io.files.replacing import half_done
from windopt.problems.base import LayoutProblem, thread_count
from windopt.runs.history import History, Spent
from windopt.runs.result import Result, load_result
from windopt.runs.run import Callback, Run, check_callback
from windopt.runs.start import has_sampling, put_first
from windopt.runs.stored.checkpoint.files import has_checkpoint
from windopt.runs.stored.checkpoint.progress import HeldLayout, Progress
from windopt.runs.stored.checkpoint.read import Remainder, read_checkpoint
from windopt.runs.stored.destination import check_before_search

# What a search gets if the budget is all spent. It has to do one generation to give a front.
LEAST_BUDGET = {"seconds": 0.01, "evaluations": 1, "generations": 1}


def resume(
    folder: str | os.PathLike[str],
    *,
    workers: int | None = None,
    progress: bool = True,
    callback: Callback | None = None,
) -> Result:
    """Finish the run in a folder, from its last checkpoint. A finished run is simply opened.

    With the windopt, pymoo and Python that began it, the run goes on move for move. With others,
    a new search starts from the layouts so far and has the rest of the budget.

    The run keeps its objectives and limits, your own functions included. It does not keep its
    `callback`. A checkpoint holds a pickle, which can run any code: resume only folders that you
    trust.

    Args:
        folder: The `out` folder of a run that was stopped.
        workers: Threads to use, by default one for each core.
        progress: Whether to show a progress bar.
        callback: A function to call after each generation, as in `optimize`.
    """
    check_callback(callback)
    folder = Path(folder)
    if half_done(folder):
        with locked(folder, quiet=True):  # which puts back what a killed save had moved
            pass
    if not has_checkpoint(folder):
        result = load_result(folder)
        note(f"{folder} has no checkpoint, so there is nothing left to run.")
        return result
    threads = thread_count(workers)
    with locked(folder):
        check_before_search(folder)
        saved = None
        with suppress(InputError):  # a run that was killed has saved nothing
            saved = load_result(folder)
        run = read_checkpoint(folder)
        if isinstance(run, Remainder):
            run.problem.workers = threads
            run = _restarted(run, saved)
        run.search.problem.workers = threads
        return run.finish(folder, progress, callback, saved)


def _restarted(rest: Remainder, saved: Result | None) -> Run:
    """Return a run that starts from the layouts so far, and has the rest of the budget."""
    problem = rest.problem
    progress = rest.progress
    if saved is not None and _is_further(saved, progress, problem):
        progress = _with_saved(progress, saved, problem)
    settings = progress.settings
    limit = _rest_of_budget(settings["budget"], progress.spent)
    left = "" if limit is None else f", with {limit[1]:,.10g} of its {limit[0]} left"
    note(f"{rest.reason}, so {settings['algorithm']} starts anew from its layouts so far{left}.")

    if rest.algorithm is None:
        method = find_method(settings["algorithm"], settings["population"])
    else:
        method = Method(settings["algorithm"], lambda _: rest.algorithm)
    earlier = _evaluated(problem, progress.layouts)
    seed = settings["seed"] + progress.spent.generations  # or it would repeat its first draws
    search = method.set_up(problem, Budget(limit), seed)
    if earlier:
        _begin_with(search, earlier)
    elif progress.starts:
        put_first(search, progress.starts)
    return Run(
        search,
        settings,
        has_named_algorithm=progress.has_named_algorithm,
        history=History(progress.snapshots),
        starts=progress.starts,
        notes=progress.notes,
        spent_before=progress.spent,
        earlier=earlier,
    )


def _is_further(saved: Result, progress: Progress, problem: LayoutProblem) -> bool:
    """Return whether Ctrl-C saved this same run, and did so after its last checkpoint."""
    posed = {"encoding": problem.encoding, "turbines": list(problem.turbines), "interrupted": True}
    return (
        saved.settings == progress.settings | posed
        and progress.snapshots[:1] in ([], saved.snapshots[:1])
        and saved.evaluations > progress.spent.evaluations
    )


def _with_saved(progress: Progress, saved: Result, problem: LayoutProblem) -> Progress:
    """Return the progress up to the Ctrl-C that saved a front."""
    if problem.encoding == "lattice" and problem.overrides_evaluate:
        return progress  # it can score only genomes, and a front has none
    names = problem.genome_metrics(problem.xl)
    front = [
        HeldLayout(layout.xy, None, {name: row[name] for name in names})
        for layout, row in zip(saved.layouts, saved.rows, strict=True)
    ]
    generations = saved.snapshots[-1]["generation"] if saved.snapshots else 0
    return replace(
        progress,
        layouts=front + progress.layouts,
        spent=Spent(saved.seconds, saved.evaluations, generations),
        snapshots=saved.snapshots,
    )


def _rest_of_budget(budget: dict[str, float], spent: Spent) -> Limit:
    if not budget:
        return None
    ((kind, limit),) = budget.items()
    return kind, max(round(limit - getattr(spent, kind), 2), LEAST_BUDGET[kind])


def _evaluated(problem: LayoutProblem, layouts: list[HeldLayout]) -> list[Individual]:
    """Return layouts as individuals, scored by today's code. That is not counted."""
    genomes = {}
    without_genome = []
    for held in layouts:
        if held.genome is not None:
            genome = np.array(held.genome)
        elif problem.encoding != "lattice":
            genome = problem.encode(held.xy)
        else:
            without_genome.append(_without_genome(problem, held))
            continue
        genomes[genome.tobytes()] = genome
    if not genomes:
        return without_genome
    population = Population.new(X=np.array(list(genomes.values())))
    return [*Evaluator().eval(problem, population), *without_genome]


def _without_genome(problem: LayoutProblem, held: HeldLayout) -> Individual:
    """Return a lattice of a saved front as an individual. It can be kept, but not varied."""
    metrics = problem.criteria.measure([problem.scenario.evaluate(held.xy)])
    F, G = problem.criteria.F_and_G(metrics)
    one = Individual(F=F[0], G=G[0], metrics=metrics[0], xy=held.xy, columns=held.columns)
    one.X = None
    return one


def _begin_with(search: Any, earlier: list[Individual]) -> None:
    """Make the layouts so far an algorithm's first ones, if it takes any."""
    problem = search.problem
    genomes = [one.X for one in earlier if one.X is not None]
    size = getattr(search, "pop_size", None) or len(genomes)
    if hasattr(search, "initialization") and genomes and len(genomes) >= size:
        search.initialization.sampling = np.array(genomes[:size])
    elif problem.encoding == "lattice":
        return  # `Run` adds them to the population after the first generation
    elif isinstance(search, LayoutAlgorithm) or has_sampling(search):
        put_first(search, [problem.decode(genome) for genome in genomes])
