"""Depth grids in netCDF and GeoTIFF files. Only the part that a site needs is read."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, import_extra, unknown
from windopt.io.common.units import DEPTH, LENGTH, words
from windopt.io.files import netcdf
from windopt.io.files.access import naming, remark, require_file, suffix_of, understood
from windopt.io.gis.frames import Frame
from windopt.model.common.checks import require
from windopt.model.common.grids import nodes_of
from windopt.model.common.projection import LONLAT, convert, system
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import as_polygon
from windopt.model.site.depth import DEEPEST_M, MAX_NODES, DepthGrid

TIFF = (".tif", ".tiff", ".geotiff")
MARGIN = 0.08  # of a site's length is kept around it, for the maps
LEAST_SIDE_NODES = 50  # of a grid that is sampled anew
NO_DATA = (-9999, 9999, -999, 999)  # usual marks for a gap, in files that do not declare one
_AXES = {
    "x": r"x|x ?coord\w*|east(?:ing)?s?|lon|long|longitude|projection x coordinate",
    "y": r"y|y ?coord\w*|north(?:ing)?s?|lat|latitude|projection y coordinate",
}
_DEPTH = r".*(?:depth|bathy\w*|elevation|altitude|seabed|topo\w*).*|z|h|band ?1"
_UPWARD = r"elevation|altitude|height"


class Raster(NamedTuple):
    """An open file: its nodes' coordinates, and a way to read some rows and columns."""

    x: Floats
    y: Floats
    read: Callable[[slice, slice], Floats]  # with NaN for no data
    crs: str | None
    name: str
    unit: str
    is_upward: bool  # whether the file says that it holds heights, rather than depths
    has_cells: bool  # whether each value covers a cell about its node


def read_depth(
    path: str | os.PathLike[str],
    scenario: Scenario,
    *,
    variable: str | None = None,
    positive: str | None = None,
) -> DepthGrid:
    """Read the depth of the water around a scenario's site, from a netCDF or GeoTIFF file.

    Give the grid to the site with `scenario.replace(site=scenario.site.replace(depth=grid))`.
    The file may hold depths or heights of the sea bed, in any coordinate system that it names.
    It needs the `geo` extra.

    Args:
        path: The file's path.
        scenario: The scenario whose site the grid is cut to, and whose metres it is brought into.
        variable: The name of a netCDF file's variable, or the number of a GeoTIFF's band, if the
            file has several.
        positive: "up" if the file holds heights, or "down" if it holds depths. By default that is
            told from the file's names, or else by taking most of the site to be under water.
    """
    require(scenario, Scenario, "load_scenario(path)")
    ground = as_polygon(scenario.site.boundary)
    return depth_around(Path(path), ground, Frame.of(scenario), variable, positive)


def depth_around(
    path: Path, ground: BaseGeometry, frame: Frame, variable: Any, positive: Any
) -> DepthGrid:
    """Return a file's depth around some ground, in a frame's metres."""
    opener = _open_tiff if suffix_of(path) in TIFF else _open_netcdf
    with naming(path):
        if suffix_of(path) not in (*TIFF, *netcdf.SUFFIXES):
            raise InputError("A depth grid must be a netCDF (.nc) or GeoTIFF (.tif) file.")
        if positive not in (None, "up", "down"):
            raise unknown("value of `positive`", positive, ("up", "down"))
        with opener(path, variable) as raster:
            grid = _in_frame(raster, ground, frame)
        values = grid.depth_m * _metres_per(raster.unit)
        is_turned = positive == "up" if positive else _holds_heights(grid, raster, ground)
        turned = ", with its sign turned" if is_turned else ""
        understood(f"depth from {raster.name}{turned}.")
        return grid.replace(depth_m=-values if is_turned else values)


def _in_frame(raster: Raster, ground: BaseGeometry, frame: Frame) -> DepthGrid:
    """Cut the raster to the ground. If it is in another system, sample it on a new grid."""
    west, south, east, north = ground.bounds
    pad_m = MARGIN * max(east - west, north - south)
    box = shapely.box(west - pad_m, south - pad_m, east + pad_m, north + pad_m)
    crs = raster.crs or frame.plain
    if crs and not frame.crs:
        # This raises an error if the site's unnamed metres cannot be those of the file's system.
        frame.metres(np.array([[np.median(raster.x), np.median(raster.y)]]), crs)
    if not (crs and frame.crs) or system(crs).equals(system(frame.crs), ignore_axis_order=True):
        return _cut(raster, shapely.get_coordinates(box))

    def to_file(xy: Floats) -> Floats:
        assert frame.crs
        found = convert(xy, frame.crs, crs)
        if system(crs).is_geographic:  # its longitudes may run from 0 to 360
            found[:, 0] = (found[:, 0] - raster.x.min()) % 360 + raster.x.min()
        return found

    own = _cut(raster, to_file(shapely.get_coordinates(box.segmentize(pad_m))))
    side = min(2 * math.sqrt(own.depth_m.size), math.sqrt(MAX_NODES) / 2)  # finer than the file
    step_m = math.sqrt(box.area) / max(side, LEAST_SIDE_NODES)
    x, y = (np.arange(low, high + step_m, step_m) for low, high in np.reshape(box.bounds, (2, 2)).T)
    nodes = nodes_of(x, y)
    understood(f"it is brought into the site's coordinates, on a grid of {step_m:.0f} m.")
    return DepthGrid(x, y, own.at(to_file(nodes)).reshape(len(y), len(x)))


def _cut(raster: Raster, corners: Floats) -> DepthGrid:
    """Return the nodes around some points of the raster's own system."""
    spans = []
    for axis, low, high in zip(raster[:2], corners.min(axis=0), corners.max(axis=0), strict=True):
        step = np.abs(np.diff(axis)).max(initial=0)
        near = np.flatnonzero((axis >= low - step) & (axis <= high + step))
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
    values = raster.read(rows, columns)
    values = np.where((np.abs(values) < DEEPEST_M) & ~np.isin(values, NO_DATA), values, np.nan)
    if raster.has_cells:  # the outer values hold to the edges of their cells
        x, y = (np.r_[1.5 * a[0] - a[1] / 2, a, 1.5 * a[-1] - a[-2] / 2] for a in (x, y))
        values = np.pad(values, 1, "edge")
    return DepthGrid(x, y, values)


def _metres_per(unit: str) -> float:
    known = DEPTH.find(words(unit or "m"))
    if known:
        return known.factor
    remark(f"the unit {unit!r} is not known, so its values are taken as metres.")
    return 1.0


def _holds_heights(grid: DepthGrid, raster: Raster, ground: BaseGeometry) -> bool:
    """Tell heights from depths, given that most of a site at sea is under water."""
    on_site = grid.depth_m[shapely.intersects_xy(ground, *np.meshgrid(grid.x_m, grid.y_m))]
    known = on_site if np.isfinite(on_site).any() else grid.depth_m
    is_negative = bool((known < 0).sum() > (known > 0).sum())
    if raster.is_upward:
        if not is_negative:
            remark(f"{raster.name} holds heights, by which most of the site is above the water.")
    elif is_negative:
        remark(
            f"{raster.name} is mostly negative on the site, so its sign is turned to give depths."
        )
    elif (known < 0).any():
        remark(
            f"{raster.name} has both signs on the site, and its positive values are taken as "
            "water. If they are heights of land, write {file: …, positive: up}."
        )
    return is_negative or raster.is_upward


@contextmanager
def _open_netcdf(path: Path, variable: Any) -> Iterator[Raster]:
    with netcdf.open_netcdf(path, "geo") as data:
        grids = {name: v.squeeze() for name, v in data.data_vars.items() if v.squeeze().ndim == 2}
        if variable is not None and variable not in grids:
            raise unknown("variable", variable, grids)
        likely = [name for name in grids if re.fullmatch(_DEPTH, words(name))] or list(grids)
        if variable is None and not likely:
            raise InputError(
                "It holds no variable on a grid of x and y; export the depth as such a grid."
            )
        if variable is None and len(likely) > 1:
            raise InputError(
                f"It has the grids {', '.join(likely)}; choose one, as in {{file: …, variable: …}}."
            )
        name = variable or likely[0]
        attributes = grids[name].attrs
        x, y = (_axis(grids[name], which) for which in "xy")
        values = grids[name].transpose(y, x)
        if "positive" in attributes:
            is_upward = str(attributes["positive"]).lower() == "up"
        else:
            titles = f"{name} {attributes.get('standard_name')} {attributes.get('long_name')}"
            is_upward = bool(re.search(_UPWARD, words(titles)))
        is_degrees = "lon" in words(x) or "degree" in str(values[x].attrs.get("units"))
        scale = LENGTH.find(words(str(values[x].attrs.get("units", "m")))) or LENGTH.units[0]
        factor = scale.factor if scale.name == "km" else 1.0  # feet belong to the system
        yield Raster(
            factor * values[x].to_numpy().astype(float),
            factor * values[y].to_numpy().astype(float),
            lambda rows, columns: values[rows, columns].to_numpy().astype(float),
            LONLAT if is_degrees else _named_system(data, attributes),
            repr(name),
            str(attributes.get("units", "")),
            is_upward=is_upward,
            has_cells=False,
        )


def _axis(values: Any, which: str) -> str:
    """Return the name of a variable's dimension that runs east ("x") or north ("y")."""
    for name in (dim for dim in values.dims if dim in values.coords):
        attributes = values[name].attrs
        titles = [name, *(attributes.get(key, "") for key in ("axis", "standard_name"))]
        if any(re.fullmatch(_AXES[which], words(str(title))) for title in titles):
            return str(name)
    raise InputError(
        f"Its dimensions are {' and '.join(map(str, values.dims))}, and neither has coordinates "
        f"that are known as {which}; name them x and y, or lon and lat."
    )


def _named_system(data: Any, attributes: dict[str, Any]) -> str | None:
    """Return the system that a netCDF file names, in any of the usual places."""
    names = [attributes.get("grid_mapping"), "crs", "spatial_ref"]
    holders = [data[name].attrs for name in names if name in data.variables]
    holders += [attributes, data.attrs]
    keys = ("crs_wkt", "spatial_ref", "epsg_code", "crs", "proj4")
    return next((str(holder[key]) for holder in holders for key in keys if key in holder), None)


@contextmanager
def _open_tiff(path: Path, band: Any) -> Iterator[Raster]:
    require_file(path)
    rasterio = import_extra("rasterio", "geo", "A GeoTIFF file")
    try:
        with rasterio.open(path.absolute(), driver="GTiff") as data:
            yield _tiff_raster(data, band)
    except rasterio.errors.RasterioError as error:
        raise InputError(f"This is not a readable GeoTIFF file ({error!s:.120}).") from None


def _tiff_raster(data: Any, band: Any) -> Raster:
    to_map = data.transform
    if to_map.is_identity or not to_map.is_rectilinear or to_map.a == 0:
        raise InputError("It is not placed on a map, or is turned; export it with north up.")
    if band is None and data.count > 1:
        raise InputError(f"It has {data.count} bands; choose one, as in {{file: …, variable: 1}}.")
    if str(band or 1) not in map(str, data.indexes):
        raise unknown("band", band, map(str, data.indexes))
    k = int(band or 1)

    def read(rows: slice, columns: slice) -> Floats:
        windows = (
            ((j, j + 1), (columns.start, columns.stop)) for j in range(*rows.indices(data.height))
        )
        lines = [data.read(k, window=one, masked=True)[0, :: columns.step] for one in windows]
        values: Floats = np.ma.filled(np.ma.array(lines, float), np.nan)
        return values * data.scales[k - 1] + data.offsets[k - 1]

    return Raster(
        to_map.c + to_map.a * (np.arange(data.width) + 0.5),
        to_map.f + to_map.e * (np.arange(data.height) + 0.5),
        read,
        data.crs.to_string() if data.crs else None,
        f"band {k}",
        data.units[k - 1] or "",
        is_upward=False,
        has_cells=True,
    )
