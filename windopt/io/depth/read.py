"""Reads the depth around a site from a file of any format, and settles its sign."""

from __future__ import annotations

import os
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.errors import InputError, unknown
from windopt.io.depth import geotiff, text
from windopt.io.depth.esri_ascii import esri_raster, is_esri_ascii
from windopt.io.depth.layers import Layer
from windopt.io.depth.netcdf import netcdf_raster
from windopt.io.depth.raster import Raster
from windopt.io.depth.window import grid_around
from windopt.io.depth.xyz import xyz_raster
from windopt.io.files import netcdf
from windopt.io.files.access import (
    MAX_TABLE_MB,
    naming,
    read_text,
    remark,
    require_file,
    suffix_of,
    understood,
)
from windopt.io.gis.frames import Frame
from windopt.model.common.checks import require
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import as_polygon
from windopt.model.site.depth import DepthGrid


def read_depth(
    path: str | os.PathLike[str],
    scenario: Scenario,
    *,
    variable: str | None = None,
    positive: str | None = None,
) -> DepthGrid:
    """Read the depth of the water around a scenario's site, from a grid in a file.

    Give the grid to the site with `scenario.replace(site=scenario.site.replace(depth=grid))`.
    The file may be netCDF, GeoTIFF, an ESRI ASCII grid or lines of x, y and depth. It may hold
    depths or heights of the sea bed, in any coordinate system that it names. The first two formats
    and coordinate systems need the `geo` extra.

    Args:
        path: The file's path.
        scenario: The scenario whose site the grid is cut to, and whose metres it is brought into.
        variable: The name of a netCDF file's variable, or the name or number of a band or a
            column, if the file has several.
        positive: "up" if the file holds heights, or "down" if it holds depths. By default that is
            told from the file, or else by taking most of the site to be under water.
    """
    require(scenario, Scenario, "load_scenario(path)")
    ground = as_polygon(scenario.site.boundary)
    return depth_around(Path(path), ground, Frame.of(scenario), variable, positive)


def depth_around(
    path: Path, ground: BaseGeometry, frame: Frame, variable: Any, positive: Any
) -> DepthGrid:
    """Return a file's depth around some ground, in a frame's metres."""
    with naming(path):
        if positive not in (None, "up", "down"):
            raise unknown("value of `positive`", positive, ("up", "down"))
        with _open(path, variable) as raster:
            grid = grid_around(raster, ground, frame)
        is_turned = positive == "up" if positive else _holds_heights(grid, raster.layer, ground)
        turned = ", with its sign turned" if is_turned else ""
        understood(f"depth from {raster.layer.label}{turned}.")
        return grid.replace(depth_m=-grid.depth_m) if is_turned else grid


def _open(path: Path, variable: Any) -> AbstractContextManager[Raster]:
    """Choose the reader by the file's first bytes, or else by its ending."""
    require_file(path)
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None
    suffix = suffix_of(path)
    is_netcdf = start.startswith((netcdf.CLASSIC, netcdf.HDF5))
    if start in geotiff.MAGIC or (suffix in geotiff.SUFFIXES and not is_netcdf):
        return geotiff.geotiff_raster(path, variable)
    if is_netcdf or suffix in netcdf.SUFFIXES:
        return netcdf_raster(path, variable)
    if suffix not in text.SUFFIXES:
        raise InputError(
            "A depth grid must be a netCDF (.nc) or GeoTIFF (.tif) file, an ESRI ASCII grid "
            "(.asc), or lines of x, y and depth (.xyz)."
        )
    content = read_text(path, MAX_TABLE_MB)
    reader = esri_raster if is_esri_ascii(content) else xyz_raster
    return nullcontext(reader(path, content, variable))


def _holds_heights(grid: DepthGrid, layer: Layer, ground: BaseGeometry) -> bool:
    """Tell heights from depths by what the file says, or else by taking the site to be at sea."""
    on_site = grid.depth_m[shapely.intersects_xy(ground, *np.meshgrid(grid.x_m, grid.y_m))]
    known = on_site if np.isfinite(on_site).any() else grid.depth_m
    is_negative = bool((known < 0).sum() > (known > 0).sum())
    sense = layer.positive if layer.positive in ("up", "down") else layer.named_sense
    if sense == "up":
        if not is_negative:
            remark(f"{layer.label} holds heights, by which most of the site is above the water.")
        return True
    # Many files call heights "depth", so that name counts only if it leaves some water.
    if layer.positive == "down" or (layer.is_standard_depth and (known > 0).any()):
        if is_negative:
            remark(
                f"{layer.label} holds depths, by which most of the site is above the water. If "
                "they are heights, write {file: …, positive: up}."
            )
        return False
    if is_negative:
        remark(
            f"{layer.label} is mostly negative on the site, so its sign is turned to give depths."
        )
    elif (known < 0).any():
        remark(
            f"{layer.label} has both signs on the site, and its positive values are taken as "
            "water. If they are heights of land, write {file: …, positive: up}."
        )
    return is_negative
