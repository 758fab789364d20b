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
    return rose.replace(height_m=height, shear=shear.get("alpha", rose.shear))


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
