"""Cuts the part about a site from a raster, and brings it into the site's metres."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.grid_mapping import in_system_units
from windopt.io.depth.marks import without_marks
from windopt.io.depth.raster import Raster
from windopt.io.files.access import remark, understood
from windopt.io.gis.frames import Frame
from windopt.model.common.grids import nodes_of
from windopt.model.common.projection import LONLAT, convert, system
from windopt.model.site.depth import DEEPEST_M, MAX_NODES, DepthGrid

MARGIN = 0.08  # of a site's length is kept around it, for the maps
LEAST_SIDE_NODES = 50  # of a grid that is sampled anew
FINEST_M = 0.1  # no survey of a whole site has closer nodes, so such a step is in degrees
WIDEST_SEAM = 1.5  # steps; a grid whose two ends lie closer than this goes round the world


def grid_around(raster: Raster, ground: BaseGeometry, frame: Frame) -> DepthGrid:
    """Return the values in metres. A raster in another system is sampled on a new grid."""
    west, south, east, north = ground.bounds
    pad_m = MARGIN * max(east - west, north - south)
    box = shapely.box(west - pad_m, south - pad_m, east + pad_m, north + pad_m)
    if min(len(raster.x), len(raster.y)) < 2:
        raise InputError("It has only one row or column, and so covers no ground.")
    centre = shapely.get_coordinates(box.centroid)
    crs = raster.crs or _unnamed_system(raster, centre, frame)
    is_geographic = bool(crs and system(crs).is_geographic)
    if raster.axis_unit_m and not is_geographic:
        factor = in_system_units(raster.axis_unit_m, crs)
        raster = replace(raster, x=raster.x * factor, y=raster.y * factor)
    if crs and not frame.crs:
        # This raises an error if the site's unnamed metres cannot be those of the file's system.
        frame.metres(np.array([[np.median(raster.x), np.median(raster.y)]]), crs)
    if not (crs and frame.crs) or system(crs).equals(system(frame.crs), ignore_axis_order=True):
        return _cut(raster, shapely.get_coordinates(box))

    if is_geographic:
        raster, longitude = _about_meridian(raster, convert(centre, frame.crs, crs)[0, 0])

    def to_file(xy: Floats) -> Floats:
        assert frame.crs
        found = convert(xy, frame.crs, crs)
        if is_geographic:
            found[:, 0] = _nearest_turn(found[:, 0], longitude)
        return found

    own = _cut(raster, to_file(shapely.get_coordinates(box.segmentize(pad_m))))
    side = min(2 * math.sqrt(own.depth_m.size), math.sqrt(MAX_NODES) / 2)  # finer than the file
    step_m = math.sqrt(box.area) / max(side, LEAST_SIDE_NODES)
    x, y = (np.arange(low, high + step_m, step_m) for low, high in np.reshape(box.bounds, (2, 2)).T)
    nodes = nodes_of(x, y)
    understood(f"it is brought into the site's coordinates, on a grid of {step_m:.0f} m.")
    return DepthGrid(x, y, own.at(to_file(nodes)).reshape(len(y), len(x)))


def _unnamed_system(raster: Raster, centre: Floats, frame: Frame) -> str | None:
    """Return the system of a file that names none: the site's, unless it can only be degrees."""
    step = abs(raster.y[1] - raster.y[0])
    in_range = np.abs(raster.x).max() <= 360 + step and np.abs(raster.y).max() <= 90 + step
    if not in_range or raster.axis_unit_m or frame.is_geographic(None):
        return frame.plain
    if not frame.crs:
        return LONLAT if step < FINEST_M else None
    latitude = convert(centre, frame.crs, LONLAT)[0, 1]
    if not raster.y.min() <= latitude <= raster.y.max():
        return frame.plain
    remark("it names no coordinate system, and is taken to be in WGS 84 longitude and latitude.")
    return LONLAT


def _nearest_turn(longitudes: Floats, meridian: float) -> Floats:
    """Return the same longitudes, written within 180° of a meridian."""
    return longitudes - 360 * np.round((longitudes - meridian) / 360)


def _about_meridian(raster: Raster, longitude: float) -> tuple[Raster, float]:
    """Return a raster with no seam near a longitude, and that longitude as the raster writes it."""
    x = np.unwrap(raster.x, period=360)
    longitude = float(_nearest_turn(np.array(longitude), (x[0] + x[-1]) / 2))
    step = abs(x[-1] - x[0]) / (len(x) - 1)
    if abs(x[-1] - x[0]) + WIDEST_SEAM * step < 360:
        return replace(raster, x=x), longitude
    once = x[np.abs(x - x[0]) < 360 - step / 2]  # many grids repeat their first column
    turn = math.copysign(360, x[-1] - x[0])

    def read(rows: slice, columns: slice) -> Floats:
        turns, own = np.divmod(np.arange(columns.start, columns.stop, columns.step), len(once))
        runs = [own[turns == k] for k in np.unique(turns)]
        return np.hstack([raster.read(rows, slice(r[0], r[-1] + 1, columns.step)) for r in runs])

    return replace(raster, x=np.r_[once - turn, once, once + turn], read=read), longitude


def _cut(raster: Raster, corners: Floats) -> DepthGrid:
    """Return the nodes around some points of the raster's own system."""
    spans = []
    for axis, places in zip((raster.x, raster.y), corners.T, strict=True):
        steps = np.diff(axis)
        if not ((steps > 0).all() or (steps < 0).all()):
            raise InputError("Its coordinates must rise or fall at every step; sort its nodes.")
        step = np.abs(steps).max()
        near = np.flatnonzero((axis >= places.min() - step) & (axis <= places.max() + step))
        if len(near) < 2:
            raise InputError(
                f"The depth grid misses the site. It covers x from {raster.x.min():.8g} to "
                f"{raster.x.max():.8g} and y from {raster.y.min():.8g} to {raster.y.max():.8g}, "
                f"but the site is at ({corners[:, 0].mean():.8g}, {corners[:, 1].mean():.8g}). "
                "Check that both are in the same coordinates, or name the site's `crs`."
            )
        spans.append((near[0], near[-1] + 1))
    (x0, x1), (y0, y1) = spans
    every = math.ceil(math.sqrt((x1 - x0 + 2) * (y1 - y0 + 2) / MAX_NODES * 1.05))
    if every > 1:
        remark(f"it is very fine, so only one node in {every} is read, each way.")
    rows = slice(y0, y1, every)
    columns = slice(x0, x1, every)
    x = raster.x[columns]
    y = raster.y[rows]
    metres = raster.layer.metres_per_unit()
    values = without_marks(raster.read(rows, columns), raster.packing)
    values = np.where(np.abs(values) < DEEPEST_M / metres, values, np.nan)
    values *= metres
    if raster.has_cells:  # the outer values hold to the edges of their cells
        x, y = (np.r_[1.5 * a[0] - a[1] / 2, a, 1.5 * a[-1] - a[-2] / 2] for a in (x, y))
        values = np.pad(values, 1, "edge")
    return DepthGrid(x, y, values)
