"""The wind resource of a windIO system."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.errors import InputError
from windopt.io.common.wind_notes import NOTED_MISS
from windopt.io.files.access import remark, understood
from windopt.io.files.documents import dig
from windopt.io.windio.document import Tracked, note_unread
from windopt.io.windio.resource_map import resource_map
from windopt.io.windio.variables import data_of, heights_of, in_own_unit, variable
from windopt.model.wind.rose import WindRose
from windopt.model.wind.turbulence import means_by_speed, on_other_speeds
from windopt.model.wind.wind_map import WindMap

_AXES = ("wind_direction", "wind_speed")


def turbulence(resource: Any) -> float:
    """Return the mean turbulence intensity."""
    return float(in_own_unit("turbulence_intensity", dig(resource, "turbulence_intensity")).mean())


def lone_resource(document: Tracked, hub_m: float | None) -> WindRose | WindMap:
    """Return the wind in a file of an energy resource, a site or a whole system."""
    paths = ("wind_resource", "energy_resource/wind_resource", "site/energy_resource/wind_resource")
    resource = dig(document, *paths)
    wind = resource_wind(resource, hub_m)
    note_unread(resource)
    return wind


def resource_wind(resource: Any, hub_m: float | None) -> WindRose | WindMap:
    """Return a resource's rose, or its map if it varies with place."""
    if "operating" in resource:
        raise InputError("The resource's `operating` flags are not modelled; remove them.")
    if any(np.size(data_of(resource.get(key, 0))) > 1 for key in ("x", "y", "wind_turbine")):
        return resource_map(resource, hub_m)
    if np.size(data_of(resource.get("height", 0))) > 1:
        raise InputError(
            "A resource at several heights (along height) is not modelled; give the wind at one."
        )
    rose = _rose(resource)
    heights = heights_of(resource)
    shear = resource.get("shear") or {}
    height_m = None if heights is None else heights[0]
    rose = rose.replace(height_m=height_m, shear=shear.get("alpha", rose.shear))
    if "turbulence_intensity" not in resource:
        return rose
    try:
        return rose.replace(turbulence_intensity=_turbulence(resource, rose))
    except InputError as error:  # most wakes need none
        remark(f"its turbulence intensity is not used. {error}")
        return rose


def _turbulence(resource: Any, rose: WindRose) -> Any:
    """Return the intensity as `WindRose` takes it. It may vary by direction, speed or record."""
    entry = resource["turbulence_intensity"]
    if isinstance(entry, Mapping) and list(entry.get("dims", ())) == ["time"]:
        speeds, values = (
            variable(resource, n, ("time",)) for n in ("wind_speed", "turbulence_intensity")
        )
        return means_by_speed(speeds, np.where(values > 0, values, np.nan), np.ones(len(speeds)))
    table = variable(resource, "turbulence_intensity", _AXES)
    if table.size == 1:
        return table.item()
    speeds = (
        variable(resource, "wind_speed", ("wind_speed",)) if table.shape[1] > 1 else np.zeros(1)
    )
    if table.shape not in [(1, len(speeds)), (len(rose.directions_deg), len(speeds))]:
        raise InputError(f"It has the shape {table.shape}, which does not fit its dims.")
    rows = np.broadcast_to(table, (len(rose.directions_deg), len(speeds)))
    return on_other_speeds(rows, np.broadcast_to(speeds, rows.shape), rose.speeds_ms)


def _rose(resource: Any) -> WindRose:
    if "weibull_a" in resource:
        names = ("wind_direction", "sector_probability", "weibull_a", "weibull_k")
        columns = np.broadcast_arrays(
            *(variable(resource, name, ("wind_direction",)) for name in names)
        )
        resource.get("wind_speed")  # marks it as read: it only tells other programs what to run
        understood(f"wind_resource has {len(columns[0])} Weibull sectors.")
        return _checked(WindRose.from_weibull(*columns), columns[1].sum())
    if "probability" not in resource:
        understood("wind_resource is a time series, whose records count equally.")
        return WindRose.from_series(*(variable(resource, name, ("time",)) for name in _AXES))
    directions, speeds = (variable(resource, name, (name,)) for name in _AXES)
    probability = variable(resource, "probability", _AXES)
    if "sector_probability" in resource:  # speeds are then conditional on the direction
        probability = probability * variable(resource, "sector_probability", _AXES)
    understood("wind_resource is a table of probabilities by direction and speed.")
    rose = WindRose(directions, speeds, probability)
    return _checked(rose, rose.probability.sum())


def _checked(rose: WindRose, total: float) -> WindRose:
    if abs(total - 1) > NOTED_MISS:
        remark(f"its probabilities sum to {total:.1%} of the time, not 100%.")
    return rose
