"""Objectives and constraints of a user's own, and how well a budget in seconds is kept.

The village needs --data, with its files in projects/village/.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
import yaml
from common import ROOT, Experiment, Rows, main, panels, run
from scipy.spatial import ConvexHull

import windopt as wo

Function = Callable[[wo.Evaluation], float]

SHRUNK_RADII_M = (900, 1100, 1400, 1650)  # the site of iea37-36 has 2,000 m

# For each octave from 63 Hz to 8 kHz: sound power in dB(A), and the air's absorption in dB/km.
SOUND_POWER = np.array([86, 93, 97, 99, 99.5, 97, 91, 78])
ABSORPTION = np.array([0.1213, 0.4063, 1.0380, 1.9242, 3.6576, 9.7015, 33.058, 118.38])


def seeds(experiment: Experiment) -> range:
    """Return the seeds of a part."""
    return range(1, experiment.size(3, 1) + 1)


def shrunk_by_hand(experiment: Experiment) -> dict[str, list[float]]:
    """Return the areas and energies that short runs on four smaller circles reach."""
    scenario = wo.load_scenario("iea37-36")
    layouts = []
    for radius_m in SHRUNK_RADII_M:
        site = wo.Site.circle(radius_m, min_spacing_m=scenario.site.min_spacing_m)
        options = {"seconds": experiment.seconds(5), "seed": 1, "workers": None}
        layouts.append(run(scenario.replace(site=site), **options).best())
    return {name: [getattr(one, name) for one in layouts] for name in ("area_km2", "aep_gwh")}


def area(experiment: Experiment) -> Rows:
    """Energy against the hull's area on iea37-36, as a user's function and as the built-in."""
    land = wo.Objective("area_km2", lambda layout: ConvexHull(layout.xy).volume / 1e6)
    figure, axes = panels(1, 3)
    by_hand = shrunk_by_hand(experiment)
    for name, objective in ("function", land), ("built-in", "area"):
        for seed in seeds(experiment):
            options = {"seconds": experiment.seconds(60), "seed": seed, "workers": None}
            result = run("iea37-36", objectives=["aep", objective], **options)
            front = result.front[["area_km2", "aep_gwh"]].sort_values("area_km2")
            found_gwh = np.interp(by_hand["area_km2"], front["area_km2"], front["aep_gwh"], left=0)
            pairs = zip(by_hand["area_km2"], found_gwh / by_hand["aep_gwh"], strict=True)
            shares = {f"share_at_{km2:.2f}": share for km2, share in pairs}
            gap = (front.diff().max() / (front.max() - front.min())).max()
            yield {"area": name, "seed": seed, "points": len(front), "widest_gap": gap, **shares}
    wo.plots.plot_front(result, axes[0], knee=False, published={"Circles shrunk by hand": by_hand})
    for ax, share in zip(axes[1:], (0.2, 0.6), strict=True):
        result.best(at_most={"area": front["area_km2"].quantile(share)}).plot(ax)
    experiment.save("area", figure)


def loudest_house(houses: np.ndarray, ground: float = 0.5, ear_m: float = 4.0) -> Function:
    """Return the level at the loudest house in dB(A), by ISO 9613-2, in plain NumPy."""

    def ground_db(h: float, z: np.ndarray) -> np.ndarray:
        far = 1 - np.exp(-z / 50)
        terms = np.full((*z.shape, 8), 1.5)
        terms[..., 0] = 0
        terms[..., 1] += 3 * far * np.exp(-0.12 * (h - 5) ** 2)
        terms[..., 1] += 5.7 * np.exp(-0.09 * h**2) * (1 - np.exp(-2.8e-6 * z**2))
        terms[..., 2:5] += (
            far[..., None] * [8.6, 14, 5] * np.exp(-np.array([0.09, 0.46, 0.9]) * h**2)
        )
        return ground * terms - 1.5

    def level(layout: wo.Evaluation) -> float:
        hub_m = layout.scenario.turbine.hub_height_m
        z = np.linalg.norm(layout.xy[:, None] - houses, axis=2).clip(1)
        d = np.hypot(z, hub_m - ear_m)[..., None]
        by_octave = np.append(1, np.full(7, 1 - ground))
        middle = -3 * (1 - 30 * (hub_m + ear_m) / z).clip(0)[..., None] * by_octave
        lost = 20 * np.log10(d) + 11 + ABSORPTION * d / 1000 + middle
        levels = SOUND_POWER - lost - ground_db(hub_m, z) - ground_db(ear_m, z)
        return 10 * np.log10((10 ** (levels / 10)).sum(axis=(0, 2)).max())

    return level


def village(folder: Path) -> tuple[wo.Scenario, Function]:
    """Return the village with no noise model of its own, and its noise as a function."""
    keys = yaml.safe_load((folder / "scenario.yaml").read_text())
    keys = {key: keys[key] for key in keys if key not in ("noise", "at_most")}
    with tempfile.TemporaryDirectory() as other:
        path = Path(other, "village.yaml")
        path.write_text(yaml.safe_dump(keys | {"wind": str(folder.resolve() / "wind.csv")}))
        return wo.load_scenario(path), loudest_house(pd.read_csv(folder / "houses.csv").to_numpy())


def noise(experiment: Experiment) -> Rows:
    """Twelve turbines among six houses, with noise as a user's constraint."""
    if not experiment.data:
        return
    for seed in seeds(experiment):
        scenario, level = village(experiment.data / "projects" / "village")
        quiet = wo.Constraint("noise_db", level, at_most=40)
        options = {"seconds": experiment.seconds(30), "seed": seed, "workers": None}
        best = run(scenario, constraints=quiet, **options).best()
        yield {"seed": seed, "aep_gwh": best.aep_gwh, "noise_db": level(best)}


def limit_cases(experiment: Experiment) -> dict[str, tuple[wo.Constraint, shapely.Geometry | None]]:
    """Return limits on iea37-36. Two amount to ground that can be excluded by hand."""
    eye = np.array([0, -4000])
    slope = np.tan(np.radians(17.5))

    def view_deg(layout: wo.Evaluation) -> float:
        return np.ptp(np.degrees(np.arctan2(*(layout.xy - eye).T)))

    def in_corridor(layout: wo.Evaluation) -> float:
        return (np.abs(layout.xy[:, 0] - 500) < 400).sum()

    def fewest_on_a_farm(layout: wo.Evaluation) -> float:
        return np.bincount(np.digitize(layout.xy[:, 0], [-1400, -700]), minlength=3).min()

    wedge = shapely.Polygon([eye, (-7000 * slope, 3000), (7000 * slope, 3000)])
    around = shapely.box(-2500, -2500, 2500, 2500)
    corridor = shapely.box(100, -2500, 900, 2500)
    # A quick trial is too short to meet the real limits.
    widest, most, fewest = experiment.size((35, 0, 9), (180, 36, 0))
    return {
        "view": (wo.Constraint("view_deg", view_deg, at_most=widest), around - wedge),
        "corridor": (wo.Constraint("in_corridor", in_corridor, at_most=most), corridor),
        "landowners": (wo.Constraint("fewest_on_a_farm", fewest_on_a_farm, at_least=fewest), None),
    }


def limits(experiment: Experiment) -> Rows:
    """A view, a corridor and landowners as functions, beside the same rule as an exclusion."""
    scenario = wo.load_scenario("iea37-36")
    seconds = experiment.seconds(20)
    figure, axes = panels(1, 3)

    def median_run(site: wo.Scenario, seconds: float, **options: Any) -> wo.Evaluation:
        found = [
            run(site, seconds=seconds, seed=s, workers=None, **options) for s in seeds(experiment)
        ]
        return sorted((result.best() for result in found), key=lambda e: e.aep_gwh)[len(found) // 2]

    for ax, (name, (rule, excluded)) in zip(axes, limit_cases(experiment).items(), strict=True):
        best = median_run(scenario, seconds, constraints=rule)
        row = {"limit": name, "seconds": seconds, "aep_gwh": best.aep_gwh}
        if excluded is not None:
            site = wo.Site.circle(2000, min_spacing_m=260, exclusions=excluded)
            by_hand = median_run(scenario.replace(site=site), seconds / 4)
            row["as_an_exclusion_gwh"] = by_hand.aep_gwh
        wo.plots.plot_layout(best, ax).set_title(rule.describe())
        yield row
    experiment.save("limits", figure)


def write_large_farm(folder: Path) -> str:
    """Write an invented scenario with 500 turbines and routed cables, and return its path."""
    offshore = ROOT / "problems" / "offshore"
    keys = yaml.safe_load((offshore / "scenario.yaml").read_text())
    keys["wind"]["file"] = str(offshore / "wind.csv")
    keys["site"] = {
        "boundary": (4 * np.array(keys["site"]["boundary"])).tolist(),
        "min_spacing": "4D",
        "exclusions": [{"points": [[12_000, 10_000]], "setback": 1500}],
        "substation": [20_000, 12_000],
    }
    path = folder / "large.yaml"
    path.write_text(yaml.safe_dump(keys | {"cost": {"model": "lcoe"}, "turbines": 500}))
    return str(path)


def deadline(experiment: Experiment) -> Rows:
    """The whole command's time, from its start to its end, for --seconds 10."""
    with tempfile.TemporaryDirectory() as folder:
        yield from timed_commands(experiment, write_large_farm(Path(folder)))


def timed_commands(experiment: Experiment, large: str) -> Rows:
    """Time each case of `deadline`. `large` is the path of the largest scenario."""
    horns_rev = str(ROOT / "problems" / "horns-rev-1")
    cases = {
        "Horns Rev 1, 40 to 100": [horns_rev, "--turbines", "40:100"],
        "Horns Rev 1, 100 to 200": [horns_rev, "--turbines", "100:200"],
        "the same by nsga2": [horns_rev, "--turbines", "100:200", "--algorithm", "nsga2"],
        "wagner-200": ["wagner-200"],
        "mosetti-b": ["mosetti-b"],
        "500 with cables": [large],
        "500 with cables by nsga2": [large, "--algorithm", "nsga2"],
        "400 to 500 with cables by nsga2": [
            large,
            *("--turbines", "400:500", "--objectives", "aep,lcoe", "--algorithm", "nsga2"),
        ],
    }
    for name, arguments in experiment.size(cases, {}).items():
        seconds = []
        layouts = []
        for seed in seeds(experiment):
            with tempfile.TemporaryDirectory() as folder:
                line = [*arguments, "--seconds", "10", "--seed", str(seed), "--out", folder]
                began = time.perf_counter()
                command = [sys.executable, "-m", "windopt", "optimize", *line]
                subprocess.run(command, check=True, capture_output=True)
                seconds.append(time.perf_counter() - began)
                layouts.append(len(wo.load_result(folder)))
        times = {"median_s": np.median(seconds), "longest_s": max(seconds)}
        yield {"case": name, **times, "layouts": np.median(layouts)}


if __name__ == "__main__":
    main("own_problem", __doc__, [area, noise, limits, deadline])
