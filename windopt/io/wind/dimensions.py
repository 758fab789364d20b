"""Accounts for each dimension of a netCDF series: time, height, place and ERA5's versions."""

import re
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.grid_mapping import metres_per
from windopt.io.common.units import words
from windopt.io.files import cf
from windopt.io.files.access import remark
from windopt.io.files.netcdf import MAX_VALUES
from windopt.io.tables.headers import roles_of
from windopt.io.wind.mast import FARTHEST_KM, distances_km, nearest_place

_PLACE = {
    "longitude": r"x?long?|longitudes?|degrees? ?e(?:ast)?",
    "latitude": r"x?lat|latitudes?|degrees? ?n(?:orth)?",
}
_LEVEL = r"(?:\w+ )?(?:p?lev|levels?|pressure|isobaric\w*|alt|altitudes?|range) ?\d*"


def _titles(coordinate: Any) -> list[str]:
    attributes = (coordinate.attrs.get(key, "") for key in ("standard_name", "units"))
    return [words(str(title)) for title in (coordinate.name, *attributes)]


def _is_time(coordinate: Any) -> bool:
    name, standard, unit = _titles(coordinate)
    is_named = bool(roles_of(name, ("time",))) or standard == "time" or " since " in unit
    return is_named or coordinate.dtype.kind == "M" or coordinate.attrs.get("axis") == "T"


def has_time(variable: Any) -> bool:
    """Return whether one of a variable's dimensions is time."""
    return any(_is_time(variable[dim]) for dim in variable.dims)


def _metres_per(coordinate: Any) -> float | None:
    """Return the length of a coordinate's unit if it is a height, or else None."""
    name, standard, _ = _titles(coordinate)
    unit = re.sub(r"(?i)[ _]*\(?(?:above|a\.?g\.?l).*", "", str(coordinate.attrs.get("units", "")))
    if coordinate.dtype.kind not in "fiu" or coordinate.attrs.get("positive") == "down":
        return None
    if name == "z" or "height" in name or standard == "height":
        return metres_per(unit or "m")
    # A single altitude is that of the station.
    return metres_per(unit) if re.fullmatch(_LEVEL, name) and coordinate.ndim else None


def _place(data: Any, role: str) -> Any:
    names = sorted(data.variables, key=lambda name: name not in data.coords)
    for name in names:
        is_named = any(re.fullmatch(_PLACE[role], title) for title in _titles(data[name]))
        if data[name].dtype.kind in "fiu" and (is_named or roles_of(name.lower(), (role,))):
            return data[name]
    return None


def with_coordinates(data: Any, names: list[str]) -> Any:
    """Return some variables with their coordinates, which many files keep as plain variables."""
    plain = [name for name in data.data_vars if name not in names and data[name].ndim <= 1]
    found = [
        name
        for name in plain
        if _is_time(data[name]) or re.fullmatch(r"(?i)(?:measurement_)?heights?", name)
    ]
    places = (_place(data, role) for role in _PLACE)
    found += [place.name for place in places if place is not None]
    return data.set_coords(found)[names]


def at_one_place(wind: Any, near: tuple[float, float] | None) -> Any:
    """Select the node that is nearest to the site."""
    longitude, latitude = (_place(wind, role) for role in _PLACE)
    if longitude is None or latitude is None:
        return wind
    # The place of a buoy is given for each record.
    moving = [dim for dim in (*longitude.dims, *latitude.dims) if _is_time(wind[dim])]
    if moving and longitude.ndim == 1:
        return wind
    if longitude.dims != latitude.dims and longitude.size * latitude.size > MAX_VALUES:
        raise InputError(f"It has more than the limit of {MAX_VALUES:,} places.")
    first = dict.fromkeys(moving, 0)
    longitude, latitude = (a.isel(first, missing_dims="ignore") for a in (longitude, latitude))
    longitude = longitude.broadcast_like(latitude)
    latitude = latitude.broadcast_like(longitude).transpose(*longitude.dims)
    places = np.column_stack([cf.values_of(axis).ravel() for axis in (longitude, latitude)])
    if len(places) > 1:
        node = np.unravel_index(nearest_place(places, near), longitude.shape)
        return wind.isel(dict(zip(longitude.dims, node, strict=True)))
    km = distances_km(places, near).max(initial=0) if near else 0
    if km > FARTHEST_KM:
        remark(f"its wind is for a place {km:,.0f} km from the site.")
    return wind


def without_versions(wind: Any) -> Any:
    """Join ERA5's final and early data, which it keeps apart along `expver`. The final wins."""
    if wind.sizes.get("expver", 1) == 1:
        return wind
    ordered = wind.sortby("expver") if "expver" in wind.coords else wind
    joined = ordered.isel(expver=0, drop=True)
    for k in range(1, wind.sizes["expver"]):
        joined = joined.fillna(ordered.isel(expver=k, drop=True))
    for name, variable in joined.data_vars.items():
        variable.attrs = wind[name].attrs
        variable.encoding = wind[name].encoding
    remark("each record is taken from the first `expver` that has it.")
    return joined


def _height_along(wind: Any, dim: str) -> Any:
    """Return the coordinate that gives the heights along a dimension, or None."""
    along = (one for one in wind.coords.values() if one.dims == (dim,))
    return next((one for one in along if _metres_per(one)), None)


def record_dimensions(wind: Any) -> list[str]:
    """Return the dimensions of time. Any other must be a height, or have a single value."""
    stamps = [one for one in wind.coords.values() if _is_time(one) and one.ndim == 1]
    records = [d for d in wind.dims if _is_time(wind[d]) or any(d in s.dims for s in stamps)]
    for dim, size in wind.sizes.items():
        if size == 0:
            raise InputError(f"It holds no wind, as its dimension {dim!r} is empty.")
        if size > 1 and dim not in records and _height_along(wind, dim) is None:
            raise InputError(
                f"Its wind varies along {dim!r}, which is not a time, a height in metres, a "
                "longitude or a latitude; cut it down to one value of that."
            )
    several = [repr(dim) for dim in records if wind.sizes[dim] > 1]
    if len(several) > 1:
        remark(f"its records along {' and '.join(several)} all count equally.")
    for one in wind.coords.values():
        if one.size == 1 and re.fullmatch(_LEVEL, words(one.name)) and not _metres_per(one):
            where = f"{one.name} = {one.item()} {one.attrs.get('units', '')}".strip()
            if not metres_per(str(one.attrs.get("units", ""))):
                remark(f"its wind is for {where}, which is not read as a height.")
    return records


def heights_of(variable: Any, records: list[str]) -> Floats | None:
    """Return a variable's heights in metres, if it has a dimension of them."""
    found = [_height_along(variable, dim) for dim in variable.dims if dim not in records]
    found = sorted((one for one in found if one is not None), key=lambda one: -one.size)
    if not found:
        return None
    if len(found) > 1 and found[1].size > 1:
        raise InputError(f"{variable.name!r} has two dimensions of height; keep one.")
    if re.search(r"alt|sea level", " ".join(_titles(found[0]))):
        remark(f"its {found[0].name!r} is taken as the height above the ground.")
    heights: Floats = cf.values_of(found[0]).astype(float) * (_metres_per(found[0]) or 1)
    return heights.round(2)  # as single precision adds stray digits


def scalar_height(wind: Any, name: str) -> float | None:
    """Return the height that a variable's scalar coordinate gives, if it has just one."""
    scalars = [one for one in wind.coords.values() if one.ndim == 0 and _metres_per(one)]
    # A file may have several, such as 2 m for temperature and 10 m for wind.
    own = wind[name].encoding.get("coordinates")
    if own and any(one.name in own.split() for one in scalars):
        scalars = [one for one in scalars if one.name in own.split()]
    heights = {round(float(one) * (_metres_per(one) or 1), 2) for one in scalars}
    if len(heights) > 1:
        remark(f"{name!r} has several scalar heights, so none of them is used.")
    return heights.pop() if len(heights) == 1 and min(heights) > 0 else None


def record_columns(wind: Any, records: list[str]) -> dict[str, np.ndarray]:
    """Return the time of each record, and its height and place if those vary."""
    along = [one for one in wind.coords.values() if one.dims and set(one.dims) <= set(records)]
    times = sorted(filter(_is_time, along), key=lambda one: -one.size)
    found = {"time": times[0] if times else None}
    if records and not times:
        found["time"] = wind[records[0]]
    height = next((one for one in along if _metres_per(one)), None)
    if height is not None:
        found["height"] = height * _metres_per(height)
    for role in _PLACE:
        place = _place(wind, role)
        if place is not None and any(place.name == one.name for one in along):
            found[role] = place
    sizes = {dim: wind.sizes[dim] for dim in records}
    columns = {
        heading: one.variable.to_base_variable().set_dims(sizes).to_numpy().ravel()
        for heading, one in found.items()
        if one is not None
    }
    if "time" in columns and columns["time"].dtype.kind == "M":  # a table would do this far slower
        columns["time"] = np.datetime_as_string(columns["time"], "s").astype(object)
    return columns
