"""Turbine positions in files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.benchmarks import iea37
from windopt.io.files.access import is_yaml, naming, remark
from windopt.io.gis.attributes import Attributes, picker
from windopt.io.gis.frames import Frame
from windopt.io.gis.geometry import POINT, Interest, Rows, Source, open_geometry
from windopt.io.site.kinds import KIND, NAME, turbines_among
from windopt.io.site.sizes import ANY_SIZE, check_sizes
from windopt.io.windio import system as windio_system
from windopt.io.windio.document import load
from windopt.model.common.checks import MAX_TURBINES, points
from windopt.model.common.projection import LONLAT, convert
from windopt.model.parts import ScenarioParts
from windopt.model.scenario.scenario import Scenario
from windopt.model.turbines.turbine import Turbine

Choice = Callable[[Attributes], np.ndarray]  # tells which of a file's points are meant
_MATTERS = (
    r"\b(?:type?|kind|model\w*|hub|diameter|rotor|setback|buffer|radius|typenbez\w*)\b"
    r"|status|betriebsst|decommis"
)
_TURBINES = Interest((POINT,), bool, picker(f"{_MATTERS}|^(?:{ANY_SIZE})$"))
_PLACES = Interest((POINT,), picker(f"{_MATTERS}|^(?:{KIND}|{NAME})$"), picker(_MATTERS))
_OWN_TYPE = "To change that, change the scenario's `turbine`."


def read_layout(
    path: str | os.PathLike[str], scenario: Scenario | None = None, *, layer: str | None = None
) -> Floats:
    """Read the positions of turbines from a file, to score them or to start a search from them.

    Points that the file marks as something else, such as a substation, are left out with a note.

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
    turbine = scenario.turbine if scenario else None
    return read_turbines(Source.of(Path(path), layer), Frame.of(scenario), turbine, _OWN_TYPE)


def read_turbines(source: Source, frame: Frame, turbine: Turbine | None, remedy: str) -> Floats:
    """Return the turbines in a file, with a note and a `remedy` if they are unlike `turbine`."""

    def choose(attributes: Attributes) -> np.ndarray:
        chosen = turbines_among(attributes)
        attributes.keep(chosen)
        if turbine:
            check_sizes(attributes, turbine, remedy)
        return chosen

    return _read(source, frame, MAX_TURBINES, _TURBINES, choose)


def read_points(source: Source, frame: Frame, most: int, among: Choice | None = None) -> Floats:
    """Return the distinct points in a file, or those that are chosen from `among` them."""
    return _read(source, frame, most, _PLACES, among)


def _read(
    source: Source, frame: Frame, most: int, interest: Interest, among: Choice | None
) -> Floats:
    with naming(source.path), _open_points(source, frame, interest) as (xy, crs, attributes):
        xy = points("It", xy, max(most, MAX_TURBINES))  # `most` counts only those chosen
        numbers = attributes.numbers
        if among:
            chosen = among(attributes)
            xy = xy[chosen]
            numbers = numbers[chosen]
        _, first, group = np.unique(xy, axis=0, return_index=True, return_inverse=True)
        twins = np.flatnonzero(first[group] != np.arange(len(xy)))
        if twins.size:
            noun = "row" if attributes.noun == "row" else "point"
            places = [f"{noun} {numbers[k]}" for k in (first[group[twins[0]]], twins[0])]
            raise InputError(f"Two turbines coincide, in {' and '.join(places)}; remove one.")
        return points("It", frame.metres(xy, crs), most)


@contextmanager
def _open_points(
    source: Source, frame: Frame, interest: Interest
) -> Iterator[tuple[Floats, str | None, Attributes]]:
    """Yield a file's points, the system that it names, and their attributes."""
    if is_yaml(source.path):
        document = load(source.path)
        is_iea37 = "definitions" in document
        xy, crs = (
            (iea37.positions(document), None) if is_iea37 else windio_system.positions(document)
        )
        yield xy, crs, Attributes.none(len(xy))
        return
    with open_geometry(source, frame, interest) as found:
        if isinstance(found, Rows):
            yield found.xy, found.crs, found.attributes
            return
        is_point = shapely.get_dimensions(found.parts) == POINT
        if not is_point.any():
            raise InputError("It holds no points; export the turbines as point features.")
        if not is_point.all():
            remark(f"only its points count, and not its {(~is_point).sum():,} other shapes.")
        found.attributes.keep(is_point)
        yield shapely.get_coordinates(found.parts[is_point]), found.crs, found.attributes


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
