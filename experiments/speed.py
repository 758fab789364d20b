"""The engine's speed against PyWake, on one thread each, and how it scales. FLORIS if installed."""

import importlib.util
import math
import re
import tracemalloc
from functools import partial

import numpy as np
from common import Experiment, Rows, best_time, main
from numba.core.compiler_lock import global_compiler_lock
from others import HORNS_REV, TURBULENCE, bins, floris_model, pywake_aep_gwh, pywake_model
from threadpoolctl import threadpool_limits

import windopt as wo
from windopt.engine.flow import pairs, propagate
from windopt.engine.runtime.jit import kernel
from windopt.engine.search import farm, gradient
from windopt.operators import LayoutSampling

GWH_PER_KW = 8760e-6


@kernel
def shuffle(state: farm.Farm, moves: int) -> None:
    """Make whole moves, each a removal and an insertion, without Python between them."""
    for k in range(moves):
        i = k % state.n[0]
        farm.move(state, i, state.xs[i] + 9 * math.cos(k), state.ys[i] + 9 * math.sin(k), -1)


def ratio(experiment: Experiment, name: str, ours: object, theirs: object, each: int = 1) -> dict:
    """Time both, turn and turn about."""
    times = np.min(
        [
            [best_time(f, experiment.size(0.4, 0)) for f in (ours, theirs)]
            for _ in range(experiment.size(2, 1))
        ],
        axis=0,
    )
    return {
        "case": name,
        "ours_ms": 1e3 * times[0] / each,
        "pywake_ms": 1e3 * times[1],
        "ratio": each * times[1] / times[0],
    }


def pywake(experiment: Experiment) -> Rows:
    """Values are checked to agree before anything is timed."""
    from py_wake.literature.iea37_case_study1 import IEA37CaseStudy1
    from py_wake.utils.gradients import autograd

    scenario = wo.load_scenario("iea37-64")
    model = IEA37CaseStudy1(64)
    xy = model.site.initial_position
    x, y = xy.T
    state = farm.new_farm(scenario.model.surrogate, scenario.fixed, xy)
    slopes = np.empty(xy.size)
    theirs = partial(model.aep_gradients, autograd, ["x", "y"], x=x, y=y)
    gradient.power_gradient(state, slopes)
    np.testing.assert_allclose(scenario.evaluate(xy).aep_gwh, model.aep(x, y), rtol=1e-6)
    np.testing.assert_allclose(GWH_PER_KW * slopes.reshape(-1, 2).T, theirs(), atol=2e-4)
    whole = partial(model.aep, x, y)
    yield ratio(experiment, "iea37-64, evaluation", lambda: scenario.evaluate(xy).aep_gwh, whole)
    yield ratio(
        experiment,
        "iea37-64, gradient",
        partial(gradient.power_gradient, state, slopes),
        theirs,
    )
    farm.rebuild(state)
    yield ratio(experiment, "iea37-64, move", partial(shuffle, state, 1000), whole, 1000)

    xy = wo.read_layout(HORNS_REV / "as-built.csv")[: experiment.size(80, 4)]
    for wake in wo.JensenWake(), wo.GaussianWake(), wo.NiayifarWake():
        scenario = wo.load_scenario(HORNS_REV).replace(wake=wake, turbulence_intensity=TURBULENCE)
        # PyWake reads the mean of a Gaussian over a rotor from a table, which is less exact.
        tolerance = 1e-4 if isinstance(wake, wo.NiayifarWake) else 1e-6
        np.testing.assert_allclose(
            scenario.evaluate(xy).aep_gwh, pywake_aep_gwh(scenario, xy), rtol=tolerance
        )
        directions, speeds, _ = bins(scenario)
        theirs = partial(pywake_model(scenario).aep, *xy.T, wd=directions, ws=speeds)
        row = ratio(
            experiment,
            f"Horns Rev 1, {type(wake).__name__}",
            partial(scenario.evaluate, xy),
            theirs,
        )
        if importlib.util.find_spec("floris") and not isinstance(wake, wo.NiayifarWake):
            row["floris_ms"] = 1e3 * best_time(floris_model(scenario, xy).run, 0)
        yield row


def threads(experiment: Experiment) -> Rows:
    """A population through `Problem.evaluate`, on two threads against one."""
    for name, size in experiment.size(
        [("iea37-64", 200), ("wagner-400", 100), (HORNS_REV, 20)], [("iea37-16", 4)]
    ):
        one, two = (wo.ContinuousProblem(name, workers=workers) for workers in (1, 2))
        X = LayoutSampling().do(one, size, seed=1).get("X")
        times = np.min(
            [
                [best_time(partial(p.evaluate, X), experiment.size(0.3, 0)) for p in (one, two)]
                for _ in range(3)
            ],
            axis=0,
        )
        yield {
            "scenario": one.scenario.name,
            "population": size,
            "ratio": times[0] / times[1],
        }


def scaling(experiment: Experiment) -> Rows:
    """Farms of one density. Memory is all that is reserved, whether touched or not."""
    scenario = wo.load_scenario("wagner-1000")
    surrogate = scenario.model.surrogate
    for n in experiment.size((100, 1000, 10_000), (100,)):
        xy = np.random.default_rng(1).uniform(0, 450 * math.sqrt(n), (n, 2))
        tracemalloc.start()
        state = farm.new_farm(surrogate, scenario.fixed, xy)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        yield {
            "turbines": n,
            "move_us": 1e6 * best_time(partial(shuffle, state, 200), experiment.size(0.3, 0)) / 200,
            "memory_mb": megabytes,
        }


def vectors(experiment: Experiment) -> Rows:
    """Count the vector divisions and roots in the hot kernels, which are compiled afresh."""
    wo.load_scenario(HORNS_REV).evaluate([(0, 0)])
    wo.ContinuousProblem("iea37-16").space.profile  # noqa: B018
    for function in experiment.size((pairs.list_wakes, propagate.propagate), ()):
        fresh = kernel(function.py_func)
        with global_compiler_lock:
            code = fresh.program(function.signatures[0], fresh.targetctx).library.get_llvm_str()
        yield {
            "kernel": function.py_func.__name__,
            "vector_operations": len(
                re.findall(r"fdiv[^\n]*<\d+ x double>|call[^\n]*sqrt\.v\d", code)
            ),
        }


if __name__ == "__main__":
    with threadpool_limits(1):
        main("speed", __doc__, [pywake, threads, scaling, vectors])
