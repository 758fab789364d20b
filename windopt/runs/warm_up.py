"""Lets a second core share the compiling of a first run.

Numba compiles on one thread. So when a run finds a kernel missing from the cache, it starts a
second process on the same problem. That process calls the kernels that the run will need last, and
the run later finds them in the cache. It is only a help: if it fails, the run compiles them itself.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from windopt.engine.runtime.waiting import WAIT
from windopt.operators.lattice import best_lattice
from windopt.operators.local.anneal import annealed
from windopt.operators.local.gradient import polished
from windopt.operators.search_budget import SearchBudget
from windopt.problems.base import LayoutProblem
from windopt.problems.space import GridSpace
from windopt.runs.stored.checkpoint.problem import own_code, problem_from_data, problem_to_data

TURBINES = 4  # any layout compiles the same kernels, so a small one will do
EVALUATIONS = 20
NICENESS = 10  # so that it takes no time from a search that has begun


@contextmanager
def compiling_ahead(problem: LayoutProblem, *, searches_locally: bool) -> Iterator[None]:
    """Start the second process if any kernel is missing in this block, and end it with the block.

    `searches_locally` says whether the run will need the kernels of the local searches.
    """
    started: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        WAIT.on_compile = None
        if not own_code(problem):  # a user's code must not run where they do not expect it
            with suppress(OSError):
                started.append(_second_process(problem, searches_locally))

    is_python = bool(sys.executable) and not getattr(sys, "frozen", False)
    if problem.workers > 1 and is_python:
        WAIT.on_compile = start
    try:
        yield
    finally:
        WAIT.on_compile = None
        for process in started:
            process.kill()  # Numba writes each file of its cache whole or not at all
            process.wait()


def _second_process(problem: LayoutProblem, searches_locally: bool) -> subprocess.Popen[bytes]:
    with tempfile.TemporaryFile("w+", encoding="utf-8") as task:
        json.dump([problem_to_data(problem), searches_locally], task)
        task.seek(0)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=task,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )


def rehearse(problem: LayoutProblem, searches_locally: bool) -> None:
    """Call a run's largest kernels, in about the opposite order to the run itself."""
    space = problem.space
    xy = space.packing[: min(TURBINES, problem.turbines[1])]
    layout = problem.scenario.evaluate(xy)
    for measure in "is_legal", "hull_m2":
        getattr(layout, measure)
    if not searches_locally:
        return
    if not isinstance(space, GridSpace):
        annealed(space, xy, SearchBudget(0, evaluations=EVALUATIONS))
        if space.profile.has_gradients:
            polished(space, xy, SearchBudget(0, evaluations=EVALUATIONS))
    best_lattice(space, len(xy), SearchBudget(0, evaluations=EVALUATIONS))


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    data, locally = json.load(sys.stdin)
    rehearse(problem_from_data(data), locally)
