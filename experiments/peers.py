"""`auto` against TOPFARM and FLORIS. It needs the `peers` extra, and --data for IEA37 case 4.

Each peer starts from the baseline layout and gets ten minutes of processor time. Its layout is
repaired if it breaks a rule by a little. All are scored by one PyWake model on 360 directions.
"""

import contextlib
import os
import tempfile
import time
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from common import Experiment, Rows, main, run
from others import bins, floris_model, pywake_aep_gwh, pywake_model, real_sites

import windopt as wo
from windopt.engine.geometry.placing import pull_inside, push_apart

PEER_SECONDS = 600


class TimeIsUp(Exception):
    """Stops a peer."""


def repaired(scenario: wo.Scenario, xy: np.ndarray) -> np.ndarray:
    """Push turbines onto the site and apart."""
    region = scenario.site.region
    return push_apart(region, pull_inside(region, xy), scenario.fixed, 2000)


def outlines(scenario: wo.Scenario) -> list[np.ndarray]:
    """Return the corners of each part of the boundary."""
    return [
        np.array(part.exterior.coords)[:-1] for part in shapely.get_parts(scenario.site.boundary)
    ]


def topfarm(scenario: wo.Scenario, start: np.ndarray, seconds: float, *, sgd: bool) -> np.ndarray:
    """SLSQP on every third direction, or SGD on 50 samples a step (Quick et al. 2023)."""
    from py_wake.utils.gradients import autograd
    from topfarm import TopFarmProblem
    from topfarm.constraint_components.boundary import InclusionZone, XYBoundaryConstraint
    from topfarm.constraint_components.constraint_aggregation import DistanceConstraintAggregation
    from topfarm.constraint_components.spacing import SpacingConstraint
    from topfarm.cost_models.cost_model_wrappers import CostModelComponent
    from topfarm.easy_drivers import EasyScipyOptimizeDriver, EasySGDDriver

    every = 1 if sgd else 3
    n = len(start)
    rng = np.random.default_rng(1)
    model = pywake_model(scenario, every)
    directions, speeds, probability = bins(scenario, every)
    origin = start.mean(axis=0)
    spacing_m = scenario.site.min_spacing_m
    end = time.process_time() + seconds
    visited = [start]

    def energy(x: np.ndarray, y: np.ndarray, **_: Any) -> float:
        return 0.0 if sgd else model.aep(x, y, wd=directions, ws=speeds)

    def gradient(x: np.ndarray, y: np.ndarray, **_: Any) -> Any:
        visited.append(np.column_stack([x, y]) + origin)
        if time.process_time() > end:
            raise TimeIsUp
        if not sgd:
            wind = {"wd": directions, "ws": speeds, "wd_chunks": 4}
            return [list(model.aep_gradients(autograd, ["x", "y"], x=x, y=y, **wind))]
        d, s = np.divmod(
            rng.choice(probability.size, 50, p=probability.ravel() / probability.sum()), len(speeds)
        )
        wind = {"wd": directions[d] + rng.uniform(-0.5, 0.5, 50), "ws": speeds[s], "time": True}
        return [[1e6 * g for g in model.aep_gradients(autograd, ["x", "y"], x=x, y=y, **wind)]]

    def solve(steps: int) -> None:
        parts = [corners - origin for corners in outlines(scenario)]
        if len(parts) == 1:
            boundary = XYBoundaryConstraint(parts[0], "convex_hull")
        else:
            boundary = XYBoundaryConstraint([InclusionZone(p) for p in parts], "multi_polygon")
        if sgd:
            rules = DistanceConstraintAggregation(boundary, n, spacing_m, model.windTurbines)
            driver = EasySGDDriver(
                steps, learning_rate=scenario.turbine.diameter_m / 5, gamma_min_factor=0.1
            )
        else:
            rules = [SpacingConstraint(spacing_m), boundary]
            driver = EasyScipyOptimizeDriver("SLSQP", steps, 1e-9, False)
        cost = CostModelComponent(["x", "y"], n, energy, gradient, objective=True, maximize=True)
        x, y = (start - origin).T
        scale = {} if sgd else {"expected_cost": 1e-4}
        with (
            contextlib.suppress(TimeIsUp),
            tempfile.TemporaryDirectory() as here,
            contextlib.chdir(here),
        ):
            TopFarmProblem(
                {"x": x, "y": y}, cost, driver=driver, constraints=rules, reports=False, **scale
            ).optimize()

    if sgd:  # time a few steps, so that the learning rate's schedule just fits
        marks = []
        for steps in 2, 2, 42:
            solve(steps)
            marks.append(time.process_time())
        step_s = max(marks[2] - 2 * marks[1] + marks[0], 0.04) / 40
        solve(max(int(0.92 * (end - marks[2]) / step_s), 2))
    else:
        solve(10_000)
    return max(
        (repaired(scenario, xy) for xy in visited[-10:]),
        key=lambda xy: scenario.evaluate(xy).aep_gwh,
    )


def floris(scenario: wo.Scenario, start: np.ndarray, seconds: float) -> np.ndarray:
    """FLORIS's random search, on every third direction at 9 m/s so that it makes many moves."""
    from floris.optimization.layout_optimization import layout_optimization_random_search as search

    search.timerpc = time.process_time
    optimiser = search.LayoutOptimizationRandomSearch(
        floris_model(scenario, start, every=3, speed_ms=9.0),
        [list(map(tuple, corners)) for corners in outlines(scenario)],
        min_dist=scenario.site.min_spacing_m,
        n_individuals=1,
        relegation_number=0,
        seconds_per_iteration=seconds,
        total_optimization_seconds=seconds,
        interface=None,
        use_dist_based_init=False,
        random_seed=1,
    )
    # FLORIS 4.7 leaves this unset when it runs in one process.
    optimiser._PoolExecutor = None  # noqa: SLF001
    _, x, y = optimiser.optimize()
    return repaired(scenario, np.column_stack([x, y]))


def auto(scenario: wo.Scenario, start: np.ndarray, seconds: float) -> np.ndarray:
    """One thread, like the peers, and a tenth of their time."""
    return run(scenario, objectives="aep", seconds=seconds / 10, seed=1).best().xy


ENTRANTS = {
    "baseline": lambda scenario, start, seconds: start,
    "auto": auto,
    "topfarm-slsqp": partial(topfarm, sgd=False),
    "topfarm-sgd": partial(topfarm, sgd=True),
    "floris": floris,
}


def race(experiment: Experiment, entrant: str) -> Rows:
    """Run one entrant on each site that its table lacks. Delete the table to start afresh."""
    sites = real_sites(experiment)
    table = experiment.out / f"{entrant}.csv"
    done = pd.read_csv(table).to_dict("records") if table.exists() else []
    yield from done
    for name in sorted(set(sites) - {row["site"] for row in done}):
        scenario, start = sites[name]
        began = time.process_time()
        xy = ENTRANTS[entrant](scenario, start, experiment.size(PEER_SECONDS, 3))
        row = {"site": name, "entrant": entrant, "cpu_seconds": time.process_time() - began}
        yield row | {
            "pywake_aep_gwh": pywake_aep_gwh(scenario, xy),
            "feasible": scenario.evaluate(xy).feasible,
        }


if __name__ == "__main__":
    if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        raise SystemExit("Set OPENBLAS_NUM_THREADS=1, so that idle threads use no processor time.")
    parts = [partial(race, entrant=name) for name in ENTRANTS]
    for part, name in zip(parts, ENTRANTS, strict=True):
        part.__name__ = name
    main("peers", __doc__, parts)
