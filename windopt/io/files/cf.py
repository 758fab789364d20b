"""What the CF conventions say of a netCDF variable, beyond what xarray decodes itself."""

import re
from typing import Any

import numpy as np

from windopt.errors import InputError, import_extra
from windopt.io.common.units import LENGTH, words
from windopt.io.files.access import remark
from windopt.model.common.projection import system

FLOAT_ERROR = 1e-6  # relative; a value on its limit may pass it by so much in single precision
LARGEST_FALSE_ORIGIN_M = 1e8  # no projection has a greater false easting or northing
SAME_UNIT = 1e-5  # relative; files do not tell the US survey foot from the usual one
DEFAULT_FILLS = {"i2": -32767, "i4": -2147483647, "f4": 9.96921e36, "f8": 9.96921e36}
WGS84_AXIS_M = 6_378_137.0
# The attributes in which programs write out a coordinate system, the surest first.
_SYSTEM_KEYS = (
    *("crs_wkt", "spatial_ref", "esri_pe_string", "epsg_code", "epsg", "crs"),
    *("proj4", "proj4_params", "proj4text", "proj4string", "proj4_string"),
)


def values_of(variable: Any) -> np.ndarray:
    """Read a variable, with NaN for what lies outside its valid range or is one of its flags."""
    try:
        values: np.ndarray = variable.to_numpy()
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"Its {variable.name!r} cannot be read ({error!s:.120}).") from None
    if values.dtype.kind not in "fiu":
        return values
    low, high = _valid_range(variable)
    flags = [*_unpacked(variable, "flag_values"), *_default_fill(variable, values)]
    if low == -np.inf and high == np.inf and not flags:
        return values
    is_bad = (values < low - FLOAT_ERROR * abs(low)) | (values > high + FLOAT_ERROR * abs(high))
    for flag in flags:
        is_bad |= np.isclose(values, flag, rtol=FLOAT_ERROR, atol=0)
    return np.where(is_bad, np.nan, values) if is_bad.any() else values


def _default_fill(variable: Any, values: np.ndarray) -> list[float]:
    """Return what netCDF holds in cells that were never written, if it may be among some values."""
    stored = np.dtype(variable.encoding.get("dtype", values.dtype)).str[1:]
    declared = variable.encoding.keys() & {"_FillValue", "_Unsigned"}
    if declared or stored not in DEFAULT_FILLS or not values.size:
        return []
    scale, offset = packing(variable)
    fill = DEFAULT_FILLS[stored] * scale + offset
    ends = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    return [fill] if np.isclose(ends, fill, rtol=FLOAT_ERROR, atol=0).any() else []


def packing(variable: Any) -> tuple[float, float]:
    """Return the scale and the offset that turn a variable's stored numbers into its values."""
    scale = _numbers(variable.encoding.get("scale_factor"))
    offset = _numbers(variable.encoding.get("add_offset"))
    return float(next(iter(scale), 1)), float(next(iter(offset), 0))


def _numbers(attribute: Any) -> np.ndarray:
    """Return an attribute's numbers. Some programs write them as text."""
    if isinstance(attribute, str):
        found = re.findall(r"-?\d+\.?\d*(?:[eE][-+]?\d+)?", attribute)
        return np.array(found, float)
    numbers = np.ravel(attribute)
    return numbers if numbers.dtype.kind in "fiu" else np.empty(0)


def _unpacked(variable: Any, key: str) -> np.ndarray:
    """Return an attribute in the variable's unit.

    CF gives it as stored numbers. But floats beside stored integers can only be unpacked ones.
    """
    numbers = _numbers(variable.attrs.get(key))
    stored = np.dtype(variable.encoding.get("dtype", variable.dtype))
    if numbers.dtype.kind == "f" and stored.kind != "f":
        return numbers.astype(float)
    if str(variable.encoding.get("_Unsigned")).lower() == "true":
        numbers = numbers.astype(f"u{stored.itemsize}")
    scale, offset = packing(variable)
    return numbers.astype(float) * scale + offset


def _valid_range(variable: Any) -> tuple[float, float]:
    both = _unpacked(variable, "valid_range")
    if len(both) == 2:
        return both.min(), both.max()
    keys = ["valid_min", "valid_max"]
    if packing(variable)[0] < 0:
        keys.reverse()
    low, high = (_unpacked(variable, key) for key in keys)
    return low.max(initial=-np.inf), high.min(initial=np.inf)


def unit_of(variable: Any) -> str:
    """Return a variable's unit as a heading would spell it, or "" if it states none."""
    unit = str(variable.attrs.get("units", "")).replace("**", "")
    return re.sub(r"(?i)^n[ _-](?=deg)", "", unit)  # windIO's examples have "N-degree"


def metres_per(unit: str) -> float | None:
    """Return the length of a unit such as "km" or "0.3048 metre", or None if it is no length."""
    parts = re.fullmatch(r"(?s)\s*(\d+\.?\d*(?=\s))?(.*)", unit)
    known = LENGTH.find(words(parts[2])) if parts else None
    return float(parts[1] or 1) * known.factor if parts and known else None


def in_system_units(length_m: float, crs: str | None) -> float:
    """Return a file's unit of length in those of a projection, or in metres if there is none."""
    ratio = length_m / (system(crs).axis_info[0].unit_conversion_factor if crs else 1)
    return 1.0 if abs(ratio - 1) < SAME_UNIT else float(ratio)


def is_grid_mapping(variable: Any) -> bool:
    """Return whether a variable only carries the attributes of a coordinate system."""
    keys = ("grid_mapping_name", *_SYSTEM_KEYS)
    return variable.size <= 1 and any(key in variable.attrs for key in keys)


def system_of(data: Any, variable: Any, x: Any) -> str | None:
    """Return the coordinate system that a file gives for a variable along `x`, if it gives one."""
    name = _mapping_name(variable, str(x.name))
    if name in data.variables:
        holders = [data[name].attrs]
    else:
        holders = [one.attrs for one in data.variables.values() if is_grid_mapping(one)]
    for attributes in (*holders, variable.attrs, data.attrs):
        lowered = {str(key).lower(): value for key, value in attributes.items()}
        for key in _SYSTEM_KEYS:
            text = str(lowered.get(key, "")).strip()
            if text:
                return f"EPSG:{text.removesuffix('.0')}" if text[0].isdigit() else text
        if "grid_mapping_name" in attributes:
            return _from_parameters(dict(attributes), x)
    if name:
        remark(f"its grid mapping {name!r} is missing or empty, so it names no coordinate system.")
    return None


def _mapping_name(variable: Any, x_name: str) -> str:
    """Return the grid mapping's name. A file may list several, as in "osgb: x y wgs: lat lon"."""
    text = str(variable.attrs.get("grid_mapping", "")).strip()
    for name, coordinates in re.findall(r"(\S+):((?:\s+[^\s:]+(?=\s|$))+)", text):
        if x_name in coordinates.split():
            return str(name)
    return text


def _from_parameters(parameters: dict[str, Any], x: Any) -> str:
    pyproj = import_extra("pyproj", "geo", "A named coordinate system")
    unit_m = metres_per(str(x.attrs.get("units", ""))) or 1.0
    # CF gives these in the unit of x, and pyproj takes them as metres, as some programs do too.
    origin = {key: _numbers(parameters.get(key)) for key in ("false_easting", "false_northing")}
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
