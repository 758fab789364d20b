"""Horns Rev 1 inside its as-built outline, scored by PyWake; and reading a long time series."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import Experiment, Rows, main, panels, run
from others import HORNS_REV, pywake_aep_gwh
from scipy.spatial.distance import pdist

import windopt as wo


def horns_rev(experiment: Experiment) -> tuple[wo.Scenario, wo.Evaluation]:
    """Return the scenario, in which turbines keep 4 D apart, and the farm as it was built."""
    scenario = wo.load_scenario(HORNS_REV).replace(direction_step_deg=experiment.size(None, 30))
    return scenario, scenario.evaluate(wo.read_layout(HORNS_REV / "as-built.csv"))


def search(
    experiment: Experiment, scenario: wo.Scenario, start: wo.Evaluation | None = None
) -> wo.Result:
    """Search for two minutes on all cores."""
    return run(scenario, seconds=experiment.seconds(120), seed=1, workers=None, start=start)


def scores(experiment: Experiment, farm: wo.Evaluation, seconds: float) -> dict[str, float]:
    """PyWake scores at 1° steps offset by 0.5°, and at 0.5° steps that no search saw."""
    finer = farm.scenario.replace(direction_step_deg=experiment.size(0.5, 15))
    return {
        "seconds": seconds,
        "aep_gwh": farm.aep_gwh,
        "pywake_gwh": pywake_aep_gwh(farm.scenario, farm.xy),
        "pywake_finer_gwh": pywake_aep_gwh(finer, farm.xy),
    }


def layout(experiment: Experiment) -> Rows:
    """The built farm beside the best layout at a least spacing of 4 D."""
    scenario, built = horns_rev(experiment)
    result = search(experiment, scenario)
    figure, axes = panels(1, 2)
    found = [("as built", built, 0.0), ("auto", result.best(), result.seconds)]
    for ax, (name, farm, seconds) in zip(axes, found, strict=True):
        wo.plots.plot_layout(farm, ax)
        yield {"layout": name, **scores(experiment, farm, seconds)}
    experiment.save("layouts", figure)


def spacing(experiment: Experiment) -> Rows:
    """The gain over the built farm at a least spacing of 4 D, of 6 D, and of the farm's own.

    The row for 4 D is taken from the table of `layout`, if that part has been run. The others
    start from the built layout, as few other layouts of 80 turbines keep so wide a spacing.
    """
    scenario, built = horns_rev(experiment)
    diameter_m = scenario.turbine.diameter_m
    built_gwh = pywake_aep_gwh(scenario, built.xy)
    table = experiment.out / "layout.csv"
    known = pd.read_csv(table, index_col="layout").to_dict("index") if table.exists() else {}
    for spacing_m in 4 * diameter_m, 6 * diameter_m, float(pdist(built.xy).min()):
        if spacing_m == scenario.site.min_spacing_m and "auto" in known:
            row = known["auto"]
        else:
            site = scenario.site.replace(min_spacing_m=spacing_m)
            result = search(experiment, scenario.replace(site=site), built)
            row = scores(experiment, result.best(), result.seconds)
        gain = 100 * (row["pywake_gwh"] / built_gwh - 1)
        yield {"spacing_d": spacing_m / diameter_m, **row, "percent_over_built": gain}


def front(experiment: Experiment) -> Rows:
    """Energy against LCOE for 40 to 100 turbines."""
    result = run(
        HORNS_REV,
        turbines=experiment.size((40, 100), (8, 10)),
        seconds=experiment.seconds(120),
        seed=1,
        workers=None,
    )
    figure, (left, right) = panels(1, 2)
    result.plot_front(left, chosen=result.best("lcoe"))
    result.best("lcoe").plot(right)
    experiment.save("front", figure)
    yield from result.front.drop(columns="layout").to_dict("records")


def series(experiment: Experiment) -> Rows:
    """Twenty years of ten-minute records."""
    rng = np.random.default_rng(1)
    count = experiment.size(20 * 52_596, 1000)
    table = {"Timestamp": pd.date_range("2000", periods=count, freq="10min")}
    table |= {
        "WS (m/s)": (9 * rng.weibull(2, count)).round(2),
        "WD": rng.uniform(0, 360, count).round(1),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mast.csv")
        pd.DataFrame(table).to_csv(path, index=False)
        began = time.perf_counter()
        wo.read_wind(path)
        yield {"records": count, "seconds": time.perf_counter() - began}


if __name__ == "__main__":
    main("own_site", __doc__, [layout, spacing, front, series])
