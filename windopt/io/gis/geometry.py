"""Points, lines and polygons in any kind of file, still in their own coordinates."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import (
    MAX_TABLE_MB,
    counted,
    listed,
    read_text,
    remark,
    suffix_of,
    understood,
)
from windopt.io.gis import datasets, geojson
from windopt.io.gis.attributes import FOLDER, Attributes, Picker
from windopt.io.gis.frames import Frame, past_180
from windopt.io.gis.layers import NO_GEOMETRY, Layer
from windopt.io.gis.positions import LEAST_EDIT_M, rows, table_positions
from windopt.io.tables.header_search import TableKind
from windopt.io.tables.table import MOST_NAMED, Table, read_table
from windopt.model.common.checks import points
from windopt.model.common.projection import LONLAT, convert, system_name
from windopt.model.site.areas import MAX_VERTICES

POINT, LINE, AREA = range(3)  # the dimensions of shapes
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
        if layers and suffix_of(path) not in datasets.SUFFIXES:
            raise InputError(f"{path.name} has no layers; leave out `layer`.")
        return Source(path, tuple(map(str, layers)))


class Interest(NamedTuple):
    """What a reader looks for in a file.

    Attributes:
        dimensions: Of several layers, the one with shapes of the first of these is taken.
        picks: Tells which attributes to read.
        matters: Tells which of those get a note if they are not used.
    """

    dimensions: tuple[int, ...]
    picks: Picker
    matters: Picker


class Shapes(NamedTuple):
    """Single points, lines and polygons, the system that they name, and their attributes."""

    parts: np.ndarray
    crs: str | None
    attributes: Attributes

    @staticmethod
    def bare(parts: np.ndarray, crs: str | None = None) -> "Shapes":
        """Return shapes that have no attributes."""
        return Shapes(parts, crs, Attributes.none(len(parts), "shape"))


class Rows(NamedTuple):
    """A table's positions, the system that they name, their other columns, and each row's part."""

    xy: Floats
    crs: str | None
    attributes: Attributes
    part: np.ndarray
    has_names: bool


@contextmanager
def open_geometry(source: Source, frame: Frame, interest: Interest) -> Iterator[Shapes | Rows]:
    """Open a file for a reader. When that is done, a note names what it has not used."""
    if is_table(source.path):
        with read_table(source.path, PLACES) as table:
            found = table_geometry(table, source.path, frame, interest.dimensions)
            yield found
            record_uses(table, found.attributes)
    else:
        shapes = read_shapes(source, frame, interest)
        yield shapes
        shapes.attributes.report_use(interest.matters)


def read_shapes(source: Source, frame: Frame, interest: Interest) -> Shapes:
    """Read a file that is no table."""
    path = source.path
    suffix = suffix_of(path)
    if suffix in _NOT_READ:
        raise InputError("This format is not read; export it as GeoPackage, GeoJSON or CSV.")
    if suffix in datasets.SUFFIXES:
        layers = datasets.read_layers(path, source.layers, interest.dimensions, interest.picks)
        layer = _joined(layers)
    elif suffix in geojson.SUFFIXES:
        layer = geojson.read_geojson(path, interest.picks)
    else:
        return from_wkt(read_text(path, MAX_TABLE_MB), frame, projection_beside(path))
    numbers = np.arange(1, len(layer.geometries) + 1) if layer.numbers is None else layer.numbers
    attributes = Attributes(numbers, "feature", layer.fields)
    return _single_shapes(Shapes(layer.geometries, layer.crs, attributes), frame)


def is_table(path: Path) -> bool:
    """Return whether a file of positions is a table, rather than a GIS's own format."""
    suffix = suffix_of(path)
    if suffix in (*_NOT_READ, *datasets.SUFFIXES, *geojson.SUFFIXES, ".wkt"):
        return False
    return not (suffix == ".txt" and is_wkt(read_text(path, MAX_TABLE_MB)[:100]))


def table_geometry(
    table: Table, path: Path, frame: Frame, dimensions: Sequence[int]
) -> Shapes | Rows:
    """Return the positions in a table's rows, or the shapes in its column of WKT."""
    table.excuse("part")
    placing = [column for role in PLACES.roles for column in table.places.get(role, [])]
    attributes = Attributes(table.columns[0].raw.index.to_numpy(), "row")
    for k, column in enumerate(table.columns, 1):
        heading = column.heading or f"column {k}"
        if heading in attributes.fields:
            heading += f" (column {k})"
        if column not in placing:
            attributes.fields[heading] = column.raw.to_numpy()
    if "wkt" in table and not (POINT in dimensions[:1] and "x" in table):
        cells = table["wkt"].use("shapes").cells
        return _parsed(cells, attributes, frame, projection_beside(path))
    crs = projection_beside(path) or _projection_in(table.prose)
    xy, crs = table_positions(table, frame, crs)
    if "wkt" in table:
        _note_other_points(table, xy)
    part = np.zeros(len(table), int)
    if "part" in table:
        part = pd.factorize(table.places["part"][0].cells)[0]
    has_names = any(column.heading and column not in placing for column in table.columns)
    return Rows(xy, crs, attributes, part, has_names)


def record_uses(table: Table, attributes: Attributes) -> None:
    """Tell a table which of its columns have been used as attributes."""
    for column in table.columns:
        if column.heading in attributes.uses:
            column.use(attributes.uses[column.heading])


def _note_other_points(table: Table, xy: Floats) -> None:
    """A GIS leaves the columns x and y as they were when a point is moved."""
    shapes = shapely.from_wkt(table.places["wkt"][0].cells.to_numpy(object), on_invalid="ignore")
    apart = shapely.distance(shapes, shapely.points(xy)) > LEAST_EDIT_M
    if apart.any() and not apart.all():  # if all differ, the two are in different systems
        remark(f"its x and y are used, though its WKT gives other places in {rows(table, apart)}.")


def is_wkt(value: Any) -> bool:
    """Return whether a value is text that begins like WKT."""
    return isinstance(value, str) and "(" in value and bool(re.match(_WKT, value))


def from_wkt(text: str, frame: Frame, crs: str | None = None) -> Shapes:
    """Read one geometry, or several that each begin a line."""
    starts = r"(?im)^(?=\W?(?:SRID|MULTI|POINT|LINESTRING|POLYGON|GEOMETRYC))"
    whole = "GEOMETRYCOLLECTION" in text.upper()
    pieces = [text] if whole else list(filter(str.strip, re.split(starts, text)))
    cells = pd.Series([piece.strip(' \t\n",;') for piece in pieces], dtype=str)
    return _parsed(cells, Attributes.none(len(cells), "shape"), frame, crs)


def _parsed(cells: pd.Series, attributes: Attributes, frame: Frame, crs: str | None) -> Shapes:
    codes, texts = (column for _, column in cells.str.extract(_WKT).items())
    shapes = shapely.from_wkt(texts.astype(object).where(texts.notna(), None), on_invalid="ignore")
    bad = shapely.is_missing(np.asarray(shapes))
    if bad.any():
        k = int(bad.argmax())
        raise InputError(
            f"In {attributes.place(k)}, {cells.iloc[k]!r:.60} is not WKT, such as POLYGON ((0 0, "
            "9 0, 0 9, 0 0)); a polygon must end where it starts."
        )
    named = codes.dropna().unique()
    if len(named) > 1:
        raise InputError(f"It mixes the systems {' and '.join(named)}; give all shapes in one.")
    empty = [attributes.place(k) for k in np.flatnonzero(shapely.is_empty(np.asarray(shapes)))]
    if empty:
        remark(f"these shapes are empty, and are skipped: {listed(empty, MOST_NAMED)}.")
    crs = f"EPSG:{named[0]}" if len(named) else crs
    return _single_shapes(Shapes(np.asarray(shapes), crs, attributes), frame)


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


def _joined(layers: list[Layer]) -> Layer:
    """Return the features of all layers as one, in the system of the first."""
    if len(layers) == 1:
        return layers[0]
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
    counts = list(map(len, found))
    fields = {FOLDER: np.repeat(np.array([layer.name for layer in layers], object), counts)}
    for heading in dict.fromkeys(heading for layer in layers for heading in layer.fields):
        each = [one.fields.get(heading, np.full(len(one.geometries), None)) for one in layers]
        fields[heading] = np.concatenate(each, dtype=object)
    return Layer(np.concatenate(found), first, fields)


def _single_shapes(shapes: Shapes, frame: Frame) -> Shapes:
    """Take collections apart, and settle whether shapes that name no system are degrees."""
    parts, crs, attributes = shapes
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, owners = shapely.get_parts(parts, return_index=True)
        attributes.keep(owners)
    filled = ~shapely.is_empty(parts)
    attributes.keep(filled)
    parts = parts[filled]
    if shapely.get_coordinate_dimension(parts).max(initial=2) > 2:
        parts = shapely.force_2d(parts)
    xy = points("It", shapely.get_coordinates(parts), MAX_VERTICES)
    if len(xy) == 0:
        raise InputError(NO_GEOMETRY)
    if crs is None and (frame.may_be_degrees(xy) or past_180(xy, is_mapped=bool(frame.crs))):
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
    return Shapes(parts, crs, attributes)
