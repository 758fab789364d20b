"""A short digest of settings, the same in every process, to tell when a study's have changed."""

import dataclasses
import functools
import hashlib
import sys
import types
from operator import attrgetter
from typing import Any

import numpy as np
import shapely

from windopt.model.common.checks import Frozen

DEPTH = 12
LARGE = 1_000_000  # numbers, as in a wind map; writing out more would take seconds


def fingerprint(value: Any) -> str:
    """Return a digest of data, scenarios, algorithms and functions."""
    return hashlib.sha256(repr(_outline(value, DEPTH)).encode()).hexdigest()[:16]


def _outline(value: Any, depth: int) -> Any:
    if value is None or isinstance(value, str | bytes | int | float | np.number | attrgetter):
        return repr(value)
    if isinstance(value, np.ndarray) and value.dtype == float and value.size > LARGE:
        return hashlib.sha256(value.astype("<f4").tobytes()).hexdigest()
    if isinstance(value, np.ndarray) and value.dtype != object:
        return np.char.mod("%.10g", value).tolist()  # the last digits may differ between machines
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkt(value, rounding_precision=4)
    if (
        depth == 0
        or isinstance(value, types.ModuleType)
        or (isinstance(value, type) and not _is_users(value))
    ):
        return getattr(value, "__name__", type(value).__name__)
    if isinstance(value, set | frozenset):
        return sorted(repr(_outline(part, depth - 1)) for part in value)
    return [type(value).__name__, *(_outline(part, depth - 1) for part in _parts(value))]


def _parts(value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, dict):
        return sorted(value.items(), key=lambda item: str(item[0]))
    if isinstance(value, types.FunctionType):
        if not _is_users(value):
            return [value.__qualname__]
        used = {
            name: value.__globals__[name]
            for name in value.__code__.co_names
            if name in value.__globals__
        }
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, enclosed, used]
    if isinstance(value, type):
        return [
            value.__name__,
            *(v for v in vars(value).values() if isinstance(v, types.FunctionType)),
        ]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, Frozen):
        return list(value.stored_fields().values())
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    return [type(value), getattr(value, "__dict__", None)]


def _is_users(value: Any) -> bool:
    """Tell the user's functions and classes, whose code counts, from those of libraries."""
    package = str(value.__module__).partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return package not in ("windopt", *sys.stdlib_module_names) and "-packages" not in file
