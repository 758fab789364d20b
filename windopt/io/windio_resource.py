"""The wind resource of a windIO system."""

from typing import Any

import numpy as np

from windopt.engine.jit import Floats
from windopt.errors import InputError, note
from windopt.io.documents import dig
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
_READ = (*_WIND, "time", "height", "reference_height", "shear", "turbulence_intensity")
_VARYING = {
    "x": "A gridded resource",
    "y": "A gridded resource",
    "wind_turbine": "A resource for each wind_turbine",
    "height": "A resource at several heights",
}


def _data(entry: Any) -> Any:
    return entry["data"] if isinstance(entry, dict) else entry


def _table(resource: Any, name: str, dims: tuple[str, ...]) -> Floats:
    """Return a variable with its axes in the order of `dims`, of length 1 where it lacks one."""
    entry = dig(resource, name)
    values = array(name, _data(entry), signed=name == "wind_direction")
    own = list(entry.get("dims", [])) if isinstance(entry, dict) else list(dims[: values.ndim])
    if len(own) != values.ndim or not set(own) <= set(dims):
        raise InputError(f"{name} has dims {own}, but windopt models it only along {list(dims)}.")
    ordered = values.transpose([own.index(dim) for dim in dims if dim in own])
    return ordered.reshape([values.shape[own.index(dim)] if dim in own else 1 for dim in dims])


def turbulence(resource: Any) -> float:
    """Return the mean turbulence intensity."""
    return float(array("turbulence_intensity", _data(dig(resource, "turbulence_intensity"))).mean())


def resource_rose(resource: dict[str, Any]) -> WindRose:
    """Return the rose of a resource that is the same all over the site."""
    for key, what in _VARYING.items():
        if np.size(_data(resource.get(key, 0))) > 1:
            raise InputError(f"{what} (along {key}) is not modelled; give the wind at one place.")
    if "operating" in resource:
        raise InputError("The resource's `operating` flags are not modelled; remove them.")
    if unused := [key for key in resource if key not in _READ]:
        note(
            "These parts of the wind resource play no part in windopt's model: "
            f"{', '.join(unused)}."
        )
    rose = _rose(resource)
    shear = resource.get("shear") or {}
    height = resource.get("reference_height") or shear.get("h_ref") or resource.get("height")
    height = None if height is None else np.ravel(_data(height))[0]
    return rose.replace(height_m=height, shear=shear.get("alpha", rose.shear))


def _rose(resource: dict[str, Any]) -> WindRose:
    if "weibull_a" in resource:
        names = ("wind_direction", "sector_probability", "weibull_a", "weibull_k")
        columns = np.broadcast_arrays(
            *(_table(resource, name, ("wind_direction",)) for name in names)
        )
        return WindRose.from_weibull(*columns)
    if "probability" not in resource:
        return WindRose.from_series(*(_table(resource, name, ("time",)) for name in _WIND[:2]))
    directions, speeds = (_table(resource, name, (name,)) for name in _WIND[:2])
    probability = _table(resource, "probability", _WIND[:2])
    if "sector_probability" in resource:  # speeds are then conditional on the direction
        probability = probability * _table(resource, "sector_probability", _WIND[:2])
    return WindRose(directions, speeds, probability)
