"""Horns Rev 1 inside its as-built outline, scored by PyWake; and reading a long time series."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import Experiment, Rows, main, panels, run
from others import HORNS_REV, pywake_aep_gwh

import windopt as wo


def layout(experiment: Experiment) -> Rows:
    """PyWake scores at 1° steps offset by 0.5°, and at 0.5° steps that no search saw."""
    scenario = wo.load_scenario(HORNS_REV).replace(direction_step_deg=experiment.size(None, 30))
    finer = scenario.replace(direction_step_deg=experiment.size(0.5, 15))
    result = run(scenario, seconds=experiment.seconds(120), seed=1, workers=None)
    figure, axes = panels(1, 2)
    found = {
        "as built": scenario.evaluate(wo.read_layout(HORNS_REV / "as-built.csv")),
        "auto": result.best(),
    }
    for ax, (name, farm) in zip(axes, found.items(), strict=True):
        wo.plots.plot_layout(farm, ax)
        pywake = {
            "pywake_gwh": pywake_aep_gwh(scenario, farm.xy),
            "pywake_finer_gwh": pywake_aep_gwh(finer, farm.xy),
        }
        yield {
            "layout": name,
            "seconds": result.seconds * (name == "auto"),
            "aep_gwh": farm.aep_gwh,
            **pywake,
        }
    experiment.save("layouts", figure)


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
    result.plot_front(left)
    result.best("lcoe").plot(right)
    experiment.save("front", figure)
    yield from result.front.drop(columns="layout").to_dict("records")


def series(experiment: Experiment) -> Rows:
    """Twenty years of ten-minute records."""
    rng, count = np.random.default_rng(1), experiment.size(20 * 52_596, 1000)
    table = {"Timestamp": pd.date_range("2000", periods=count, freq="10min")}
    table |= {
        "WS (m/s)": (9 * rng.weibull(2, count)).round(2),
        "WD": rng.uniform(0, 360, count).round(1),
    }
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(table).to_csv(path := Path(folder, "mast.csv"), index=False)
        began = time.perf_counter()
        wo.read_wind(path)
        yield {"records": count, "seconds": time.perf_counter() - began}


if __name__ == "__main__":
    main("own_site", __doc__, [layout, front, series])
