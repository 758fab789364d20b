"""The Mosetti fronts, the engine at scale, and how quickly windopt starts."""

import os
import re
import subprocess
import sys
import tempfile
import time

import numpy as np
from common import Experiment, Rows, best_time, main, panels

import windopt as wo
from windopt.algorithms import exact_front

WAGNER = """
problem = wo.ContinuousProblem("wagner-1000", workers=1)
start = LayoutSampling().do(problem, 1, seed=1)
TDAMutation(moves=1).do(problem, start, seed=1)
began = time.perf_counter()
TDAMutation(moves={moves}).do(problem, start, seed=1)
"""
LARGE_GRID = """
field = wo.load_scenario("mosetti-b").replace(
    site=wo.Site.rectangle(20_000, 20_000, min_spacing_m=200),
    candidates=np.mgrid[100:20_000:200, 100:20_000:200].reshape(2, -1).T,
)
began = time.perf_counter()
wo.optimize(field, turbines=(1, {most}), seconds={seconds}, seed=1, progress=False)
"""
MEASURED = """
import resource, time, numpy as np, windopt as wo
from windopt.operators import LayoutSampling, TDAMutation
{code}
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def fronts(experiment: Experiment) -> Rows:
    """Run `auto` on the three cases."""
    truth = [layout.power_kw for layout in exact_front("mosetti-a")]
    for seed in range(1, experiment.size(3, 1) + 1):
        for name, seconds in ("mosetti-a", 10), ("mosetti-b", 30), ("mosetti-c", 30):
            budget = experiment.seconds(seconds)
            result = wo.optimize(name, seconds=budget, seed=seed, progress=False)
            row = {"scenario": name, "seed": seed, "seconds": result.seconds}
            if name != "mosetti-a":
                yield row | {"cost_per_power": result.best("cost_per_power").cost_per_power}
            else:
                on_front = [e.power_kw > truth[e.n_turbines - 1] - 1e-6 for e in result.layouts]
                yield row | {"true_points": sum(on_front)}


def picture(experiment: Experiment) -> None:
    """Draw the README's picture."""
    result = wo.optimize("mosetti-b", generations=experiment.size(20, 1), seed=1, progress=False)
    figure, (left, right) = panels(1, 2)
    result.plot_front(left, chosen=result.best("cost_per_power"))
    result.best("cost_per_power").plot(right)
    experiment.save("front", figure)


def in_own_process(code: str) -> tuple[float, float]:
    """Return the seconds since `began`, and the peak memory in MB (as Linux counts it)."""
    output = subprocess.check_output([sys.executable, "-c", MEASURED.format(code=code)], text=True)
    seconds, megabytes = map(float, output.split())
    return seconds, megabytes


def scale(experiment: Experiment) -> Rows:
    """The time and the memory of the two large cases."""
    moves = experiment.size(200_000, 500)
    seconds, megabytes = in_own_process(WAGNER.format(moves=moves))
    scenario = wo.load_scenario("wagner-1000")
    xy = np.random.default_rng(1).uniform(0, (20_000, 10_000), (1000, 2))
    ratio = best_time(lambda: scenario.evaluate(xy), experiment.size(1, 0)) / (seconds / moves)
    yield {"figure": f"wagner-1000, {moves:,} TDA moves (s)", "value": seconds}
    yield {"figure": "its peak memory (MB)", "value": megabytes}
    yield {"figure": "full evaluation / one move", "value": ratio}
    code = LARGE_GRID.format(most=experiment.size(10_000, 20), seconds=experiment.seconds(30))
    _, megabytes = in_own_process(code)
    yield {"figure": "100 × 100 grid, peak memory (MB)", "value": megabytes}


def start_up(experiment: Experiment) -> Rows:
    """Time the main job with an empty compile cache, and again with a full one."""
    with tempfile.TemporaryDirectory() as folder:
        cache = {"NUMBA_CACHE_DIR": folder}

        def run(line: str) -> tuple[float, bool]:
            start = time.perf_counter()
            command = [sys.executable, "-m", "windopt", *line.split()]
            options = {"cwd": folder, "env": os.environ | cache, "capture_output": True}
            said = subprocess.run(command, check=True, text=True, **options).stderr
            return time.perf_counter() - start, bool(re.search("compiling", said))

        yield {"figure": "windopt --help (s)", "value": run("--help")[0]}
        for name in experiment.size(["mosetti-b", "iea37-16", "wagner-30"], []):
            cache["NUMBA_CACHE_DIR"] = f"{folder}/{name}"
            line = f"optimize {name} --generations 6 --population 10 --seed 1"
            first, told = run(line)
            second, again = run(line)
            yield {"figure": f"{name}, compiling (s)", "value": first - second}
            yield {"figure": "says so, and only once", "value": told and not again}


if __name__ == "__main__":
    main("main_job", __doc__, [fronts, picture, scale, start_up])
