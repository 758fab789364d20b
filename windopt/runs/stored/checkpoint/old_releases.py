"""Takes a run's progress from a pickle of windopt 0.1.0 or 0.2.0, which wrote no plain data.

The attributes that are read here are those of the two releases and of pymoo, so they never change.
"""

from typing import Any

import numpy as np

from windopt.algorithms.registry import NAMES
from windopt.engine.runtime.jit import Floats
from windopt.model.wakes.jensen import JensenWake
from windopt.problems.base import LayoutProblem
from windopt.problems.lattice import LatticeProblem
from windopt.runs.collect import held_by
from windopt.runs.history import History, Spent
from windopt.runs.stored.checkpoint.progress import HeldLayout, Progress


def old_progress(run: Any, problem: LayoutProblem | None) -> Progress:
    """Return the progress of a pickled run. `problem` is None if it could not be renewed."""
    search = run.search
    individuals = held_by(search)
    if problem is None:
        genomes = [np.asarray(one.X) for one in individuals]
        layouts = [HeldLayout(xy, None, {}) for xy in _decoded(search.problem, genomes)]
    else:
        layouts = [HeldLayout.of(problem, one) for one in individuals]
    return Progress(
        settings=run.settings,
        has_named_algorithm=run.settings["algorithm"] in NAMES,
        crs=search.problem.scenario.crs,
        layouts=layouts,
        spent=Spent(
            seconds=vars(search.termination)["_started"],  # pickled as the time so far
            evaluations=int(search.evaluator.n_eval),
            generations=(search.n_iter or 1) - 1,
        ),
        snapshots=History(vars(run.history)["_kept"]).snapshots(),
        starts=list(vars(run).get("starts", ())),
        notes=list(vars(run).get("notes", ())),
    )


def _decoded(problem: Any, genomes: list[Floats]) -> list[Floats]:
    """Return the positions that genomes stand for, without the user's code or the problem's class.

    The genomes of an encoding that the user made up give none.
    """
    most = problem.turbines[1]
    if "candidates" in vars(problem) and problem.n_var == len(problem.candidates):
        return [problem.candidates[genome > 0.5] for genome in genomes]
    if (problem.xl == 0).all() and (problem.xu == 1).all():
        ground = problem.scenario.replace(
            wake=JensenWake(), cost=None, objectives=None, at_most=None, at_least=None
        )
        lattice = LatticeProblem(ground, turbines=problem.turbines)
        return [lattice.decode(genome) for genome in genomes]
    if problem.n_var == 2 * most:
        return [genome.reshape(-1, 2) for genome in genomes]
    if problem.n_var == 3 * most:
        return [genome.reshape(-1, 3)[genome[2::3] > 0.5, :2] for genome in genomes]
    return []
