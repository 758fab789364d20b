"""Time series in netCDF, as reanalyses give them."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from windopt.errors import InputError, unknown
from windopt.io.files.netcdf import MAX_VALUES, check_size, open_netcdf
from windopt.io.tables.headers import parse_header, roles_of
from windopt.io.wind.mast import nearest_place

_WIND = ("speed", "direction", "eastward", "northward")
_HEIGHT = r"(\d+(?:\.\d+)?) ?(?:m|met(?:re|er)s?)\b"
_CLIMATE = {"probability", "sector_probability", "weibull_a"}


def as_records(
    path: Path,
    columns: Mapping[str, str] | None,
    near: tuple[float, float] | None,
) -> tuple[pd.DataFrame, dict[str, str]] | None:
    """Return the file's wind at one place as a table, and `columns` by its headings.

    A file of probabilities is a windIO resource, for which this returns None.
    """
    with open_netcdf(path) as data:
        if _CLIMATE & set(data.variables):
            return None
        headings = {name: _heading(name, data[name]) for name in data.data_vars}
        chosen = dict(columns or {})
        for name in chosen.values():
            if name not in headings:
                raise unknown("variable", name, headings)
        names = [n for n, h in headings.items() if n in chosen.values() or roles_of(h, _WIND)]
        if not names:
            raise InputError(
                f"None of its variables ({', '.join(list(headings)[:12])}) is known as wind; name "
                "them with `columns`, as in {eastward: U, northward: V}."
            )
        wind = _one_place(data[names], near)
        check_size(wind)
        if "expver" in wind.dims:  # ERA5 keeps its final and its early data apart
            wind = wind.mean("expver")
        frame = wind.to_dataframe(dim_order=_axes(wind)).reset_index()
        kept = {name: headings[name] for name in names}
        for name in wind.coords.keys() | wind.dims:
            if _is_height(name, wind):
                kept[name] = "height"
            elif roles_of(name, ("time",)):
                kept[name] = "time"
        kept = {name: heading for name, heading in kept.items() if name in frame}
    chosen = {role: headings[name] for role, name in chosen.items()}
    return frame[list(kept)].set_axis(list(kept.values()), axis=1), chosen


def _heading(name: str, variable: Any) -> str:
    """Return the first of a variable's names that is known as wind, with its unit."""
    names = [name, *(variable.attrs.get(key, "") for key in ("standard_name", "long_name"))]
    known = next((str(one) for one in names if roles_of(str(one), _WIND)), name)
    if str(variable.attrs.get("standard_name")).endswith("to_direction"):
        known = "direction (towards)"
    stated = re.search(
        _HEIGHT, f"{variable.attrs.get('long_name')}; {variable.attrs.get('height')} m"
    )
    if stated and not parse_header(known).height_m:
        known += f" ({stated[1]} m)"
    unit = str(variable.attrs.get("units", "")).replace("**", "")
    return f"{known} ({unit})" if unit else known


def _one_place(wind: Any, near: tuple[float, float] | None) -> Any:
    """Select the node that is nearest to the site."""
    axes = [
        next((wind[name] for name in wind.coords if roles_of(name.lower(), (role,))), None)
        for role in ("longitude", "latitude")
    ]
    if axes[0] is None or axes[1] is None or axes[0].size * axes[1].size == 1:
        return wind
    if axes[0].dims != axes[1].dims and axes[0].size * axes[1].size > MAX_VALUES:
        raise InputError(f"It has more than the limit of {MAX_VALUES:,} places.")
    longitude = axes[0].broadcast_like(axes[1])
    latitude = axes[1].broadcast_like(longitude).transpose(*longitude.dims)
    places = np.column_stack([longitude.to_numpy().ravel(), latitude.to_numpy().ravel()])
    node = np.unravel_index(nearest_place(places, near), longitude.shape)
    return wind.isel(dict(zip(longitude.dims, node, strict=True)))


def _is_height(name: str, wind: Any) -> bool:
    unit = str(wind[name].attrs.get("units", "m")).lower()
    named = name.lower() == "z" or "height" in name.lower()
    return named and unit in ("m", "meter", "meters", "metre", "metres")


def _axes(wind: Any) -> list[str]:
    """Return the dimensions, which must be time and perhaps height."""
    for name, size in wind.sizes.items():
        if size > 1 and not (roles_of(name, ("time",)) or _is_height(name, wind)):
            raise InputError(
                f"Its wind varies along {name!r}, which is not a time, a height in metres, a "
                "longitude or a latitude; cut it down to one value of that."
            )
    return list(wind.dims)
