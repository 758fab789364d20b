"""Turbine positions in files."""

import os
from pathlib import Path

import numpy as np
import shapely

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.io import geojson, iea37
from windopt.io.files import is_yaml, naming, remark
from windopt.io.frames import Frame
from windopt.io.geometry import POINT, Rows, Source, read_geometry
from windopt.io.windio import system as windio
from windopt.io.windio.document import load
from windopt.model.checks import MAX_TURBINES, points
from windopt.model.parts import ScenarioParts
from windopt.model.projection import LONLAT, convert, convert_back
from windopt.model.scenario import Scenario


def read_layout(
    path: str | os.PathLike[str], scenario: Scenario | None = None, *, layer: str | None = None
) -> Floats:
    """Return the (n, 2) positions in a table, a GIS file, or an IEA37 or windIO file.

    They are brought into the metres of `scenario`. `layer` chooses one of a GIS file's several.
    """
    return read_points(Source.of(Path(path), layer), Frame.of(scenario))


def read_points(source: Source, frame: Frame, most: int = MAX_TURBINES) -> Floats:
    """Return the distinct points in a file, in a frame's metres."""
    with naming(source.path):
        crs, rows = None, None
        if is_yaml(source.path) and "definitions" in (document := load(source.path)):
            xy = iea37.positions(document)
        elif is_yaml(source.path):
            xy, crs = windio.positions(document)
        elif isinstance(found := read_geometry(source, frame, (POINT,)), Rows):
            xy, crs, rows = found.xy, found.crs, found.numbers
        else:
            is_point = shapely.get_dimensions(found.parts) == POINT
            if not is_point.any():
                raise InputError("It holds no points; export the turbines as point features.")
            if not is_point.all():
                remark(f"only its points count, and not its {(~is_point).sum():,} other shapes.")
            xy, crs = shapely.get_coordinates(found.parts[is_point]), found.crs
        xy = points("It", xy, most)
        _, first, group = np.unique(xy, axis=0, return_index=True, return_inverse=True)
        if (twins := np.flatnonzero(first[group] != np.arange(len(xy)))).size:
            pair = first[group[twins[0]]], twins[0]
            places = [f"row {rows[k]}" if rows else f"point {k + 1}" for k in pair]
            raise InputError(f"Two turbines coincide, in {' and '.join(places)}; remove one.")
        return points("It", frame.metres(xy, crs), most)


def layout_csv(xy: Floats, scenario: ScenarioParts) -> str:
    """Return positions as CSV text in the user's system, which reads back to the same numbers."""
    columns = {"x,y": scenario.in_user_crs(xy)}
    if scenario.lonlat and scenario.crs:
        columns["longitude,latitude"] = convert(xy, scenario.crs, LONLAT)
    if scenario.user_crs:
        columns["local_x,local_y"] = xy
    rows = (",".join(map(repr, row)) for row in np.hstack(list(columns.values())).tolist())
    return "".join(f"{line}\n" for line in [",".join(columns), *rows])


def layout_geojson(xy: Floats, scenario: ScenarioParts) -> str:
    """Return positions as GeoJSON text, in the system that the site was given in."""
    if scenario.lonlat and scenario.crs:
        return geojson.points_geojson(convert_back(xy, scenario.crs, LONLAT), None)
    return geojson.points_geojson(scenario.in_user_crs(xy), scenario.user_crs or scenario.crs)
