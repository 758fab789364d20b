"""The wind resource of a windIO system."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.io.documents import dig
from windopt.io.files import remark, understood
from windopt.io.wind_notes import NOTED_MISS
from windopt.io.windio.document import Tracked, note_unread
from windopt.model.checks import array
from windopt.model.turbulence import means_by_speed, on_other_speeds
from windopt.model.wind import WindRose

_WIND = (
    "wind_direction",
    "wind_speed",
    "probability",
    "sector_probability",
    "weibull_a",
    "weibull_k",
)
_VARYING = {
    "x": "A gridded resource",
    "y": "A gridded resource",
    "wind_turbine": "A resource for each wind_turbine",
    "height": "A resource at several heights",
}


def _data(entry: Any) -> Any:
    return entry["data"] if isinstance(entry, Mapping) else entry


def _table(resource: Any, name: str, dims: tuple[str, ...]) -> Floats:
    """Return a variable with its axes in the order of `dims`, of length 1 where it lacks one."""
    entry = dig(resource, name)
    values = array(name, _data(entry), signed=name == "wind_direction")
    own = list(entry.get("dims", [])) if isinstance(entry, Mapping) else list(dims[: values.ndim])
    if len(own) != values.ndim or not set(own) <= set(dims):
        raise InputError(f"{name} has dims {own}, but windopt models it only along {list(dims)}.")
    ordered = values.transpose([own.index(dim) for dim in dims if dim in own])
    return ordered.reshape([values.shape[own.index(dim)] if dim in own else 1 for dim in dims])


def turbulence(resource: Any) -> float:
    """Return the mean turbulence intensity."""
    return float(array("turbulence_intensity", _data(dig(resource, "turbulence_intensity"))).mean())


def lone_resource(document: Tracked) -> WindRose:
    """Return the rose in a file of an energy resource, a site or a whole system."""
    paths = ("wind_resource", "energy_resource/wind_resource", "site/energy_resource/wind_resource")
    rose = resource_rose(resource := dig(document, *paths))
    note_unread(resource)
    return rose


def resource_rose(resource: Any) -> WindRose:
    """Return the rose of a resource that is the same all over the site."""
    for key, what in _VARYING.items():
        if np.size(_data(resource.get(key, 0))) > 1:
            raise InputError(f"{what} (along {key}) is not modelled; give the wind at one place.")
    if "operating" in resource:
        raise InputError("The resource's `operating` flags are not modelled; remove them.")
    rose = _rose(resource)
    shear = resource.get("shear") or {}
    heights = resource.get("reference_height"), shear.get("h_ref"), resource.get("height")
    height = next((np.ravel(_data(height))[0] for height in heights if height), None)
    rose = rose.replace(height_m=height, shear=shear.get("alpha", rose.shear))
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
            _table(resource, n, ("time",)) for n in ("wind_speed", "turbulence_intensity")
        )
        return means_by_speed(speeds, np.where(values > 0, values, np.nan), np.ones(len(speeds)))
    table = _table(resource, "turbulence_intensity", _WIND[:2])
    if table.size == 1:
        return table.item()
    speeds = _table(resource, "wind_speed", ("wind_speed",)) if table.shape[1] > 1 else np.zeros(1)
    if table.shape not in [(1, len(speeds)), (len(rose.directions_deg), len(speeds))]:
        raise InputError(f"It has the shape {table.shape}, which does not fit its dims.")
    rows = np.broadcast_to(table, (len(rose.directions_deg), len(speeds)))
    return on_other_speeds(rows, np.broadcast_to(speeds, rows.shape), rose.speeds_ms)


def _rose(resource: Any) -> WindRose:
    if "weibull_a" in resource:
        names = ("wind_direction", "sector_probability", "weibull_a", "weibull_k")
        columns = np.broadcast_arrays(
            *(_table(resource, name, ("wind_direction",)) for name in names)
        )
        resource.get("wind_speed")  # these are only the speeds that another program should run
        understood(f"wind_resource has {len(columns[0])} Weibull sectors.")
        return _checked(WindRose.from_weibull(*columns), columns[1].sum())
    if "probability" not in resource:
        understood("wind_resource is a time series, whose records count equally.")
        return WindRose.from_series(*(_table(resource, name, ("time",)) for name in _WIND[:2]))
    directions, speeds = (_table(resource, name, (name,)) for name in _WIND[:2])
    probability = _table(resource, "probability", _WIND[:2])
    if "sector_probability" in resource:  # speeds are then conditional on the direction
        probability = probability * _table(resource, "sector_probability", _WIND[:2])
    understood("wind_resource is a table of probabilities by direction and speed.")
    return _checked(rose := WindRose(directions, speeds, probability), rose.probability.sum())


def _checked(rose: WindRose, total: float) -> WindRose:
    if abs(total - 1) > NOTED_MISS:
        remark(f"its probabilities sum to {total:.1%} of the time, not 100%.")
    return rose
