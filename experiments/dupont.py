"""Du Pont and Cagan (2012): the extended pattern search, best of ten runs."""

import numpy as np
from common import Experiment, Rows, main, panels, run
from published import GRADY_KW
from pymoo.optimize import minimize

import windopt as wo
from windopt.algorithms import EPS

# Scenario, encoding, count, and the paper's power in kW.
CASES = [
    ("dupont-a", "grid", 26, 12_806.2),
    ("dupont-a", "grid", 30, 14_507.8),
    ("dupont-a", "continuous", 26, 13_478.4),
    ("dupont-a", "continuous", 30, 15_552.0),
    ("dupont-a", "continuous", 54, 27_823.0),
    ("dupont-b", "continuous", 39, 19_351.0),
    ("dupont-c", "continuous", 39, 34_650.0),
]
PAPER_GAIN_PERCENT = {"dupont-b": 5.2, "dupont-c": 6.6}


def tables(experiment: Experiment) -> Rows:
    """Tables 1 to 3, 6 and 10, and their layouts."""
    figure, axes = panels(2, 4)
    runs = experiment.size(10, 1)
    for ax, (name, encoding, count, paper_kw) in zip(axes, CASES, strict=False):
        options = {
            "turbines": count,
            "encoding": encoding,
            "evaluations": experiment.size(None, 100),
        }
        best = run(name, algorithm=EPS(runs=runs), seed=1, **options).best()
        best.plot(ax)
        row = {"scenario": name, "encoding": encoding, "turbines": count, "runs": runs}
        row |= {"ours_kw": best.power_kw, "paper_kw": paper_kw, "efficiency": best.efficiency}
        if name in GRADY_KW:
            row["gain_percent"] = 100 * (best.power_kw / GRADY_KW[name] - 1)
            row["paper_gain_percent"] = PAPER_GAIN_PERCENT[name]
        yield row
    axes[-1].remove()
    experiment.save("layouts", figure)


def sweep(experiment: Experiment) -> Rows:
    """Figure 10: cost per power against the count in case (a), one run a count, and its quartic."""
    fewest, most = experiment.size((26, 80), (5, 9))
    problem = wo.VariableProblem("dupont-a", turbines=(fewest, most))
    search = minimize(problem, experiment.size(EPS(), EPS(step_sizes=1, pops=0)), seed=1).algorithm
    fit = search.fit()
    counts = np.arange(fewest, most + 1)
    found = [problem.scenario.evaluate(xy) for xy in search.sweep]
    figure, (ax,) = panels(1, 1)
    ax.plot([e.n_turbines for e in found], [e.cost_per_power for e in found], "o", label="EPS")
    ax.plot(counts, fit(counts), label="Quartic fit")
    ax.set(xlabel="Turbines", ylabel="Cost per kW")
    ax.legend()
    experiment.save("sweep", figure)
    yield {"runs": 1, "best_count": counts[fit(counts).argmin()], "paper": 54}


if __name__ == "__main__":
    main("dupont", __doc__, [tables, sweep])
