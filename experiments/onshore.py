"""Wind maps and noise: a ridge, a village, and an invented project that has both.

The parts `reference`, `ridge`, `village` and `counts` need the scenario files in projects/ of the
--data folder. Without it, `speed` uses the invented project.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from common import ROOT, Experiment, Rows, best_time, main, panels, run
from hills import write_wrg
from others import pywake_aep_gwh, pywake_noise_db

import windopt as wo
from windopt.engine.search.anneal import Schedule
from windopt.model.metrics.terms import as_matrix
from windopt.operators import LayoutSampling
from windopt.problems.annealer import Annealer

SEEDS = (1, 2, 3)
MAP_INCHES = 7.0  # high enough for a map above its legend
INVENTED = ROOT / "problems/onshore"
MOVES = 20_000
READING = """
import resource, sys, time
began = time.perf_counter()
import windopt as wo
scenario = wo.load_scenario(sys.argv[1])
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)
wo.optimize(scenario, evaluations=1000, out=sys.argv[2], progress=False)
"""


def project(experiment: Experiment, name: str) -> Path:
    """Return the folder of a reference project, or else that of the invented one."""
    return experiment.data / "projects" / name if experiment.data else INVENTED


def kept(experiment: Experiment, name: str, layout: wo.Evaluation) -> dict:
    """Keep a layout, and score it by windopt and by PyWake."""
    experiment.keep(name, layout)
    scenario = layout.scenario
    xy = layout.xy
    row = {"layout": name, "turbines": len(xy), "feasible": layout.feasible}
    row |= {"aep_gwh": layout.aep_gwh, "pywake_gwh": pywake_aep_gwh(scenario, xy)}
    if scenario.noise:
        row |= {"noise_db": layout.noise_db, "pywake_db": pywake_noise_db(scenario, xy).max()}
    return row


def reference(experiment: Experiment) -> Rows:
    """Our metrics for given layouts, beside the reference values."""
    if not experiment.data:
        return
    folder = experiment.data / "projects"
    table = pd.read_csv(folder / "expected.csv")
    for case in table[~table["scenario"].str.startswith("iea-")].itertuples():
        scenario = wo.load_scenario(folder / case.scenario)
        value = getattr(scenario.evaluate(wo.read_layout(folder / case.layout)), case.quantity)
        row = {"layout": case.layout, "figure": case.quantity, "reference": case.value}
        yield row | {"windopt": value, "difference": value / case.value - 1}


def ridge(experiment: Experiment) -> Rows:
    """Twenty turbines on Parque Ficticio, beside TOPFARM's layout."""
    if not experiment.data:
        return
    folder = project(experiment, "parque-ficticio")
    scenario = wo.load_scenario(folder)
    theirs = scenario.evaluate(wo.read_layout(folder / "topfarm.csv"))
    theirs_gwh = pywake_aep_gwh(scenario, theirs.xy)
    for seed in SEEDS:
        best = run(scenario, seconds=experiment.seconds(60), seed=seed, workers=None).best()
        row = kept(experiment, f"ridge-seed{seed}", best)
        yield row | {"percent_over_topfarm": 100 * (row["pywake_gwh"] / theirs_gwh - 1)}
    figure, axes = panels(1, 2, MAP_INCHES)
    for ax, layout, name in zip(axes, (theirs, best), ("TOPFARM", "windopt"), strict=True):
        wo.plots.plot_layout(layout, ax, numbers=False).set_title(
            f"{name}: {layout.aep_gwh:.2f} GWh"
        )
    experiment.save("ridge", figure)


def village(experiment: Experiment) -> Rows:
    """Twelve turbines among six houses, none of which may get more than 40 dB(A)."""
    if not experiment.data:
        return
    for seed in SEEDS:
        budget = {"seconds": experiment.seconds(20), "seed": seed, "workers": None}
        best = run(project(experiment, "village"), **budget).best()
        yield kept(experiment, f"village-seed{seed}", best)


def counts(experiment: Experiment) -> Rows:
    """The same with 8 to 20 turbines. Each row is the end of the front that has the most."""
    if not experiment.data:
        return
    for seed in SEEDS:
        budget = {"seconds": experiment.seconds(30), "seed": seed, "workers": None}
        result = run(project(experiment, "village"), turbines=(8, 20), **budget)
        row = kept(experiment, f"counts-seed{seed}", result.best("aep"))
        yield row | {"counts_on_front": len(result)}


def mover(scenario: wo.Scenario, xy: np.ndarray, heat: float) -> partial:
    """Return a function that tries MOVES moves, as a search does, and pays for any noise."""
    space = wo.ContinuousProblem(scenario, turbines=len(xy)).space
    farm = space.farm(xy)
    typical_kw = space.profile.typical_change_kw
    sensitivities = {"power_kw": -1.0}
    if scenario.noise:
        sensitivities["noise_db"] = 10 * typical_kw
    schedule = Schedule(heat * typical_kw, heat * typical_kw, 6.0, MOVES)
    annealer = Annealer(space, farm, as_matrix(sensitivities))
    return partial(annealer.run, np.arange(len(xy)), schedule, 1)


def side_by_side(experiment: Experiment, case: str, ours: object, other: object, each: int) -> dict:
    """Time two functions in turns, so that both meet the same load on the machine."""
    turns = range(experiment.size(3, 1))
    times = [[best_time(work, experiment.size(0.5, 0)) for work in (ours, other)] for _ in turns]
    first_us, second_us = 1e6 * np.min(times, axis=0) / each
    return {
        "case": case,
        "first_us": first_us,
        "second_us": second_us,
        "ratio": second_us / first_us,
    }


def random_layout(scenario: wo.Scenario, count: int) -> np.ndarray:
    """Return a legal layout."""
    problem = wo.ContinuousProblem(scenario, turbines=count)
    return problem.decode(
        LayoutSampling().do(problem, 1, random_state=np.random.default_rng(1))[0].X
    )


def around(
    scenario: wo.Scenario, count: int, least_m: float, rng: np.random.Generator
) -> np.ndarray:
    """Return houses in a ring about the site, which is 1,200 m wide."""
    offset = np.exp(2j * np.pi * rng.random(count)) * rng.uniform(least_m, least_m + 1200, count)
    return scenario.site.usable.centroid.coords[0] + np.column_stack([offset.real, offset.imag])


def speed(experiment: Experiment) -> Rows:
    """A layout beside PyWake, a move beside one in uniform wind, and many houses beside few."""
    hills = wo.load_scenario(project(experiment, "parque-ficticio")).replace(
        noise=None, at_most=None
    )
    xy = random_layout(hills, hills.turbines[0])
    scorers = partial(hills.evaluate, xy), partial(pywake_aep_gwh, hills, xy)
    yield side_by_side(experiment, "a layout: windopt, then PyWake", *scorers, 1)
    plain = hills.replace(wind=hills.wind.rose())
    for count in experiment.size((5, 20, 40), (5,)):
        movers = (mover(one, random_layout(hills, count), 0.1) for one in (plain, hills))
        yield side_by_side(experiment, f"a move of {count}: uniform, then map", *movers, MOVES)
    few = wo.load_scenario(project(experiment, "village"))
    rng = np.random.default_rng(1)
    about = few.noise.houses[rng.integers(len(few.noise.houses), size=2000)]
    towns = {
        "in hamlets": about + rng.normal(0, 60, about.shape),
        "all around": around(few, 2000, 2300, rng),
    }
    for where, houses in towns.items():
        many = few.replace(noise=wo.Noise(houses, few.noise.sound_power_db))
        movers = (mover(one, random_layout(few, 12), 0.1) for one in (few, many))
        yield side_by_side(experiment, f"a move: few houses, then 2,000 {where}", *movers, MOVES)


def houses(experiment: Experiment) -> Rows:
    """The moves that a whole run makes each second, among six houses and among 2,000."""
    if not experiment.data:
        return
    few = wo.load_scenario(project(experiment, "village"))
    rng = np.random.default_rng(1)
    # The further houses stand too far off to bind, so that both runs solve the same problem.
    about = np.vstack([few.noise.houses, around(few, 1994, 3000, rng)])
    many = few.replace(noise=wo.Noise(about, few.noise.sound_power_db))
    for seed in SEEDS:
        runs = [run(one, seconds=experiment.seconds(5), seed=seed) for one in (few, many)]
        rates = [result.evaluations / result.seconds for result in runs]
        yield {"six": rates[0], "two_thousand": rates[1], "ratio": rates[1] / rates[0]}


def large_map(experiment: Experiment) -> Rows:
    """Reading a map of 1,000 × 1,000 nodes in a fresh process, and the size of a run on it."""
    if experiment.quick:
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in "scenario.yaml", "houses.csv":
            (folder / file).write_text((INVENTED / file).read_text())
        write_wrg(folder / "wind.wrg", (-20_000, -20_000), (1000, 1000), 50)
        command = [sys.executable, "-c", READING, folder, folder / "run"]
        seconds, gigabytes = map(float, subprocess.check_output(command).split())
        sizes = [
            sum(f.stat().st_size for f in folder.glob(some)) / 1e6 for some in ("*.wrg", "run/**/*")
        ]
    yield {"file_mb": sizes[0], "seconds": seconds, "peak_gb": gigabytes, "run_folder_mb": sizes[1]}


def invented(experiment: Experiment) -> Rows:
    """Energy against noise for problems/onshore, and the layout at its knee."""
    options = {"objectives": "aep,noise", "turbines": experiment.size(12, 3)}
    # On a busy machine, a quick trial's seconds may not be enough to keep the noise limit.
    budget = experiment.size({"seconds": experiment.seconds(60)}, {"evaluations": 30_000})
    result = run(INVENTED, seed=1, workers=None, **budget, **options)
    chosen = result.knee()
    figure, (left, right) = panels(1, 2, MAP_INCHES)
    result.plot_front(left, chosen=chosen)
    wo.plots.plot_layout(chosen, right, numbers=False)
    experiment.save("invented", figure)
    yield from result.front.drop(columns="layout").to_dict("records")


if __name__ == "__main__":
    main(
        "onshore", __doc__, [reference, ridge, village, counts, speed, houses, large_map, invented]
    )
