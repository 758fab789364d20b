"""Points, lines and polygons in any kind of file, still in their own coordinates."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import ANGLE, Unit
from windopt.io.files.access import MAX_TABLE_MB, counted, read_text, remark, suffix_of, understood
from windopt.io.gis import geojson, ogr
from windopt.io.gis.frames import Frame
from windopt.io.tables.header_search import TableKind
from windopt.io.tables.table import Table, read_table
from windopt.model.common.checks import points
from windopt.model.common.projection import LONLAT, convert, system, system_name
from windopt.model.site.areas import MAX_VERTICES

POINT, LINE, AREA = range(3)  # the dimensions of shapes
AGREE_M = 20  # degrees beside x and y are often rounded by this much
SAME_M = 1e-3  # converting a position there and back moves it by less
PLACES = TableKind(
    roles=("x", "y", "longitude", "latitude", "wkt", "part", "local_x", "local_y"),
    example="x,y",
    harmless=r"^(?!.*\b(?:type|model|hub|diameter|rotor|status|setback|buffer|radius|crs|epsg)\b)",
    headerless=("x", "y"),
)
_NOT_READ = (".dxf", ".dwg", ".gml", ".gpx", ".dbf", ".shx", ".prj")
_WKT = r"(?is)\s*(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)\b.*)"


@dataclass(frozen=True)
class Source:
    """A file, and which of its layers to read."""

    path: Path
    layers: tuple[str, ...] = ()

    @staticmethod
    def of(path: Path, layer: Any) -> "Source":
        """Return a source with no layer, one, or a list of them."""
        if layer is None:
            return Source(path)
        layers = layer if isinstance(layer, list | tuple) else [layer]
        if layers and suffix_of(path) not in ogr.SUFFIXES:
            raise InputError(f"{path.name} has no layers; leave out `layer`.")
        return Source(path, tuple(map(str, layers)))


class Shapes(NamedTuple):
    """Single points, lines and polygons, and the system that they name."""

    parts: np.ndarray
    crs: str | None


class Rows(NamedTuple):
    """A table's positions, the system that they name, and each row's number and part."""

    xy: Floats
    crs: str | None
    numbers: list[int]
    part: np.ndarray
    has_names: bool


def read_geometry(source: Source, frame: Frame, dimensions: Sequence[int]) -> Shapes | Rows:
    """Read a file. Of several layers, the one with shapes of the first `dimensions` is taken."""
    path = source.path
    suffix = suffix_of(path)
    if suffix in _NOT_READ:
        raise InputError("This format is not read; export it as GeoPackage, GeoJSON or CSV.")
    if suffix in ogr.SUFFIXES:
        geometries, crs = in_one_system(ogr.read_layers(path, source.layers, dimensions))
        return single_shapes(geometries, crs, frame)
    if suffix in geojson.SUFFIXES:
        features, crs, _ = geojson.read_geojson(path)
        return single_shapes(features, crs, frame)
    if not is_table(path):
        return from_wkt(read_text(path, MAX_TABLE_MB), frame, projection_beside(path))
    with read_table(path, PLACES) as table:
        return table_geometry(table, path, frame, dimensions)


def is_table(path: Path) -> bool:
    """Return whether a file of positions is a table, rather than a GIS's own format."""
    suffix = suffix_of(path)
    if suffix in (*_NOT_READ, *ogr.SUFFIXES, *geojson.SUFFIXES, ".wkt"):
        return False
    return not (suffix == ".txt" and is_wkt(read_text(path, MAX_TABLE_MB)[:100]))


def table_geometry(
    table: Table, path: Path, frame: Frame, dimensions: Sequence[int]
) -> Shapes | Rows:
    """Return the positions in a table's rows, or the shapes in its column of WKT."""
    table.excuse("part")
    if "wkt" not in table or (POINT in dimensions[:1] and "x" in table):
        return _rows(table, frame, projection_beside(path) or _projection_in(table.prose))
    cells = table["wkt"].use("shapes").cells
    return _parsed(
        cells.set_axis([f"row {k}" for k in cells.index]), frame, projection_beside(path)
    )


def is_wkt(value: Any) -> bool:
    """Return whether a value is text that begins like WKT."""
    return isinstance(value, str) and "(" in value and bool(re.match(_WKT, value))


def from_wkt(text: str, frame: Frame, crs: str | None = None) -> Shapes:
    """Read one geometry, or several that each begin a line."""
    starts = r"(?im)^(?=\W?(?:SRID|MULTI|POINT|LINESTRING|POLYGON|GEOMETRYC))"
    whole = "GEOMETRYCOLLECTION" in text.upper()
    pieces = [text] if whole else list(filter(str.strip, re.split(starts, text)))
    names = [f"shape {k}" for k in range(1, len(pieces) + 1)]
    return _parsed(pd.Series([piece.strip(' \t\n",;') for piece in pieces], names, str), frame, crs)


def _parsed(cells: pd.Series, frame: Frame, crs: str | None) -> Shapes:
    codes, texts = (column for _, column in cells.str.extract(_WKT).items())
    shapes = shapely.from_wkt(texts.astype(object).where(texts.notna(), None), on_invalid="ignore")
    bad = shapely.is_missing(np.asarray(shapes))
    if bad.any():
        k = int(bad.argmax())
        raise InputError(
            f"In {cells.index[k]}, {cells.iloc[k]!r:.60} is not WKT, such as POLYGON ((0 0, 9 0, "
            "0 9, 0 0)); a polygon must end where it starts."
        )
    named = codes.dropna().unique()
    if len(named) > 1:
        raise InputError(f"It mixes the systems {' and '.join(named)}; give all shapes in one.")
    return single_shapes(np.asarray(shapes), f"EPSG:{named[0]}" if len(named) else crs, frame)


def projection_beside(path: Path) -> str | None:
    """Return the system in the .prj file that a GIS may write beside a table."""
    prj = path.with_suffix(".prj")
    if not prj.is_file():
        return None
    if path.with_suffix(".shp").is_file():
        remark(
            f"it is taken to be in the system of {prj.name}, though that may be the shapefile's."
        )
    return read_text(prj).strip()


def _projection_in(prose: list[str]) -> str | None:
    """Return the system that a table's title names by its code."""
    codes = set(re.findall(r"(?i)\bEPSG\W{0,3}(\d{4,5})\b", " ".join(prose)))
    if len(codes) > 1:
        raise InputError(
            f"Its title names several systems, {' and '.join(sorted(codes))}; keep one."
        )
    return f"EPSG:{codes.pop()}" if codes else None


def in_one_system(layers: list[ogr.Layer]) -> tuple[np.ndarray, str | None]:
    """Return the geometries of all layers in the system of the first, and that system."""
    first = layers[0].crs
    found = []
    for layer in layers:
        if layer.crs == first:
            found.append(layer.geometries)
        elif first and layer.crs:
            to_first = partial(convert, source=layer.crs, target=first)
            found.append(shapely.transform(layer.geometries, to_first))
        else:
            raise InputError("Only some of its layers name a coordinate system; give each alone.")
    return np.concatenate(found), first


def single_shapes(
    geometries: Sequence[BaseGeometry] | np.ndarray, crs: str | None, frame: Frame
) -> Shapes:
    """Take collections apart, and settle whether shapes that name no system are degrees."""
    parts = np.array(geometries, object)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    parts = shapely.force_2d(parts[~shapely.is_empty(parts)])
    xy = points("It", shapely.get_coordinates(parts), MAX_VERTICES)
    if len(xy) == 0:
        raise InputError("It holds no geometry; export it again with its features.")
    if crs is None and frame.may_be_degrees(xy):
        crs = frame.plain if frame.is_geographic(None) else LONLAT
    counts = np.bincount(shapely.get_dimensions(parts), minlength=3)
    nouns = ("point", "line", "polygon")
    kinds = [counted(n, noun) for n, noun in zip(counts, nouns, strict=True) if n]
    if crs is None:
        where = "the site's coordinates"
    elif crs == LONLAT:
        where = "degrees"
    else:
        where = system_name(crs)
    understood(f"{' and '.join(kinds)}, in {where}.")
    return Shapes(parts, crs)


def _rows(table: Table, frame: Frame, crs: str | None) -> Rows:
    part = np.zeros(len(table), int)
    if "part" in table:
        part = pd.factorize(table.places["part"][0].cells)[0]
    with_roles = [column for columns in table.places.values() for column in columns]
    has_names = any(column.heading and column not in with_roles for column in table.columns)
    xy, crs = _positions(table, frame, crs)
    return Rows(xy, crs, table.columns[0].raw.index.tolist(), part, has_names)


def _in_unit_of(crs: str, xy_m: Floats, stated: Unit | None) -> Floats:
    """Return positions in a system's own unit. With no `stated` unit, they already are."""
    if stated is None:
        return xy_m
    own_m = system(crs).axis_info[0].unit_conversion_factor
    # A heading's "ft" may mean the system's survey foot. The two differ by 2 in a million, which
    # would move a position by metres.
    is_same_unit = math.isclose(stated.factor, own_m, rel_tol=1e-5)
    return xy_m / (stated.factor if is_same_unit else own_m)


def _positions(table: Table, frame: Frame, crs: str | None) -> tuple[Floats, str | None]:
    """Return a table's positions and their system. Metres are preferred to degrees."""

    def pair(*roles: str) -> Floats:
        return np.column_stack([table[role].numbers(role, signed=True) for role in roles])

    has_degrees = "longitude" in table and "latitude" in table
    has_metres = "x" in table and "y" in table
    lacks_both = "x" not in table and "y" not in table
    if lacks_both or (has_degrees and not has_metres):
        return pair("longitude", "latitude"), LONLAT
    if any(map(ANGLE.find, table["x"].spellings)):
        angles = [table[role].use(role, "degrees").require_numbers(signed=True) for role in "xy"]
        return np.column_stack(angles), LONLAT
    xy = pair("x", "y")
    own = crs or frame.plain
    if own and not frame.is_geographic(own):
        xy = _in_unit_of(own, xy, table["x"].unit("x"))
    if crs:
        understood(f"its x and y are in {system_name(crs)}.")
    if crs or frame.crs is None:
        return xy, crs
    # windopt writes the local metres beside the user's own, so that a layout reads back exactly.
    if frame.user_crs and "local_x" in table and "local_y" in table:
        local = np.column_stack([table[role].parsed for role in ("local_x", "local_y")])
        if np.abs(frame.metres(xy, None) - local).max() < SAME_M:
            return local, frame.crs
    if has_degrees:
        degrees = pair("longitude", "latitude")
        given = frame.user_crs or frame.crs
        if np.abs(convert(degrees, LONLAT, given) - xy).max() < AGREE_M:
            return xy, given
        remark(
            "its x and y do not match its longitude and latitude at this site, so those are used."
        )
        return degrees, LONLAT
    return xy, None
