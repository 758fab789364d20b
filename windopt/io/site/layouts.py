"""Turbine positions in files."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.benchmarks import iea37
from windopt.io.files.access import is_yaml, naming, remark
from windopt.io.gis.frames import Frame
from windopt.io.gis.geometry import POINT, Rows, Source, read_geometry
from windopt.io.windio import system as windio_system
from windopt.io.windio.document import load
from windopt.model.common.checks import MAX_TURBINES, points
from windopt.model.common.projection import LONLAT, convert
from windopt.model.parts import ScenarioParts
from windopt.model.scenario.scenario import Scenario


def read_layout(
    path: str | os.PathLike[str], scenario: Scenario | None = None, *, layer: str | None = None
) -> Floats:
    """Read the positions of turbines from a file, to score them or to start a search from them.

    Args:
        path: A table such as a CSV file or a workbook, a GIS file of points, or an IEA Wind Task 37
            or windIO file. A table has columns x and y, or longitude and latitude.
        scenario: The `Scenario` into whose metres the positions are brought. A file in longitude
            and latitude needs one that has a `crs`. By default they are taken as they stand.
        layer: The name of the layer to read, for a GIS file that has several.

    Returns:
        An (n, 2) array of positions in metres east and north.

    Raises:
        InputError: The file cannot be read or understood, or two of its turbines coincide.

    Examples:
        >>> scenario = wo.load_scenario("problems/horns-rev-1")
        >>> xy = wo.read_layout("problems/horns-rev-1/as-built.csv", scenario)
        >>> xy.shape
        (80, 2)
        >>> print(f"{scenario.evaluate(xy).aep_gwh:.0f} GWh a year")
        663 GWh a year
    """
    return read_points(Source.of(Path(path), layer), Frame.of(scenario))


def read_points(source: Source, frame: Frame, most: int = MAX_TURBINES) -> Floats:
    """Return the distinct points in a file, in a frame's metres."""
    with naming(source.path):
        xy, crs, rows = _as_given(source, frame)
        xy = points("It", xy, most)
        _, first, group = np.unique(xy, axis=0, return_index=True, return_inverse=True)
        twins = np.flatnonzero(first[group] != np.arange(len(xy)))
        if twins.size:
            pair = first[group[twins[0]]], twins[0]
            places = [f"row {rows[k]}" if rows else f"point {k + 1}" for k in pair]
            raise InputError(f"Two turbines coincide, in {' and '.join(places)}; remove one.")
        return points("It", frame.metres(xy, crs), most)


def _as_given(source: Source, frame: Frame) -> tuple[Floats, str | None, list[int]]:
    """Return a file's points, the system that it names, and their row numbers if it is a table."""
    if is_yaml(source.path):
        document = load(source.path)
        if "definitions" in document:
            return iea37.positions(document), None, []
        xy, crs = windio_system.positions(document)
        return xy, crs, []
    found = read_geometry(source, frame, (POINT,))
    if isinstance(found, Rows):
        return found.xy, found.crs, found.numbers
    is_point = shapely.get_dimensions(found.parts) == POINT
    if not is_point.any():
        raise InputError("It holds no points; export the turbines as point features.")
    if not is_point.all():
        remark(f"only its points count, and not its {(~is_point).sum():,} other shapes.")
    return shapely.get_coordinates(found.parts[is_point]), found.crs, []


def layout_csv(xy: Floats, scenario: ScenarioParts) -> str:
    """Return positions as CSV text in the user's system, which reads back to the same numbers."""
    return as_csv(layout_columns(xy, scenario))


def layout_columns(xy: Floats, scenario: ScenarioParts) -> dict[str, Floats]:
    """Return the columns of a layout file by their headings."""
    pairs = {("x", "y"): scenario.in_user_crs(xy)}
    if scenario.lonlat and scenario.crs:
        pairs["longitude", "latitude"] = convert(xy, scenario.crs, LONLAT)
    if scenario.user_crs:
        pairs["local_x", "local_y"] = xy
    return {name: both[:, k] for names, both in pairs.items() for k, name in enumerate(names)}


def as_csv(columns: dict[str, np.ndarray]) -> str:
    """Return columns of numbers as CSV text, at full precision."""
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return "".join(f"{','.join(map(str, row))}\n" for row in [columns, *rows])
