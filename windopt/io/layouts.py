"""Turbine positions in files."""

import os
from pathlib import Path

import numpy as np
import shapely

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.io import geojson, iea37, windio
from windopt.io.files import is_yaml, naming
from windopt.io.frames import LONLAT, Frame, convert
from windopt.io.headers import LENGTH_UNITS
from windopt.io.tables import Table, read_table
from windopt.model.checks import MAX_TURBINES, points
from windopt.model.parts import ScenarioParts
from windopt.model.scenario import Scenario

POSITION_ROLES = ("x", "y", "longitude", "latitude")


def read_layout(path: str | os.PathLike[str], scenario: Scenario | None = None) -> Floats:
    """Return the (n, 2) positions in a table, a GeoJSON file, or an IEA37 or windIO file.

    Longitude and latitude are projected to the metres of `scenario`.
    """
    return read_points(Path(path), Frame.of(scenario))


def read_points(path: Path, frame: Frame, most: int = MAX_TURBINES) -> Floats:
    """Return the distinct points in a file, in a frame's metres."""
    with naming(path):
        system, table = None, None
        if path.suffix.lower() in geojson.SUFFIXES:
            parts, system = geojson.read_geojson(path, frame)
            xy = shapely.get_coordinates([part for part in parts if part.geom_type == "Point"])
            if len(xy) == 0:
                raise InputError("It holds no points; export the turbines as point features.")
        elif is_yaml(path):
            document = windio.load(path)
            xy = (
                iea37.positions(document)
                if "definitions" in document
                else windio.positions(document)
            )
        else:
            table = read_table(path, POSITION_ROLES, headerless=("x", "y"))
            xy, system = table_positions(table, frame)
        xy = points("It", xy, most)
        _, first, group = np.unique(xy, axis=0, return_index=True, return_inverse=True)
        if (twins := np.flatnonzero(first[group] != np.arange(len(xy)))).size:
            pair = first[group[twins[0]]], twins[0]
            places = [table.row(k) if table else f"point {k + 1}" for k in pair]
            raise InputError(f"Two turbines coincide, in {' and '.join(places)}; remove one.")
        return points("It", frame.metres(xy, system), most)


def table_positions(table: Table, frame: Frame) -> tuple[Floats, str | None]:
    """Return a table's positions and their system. Of two systems, metres are more exact."""

    def pair(*roles: str) -> Floats:
        return np.column_stack(
            [
                table.numbers(r, signed=True)
                * table.scale(r, LENGTH_UNITS if r in ("x", "y") else {})
                for r in roles
            ]
        )

    if "x" not in table and "y" not in table:
        return pair("longitude", "latitude"), LONLAT
    xy = pair("x", "y")
    if "longitude" in table and "latitude" in table and frame.crs is not None:
        degrees = pair("longitude", "latitude")
        agree = np.abs(frame.metres(degrees, LONLAT) - xy).max() < 20
        return (xy, frame.crs) if agree else (degrees, LONLAT)
    return xy, None


def layout_csv(xy: Floats, scenario: ScenarioParts) -> str:
    """Return positions as CSV text that reads back to the very same numbers."""
    header = "x,y"
    if scenario.lonlat and scenario.crs:
        header, xy = "x,y,longitude,latitude", np.hstack([xy, convert(xy, scenario.crs, LONLAT)])
    return "".join(
        f"{line}\n" for line in [header, *(",".join(map(repr, row)) for row in xy.tolist())]
    )


def layout_geojson(xy: Floats, scenario: ScenarioParts) -> str:
    """Return positions as GeoJSON text, in the system that the site was given in."""
    if scenario.lonlat and scenario.crs:
        return geojson.points_geojson(convert(xy, scenario.crs, LONLAT), None)
    return geojson.points_geojson(xy, scenario.crs)
