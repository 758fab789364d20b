"""Browning (2025): her settings against the true front, and the items that she left open."""

import time

import moocore
import numpy as np
from common import Experiment, Rows, main, panels, run
from others import pywake_aep_gwh

import windopt as wo
from windopt.algorithms import exact_front

SETTINGS = [(50, 10), (100, 10), (200, 20), (50, 30)]  # population, generations
METHODS = ("browning-nsga2", "browning-spea2", "nsga2", "spea2")
COUNTS = (30, 60)
REFERENCE = (0, 61)  # no power, and one turbine too many


def hypervolume(layouts: list[wo.Evaluation]) -> float:
    """Return the area that a front dominates."""
    return moocore.hypervolume([(-e.power_kw, e.n_turbines) for e in layouts], ref=REFERENCE)


def settings(experiment: Experiment) -> Rows:
    """Her operators and ours, as a share of the true front's hypervolume."""
    truth = exact_front("mosetti-a")[COUNTS[0] - 1 : COUNTS[1]]
    seeds = experiment.size(3, 1)
    figure, (fronts, progress, *sites) = panels(2, 2)
    fronts.plot(
        [e.n_turbines for e in truth], [e.power_kw for e in truth], "k-", label="True front"
    )
    for population, generations in experiment.size(SETTINGS, [(8, 2)]):
        for method in METHODS:
            began = time.process_time()
            budget = {"population": population, "generations": generations}
            results = [
                run("mosetti-a", turbines=COUNTS, algorithm=method, seed=s, **budget)
                for s in range(seeds)
            ]
            share = np.median([hypervolume(r.layouts) for r in results]) / hypervolume(truth)
            cost = {
                "evaluations": results[0].evaluations,
                "cpu_seconds": (time.process_time() - began) / seeds,
            }
            yield {"method": method, **budget, "seeds": seeds, "hypervolume_share": share, **cost}
            if population in (200, 8):
                first = results[0]
                fronts.plot(first.front["n_turbines"], first.front["power_kw"], ".", label=method)
                steps = [moocore.hypervolume(s["F"], ref=REFERENCE) for s in first.snapshots]
                progress.plot(first.history["generation"], np.divide(steps, hypervolume(truth)))
                if sites:
                    ax = first.best("cost_per_power").plot(sites.pop(0))
                    ax.set_title(f"{method}: least cost per kW")
    fronts.set(xlabel="Turbines", ylabel="Mean power (kW)")
    progress.set(xlabel="Generation", ylabel="Share of the true front's hypervolume")
    fronts.legend()
    experiment.save("fronts", figure)


def open_items(experiment: Experiment) -> Rows:
    """Sections 7.1 to 7.4: a larger grid, more winds, rotor overlap, and PyWake."""
    plain = wo.load_scenario("mosetti-a")
    overlap = plain.replace(
        turbine=wo.read_turbine("v80", diameter_m=40), wake=wo.JensenWake(k=0.0944)
    )
    overlap = overlap.replace(
        turbine=overlap.turbine.replace(power_kw=overlap.turbine.power_kw / 4)
    )
    cases = {
        "her grid": plain,
        "100 x 100 grid": plain.replace(
            site=wo.Site.rectangle(20_000, 20_000, min_spacing_m=200),
            candidates=np.mgrid[100:20_000:200, 100:20_000:200].reshape(2, -1).T,
        ),
        "36 directions, 3 speeds": wo.load_scenario("mosetti-c"),
        "rotor overlap": plain.replace(wake=overlap.wake),
        "rotor overlap, thrust curve": overlap.replace(
            wind=wo.WindRose(range(0, 360, 10), 9, [1 / 36] * 36)
        ),
    }
    for name, scenario in cases.items():
        budget = experiment.size(
            {"population": 200, "generations": 20}, {"population": 4, "generations": 2}
        )
        result = run(scenario, turbines=COUNTS, algorithm="browning-nsga2", seed=1, **budget)
        best = result.best("cost_per_power")
        row = {
            "case": name,
            "seeds": 1,
            "turbines": best.n_turbines,
            "efficiency": best.efficiency,
            "aep_gwh": best.aep_gwh,
        }
        if "curve" in name:
            row["pywake_aep_gwh"] = pywake_aep_gwh(scenario, best.xy)
        yield row


if __name__ == "__main__":
    main("browning", __doc__, [settings, open_items])
