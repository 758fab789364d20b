"""What the CF conventions say of a netCDF variable, beyond what xarray decodes itself."""

import re
from typing import Any

import numpy as np

from windopt.errors import InputError
from windopt.io.files.access import remark

FLOAT_ERROR = 1e-6  # relative; a value on its limit may pass it by so much in single precision
DEFAULT_FILLS = {"i2": -32767, "i4": -2147483647, "f4": 9.96921e36, "f8": 9.96921e36}
# The attributes in which programs write out a coordinate system, the surest first.
SYSTEM_KEYS = (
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
    scale = numbers_in(variable.encoding.get("scale_factor"))
    offset = numbers_in(variable.encoding.get("add_offset"))
    return float(next(iter(scale), 1)), float(next(iter(offset), 0))


def numbers_in(attribute: Any) -> np.ndarray:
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
    numbers = numbers_in(variable.attrs.get(key))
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


def is_grid_mapping(variable: Any) -> bool:
    """Return whether a variable only carries the attributes of a coordinate system."""
    keys = ("grid_mapping_name", *SYSTEM_KEYS)
    return variable.size <= 1 and any(key in variable.attrs for key in keys)


def grid_mapping(data: Any, variable: Any, x: Any) -> dict[str, Any]:
    """Return the attributes that give the coordinate system of a variable along `x`, if any do."""
    name = _mapping_name(variable, str(x.name))
    if name in data.variables:
        holders = [data[name].attrs]
    else:
        holders = [one.attrs for one in data.variables.values() if is_grid_mapping(one)]
    for attributes in (*holders, variable.attrs, data.attrs):
        lowered = {str(key).lower(): value for key, value in attributes.items()}
        if any(str(lowered.get(key, "")).strip() for key in ("grid_mapping_name", *SYSTEM_KEYS)):
            return lowered
    if name:
        remark(f"its grid mapping {name!r} is missing or empty, so it names no coordinate system.")
    return {}


def _mapping_name(variable: Any, x_name: str) -> str:
    """Return the grid mapping's name. A file may list several, as in "osgb: x y wgs: lat lon"."""
    text = str(variable.attrs.get("grid_mapping", "")).strip()
    for name, coordinates in re.findall(r"(\S+):((?:\s+[^\s:]+(?=\s|$))+)", text):
        if x_name in coordinates.split():
            return str(name)
    return text
