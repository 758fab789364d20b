"""Time series in netCDF, as reanalyses, atlases and lidars give them.

They become a table with a row for each time, and a column for each variable at each height.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from windopt.errors import InputError, unknown
from windopt.io.files import cf
from windopt.io.files.access import listed, remark
from windopt.io.files.netcdf import MOST_NAMED, check_size, note_unused, open_netcdf
from windopt.io.tables.headers import parse_header, roles_of
from windopt.io.wind import dimensions

_WIND = ("speed", "direction", "eastward", "northward")
_TURBULENCE = "turbulence_intensity"
_HEIGHT = r"(\d+(?:\.\d+)?)[ -]?(?:m|met(?:re|er)s?)\b(?! ?/| s\b| per\b)"
_CLIMATE = {"probability", "sector_probability", "weibull_a"}
_NOT_THE_WIND = r"sea_water|sea_ice|wave|swell|gust|platform|upward"  # in a standard name
_ALONG_GRID = r"(?:[xy]|grid_(?:east|north)ward)_wind"
MOST_SERIES = 1_990  # with time and place, they must fit the columns of a table
HIGHEST_M = 1000  # no hub is so high, and a heading takes no height of four digits


class Series(NamedTuple):
    """A variable at one height. `height_m` is None unless coordinates or attributes give it."""

    variable: str
    heading: str
    height_m: float | None
    values: np.ndarray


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
        if not isinstance(columns or {}, Mapping):
            raise InputError("columns must map roles to variables, as in {speed: WS80}.")
        chosen = dict(columns or {})
        names = _wind_names(data, chosen)
        wind = dimensions.at_one_place(dimensions.with_coordinates(data, names), near)
        check_size(wind)
        wind = dimensions.without_versions(wind)
        records = dimensions.record_dimensions(wind)
        roles = {name: role for role, name in chosen.items()}
        series = [one for name in names for one in _levels(wind, name, roles.get(name), records)]
        beside = dimensions.record_columns(wind, records)
        note_unused(data, [*names, *wind.coords])
    series = _usable(series)
    heights = {one.height_m for one in series if roles_of(one.heading, ("speed", "eastward"))}
    if len(heights) == 1 and None not in heights:  # a heading alone would not be trusted
        beside["height"] = np.full(len(series[0].values), heights.pop())
    headings = {}
    for role, name in chosen.items():
        own = [one.heading for one in series if one.variable == name]
        if len(own) == 1:
            headings[role] = own[0]
    frame = pd.DataFrame(dict(enumerate([*beside.values(), *(one.values for one in series)])))
    return frame.set_axis([*beside, *(one.heading for one in series)], axis=1), headings


def _wind_names(data: Any, chosen: dict[str, str]) -> list[str]:
    """Return the chosen variables, and those that are known as the rest of the wind."""
    for name in chosen.values():
        if name not in list(data.data_vars):
            raise unknown("variable", name, data.data_vars)
    taken = set(chosen)
    if taken & {"eastward", "northward"}:
        taken |= {"speed", "direction"}
    elif "speed" in taken:
        taken |= {"eastward", "northward"}
    free = tuple(role for role in _WIND if role not in taken)
    titles = {name: _title(data[name]) for name in data.data_vars}
    names = [n for n, title in titles.items() if n in chosen.values() or roles_of(title, free)]
    if not names:
        raise InputError(
            f"None of its variables ({listed(list(titles), MOST_NAMED)}) is known as wind; name "
            "them with `columns`, as in {eastward: U, northward: V}."
        )
    # An average over time may stand beside the series.
    timed = [name for name in names if dimensions.has_time(data[name])]
    names = [name for name in names if name in (*timed, *chosen.values())] if timed else names
    if any(re.fullmatch(_ALONG_GRID, str(data[n].attrs.get("standard_name"))) for n in names):
        remark("its components lie along the model's grid, whose north is taken as true north.")
    shapes = [set(data[name].dims) for name in names]
    for name, title in titles.items():
        is_free = _TURBULENCE not in chosen and name not in names
        if is_free and roles_of(title, (_TURBULENCE,)) and set(data[name].dims) in shapes:
            names.append(name)
    return names


def _title(variable: Any) -> str:
    """Return the first of a variable's names that is known as wind, or "" if it is no wind."""
    standard = str(variable.attrs.get("standard_name", ""))
    if re.search(_NOT_THE_WIND, standard):
        return ""
    names = [str(variable.name), standard, str(variable.attrs.get("long_name", ""))]
    if standard == "wind_to_direction":
        return "direction"
    return next((one for one in names if roles_of(one, (*_WIND, _TURBULENCE))), names[0])


def _stated_height(wind: Any, name: str) -> float | None:
    """Return the height of a variable that has only one, if the file states it."""
    attributes = wind[name].attrs
    own = f"{attributes.get('long_name')}; {attributes.get('height')} m"
    stated = re.search(_HEIGHT, own)
    if stated:
        return float(stated[1])
    scalar = dimensions.scalar_height(wind, name)
    # xarray gives a scalar coordinate to all variables, even to a "u10" beside the wind at 100 m.
    return scalar if parse_header(name).height_m in (None, scalar) else None


def _levels(wind: Any, name: str, role: str | None, records: list[str]) -> list[Series]:
    """Return a variable's series at each of its heights. The user may have given it a `role`."""
    variable = wind[name]
    title = _title(variable) or name
    heights = dimensions.heights_of(variable, records)
    sizes = {dim: wind.sizes[dim] for dim in (*records, *variable.dims)}
    values = variable.variable.copy(data=cf.values_of(variable)).set_dims(sizes).to_numpy()
    values = values.reshape(-1, 1 if heights is None else len(heights))
    unit = cf.unit_of(variable)
    is_towards = str(variable.attrs.get("standard_name")).endswith("to_direction")
    ending = " (towards)" if is_towards else ""
    if unit:
        ending += f" ({unit})"
    if heights is None:
        height_m = _stated_height(wind, name)
        named_m = parse_header(title).height_m or height_m or parse_header(name).height_m
        if named_m and not parse_header(title).height_m:
            title += f" ({named_m:g} m)"
        return [Series(name, title + ending, height_m or None, values[:, 0])]
    if role or parse_header(title).height_m:
        title = role or next(iter(roles_of(title, (*_WIND[::-1], _TURBULENCE))))
    return [
        Series(name, f"{title} ({height_m:g} m){ending}", height_m, values[:, k])
        for k, height_m in enumerate(heights.tolist())
    ]


def _usable(series: list[Series]) -> list[Series]:
    """Leave out the heights that are of no use. Lidars often list some that they never reach."""
    kept: dict[tuple[float, str, bytes], Series] = {}
    skipped = set()
    for k, one in enumerate(series):
        if one.height_m is None:
            kept[k, "", b""] = one
        elif 0 < one.height_m < HIGHEST_M and not pd.isna(one.values).all():
            # A variable for a single height may repeat one level of another.
            kept[one.height_m, str(roles_of(one.heading, _WIND)), one.values.tobytes()] = one
        else:
            skipped.add(one.height_m)
    if not kept:
        raise InputError(f"It has no wind between the ground and {HIGHEST_M:,} m.")
    if len(kept) > MOST_SERIES:
        raise InputError(
            f"Its variables at all heights make {len(kept):,} series, and the limit is "
            f"{MOST_SERIES:,}; cut it down to the heights about the hub."
        )
    if skipped:
        heights = listed([f"{height_m:g} m" for height_m in sorted(skipped)], MOST_NAMED)
        remark(
            f"heights with no values, or not from 0 to {HIGHEST_M:,} m, are not used: {heights}."
        )
    return list(kept.values())
