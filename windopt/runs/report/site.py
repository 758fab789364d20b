"""The report's map, and its table of turbines."""

from typing import Any

import numpy as np
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.io.gis.geometry import AREA, LINE, POINT
from windopt.io.site.layouts import as_csv, layout_columns
from windopt.model.common.projection import LONLAT, convert
from windopt.model.economics.costs import HOURS_PER_YEAR
from windopt.model.parts import ScenarioParts
from windopt.plots.maps.layers import (
    MOST_CANDIDATES,
    MapLayers,
    cable_lines,
    lines,
    outlines,
    usual_gap_m,
)
from windopt.plots.maps.noise import noise_contours
from windopt.runs.front import Front
from windopt.runs.layout import ResultLayout

# For each column of the CSV that the page's table shows: its heading, and its decimal places.
_SHOWN = {
    "turbine": ("No.", 0),
    "x": ("x", 0),
    "y": ("y", 0),
    "longitude": ("Longitude", 6),
    "latitude": ("Latitude", 6),
    "depth_m": ("Depth (m)", 1),
    "mean_speed_ms": ("Mean wind (m/s)", 2),
    "efficiency_percent": ("Efficiency (%)", 1),
    "net_gwh": ("Net energy (GWh)", 2),
}


def site_map(result: Front, layers: MapLayers) -> dict[str, Any]:
    """Return the layers of the map, in the scenario's metres."""
    scenario = result.scenario
    nothing = shapely.GeometryCollection()
    candidates = np.empty((0, 2)) if scenario.candidates is None else scenario.candidates
    text = "A turbine's efficiency is its energy as a share of what it would yield in no wakes."
    if scenario.wind_map:
        text += " The shading is the mean wind speed at the hub, without wakes."
    if scenario.noise and len(scenario.noise.houses) > len(layers.houses):
        off_the_map = len(scenario.noise.houses) - len(layers.houses)
        text += f" Houses that lie off the map: {off_the_map:,}."
    if len(scenario.fixed) > len(layers.fixed):
        off_the_map = len(scenario.fixed) - len(layers.fixed)
        text += f" Existing turbines that lie off the map: {off_the_map:,}."
    if len(candidates) > MOST_CANDIDATES:
        text += f" The {len(candidates):,} candidate positions are too many to draw."
        candidates = candidates[:0]
    return {
        "bounds": layers.bounds,
        "boundary": _rounded(outlines(layers.boundary)),
        "inside": None if layers.inside is None else _rounded(outlines(layers.inside)),
        "setbacks": _rounded(outlines(layers.setbacks)),
        "areas": _rounded(outlines(layers.excluded.get(AREA, nothing))),
        "lines": _rounded(lines(layers.excluded.get(LINE, nothing))),
        "shading": [[band.label, band.colour, _rounded(band.rings)] for band in layers.shading],
        "unsuited": [layers.why_unsuited, _rounded(outlines(layers.unsuited))],
        "places": _rounded(shapely.get_coordinates(layers.excluded.get(POINT, nothing))),
        "fixed": _rounded(layers.fixed),
        "houses": _rounded(layers.houses),
        "candidates": _rounded(candidates),
        "substations": _rounded(scenario.substations),
        "start": _rounded(result.start.xy if result.start else []),
        "edges": _edges(scenario, layers.bounds),
        "text": text,
    }


def _rounded(arrays: Any) -> list[Any]:
    return [np.round(xy, 1).tolist() for xy in arrays]  # decimetres are finer than any map


def _edges(scenario: ScenarioParts, bounds: tuple[float, ...]) -> list[dict[str, Any]]:
    """Return the user's own coordinates at the ends of the map's bottom edge and left edge."""
    west, south, east, north = bounds
    corners: Floats = np.array([(west, south), (east, south), (west, north)])
    if scenario.lonlat and scenario.crs:
        corners = convert(corners, scenario.crs, LONLAT)
        labels = ("Longitude (°)", "Latitude (°)")
        if corners[1, 0] < corners[0, 0]:  # the map crosses the 180th meridian
            corners[1, 0] += 360
    elif scenario.user_crs:
        corners = scenario.in_user_crs(corners)
        labels = ("x", "y")
    else:
        labels = ("East (m)", "North (m)")
    return [
        {"label": label, "ends": corners[[0, k + 1], k].tolist()} for k, label in enumerate(labels)
    ]


def turbine_columns(scenario: ScenarioParts) -> dict[str, tuple[str, int]]:
    """Return the columns that the table shows, if the CSV has them."""
    if scenario.user_crs:  # whose unit may not be the metre
        return _SHOWN
    return _SHOWN | {"x": ("East (m)", 0), "y": ("North (m)", 0)}


def turbines(layout: ResultLayout, layers: MapLayers, losses: float) -> dict[str, Any]:
    """Return a layout's turbines as CSV, which also reads as a layout, and its lines on the map.

    `losses` is the share of the energy that is lost to other causes than wakes.
    """
    scenario = layout.scenario
    drawn = noise_contours(layout, layers.bounds)
    if "cable_length" in layout.costs:
        drawn += cable_lines(layout)
    columns: dict[str, Any] = {"turbine": np.arange(1, layout.n_turbines + 1)}
    columns |= layout_columns(layout.xy, scenario)
    if scenario.site.depth is not None:
        columns["depth_m"] = layout.depth_m.round(2)
    if scenario.map_at_hub:
        columns["mean_speed_ms"] = scenario.map_at_hub.mean_speed_at(layout.xy).round(3)
    aep_gwh = layout.turbine_power_kw * HOURS_PER_YEAR / 1e6
    columns["efficiency_percent"] = (100 * layout.turbine_efficiency).round(2)
    columns["aep_gwh"] = aep_gwh.round(4)
    columns["net_gwh"] = (aep_gwh * (1 - losses)).round(4)
    return {
        "csv": as_csv(columns),
        "gap": usual_gap_m(layout.xy),
        "lines": [[*look, _rounded(paths)] for *look, paths in drawn],
    }
