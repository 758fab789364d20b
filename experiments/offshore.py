"""The IEA Wind 740-10-MW and 2200-22-MW reference plants, and an invented project at sea.

All parts but `invented` need the plants' scenario files in projects/ of the --data folder.
"""

from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import ROOT, Experiment, Rows, best_time, main, panels, run
from networks import faults
from others import bins, pywake_aep_gwh, pywake_model

import windopt as wo
from windopt.model.cables.optiwindnet import routed_by_optiwindnet

SEEDS = (1, 2, 3)
MAP_INCHES = 7.5  # high enough for a map above its legend of depths and cables
ZONES = ("north", "mid", "south")
# The published networks at the scenarios' prices, in millions.
PUBLISHED_CABLES = {
    "regular": 70.03,
    "irregular": 75.28,
    "north": 31.502,
    "mid": 29.67,
    "south": 39.876,
}


def plant(
    experiment: Experiment, file: str, *layouts: str
) -> tuple[wo.Scenario, list[wo.Evaluation]]:
    """Return a plant's scenario and its published layouts."""
    assert experiment.data
    path = experiment.data / "projects" / file
    scenario = wo.load_scenario(path)
    files = [path.with_name(f"{name}.csv") for name in layouts]
    return scenario, [scenario.evaluate(wo.read_layout(one, scenario)) for one in files]


def scored(experiment: Experiment, name: str, layout: wo.Evaluation) -> dict[str, Any]:
    """Keep a layout, and score it by windopt, by PyWake and by optiwindnet's HGS router in 2 s."""
    experiment.keep(name, layout)
    router = layout.scenario.wiring.router
    site = router.ground, router.substations, router.cables
    row = {
        "layout": name,
        "aep_gwh": layout.aep_gwh,
        "pywake_gwh": pywake_aep_gwh(layout.scenario, layout.xy),
        "cable_millions": layout.cable_cost / 1e6,
        "feasible": layout.feasible,
        "network_faults": len(faults(layout.network, layout.xy, *site[1:], site[0])),
    }
    if find_spec("optiwindnet"):
        row["optiwindnet_millions"] = routed_by_optiwindnet(*site, layout.xy, 2).cost / 1e6
    return row


def reference(experiment: Experiment) -> Rows:
    """Our metrics for the published layouts, beside the reference values."""
    if not experiment.data:
        return
    table = pd.read_csv(experiment.data / "projects/expected.csv")
    for case in table[table["scenario"].str.startswith("iea-")].itertuples():
        _, (layout,) = plant(experiment, case.scenario, Path(case.layout).stem)
        value = getattr(layout, case.quantity)
        row = {"layout": case.layout, "figure": case.quantity, "reference": case.value}
        yield row | {"windopt": value, "difference": value / case.value - 1}


def iea740(experiment: Experiment) -> Rows:
    """Energy against cable cost. Each row is the cheapest layout that beats both plants' energy."""
    if not experiment.data:
        return
    scenario, published = plant(experiment, "iea-740/scenario.yaml", "regular", "irregular")
    points = {}
    for name, layout in zip(("regular", "irregular"), published, strict=True):
        yield scored(experiment, f"740-{name}", layout)
        points[f"Published, {name}"] = {
            "aep_gwh": layout.aep_gwh,
            "cable_cost": 1e6 * PUBLISHED_CABLES[name],
        }
    figure, (left, right) = panels(1, 2, MAP_INCHES)
    for seed in SEEDS:
        result = run(scenario, seconds=experiment.seconds(300), seed=seed, workers=None)
        enough = min(published[1].aep_gwh, result.best("aep").aep_gwh)
        winner = result.best("cable_cost", at_least={"aep": enough})
        most = {"seconds": result.seconds, "most_gwh": result.best("aep").aep_gwh}
        yield scored(experiment, f"740-seed{seed}", winner) | most
    wo.plots.plot_front(result, left, chosen=winner, published=points).set(
        xlim=(5e7, 8e7), ylim=(3330, 3445)
    )
    wo.plots.plot_layout(winner, right, numbers=False)
    experiment.save("iea740", figure)


def lattice(experiment: Experiment) -> Rows:
    """The same plant in regular rows. Each row is the end of the front with the most energy."""
    if not experiment.data:
        return
    scenario, (regular,) = plant(experiment, "iea-740/scenario.yaml", "regular")
    figure, (left, right) = panels(1, 2, MAP_INCHES)
    for seed in SEEDS:
        budget = {"seconds": experiment.seconds(60), "seed": seed, "workers": None}
        result = run(scenario, encoding="lattice", **budget)
        best = result.best("aep")
        rows = (
            result.front.filter(regex="^(row|column)_").iloc[result.layouts.index(best)].to_dict()
        )
        finer = {"seconds": result.seconds, "aep_fine_gwh": best.aep_fine_gwh}
        yield scored(experiment, f"740-lattice-seed{seed}", best) | finer | rows
    point = {"aep_gwh": regular.aep_gwh, "cable_cost": 1e6 * PUBLISHED_CABLES["regular"]}
    wo.plots.plot_front(result, left, chosen=best, published={"Published, regular": point})
    wo.plots.plot_layout(best, right, numbers=False)
    experiment.save("lattice", figure)


def iea2200(experiment: Experiment) -> Rows:
    """Each zone's LCOE beside the published layout's, with its own cables and with ours."""
    if not experiment.data:
        return
    figure, axes = panels(1, 3, MAP_INCHES)
    for zone, ax in zip(ZONES, axes, strict=True):
        scenario, (published,) = plant(experiment, f"iea-2200/{zone}.yaml", zone)
        as_built = published.given(network_cost=1e6 * PUBLISHED_CABLES[zone]).lcoe
        for seed in SEEDS:
            result = run(scenario, seconds=experiment.seconds(600), seed=seed, workers=None)
            best = result.best()
            yield scored(experiment, f"2200-{zone}-seed{seed}", best) | {
                "seconds": result.seconds,
                "lcoe": best.lcoe,
                "percent_over_published": 100 * (best.lcoe / as_built - 1),
                "percent_over_rerouted": 100 * (best.lcoe / published.lcoe - 1),
            }
        wo.plots.plot_layout(best, ax, numbers=False, spacing=False)
    experiment.save("iea2200", figure)


def speed(experiment: Experiment) -> Rows:
    """One layout of the north zone under TurbOPark, beside PyWake, on one thread each."""
    if not experiment.data:
        return
    scenario, (layout,) = plant(experiment, "iea-2200/north.yaml", "north")
    directions, speeds, _ = bins(scenario)
    everyone = np.vstack([layout.xy, scenario.fixed])
    theirs = partial(pywake_model(scenario).aep, *everyone.T, wd=directions, ws=speeds)
    ours_s = best_time(partial(scenario.evaluate, layout.xy))
    theirs_s = best_time(theirs, 0)
    yield {"ours_ms": 1e3 * ours_s, "pywake_ms": 1e3 * theirs_s, "ratio": theirs_s / ours_s}


def invented(experiment: Experiment) -> Rows:
    """Energy against LCOE for problems/offshore, with 20 to 50 turbines."""
    scenario = wo.load_scenario(ROOT / "problems/offshore")
    options = {"turbines": experiment.size((20, 50), (4, 5)), "objectives": "aep,lcoe"}
    result = run(scenario, seconds=experiment.seconds(60), seed=1, workers=None, **options)
    figure, (left, right) = panels(1, 2, MAP_INCHES)
    result.plot_front(left, chosen=result.recommended())
    wo.plots.plot_layout(result.recommended(), right, numbers=False, spacing=False)
    experiment.save("invented", figure)
    yield from result.front.drop(columns="layout").to_dict("records")


if __name__ == "__main__":
    main("offshore", __doc__, [reference, iea740, lattice, iea2200, speed, invented])
