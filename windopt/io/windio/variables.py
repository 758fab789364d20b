"""windIO's variables, which are data with named dimensions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import ANGLE, LENGTH, NUMBER, SHARE, SPEED, words
from windopt.io.common.wind_notes import NOTED_MISS
from windopt.io.files.access import remark
from windopt.io.files.documents import dig
from windopt.model.common.checks import array

FULL_TURN_ERROR_DEG = 0.01  # as a turn in radians is rounded
_QUANTITIES = (
    dict.fromkeys(("wind_speed", "weibull_a"), SPEED)
    | dict.fromkeys(("x", "y", "height", "reference_height"), LENGTH)
    | dict.fromkeys(("probability", "sector_probability"), SHARE)
    | {"wind_direction": ANGLE, "turbulence_intensity": NUMBER}
)


def data_of(entry: Any) -> Any:
    """Return a variable's values, whether or not it names its dimensions."""
    return entry["data"] if isinstance(entry, Mapping) else entry


def attributes_of(entry: Any) -> dict[str, Any]:
    """Return a variable's attributes."""
    attributes = entry.get("attrs") if isinstance(entry, Mapping) else None
    # As a plain dict, all of them count as read: the others only describe the variable.
    return dict(attributes) if isinstance(attributes, Mapping) else {}


def in_own_unit(name: str, entry: Any, *, signed: bool = False, gaps: bool = False) -> Floats:
    """Return a variable's values, converted from the unit that it states."""
    values = array(name, data_of(entry), signed=signed, gaps=gaps)
    stated = str(attributes_of(entry).get("units") or "")
    if name not in _QUANTITIES or not words(stated):
        return values
    units = _QUANTITIES[name].units
    unit = _QUANTITIES[name].find(words(stated))
    if unit is None:
        raise InputError(
            f"{name} is in {stated!r:.60}, which is no known unit of it; give it in "
            f"{units[0].name}."
        )
    return values if unit.factor == 1 else values * unit.factor


def heights_of(resource: Any) -> Floats | None:
    """Return the heights in metres that a resource's wind is for, if it says."""
    own = resource.get("height")
    shear = resource.get("shear") or {}
    stated = [resource.get("reference_height"), shear.get("h_ref"), own]
    if own is not None and np.size(data_of(own)) > 1:
        stated = [own]
    return next((np.ravel(in_own_unit("height", one)) for one in stated if one), None)


def variable(resource: Any, name: str, dims: tuple[str, ...], *, gaps: bool = False) -> Floats:
    """Return a variable with its axes in the order of `dims`, of length 1 where it lacks one.

    A map's variable may have `gaps`. If that names no dims, it has the last ones.
    """
    entry = dig(resource, name)
    values = in_own_unit(name, entry, signed=gaps or name == "wind_direction", gaps=gaps)
    unnamed = dims[len(dims) - values.ndim :] if gaps else dims[: values.ndim]
    own = list(entry.get("dims", []) if isinstance(entry, Mapping) else unnamed)
    if len(own) == values.ndim:  # any other dimension does no harm if it has a single value
        kept = [k for k, dim in enumerate(own) if dim in dims or values.shape[k] != 1]
        values = values.reshape([values.shape[k] for k in kept])
        own = [own[k] for k in kept]
    if len(own) != values.ndim or not set(own) <= set(dims):
        raise InputError(f"{name} has dims {own}, but windopt models it only along {list(dims)}.")
    if "wind_direction" in own:
        values = _without_repeat(resource, name, values, own.index("wind_direction"))
    ordered = values.transpose([own.index(dim) for dim in dims if dim in own])
    return ordered.reshape([values.shape[own.index(dim)] if dim in own else 1 for dim in dims])


def _without_repeat(resource: Any, name: str, values: Floats, axis: int) -> Floats:
    """Drop a direction that repeats another after a full turn, as 360° does 0°."""
    given = np.ravel(in_own_unit("wind_direction", dig(resource, "wind_direction"), signed=True))
    if len(given) != values.shape[axis] or len(given) < 2:
        return values
    low = given.argmin()
    high = given.argmax()
    if abs(given[high] - given[low] - 360) > FULL_TURN_ERROR_DEG:
        return values
    same = f"{given[low]:.4g}° and {given[high]:.4g}° are the same direction"
    if name != "wind_direction":
        first, second = (values.take(k, axis) for k in (low, high))
        if not np.allclose(first, second, equal_nan=True):
            raise InputError(f"{same}, but {name} differs between them; keep one.")
    else:
        remark(f"{same}, which counts once.")
    once = np.delete(values, high, axis)
    is_whole = name.endswith("probability") and abs(values.sum() - 1) < abs(once.sum() - 1)
    if is_whole and abs(values.sum() - 1) < NOTED_MISS:  # it was scaled with the repeat in it
        return once / once.sum()
    return once
