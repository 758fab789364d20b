"""The report's table of houses, with the sound level at each."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from windopt.model.parts import ScenarioParts
from windopt.model.summary.noise import SCREENING
from windopt.runs.layout import ResultLayout

MOST_LEVELS = 400_000  # houses × layouts; beyond it, only the recommended layout lists them all
FEW_HOUSES = 200  # the others then list so many


def houses(scenario: ScenarioParts) -> dict[str, Any] | None:
    """Return what is the same for every layout: each house's name, position and limit."""
    noise = scenario.noise
    if noise is None:
        return None
    x, y = (
        [f"{value:.{6 if scenario.lonlat else 0}f}" for value in axis]
        for axis in scenario.in_file_crs(noise.houses).T
    )
    limits = [limit if limit < np.inf else None for limit in scenario.acoustics.limits_db.tolist()]
    axes = ("x", "y") if scenario.user_crs else ("East (m)", "North (m)")
    return {
        "axes": ("Longitude", "Latitude") if scenario.lonlat else axes,
        "rows": list(zip(map(noise.label, range(len(x))), x, y, limits, strict=True)),
        "text": "The margin is the limit less the level, and the least comes first. " + SCREENING,
    }


def levels(layout: ResultLayout, layouts: int) -> dict[str, Any]:
    """Return for each house its number, its level and the metres to the nearest new turbine.

    `layouts` is the number of layouts whose houses the page lists in this way.
    """
    noise = layout.scenario.noise
    if noise is None:
        return {}
    levels_db = layout.house_noise_db
    limits_db = layout.scenario.acoustics.limits_db
    order = np.lexsort([-levels_db, limits_db - levels_db])
    if layouts * len(order) > MOST_LEVELS:
        order = order[:FEW_HOUSES]
    nearest_m = KDTree(layout.xy).query(noise.houses[order])[0].round().astype(int)
    columns = order.tolist(), levels_db[order].round(2).tolist(), nearest_m.tolist()
    return {"levels": list(zip(*columns, strict=True))}
