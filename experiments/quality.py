"""How good `auto`'s layouts are. GECCO and IEA37 case 4 need --data.

Each scenario's best layout goes to layouts/, and its row says how to make it again.
"""

from collections.abc import Callable
from typing import Any

import moocore
import numpy as np
from common import Experiment, Rows, main, run
from others import real_sites
from own_problem import limit_cases
from published import GECCO_BEST, GRADY_KW, IEA37_WINNER_GWH, WAGNER, WAGNER_FACTOR
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling

import windopt as wo
from windopt.algorithms import Auto


def measure(
    experiment: Experiment,
    name: str,
    metric: str,
    published: float,
    seconds: float,
    seeds: int = 5,
    source: Any = None,
    **options: Any,
) -> dict[str, Any]:
    """Return the median over seeds beside the published value, and publish the best layout."""
    seconds = experiment.seconds(seconds)
    seeds = experiment.size(seeds, 1)
    results = [
        run(source or name, seconds=seconds, seed=s + 1, workers=None, **options)
        for s in range(seeds)
    ]
    values = [getattr(r.best(), metric) for r in results]
    sign = -1 if "cost" in metric else 1
    best = results[int(np.argmax(sign * np.array(values)))]
    layout = best.best()
    median = float(np.median(values))
    file = experiment.keep(f"{name}-n{layout.n_turbines}-{seconds:g}s", layout)
    flags = "".join(f" --{key} {value}" for key, value in options.items())
    return {
        "scenario": name,
        "turbines": layout.n_turbines,
        "figure": metric,
        "median": median,
        "published": published,
        "percent_better": 100 * sign * (median / published - 1),
        "best": getattr(layout, metric),
        "fine_over_searched": layout.aep_fine_gwh / layout.aep_gwh,
        "seconds": max(r.seconds for r in results),
        "seeds": seeds,
        "layout": f"layouts/{file.name}",
        "command": f"windopt optimize {name}{flags} --seconds {seconds:g} --seed "
        f"{best.settings['seed']}",
    }


def iea37(experiment: Experiment) -> Rows:
    """The three circles in a minute."""
    for n, published in IEA37_WINNER_GWH.items():
        yield measure(experiment, f"iea37-{n}", "aep_gwh", published, 60)


def iea37_long(experiment: Experiment) -> Rows:
    """The larger two in ten minutes."""
    for n, published in list(IEA37_WINNER_GWH.items())[1:]:
        yield measure(experiment, f"iea37-{n}", "aep_gwh", published, 600, 1)


def wagner(experiment: Experiment) -> Rows:
    """Beside the paper's best of 30 runs."""
    for n in experiment.size(list(WAGNER)[2:], [30]):
        yield measure(experiment, f"wagner-{n}", "power_kw", WAGNER[n].best / WAGNER_FACTOR, 60, 3)


def pollini(experiment: Experiment) -> Rows:
    """The two grids."""
    for radius, published in {1300: 586.90, 3000: 2199.75}.items():
        yield measure(experiment, f"pollini-{radius}", "aep_gwh", published, 60)


def dupont(experiment: Experiment) -> Rows:
    """26 and 30 turbines can be free of wakes. For 39, the paper gives its gain over Grady."""
    free_kw = 518.4
    cases = [
        ("a", 26, 26 * free_kw),
        ("a", 30, 30 * free_kw),
        ("a", 54, 27_823),
        ("b", 39, 1.052 * GRADY_KW["dupont-b"]),
        ("c", 39, 1.066 * GRADY_KW["dupont-c"]),
    ]
    for case, n, published in cases:
        yield measure(experiment, f"dupont-{case}", "power_kw", published, 60, turbines=n)


def gecco(experiment: Experiment) -> Rows:
    """Five minutes, and the competition's own 2,000 evaluations."""
    if not experiment.data:
        return
    for k, published in GECCO_BEST.items():
        path = experiment.data / "windflo" / f"gecco2015-{k}.xml"
        row = measure(experiment, path.name, "cost_of_energy", published, 300, 1, path)
        short = run(path, evaluations=experiment.size(2000, 60), seed=1, workers=None)
        yield row | {"at_2000_evaluations": short.best().cost_of_energy}


def case4(experiment: Experiment) -> Rows:
    """Beside DEBO's layout (Thomas et al. 2023)."""
    if experiment.data:
        scenario, _ = real_sites(experiment)["iea37-case-4"]
        row = measure(experiment, "iea37-case-4", "aep_gwh", 2913.221, 1800, 1, scenario)
        flags = f"--data DIR --time-share {experiment.time_share:g}"
        yield row | {"command": f"python experiments/quality.py case4 {flags}"}


def whole_front(experiment: Experiment) -> Rows:
    """One run for 8 to 40 turbines, against runs for single counts."""
    front = run("iea37-16", turbines=(8, 40), seconds=experiment.seconds(120), seed=1, workers=None)
    found = {layout.n_turbines: layout.aep_gwh for layout in front.layouts}
    for n in 10, 20, 30, 40:
        alone = run("iea37-16", turbines=n, seconds=experiment.seconds(60), seed=1, workers=None)
        times = {"front_seconds": front.seconds, "alone_seconds": alone.seconds}
        yield {
            "turbines": n,
            "points": len(found),
            "share": found.get(n, 0) / alone.best().aep_gwh,
            **times,
        }


def stock(experiment: Experiment) -> Rows:
    """Hypervolume at equal time against NSGA-II with pymoo's own operators."""
    binary = {
        "sampling": BinaryRandomSampling(),
        "crossover": TwoPointCrossover(),
        "mutation": BitflipMutation(),
    }
    cases = [
        ("grid", "mosetti-b", {}, binary, [0, 101]),
        ("continuous", "iea37-16", {"objectives": "aep,cable_length"}, {}, [0, 12_000]),
        ("variable", "iea37-16", {"turbines": (8, 40)}, {}, [0, 41]),
    ]
    for encoding, name, options, operators, reference in cases:
        row = {"encoding": encoding, "seconds": experiment.seconds(60)}
        for label, algorithm in ("auto", "auto"), ("stock", NSGA2(**operators)):
            budget = experiment.size({"seconds": row["seconds"]}, {"generations": 1})
            try:
                result = run(name, algorithm=algorithm, seed=1, workers=None, **budget, **options)
            except wo.InputError as error:
                if "no feasible layout" not in str(error):
                    raise
                row[label] = 0.0
                continue
            F = np.column_stack([goal.sign * result.front[goal.name] for goal in result.objectives])
            row[label] = moocore.hypervolume(F, ref=reference)
        yield row


def without(ingredient: str) -> Callable[[Any], Auto]:
    """Return `auto` less one ingredient."""
    lacking = type("Lacking", (Auto,), {"ingredients": Auto.ingredients - {ingredient}})
    return lambda problem: lacking()


def mean_energy(result: wo.Result) -> float:
    """Return the most energy from at most n turbines, as a mean over the allowed counts n."""
    fewest, most = result.settings["turbines"]
    front = result.front
    within = [front["n_turbines"] <= n for n in range(fewest, most + 1)]
    return float(np.mean([front["aep_gwh"].where(rows, 0).max() for rows in within]))


def ablation(experiment: Experiment) -> Rows:
    """What each ingredient is worth where it applies."""
    timed = {"seconds": experiment.seconds(5)}
    corridor = limit_cases(experiment)["corridor"][0]
    cases = {
        "lattice": ("iea37-64", timed),
        "gradient": ("iea37-36", timed),
        "anneal": ("wagner-100", timed),
        "neighbours": ("mosetti-b", {"evaluations": experiment.size(20_000, 200)}),
        "windows": ("iea37-36", timed | {"at_most": {"area": experiment.size(4, 20)}}),
        "feasible region": (
            "iea37-36",
            {"seconds": experiment.seconds(10), "constraints": corridor},
        ),
    }
    for ingredient, (name, options) in cases.items():
        row = {"ingredient": ingredient, "scenario": name, "seconds": options.get("seconds")}
        for label, algorithm in ("with", "auto"), ("without", without(ingredient)):
            results = [
                run(name, algorithm=algorithm, seed=s, workers=None, **options)
                for s in experiment.size((1, 2, 3), (1,))
            ]
            row[label] = np.mean([mean_energy(result) for result in results])
        yield row | {"percent_better": 100 * (row["with"] / row["without"] - 1)}


if __name__ == "__main__":
    main(
        "quality",
        __doc__,
        [iea37, iea37_long, wagner, pollini, dupont, gecco, case4, whole_front, stock, ablation],
    )
