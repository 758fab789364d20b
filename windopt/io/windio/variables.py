"""windIO's variables, which are data with named dimensions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.documents import dig
from windopt.model.common.checks import array


def data_of(entry: Any) -> Any:
    """Return a variable's values, whether or not it names its dimensions."""
    return entry["data"] if isinstance(entry, Mapping) else entry


def heights_of(resource: Any) -> Floats | None:
    """Return the heights in metres that a resource's wind is for, if it says."""
    own = resource.get("height")
    shear = resource.get("shear") or {}
    stated = [resource.get("reference_height"), shear.get("h_ref"), own]
    if own is not None and np.size(data_of(own)) > 1:
        stated = [own]
    return next((np.ravel(array("height", data_of(one))) for one in stated if one), None)


def variable(resource: Any, name: str, dims: tuple[str, ...], *, gaps: bool = False) -> Floats:
    """Return a variable with its axes in the order of `dims`, of length 1 where it lacks one.

    A map's variable may have `gaps`. If that names no dims, it has the last ones.
    """
    entry = dig(resource, name)
    values = array(name, data_of(entry), signed=gaps or name == "wind_direction", gaps=gaps)
    unnamed = dims[len(dims) - values.ndim :] if gaps else dims[: values.ndim]
    own = list(entry.get("dims", []) if isinstance(entry, Mapping) else unnamed)
    if len(own) != values.ndim or not set(own) <= set(dims):
        raise InputError(f"{name} has dims {own}, but windopt models it only along {list(dims)}.")
    ordered = values.transpose([own.index(dim) for dim in dims if dim in own])
    return ordered.reshape([values.shape[own.index(dim)] if dim in own else 1 for dim in dims])
