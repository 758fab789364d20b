"""Houses in any file of points, each perhaps with a name and a noise limit."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, unknown
from windopt.io.files.access import is_yaml, listed, naming, remark, suffix_of, understood
from windopt.io.gis import geojson, ogr
from windopt.io.gis.frames import Frame
from windopt.io.gis.geometry import (
    AREA,
    PLACES,
    POINT,
    Rows,
    Shapes,
    Source,
    in_one_system,
    is_table,
    read_geometry,
    single_shapes,
    table_geometry,
)
from windopt.io.site.layouts import read_points
from windopt.io.tables.header_search import HeaderSearch
from windopt.io.tables.headers import parse_header
from windopt.io.tables.table import MOST_NAMED, read_table
from windopt.model.common.checks import points
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.houses import MAX_HOUSES

_DETAILS = ("limit", "name")
HOUSES = replace(
    PLACES,
    roles=(*PLACES.roles, *_DETAILS),
    example="x,y,limit",
    harmless=r"^(?!.*(?:lim|db|noise|sound|level|night|nacht|max|wert|height|crs|epsg))",
)
_LIMIT = r"(?i)(\d+(?:[.,]\d*)?) ?(?:db ?\(?a?\)?)?"
_NONE = r"(?i)|-+|–|nan|none|null|n/?a|<na>"


def read_houses(
    path: str | os.PathLike[str],
    scenario: Scenario | None = None,
    *,
    layer: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Read houses from a file of points, to give them to a `Noise`.

    A column or attribute named like "limit" gives each house's own limit in dB(A), and may be
    empty. One named like "name" is what the report calls it. A building's outline counts as a house
    at its centre.

    Args:
        path: A table such as a CSV file or a workbook, or a GIS file.
        scenario: The `Scenario` into whose metres the positions are brought. A file in longitude
            and latitude needs one that has a `crs`. By default they are taken as they stand.
        layer: The name of the layer to read, for a GIS file that has several.
        columns: The headings of columns that are not recognised, as in {"limit": "Night"}.

    Returns:
        A DataFrame with the columns x and y in metres, limit in dB(A), and name.
    """
    return houses_in(Source.of(Path(path), layer), Frame.of(scenario), columns)


def houses_in(source: Source, frame: Frame, columns: Mapping[str, str] | None) -> pd.DataFrame:
    """Return a file's houses in a frame's metres."""
    if is_yaml(source.path):
        return _houses(read_points(source, frame, MAX_HOUSES), pd.DataFrame())
    with naming(source.path):
        read = _from_table if is_table(source.path) else _from_features
        found, details = read(source, frame, columns)
        if isinstance(found, Rows):
            xy = found.xy
        else:
            kinds = shapely.get_dimensions(found.parts)
            if len(details.columns) and len(details) != len(kinds):
                raise InputError(
                    "Some of its houses have several parts; export one point for each."
                )
            if ((kinds != POINT) & (kinds != AREA)).any():
                raise InputError("It holds lines; export the houses as points or outlines.")
            outlines = int((kinds == AREA).sum())
            if outlines:
                remark(f"each of its {outlines:,} outlines counts as one house, at its centre.")
            xy = shapely.get_coordinates(shapely.centroid(found.parts))
        return _houses(frame.metres(points("It", xy, MAX_HOUSES), found.crs), details)


def _from_table(
    source: Source, frame: Frame, columns: Mapping[str, str] | None
) -> tuple[Shapes | Rows, pd.DataFrame]:
    with read_table(source.path, HOUSES, columns) as table:
        found = table_geometry(table, source.path, frame, (POINT,))
        chosen = {}
        if "limit" in table:
            chosen["limit"] = table["limit"]
        if "name" in table:
            chosen["name"] = table.places["name"][0]
        details = pd.DataFrame({role: column.use(role).cells for role, column in chosen.items()})
    return found, details.set_axis([f"row {k}" for k in details.index])


def _from_features(
    source: Source, frame: Frame, columns: Mapping[str, str] | None
) -> tuple[Shapes | Rows, pd.DataFrame]:
    path = source.path
    geometries: Any
    if suffix_of(path) in geojson.SUFFIXES:
        geometries, crs, properties = geojson.read_geojson(path)
        fields = pd.DataFrame(properties, index=range(len(properties)), dtype=object)
    elif suffix_of(path) in ogr.SUFFIXES:
        layers = ogr.read_layers(path, source.layers, (POINT, AREA), fields=True)
        geometries, crs = in_one_system(layers)
        each = [pd.DataFrame(one.fields, index=range(len(one.geometries))) for one in layers]
        fields = pd.concat(each, ignore_index=True)
    else:
        return read_geometry(source, frame, (POINT,)), pd.DataFrame()
    shapes = single_shapes(geometries, crs, frame)
    fields = fields.set_axis([f"feature {k + 1}" for k in fields.index])
    parts = np.where(shapely.is_empty(geometries), 0, shapely.get_num_geometries(geometries))
    return shapes, _details(fields.loc[fields.index.repeat(parts)], columns)


def _details(fields: pd.DataFrame, columns: Mapping[str, str] | None) -> pd.DataFrame:
    """Pick the attributes that are the limit and the name, as a table's columns would be."""
    headings = list(map(str, fields.columns))
    places = HeaderSearch(replace(HOUSES, roles=_DETAILS), columns).places(headings)
    for role, chosen in (columns or {}).items():
        if role not in places:
            raise unknown("attribute", chosen, headings)
    limits = places.get("limit", [])
    if len(limits) > 1:
        names = " and ".join(repr(headings[k]) for k in limits)
        raise InputError(f"{names} could each be the limit; keep one, or choose it with `columns`.")
    used = {role: found[0] for role, found in places.items()}
    for role, k in used.items():
        understood(f"{role} from {headings[k]!r}.")
    skipped = [
        repr(heading)
        for k, heading in enumerate(headings)
        if k not in used.values() and not re.search(HOUSES.harmless, parse_header(heading).name)
    ]
    if skipped:
        remark(f"these attributes are not used: {listed(skipped, MOST_NAMED)}.")
    return pd.DataFrame({role: fields.iloc[:, k].map(str).str.strip() for role, k in used.items()})


def _houses(xy: Floats, details: pd.DataFrame) -> pd.DataFrame:
    limits = np.full(len(xy), np.nan)
    for k, (place, cell) in enumerate(details.get("limit", pd.Series()).items()):
        found = re.fullmatch(_LIMIT, cell)
        if found:
            limits[k] = float(found[1].replace(",", "."))
        elif not re.fullmatch(_NONE, cell):
            raise InputError(
                f"In {place}, the limit is {cell!r:.40}; give dB(A), or leave it empty."
            )
    names = [
        "" if re.fullmatch(_NONE, cell) else cell for cell in details.get("name", [""] * len(xy))
    ]
    return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "limit": limits, "name": names})
