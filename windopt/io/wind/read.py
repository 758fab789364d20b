"""Tells the kinds of wind file apart."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from windopt.errors import InputError
from windopt.io.benchmarks import iea37
from windopt.io.common.wind_notes import note_usual_shear
from windopt.io.files import netcdf
from windopt.io.files.access import is_yaml, naming, remark, suffix_of
from windopt.io.tables.header_search import FITS_THE_ROWS, HeaderSearch, TableKind
from windopt.io.tables.sheets import open_grids
from windopt.io.tables.table import table_at
from windopt.io.wind import wasp_map
from windopt.io.wind.mast import Wanted
from windopt.io.wind.matrix import find_matrix
from windopt.io.wind.reanalysis import as_records
from windopt.io.wind.table import table_rose
from windopt.io.wind.wasp import read_lib, read_tab
from windopt.io.windio.document import load, tracked
from windopt.io.windio.resource import lone_resource
from windopt.model.common.checks import finite, number
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

WIND = TableKind(
    roles=(
        *("direction", "speed", "eastward", "northward", "probability", "weibull_a", "weibull_k"),
        *("time", "height", "longitude", "latitude", "turbulence_intensity"),
    ),
    example="direction,speed,probability (or, for a matrix, directions in even steps all round)",
    harmless=r"^(?:id|index|no|nr|state|name|station|site|record|number|expver|minute|second|"
    r"unnamed @|sectors?(?: no| nr| number| id| index)?|total|comments?|ti|ti @)$|"
    r"(?:^| |@ ?[nsew]?)(?:std|sd|stdev|stddev|min|max|gusts?|turbulence|humidity|rh)(?: |$)",
)


def read_wind(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    height_m: float | None = None,
    shear: float | None = None,
    columns: Mapping[str, str] | None = None,
    hub_height_m: float | None = None,
    roughness_m: float | None = None,
    near: tuple[float, float] | None = None,
) -> WindRose | WindMap:
    """Read the wind from a DataFrame, a table, or a netCDF, WAsP, windIO or IEA37 file.

    A table's columns tell its kind. A table of probabilities has direction, speed and
    probability. One of Weibull sectors has direction, frequency, weibull_a and weibull_k. A time
    series has direction and speed, or eastward and northward components. A matrix of frequencies
    by speed and direction is read too. Any table but a matrix may have a column of turbulence
    intensity. A WAsP .wrg or .rsf file is a wind map, and so is a windIO resource that varies with
    place.

    Args:
        source: The file's path, or a pandas DataFrame.
        height_m: The height of the measurements, in metres. Without it, the file's own is used, and
            if that has none, the wind is taken to be that at the hub.
        shear: The exponent of the power law that takes the wind to the hub, from 0 to 1. By default
            it is the file's own, or is fitted to a mast's heights, or else is 1/7.
        columns: The headings of columns that are not recognised, by their roles, as in
            {"speed": "Anemometer 2"}.
        hub_height_m: The turbine's hub height in metres. It picks the nearest of a file's several
            heights.
        roughness_m: The roughness length of the ground in metres, for a WAsP .lib file.
        near: The site's (longitude, latitude) in degrees. It picks the nearest of a file's several
            places.

    Returns:
        The `WindRose`, or the `WindMap`.

    Raises:
        InputError: The file cannot be read or understood, or an argument does not apply to it.

    Examples:
        >>> wind = wo.read_wind("problems/template/wind.csv", height_m=50, shear=0.14)
        >>> wind.directions_deg.tolist()
        [0.0, 45.0, 90.0, 135.0, 180.0, 225.0, 270.0, 315.0]
        >>> wind.frequency.round(2).tolist()
        [0.07, 0.06, 0.08, 0.09, 0.13, 0.25, 0.21, 0.11]
    """
    wanted = Wanted(
        height_m=None if height_m is None else number("The height", height_m),
        shear=None if shear is None else number("shear", shear, zero=True, most=1),
        hub_height_m=None if hub_height_m is None else number("hub_height_m", hub_height_m),
        near=None if near is None else (finite("near", near[0]), finite("near", near[1])),
    )
    if isinstance(source, pd.DataFrame):
        return _at_given_height(_from_cells(source, columns, wanted), wanted)
    path = Path(source)
    with naming(path):
        suffix = suffix_of(path)
        if roughness_m is not None and suffix != ".lib":
            raise InputError("roughness applies only to a .lib file; give `shear` instead.")
        if columns and (suffix in (".tab", ".lib", *wasp_map.SUFFIXES) or is_yaml(path)):
            raise InputError("This file is no table, so `columns` does not apply; leave it out.")
        rose: WindRose | WindMap
        if suffix in wasp_map.SUFFIXES:
            rose = wasp_map.read_wasp_map(path, wanted.target_height_m)
        elif suffix == ".tab":
            rose = read_tab(path)
        elif suffix == ".lib":
            rose = read_lib(path, roughness_m, wanted.target_height_m)
        elif suffix in netcdf.SUFFIXES:
            rose = _from_netcdf(path, columns, wanted)
        elif is_yaml(path):
            rose = _from_yaml(path, wanted)
        else:
            rose = _from_cells(path, columns, wanted)
        return _at_given_height(rose, wanted)


def _from_yaml(path: Path, wanted: Wanted) -> WindRose | WindMap:
    document = load(path)
    if "definitions" in document:
        return iea37.read_wind(path)
    return lone_resource(tracked(document), wanted.target_height_m)


def _from_netcdf(
    path: Path, columns: Mapping[str, str] | None, wanted: Wanted
) -> WindRose | WindMap:
    records = as_records(path, columns, wanted.near)
    if records is None:
        document = tracked({"wind_resource": netcdf.read_netcdf(path)})
        return lone_resource(document, wanted.target_height_m)
    frame, chosen = records
    return _from_cells(frame, chosen, wanted)


def _from_cells(
    source: Path | pd.DataFrame, columns: Mapping[str, str] | None, wanted: Wanted
) -> WindRose:
    search = HeaderSearch(WIND, columns)
    grids = open_grids(source)
    found = search.best(grids)
    if found.score < FITS_THE_ROWS and not columns:
        matrix = find_matrix(grids, wanted)
        if matrix:
            return matrix
    search.require(found, grids)
    with table_at(found, search) as table:
        return table_rose(table, wanted)


def _at_given_height(rose: WindRose | WindMap, wanted: Wanted) -> WindRose | WindMap:
    """Let the user's height and shear replace the file's."""
    if wanted.height_m is not None:
        if rose.height_m is not None and abs(rose.height_m - wanted.height_m) > 1:
            remark(
                f"its wind is for {rose.height_m:g} m, but is taken as wind at "
                f"{wanted.height_m:g} m, the height that was given."
            )
        rose = rose.replace(height_m=wanted.height_m)
    if wanted.shear is None:
        note_usual_shear(rose, wanted.hub_height_m)
        return rose
    if rose.height_m is None:
        raise InputError("shear needs the height at which the wind was measured; add it.")
    return rose.replace(shear=wanted.shear)
