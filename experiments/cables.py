"""Cable networks: our router's cost and time, beside optiwindnet's HGS router given 2 s."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import yaml
from common import Experiment, Rows, best_time, main

from windopt.model.cables.optiwindnet import routed_by_optiwindnet
from windopt.model.cables.router import Router
from windopt.model.cables.types import Cable
from windopt.model.cables.wiring import routing_effort

PUBLISHED = {
    "iea-740/regular": "scenario",
    "iea-740/irregular": "scenario",
    "iea-2200/north": "north",
    "iea-2200/mid": "mid",
    "iea-2200/south": "south",
}
RANDOM_PER_PLANT = 4
SPACING_M = 500
Case = tuple[str, Any, Any, list[Cable], np.ndarray]  # name, ground, substations, cables, layout


def scattered(ground: Any, n: int, seed: int) -> np.ndarray:
    """Return a random layout that keeps its spacing."""
    rng = np.random.default_rng(seed)
    xy = np.empty((0, 2))
    while len(xy) < n:
        point = rng.uniform(ground.bounds[:2], ground.bounds[2:])
        if shapely.contains_xy(ground, *point) and (np.hypot(*(xy - point).T) > SPACING_M).all():
            xy = np.vstack([xy, point])
    return xy


def cases(data: Path | None) -> Iterator[Case]:
    """Yield each published layout and random ones on its site. Without data, invent a site."""
    if data is None:
        ground = shapely.box(0, 0, 9000, 7000) - shapely.box(3000, 2000, 4500, 4000)
        cables = [Cable(3, 370), Cable(5, 430), Cable(7, 740)]
        yield "invented", ground, [(5000, 3000)], cables, scattered(ground, 30, 0)
        return
    for plant, (name, scenario) in enumerate(PUBLISHED.items()):
        layout = data / "projects" / f"{name}.csv"
        keys = yaml.safe_load(layout.with_name(f"{scenario}.yaml").read_text())
        ground = shapely.Polygon(keys["site"]["boundary"])
        site = ground, [keys["site"]["substation"]], [Cable(**cable) for cable in keys["cables"]]
        xy = np.loadtxt(layout, delimiter=",", skiprows=1)
        yield name, *site, xy
        for seed in range(plant * RANDOM_PER_PLANT, (plant + 1) * RANDOM_PER_PLANT):
            yield f"random {seed}", *site, scattered(ground, len(xy), seed)


def costs(experiment: Experiment) -> Rows:
    """HGS minimises length, and its network then gets the cheapest types that carry the loads."""
    return compared(experiment, cases(experiment.data))


def lengths(experiment: Experiment) -> Rows:
    """With only the largest type of cable, both routers minimise length."""
    return compared(
        experiment,
        (
            (name, ground, substations, [max(cables, key=lambda one: one.turbines)], xy)
            for name, ground, substations, cables, xy in cases(experiment.data)
        ),
    )


def compared(experiment: Experiment, chosen: Iterator[Case]) -> Rows:
    """Route each case with both routers."""
    for name, *site, xy in list(chosen)[: experiment.size(None, 1)]:
        router = Router(*site)
        effort = routing_effort(len(xy))
        ours = router.route(xy, effort)
        row = {
            "layout": name,
            "turbines": len(xy),
            "stranded": len(ours.stranded),
            "ours_ms": 1e3 * best_time(partial(router.route, xy, effort), 0.1),
            "ours_km": ours.length_m.sum() / 1e3,
            "ours_meur": ours.cost / 1e6,
            "effort_30_meur": router.route(xy, effort=30).cost / 1e6,
        }
        if find_spec("optiwindnet"):
            theirs = routed_by_optiwindnet(*site, xy, experiment.seconds(2))
            row["hgs_km"] = theirs.length_m.sum() / 1e3
            row["hgs_meur"] = theirs.cost / 1e6
            row["percent"] = 100 * (ours.cost / theirs.cost - 1)
        yield row


if __name__ == "__main__":
    main("cables", __doc__, [costs, lengths])
