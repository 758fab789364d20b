"""Lets a second core share the compiling of a first run.

Numba compiles on one thread. So when a run finds a kernel missing from the cache, it starts a
second process on the same problem. That process calls kernels that the run has yet to reach, and
the run later finds them in the cache. It is only a help: if it fails, the run compiles them itself.
"""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Self

import numpy as np

from windopt.engine.runtime.threads import available_cores
from windopt.engine.runtime.waiting import WAIT
from windopt.engine.search.lattice_starts import GENES, lay_lattice
from windopt.operators.lattice import lattice_farm
from windopt.operators.local.anneal import annealed
from windopt.operators.local.gradient import polished
from windopt.operators.search_budget import SearchBudget
from windopt.problems.base import LayoutProblem
from windopt.problems.space import GridSpace
from windopt.runs.stored.checkpoint.problem import own_code, problem_from_data, problem_to_data

TURBINES = 4  # any layout compiles the same kernels, so a small one will do
EVALUATIONS = 20
NICENESS = 10  # so that it takes no time from a search that has begun


class SecondCore:
    """Starts that process if any kernel is missing within a `with` block, and ends it after.

    It may start before the problem is made, since it needs a second to import windopt.
    """

    def __init__(self, workers: int | None) -> None:
        is_python = bool(sys.executable) and not getattr(sys, "frozen", False)
        self._may_start = is_python and workers != 1 and available_cores() > 1
        self._process: subprocess.Popen[bytes] | None = None
        self._task: tuple[LayoutProblem, bool] | None = None

    def __enter__(self) -> Self:
        if self._may_start:
            WAIT.on_compile = self._start
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def prepare(self, problem: LayoutProblem, *, searches_locally: bool) -> None:
        """Say what the run is, and whether it will need the kernels of the local searches."""
        if problem.workers == 1 or own_code(problem):  # a user's code must run only where expected
            self._stop()
            return
        self._task = problem, searches_locally
        self._send()

    def _start(self) -> None:
        WAIT.on_compile = None
        with suppress(OSError):
            self._process = _second_process()
        self._send()

    def _send(self) -> None:
        """A thread writes the task, since a large one waits until the process reads it."""
        if self._process is not None and self._task is not None:
            problem, searches_locally = self._task
            task = json.dumps([problem_to_data(problem), searches_locally]).encode()
            threading.Thread(target=self._process.communicate, args=[task], daemon=True).start()

    def _stop(self) -> None:
        WAIT.on_compile = None
        if self._process is not None:
            self._process.kill()  # Numba writes each file of its cache whole or not at all
            self._process.wait()
            if self._task is None and self._process.stdin:
                self._process.stdin.close()


def _second_process() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )


def rehearse(problem: LayoutProblem, searches_locally: bool) -> None:
    """Call a run's largest kernels, in an order that keeps out of the run's own way."""
    space = problem.space
    xy = space.packing[: min(TURBINES, problem.turbines[1])]
    layout = problem.scenario.evaluate(xy)
    if searches_locally and isinstance(space, GridSpace):
        farm = lattice_farm(space, len(xy))
        lay_lattice(farm, space.region, space.area_m2, len(xy), np.full(GENES, 0.5))
    elif searches_locally:
        annealed(space, xy, SearchBudget(0, evaluations=EVALUATIONS))
        if space.profile.has_gradients:
            polished(space, xy, SearchBudget(0, evaluations=EVALUATIONS))
    for measure in "is_legal", "hull_m2":
        getattr(layout, measure)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    data, locally = json.load(sys.stdin)
    rehearse(problem_from_data(data), locally)
