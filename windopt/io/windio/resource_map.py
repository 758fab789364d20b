"""A windIO resource that varies with place: on a grid, or at each wind_turbine."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.grid_mapping import in_system_units, system_of
from windopt.io.common.wind_notes import NOTED_MISS, SAME_HEIGHT_M
from windopt.io.common.wind_points import WindPoints, wind_from_points
from windopt.io.files.access import remark, understood
from windopt.io.windio.variables import attributes_of, data_of, heights_of, in_own_unit, variable
from windopt.model.common.checks import array
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

_TABLES = ("sector_probability", "weibull_a", "weibull_k")


def resource_map(resource: Any, hub_m: float | None) -> WindRose | WindMap:
    """Return the map, at the height that is nearest to the hub, or between two."""
    if "weibull_a" not in resource:
        raise InputError(
            "A resource that varies with place (along x, y or wind_turbine) must be Weibull "
            "sectors; give its weibull_a, weibull_k and sector_probability."
        )
    resource.get("wind_speed")  # marks it as read: it only tells other programs what to run
    directions = variable(resource, "wind_direction", ("wind_direction",))
    shear = resource.get("shear") or {}
    is_listed = "wind_turbine" in resource
    heights = heights_of(resource)
    crs = _system(resource.get("x"))
    x, y = (_positions(resource, name, crs) for name in "xy")
    dims = ("wind_turbine",) if is_listed else ("y", "x")
    tables = [
        variable(resource, n, ("height", *dims, "wind_direction"), gaps=True) for n in _TABLES
    ]
    if is_listed and heights is not None and len(heights) == len(x) and len(tables[1]) == 1:
        if np.ptp(heights) > SAME_HEIGHT_M:
            raise InputError("Its wind_turbine points have different heights; give all at one.")
        heights = heights[:1]
    weights, height_m = _weights(heights, hub_m)
    shape = (len(x), len(directions)) if is_listed else (len(y), len(x), len(directions))
    share, a, k = (_at_height(*pair, weights, shape) for pair in zip(_TABLES, tables, strict=True))
    total = share.sum(axis=-1)
    if (np.abs(total[total > 0] - 1) > NOTED_MISS).any():
        remark("its sector_probability does not sum to 1 at each place, so it is scaled to do so.")
    if is_listed:
        if len(x) != len(y):
            raise InputError("A resource for each wind_turbine needs the x and y of each.")
        wind = wind_from_points(WindPoints(np.column_stack([x, y]), directions, share, a, k))
    else:
        wind = WindMap(x, y, directions, share, a, k)
        understood(
            f"wind_resource is a map of {len(x):,} × {len(y):,} nodes with {len(directions)} "
            "Weibull sectors."
        )
    if crs and isinstance(wind, WindMap):
        wind = wind.replace(crs=crs)
    alpha = shear.get("alpha", wind.shear)
    return wind.replace(height_m=height_m, shear=alpha, turbulence_intensity=_turbulence(resource))


def _system(x: Any) -> str | None:
    """Return the coordinate system of a map that came from a netCDF file with a grid mapping."""
    attributes = attributes_of(x)
    mapping = attributes.get("grid_mapping")
    if not isinstance(mapping, Mapping):
        return None
    return system_of(dict(mapping), str(attributes.get("units", "")))


def _positions(resource: Any, name: str, crs: str | None) -> Floats:
    """Return x or y in metres, or in the unit of the map's own system."""
    entry = resource.get(name, ())
    unit = str(attributes_of(entry).get("units") or "")
    if unit.lower().startswith("deg") or (crs and not unit):
        return np.ravel(array(name, data_of(entry), signed=True))
    return np.ravel(in_own_unit(name, entry, signed=True)) * in_system_units(1.0, crs)


def _weights(heights: Floats | None, hub_m: float | None) -> tuple[Floats, float | None]:
    """Return each height's weight, linear in their logarithms, and the height that results."""
    if heights is None:
        return np.ones(1), None
    if len(heights) == 1:
        return np.ones(1), float(heights[0])
    if hub_m is None or not heights.all():
        raise InputError("It has several heights, which must be positive; give the hub_height_m.")
    order = np.argsort(heights)
    at_m = float(np.clip(hub_m, heights.min(), heights.max()))
    units = np.eye(len(heights))[:, order]
    weights = np.array([np.interp(math.log(at_m), np.log(heights[order]), unit) for unit in units])
    used = np.sort(heights[weights > 0])
    if len(used) > 1:
        remark(
            f"its wind is interpolated to the {at_m:g} m hub from {used[0]:g} and {used[1]:g} m, "
            "linearly in the logarithm of the height."
        )
    else:
        remark(f"of its {len(heights)} heights, the wind at {at_m:g} m is used.")
    return weights, at_m


def _at_height(name: str, table: Floats, weights: Floats, shape: tuple[int, ...]) -> Floats:
    sizes = zip(table.shape, (len(weights), *shape), strict=True)
    if any(size not in (1, due) for size, due in sizes) or not all(shape):
        raise InputError(f"{name} does not fit its dims; check those, and the resource's x and y.")
    table = np.where(table < 0, np.nan, table)  # such as −9999, for no data
    found = (
        table[0] if len(table) == 1 else np.tensordot(weights[weights > 0], table[weights > 0], 1)
    )
    return np.broadcast_to(found, shape)


def _turbulence(resource: Any) -> float | None:
    if "turbulence_intensity" not in resource:
        return None
    entry = resource["turbulence_intensity"]
    values = in_own_unit("turbulence_intensity", entry, signed=True, gaps=True)
    known = values[(values > 0) & (values <= 1)]
    if not len(known):
        remark("its turbulence intensity is not used. It must be a share, such as 0.12 for 12%.")
        return None
    if np.ptp(known) > 0:
        remark(f"its turbulence_intensity varies, but only its mean of {known.mean():.1%} is kept.")
    return float(known.mean())
