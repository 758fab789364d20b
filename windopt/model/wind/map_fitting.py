"""Cuts a wind map to a site, and brings it into the site's coordinates."""

import math
from contextlib import suppress

import numpy as np
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.model.common.grids import nodes_of
from windopt.model.common.projection import convert, system
from windopt.model.wind.map_tables import MAX_MAP_VALUES, NoData
from windopt.model.wind.wind_map import WindMap

FINER = 4  # times as many nodes each way in a sampled map, so that its crests stay sharp
SAMPLED_NODES = (2500, MAX_MAP_VALUES // 100)  # but so many at least and at most
RIM_POINTS = 40  # around the site, whose straight sides may bend in the map's system
SLIVER = 1e-9  # of the site; so little of it is only rounding


def fitted_map(wind: WindMap, bounds: Floats, own: str | None, source: str | None) -> WindMap:
    """Return the part of a map within two corners.

    Those are in the scenario's `own` system, and the map is in the `source` one.
    """
    box = shapely.box(*bounds.ravel())
    if source is not None and own is None:
        raise InputError(f"The wind map is in {source}, so the site needs a `crs` too.")
    if own is None or source in (None, own):
        return part_under(wind, box)
    if system(source).equals(system(own), ignore_axis_order=True):
        return part_under(wind, box)
    rim = convert(shapely.get_coordinates(box.segmentize(box.length / RIM_POINTS)), own, source)
    part = part_under(wind, shapely.MultiPoint(rim).convex_hull)
    step_m = math.sqrt(box.area / np.clip(FINER**2 * part.x_m.size * part.y_m.size, *SAMPLED_NODES))
    x, y = (np.linspace(low, high, int((high - low) / step_m) + 2) for low, high in bounds.T)
    sampled = wind.sectors_at(convert(nodes_of(x, y), own, source))
    share, a, k = (table.reshape(len(y), len(x), -1) for table in sampled)
    note(f"The wind map is brought into the site's coordinates, on a grid of {step_m:.0f} m.")
    tables = {"frequency": share, "weibull_a": a, "weibull_k": k, "fastest_ms": wind.fastest_ms}
    return wind.replace(x_m=x, y_m=y, crs=own, **tables)


def part_under(wind: WindMap, ground: shapely.Geometry) -> WindMap:
    """Return the part of a map that some ground lies on, or raise an error that says why not."""
    west, east = wind.x_m[[0, -1]]
    south, north = wind.y_m[[0, -1]]
    centre = ground.centroid
    if shapely.box(west, south, east, north).intersection(ground).area == 0:
        raise InputError(
            f"The wind map misses the site. It covers x from {west:.8g} to {east:.8g} and y from "
            f"{south:.8g} to {north:.8g}, but the site is at ({centre.x:.8g}, {centre.y:.8g}). "
            "Check that both are in the same coordinates, or give the wind its own `crs`."
        )
    with suppress(NoData):
        part = wind.cut_to(ground.bounds)
        if part.ground.intersection(ground).area > SLIVER * ground.area:
            return part
    raise InputError("The wind map has no data anywhere that a turbine may stand.")
