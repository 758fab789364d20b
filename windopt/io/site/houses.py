"""Houses in any file of points, each perhaps with a name and a noise limit."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, unknown
from windopt.io.files.access import is_yaml, naming, remark
from windopt.io.gis.attributes import BLANK, Attributes, heading_words
from windopt.io.gis.frames import Frame
from windopt.io.gis.geometry import (
    AREA,
    PLACES,
    POINT,
    Interest,
    Rows,
    Shapes,
    Source,
    is_table,
    read_shapes,
    record_uses,
    table_geometry,
)
from windopt.io.site.kinds import houses_among
from windopt.io.site.layouts import read_points
from windopt.io.tables.header_search import HeaderSearch
from windopt.io.tables.headers import parse_header, roles_of
from windopt.io.tables.table import read_table
from windopt.model.common.checks import points
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.houses import MAX_HOUSES

_DETAILS = ("limit", "name")
HOUSES = replace(
    PLACES,
    roles=(*PLACES.roles, *_DETAILS),
    example="x,y,limit",
    harmless=r"^(?!.*(?:lim|db|noise|sound|level|night|nacht|max|wert|height|crs|epsg|immis|pegel|l[aä]rm|l?aeq))",
)
_LIMIT = r"(?i)(\d+(?:[.,]\d*)?) ?(?:db ?\(?a?\)?)?"
CUT_AT = 10  # a shapefile keeps so many letters of an attribute's name
_LAST_WORDS = ("limit", "threshold", "grenzwert", "richtwert", "level", "noise", "name")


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
        xy = read_points(source, frame, MAX_HOUSES)
        return _houses(xy, Attributes.none(len(xy)), {})
    with naming(source.path):
        if is_table(source.path):
            with read_table(source.path, HOUSES, columns) as table:
                found = table_geometry(table, source.path, frame, (POINT,))
                houses = _houses_of(found, frame, columns)
                record_uses(table, found.attributes)
            return houses
        HeaderSearch(replace(HOUSES, roles=_DETAILS), columns)  # only a table has other roles
        shapes = read_shapes(source, frame, Interest((POINT, AREA), bool, _matters))
        houses = _houses_of(shapes, frame, columns)
        shapes.attributes.report_use(_matters)
        return houses


def _matters(heading: str) -> bool:
    return not re.search(HOUSES.harmless, parse_header(heading).name)


def _houses_of(
    found: Shapes | Rows, frame: Frame, columns: Mapping[str, str] | None
) -> pd.DataFrame:
    xy = points("It", found.xy if isinstance(found, Rows) else _centres(found), MAX_HOUSES)
    attributes = found.attributes
    houses = _houses(frame.metres(xy, found.crs), attributes, _details(attributes, columns))
    chosen = houses_among(attributes, houses["limit"].notna().to_numpy())
    return houses[chosen].reset_index(drop=True)


def _centres(shapes: Shapes) -> Floats:
    kinds = shapely.get_dimensions(shapes.parts)
    if ((kinds != POINT) & (kinds != AREA)).any():
        raise InputError("It holds lines; export the houses as points or outlines.")
    outlines = int((kinds == AREA).sum())
    if outlines:
        remark(f"each of its {outlines:,} outlines counts as one house, at its centre.")
    return shapely.get_coordinates(shapely.centroid(shapes.parts) if outlines else shapes.parts)


def _details(attributes: Attributes, columns: Mapping[str, str] | None) -> dict[str, str]:
    """Return the headings of the limit and the name, which are recognised as in any table."""
    headings = list(attributes.fields)
    chosen = {
        role: _as_cut(str(name), headings)
        for role, name in HeaderSearch(HOUSES, columns).chosen.items()
        if role in _DETAILS
    }
    spelt = [
        one if one.lower() in map(str.lower, chosen.values()) else _in_full(one) for one in headings
    ]
    places = HeaderSearch(replace(HOUSES, roles=_DETAILS), chosen).places(spelt)
    for role, name in chosen.items():
        if role not in places:
            raise unknown("attribute", name, headings)
    limits = places.get("limit", [])
    if len(limits) > 1:
        names = " and ".join(repr(headings[k]) for k in limits)
        raise InputError(f"{names} could each be the limit; keep one, or choose it with `columns`.")
    used = {role: headings[found[0]] for role, found in places.items()}
    for role, heading in used.items():
        attributes.use([heading], role)
    return used


def _as_cut(name: str, headings: list[str]) -> str:
    """Return the name that a user has chosen, as a shapefile has cut it if it did."""
    known = [heading.lower() for heading in headings]
    is_cut = name.lower() not in known and name[:CUT_AT].lower() in known
    return name[:CUT_AT] if is_cut else name


def _in_full(heading: str) -> str:
    """Return what a heading such as noise_limi, NoiseLimit or noise_li_1 stands for."""
    if roles_of(heading.lower(), _DETAILS):
        return heading
    is_cut = len(heading) == CUT_AT
    stem = heading_words(re.sub(r"_?\d+$", "", heading) if is_cut else heading)
    stem = re.sub(r"^(noise|sound|night|day|max|house)(?=[a-z])(?!time|imum)", r"\1 ", stem)
    start, _, last = stem.rpartition(" ")
    options = [stem, re.sub(r"\blim\b", "limit", stem)]
    if is_cut and len(last) > 1:
        options += [f"{start} {word}".strip() for word in _LAST_WORDS if word.startswith(last)]
    return next((option for option in options if roles_of(option, _DETAILS)), heading)


def _houses(xy: Floats, attributes: Attributes, details: dict[str, str]) -> pd.DataFrame:
    cells = {
        role: [" ".join(str(value).split()) for value in attributes.fields[heading].tolist()]
        for role, heading in details.items()
    }
    texts = cells.get("limit", [""] * len(xy))
    levels = dict.fromkeys(texts, np.nan)
    for text in levels:
        found = re.fullmatch(_LIMIT, text)
        if found:
            levels[text] = float(found[1].replace(",", "."))
        elif not re.fullmatch(BLANK, text):
            raise InputError(
                f"In {attributes.place(texts.index(text))}, the limit is {text!r:.40}; give dB(A), "
                "or leave it empty."
            )
    limits = [levels[text] for text in texts]
    is_blank = re.compile(BLANK).fullmatch
    names = ["" if is_blank(name) else name for name in cells.get("name", [""] * len(xy))]
    return pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "limit": limits, "name": names})
