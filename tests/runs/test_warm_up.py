"""A second process shares the compiling of a first run."""

import os
import subprocess
import sys

import pytest

import windopt as wo
from windopt.engine.runtime.threads import available_cores
from windopt.engine.runtime.waiting import WAIT
from windopt.runs.warm_up import SecondCore

pytestmark = pytest.mark.skipif(available_cores() < 2, reason="there is no second core")

WAITS_FOR_THE_OTHER = """
import pathlib, sys, time
import windopt as wo
from windopt.runs.warm_up import SecondCore

with SecondCore(None) as second_core:
    second_core.prepare(wo.GridProblem("mosetti-a"), searches_locally=True)
    for _ in range(1200):
        if any(pathlib.Path(sys.argv[1]).rglob("*lay_lattice*.nbc")):
            print("compiled")
            break
        time.sleep(0.1)
"""


@pytest.mark.slow
def test_it_compiles_kernels_that_the_first_has_not_called(tmp_path):
    command = [sys.executable, "-c", WAITS_FOR_THE_OTHER, tmp_path]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["compiled"]
    assert done.stderr.count("this happens only once") == 1


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"workers": 2}, 1),
        ({"workers": 1}, 0),
        ({"workers": 2, "objectives": wo.Objective("east", lambda one: one.xy[0, 0])}, 0),
    ],
)
def test_it_starts_once_and_never_for_one_worker_or_a_users_code(options, expected, monkeypatch):
    started = []

    def sleeper(*_):
        command = [sys.executable, "-c", "import time; time.sleep(60)"]
        started.append(subprocess.Popen(command, stdin=subprocess.PIPE))
        return started[-1]

    monkeypatch.setattr("windopt.runs.warm_up._second_process", sleeper)
    problem = wo.ContinuousProblem("iea37-16", **options)
    with SecondCore(None) as second_core:
        second_core.prepare(problem, searches_locally=True)
        for _ in range(2):
            WAIT.begin_kernel(is_kept=True)
    assert len(started) == expected
    assert all(process.poll() is not None for process in started)
