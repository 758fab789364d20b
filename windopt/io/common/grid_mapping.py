"""The coordinate system of a CF grid mapping, and the unit of a grid's axes."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.errors import InputError, import_extra
from windopt.io.common.units import LENGTH, words
from windopt.io.files.access import remark
from windopt.io.files.cf import SYSTEM_KEYS, numbers_in
from windopt.model.common.projection import system

LARGEST_FALSE_ORIGIN_M = 1e8  # no projection has a greater false easting or northing
SAME_UNIT = 1e-5  # relative; files do not tell the US survey foot from the usual one
WGS84_AXIS_M = 6_378_137.0


def metres_per(unit: str) -> float | None:
    """Return the length of a unit such as "km" or "0.3048 metre", or None if it is no length."""
    parts = re.fullmatch(r"(?s)\s*(\d+\.?\d*(?=\s))?(.*)", unit)
    known = LENGTH.find(words(parts[2])) if parts else None
    return float(parts[1] or 1) * known.factor if parts and known else None


def in_system_units(length_m: float, crs: str | None) -> float:
    """Return a file's unit of length in those of a projection, or in metres if there is none."""
    ratio = length_m / (system(crs).axis_info[0].unit_conversion_factor if crs else 1)
    return 1.0 if abs(ratio - 1) < SAME_UNIT else float(ratio)


def system_of(mapping: Mapping[str, Any], axis_unit: str) -> str | None:
    """Return the system that a grid mapping's attributes write out, or else give by parameters."""
    for key in SYSTEM_KEYS:
        text = str(mapping.get(key, "")).strip()
        if text:
            return f"EPSG:{text.removesuffix('.0')}" if text[0].isdigit() else text
    return _from_parameters(dict(mapping), axis_unit) if "grid_mapping_name" in mapping else None


def _from_parameters(parameters: dict[str, Any], axis_unit: str) -> str:
    pyproj = import_extra("pyproj", "geo", "A named coordinate system")
    unit_m = metres_per(axis_unit) or 1.0
    # CF gives these in the unit of x, and pyproj takes them as metres, as some programs do too.
    origin = {key: numbers_in(parameters.get(key)) for key in ("false_easting", "false_northing")}
    if all((np.abs(given) * unit_m < LARGEST_FALSE_ORIGIN_M).all() for given in origin.values()):
        parameters |= {key: float(given[0]) * unit_m for key, given in origin.items() if len(given)}
    try:
        found = pyproj.CRS.from_cf(parameters)
    except (pyproj.exceptions.CRSError, KeyError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else f"{error!s:.120}"
        raise InputError(
            f"Its grid mapping {parameters['grid_mapping_name']!r} is not understood ({cause}); "
            "give it a crs_wkt."
        ) from None
    ellipsoid = found.ellipsoid
    is_local = ellipsoid.inverse_flattening > 0 and ellipsoid.semi_major_metre != WGS84_AXIS_M
    if is_local and not found.is_bound and found.datum.name in ("undefined", "unknown"):
        remark(
            "its grid mapping names no known datum, so the grid may lie a few hundred metres "
            "off; give it a crs_wkt."
        )
    return str(found.to_wkt())
