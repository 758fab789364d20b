"""Pollini: tables 2 to 5, and the histograms of the final densities."""

import time
from typing import Any

from common import Experiment, Rows, main, panels, run
from pymoo.optimize import minimize

import windopt as wo
from windopt.algorithms import Topology

INITIAL = {1300: 0.2, 3000: 0.1805}
# The paper's GWh by radius, method and whether RAMP is on.
PAPER_GWH = {
    (1300, "mma", True): 580.638,
    (1300, "mma", False): 576.592,
    (1300, "sqp", True): 586.902,
    (1300, "sqp", False): 576.486,
    (3000, "mma", True): 2190.576,
    (3000, "mma", False): 2199.750,
    (3000, "sqp", True): 2088.646,
}
PAPER_GA_GWH = {1300: 575.584, 3000: 2181.170}


def solve(experiment: Experiment, radius: int, solver: str, ramp: bool) -> tuple[Any, list[float]]:
    """Return pymoo's result, and the best energy after each generation."""
    problem = wo.GridProblem(f"pollini-{radius}", workers=1)
    found = []
    method = Topology(solver=solver, penalised=ramp, initial=INITIAL[radius])
    budget = experiment.size(None, ("n_gen", 3))
    res = minimize(problem, method, budget, seed=1, callback=lambda a: found.append(-a.opt[0].F[0]))
    return res, found


def tables(experiment: Experiment) -> Rows:
    """The solvers draw no random numbers, so each runs once."""
    for (radius, solver, ramp), paper in list(PAPER_GWH.items())[: experiment.size(None, 4)]:
        began = time.process_time()
        res, found = solve(experiment, radius, solver, ramp)
        cpu_seconds = time.process_time() - began
        best = wo.Result.from_pymoo(res).best()
        plain = {"before_greedy_rounding_gwh": found[max(len(found) - 2, 0)]}
        yield row(radius, solver, ramp, best, paper, cpu_seconds) | plain


def ga(experiment: Experiment) -> Rows:
    """100 layouts for 200 generations, where the paper has 5,000 or 10,000 for longer."""
    for radius, paper in PAPER_GA_GWH.items():
        began = time.process_time()
        generations = experiment.size(200, 1)
        best = run(f"pollini-{radius}", algorithm="ga", generations=generations, seed=1).best()
        yield row(radius, "ga", None, best, paper, time.process_time() - began)


def histograms(experiment: Experiment) -> None:
    """Figures 11 and 12: densities end near 0 or 1 even without RAMP."""
    cases = [(1300, "mma"), (1300, "sqp"), (3000, "mma")][: experiment.size(3, 1)]
    figure, axes = panels(1, len(cases))
    for ax, (radius, solver) in zip(axes, cases, strict=True):
        res, _ = solve(experiment, radius, solver, ramp=False)
        ax.hist(res.algorithm.density, bins=20, range=(0, 1))
        ax.set(
            title=f"{radius} m, {solver.upper()}, no RAMP", xlabel="Density", ylabel="Candidates"
        )
    experiment.save("densities", figure)


def row(
    radius: int,
    method: str,
    ramp: bool | None,
    best: wo.Evaluation,
    paper: float | None,
    seconds: float,
) -> dict:
    """Return our results beside the paper's."""
    ours = {"turbines": best.n_turbines, "ours_gwh": best.aep_gwh, "paper_gwh": paper}
    percent = 100 * (best.aep_gwh / paper - 1) if paper else None
    return {
        "radius_m": radius,
        "method": method,
        "ramp": ramp,
        "seeds": 1,
        **ours,
        "percent": percent,
        "cpu_seconds": seconds,
    }


if __name__ == "__main__":
    main("pollini", __doc__, [tables, ga, histograms])
