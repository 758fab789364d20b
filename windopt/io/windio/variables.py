"""windIO's variables, which are data with named dimensions."""

from collections.abc import Mapping
from typing import Any

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.io.documents import dig
from windopt.model.checks import array


def data_of(entry: Any) -> Any:
    """Return a variable's values, whether or not it names its dimensions."""
    return entry["data"] if isinstance(entry, Mapping) else entry


def variable(resource: Any, name: str, dims: tuple[str, ...], *, gaps: bool = False) -> Floats:
    """Return a variable with its axes in the order of `dims`, of length 1 where it lacks one."""
    entry = dig(resource, name)
    values = array(name, data_of(entry), signed=gaps or name == "wind_direction", gaps=gaps)
    own = list(entry.get("dims", [])) if isinstance(entry, Mapping) else list(dims[: values.ndim])
    if len(own) != values.ndim or not set(own) <= set(dims):
        raise InputError(f"{name} has dims {own}, but windopt models it only along {list(dims)}.")
    ordered = values.transpose([own.index(dim) for dim in dims if dim in own])
    return ordered.reshape([values.shape[own.index(dim)] if dim in own else 1 for dim in dims])
