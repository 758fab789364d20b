"""Validation that the model's parts share."""

from __future__ import annotations

import copy
import dataclasses
import math
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, unknown
from windopt.model.common.keys import Check, argument_names, as_arguments, keys_of

MAX_TURBINES = 20_000
MAX_CANDIDATES = 250_000
MAX_DIRECTIONS = 3_600
MAX_WIND_BINS = 500_000
MAX_COORDINATE_M = 1e8


class Frozen:
    """The base of the model's frozen dataclasses. It applies what their keys declare."""

    # The first format version of run folders that can hold this class.
    stored_since: ClassVar[int] = 1
    # Keys that a user may expect this class to have, each with a sentence on where it belongs.
    elsewhere: ClassVar[Mapping[str, str]] = {}

    def __post_init__(self) -> None:
        """Check each key by itself. A subclass adds the checks that concern several."""
        for name, declared in keys_of(type(self)).items():
            self._set(**{name: declared.checked(name, getattr(self, name))})

    def stored_fields(self) -> dict[str, Any]:
        """Return the fields that run folders keep, and that identify a study."""
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        values = {field.name: getattr(self, field.name) for field in fields}
        for name, declared in keys_of(type(self)).items():
            if declared.since > 1 and declared.is_default(values[name]):
                del values[name]
            elif declared.store and values[name] is not None:
                values[name] = declared.store(values[name])
        return values

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give an earlier release's pickle the keys that it lacks."""
        for name, declared in keys_of(type(self)).items():
            if declared.since > 1:
                self._set(**{name: copy.copy(declared.default)})
        self._set(**state)

    def _set(self, /, **values: Any) -> None:
        """Store normalised fields during construction."""
        self.__dict__.update(values)

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed. The original stays as it is.

        Args:
            **changes: New values for any of the arguments that the class takes, by their names.
                A scenario file's name for one will do too, such as `height` for `height_m`.
        """
        kind = type(self)
        if not hasattr(kind, "__dataclass_fields__"):
            raise InputError(f"{kind.__name__} is no dataclass, so make a new one instead.")
        kept = {name: getattr(self, name) for name in argument_names(kind).values()}
        return kind(**kept | as_arguments(kind, changes))

    def annotated(self, **notes: Any) -> Self:
        """Return a copy with attributes that are no fields, such as where it came from.

        Run folders, comparisons and `replace` know nothing of those. A class declares each as a
        `ClassVar`, which gives its usual value.
        """
        other = object.__new__(type(self))
        vars(other).update(without_cached(self), **notes)
        return other

    def __copy__(self) -> Self:
        return self.annotated()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __getstate__(self) -> dict[str, Any]:
        """Leave cached arrays out of pickles."""
        return without_cached(self)


def without_cached(instance: object) -> dict[str, Any]:
    """Return an object's attributes, less those of a `cached_property`."""
    return {
        name: value
        for name, value in vars(instance).items()
        if not isinstance(getattr(type(instance), name, None), cached_property)
    }


def number(name: str, value: Any, *, zero: bool = False, most: float = math.inf) -> float:
    """Return a finite number that is positive, or may be `zero`, and does not exceed `most`."""
    result = _as_float(value)
    if not (math.isfinite(result) and (result > 0 or (zero and result == 0)) and result <= most):
        wanted = "a number of 0 or more" if zero else "a positive number"
        limit = f" up to {most:g}" if most < math.inf else ""
        raise InputError(f"{name} must be {wanted}{limit}, not {value!r}.")
    return result


def at_least_zero(most: float = math.inf) -> Check:
    """Return the check for a number from 0 up to `most`."""
    return partial(number, zero=True, most=most)


def flag(name: str, value: Any) -> bool:
    """Return True or False. Text is refused, since "false" would count as true."""
    if value is not None and not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return bool(value)


def text(name: str, value: Any) -> str:
    """Return any value as text."""
    return str(value)


def one_of(choices: Iterable[str]) -> Check:
    """Return the check for one of some words."""
    return partial(_chosen, tuple(choices))


def _chosen(choices: tuple[str, ...], name: str, value: Any) -> str:
    if not (isinstance(value, str) and value in choices):
        raise unknown(name, value, choices)
    return value


def instance_of(kind: type, example: str) -> Check:
    """Return the check for an object of one class."""
    return partial(_instance, kind, example)


def _instance(kind: type, example: str, name: str, value: Any) -> Any:
    require(value, kind, example)
    return value


def finite(name: str, value: Any) -> float:
    """Return a finite number of either sign."""
    result = _as_float(value)
    if not math.isfinite(result):
        raise InputError(f"{name} must be a number, not {value!r}.")
    return result


def _as_float(value: Any) -> float:
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        return math.nan


def whole(name: str, value: Any, least: int = 1) -> int:
    """Return a whole number of at least `least`."""
    if isinstance(value, str) and value.strip().isdecimal():
        value = int(value)
    exact = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not exact or value < least:
        raise InputError(f"{name} must be a whole number of {least} or more, not {value!r}.")
    return int(value)


def require(value: object, kind: type, example: str) -> None:
    """Raise an error unless an argument is of the right kind."""
    if not isinstance(value, kind):
        raise InputError(
            f"Expected {kind.__name__}, such as {example}, but got {type(value).__name__}."
        )


def array(name: str, values: Any, *, signed: bool = False, gaps: bool = False) -> Floats:
    """Return a read-only copy of finite numbers, which are not negative unless `signed`.

    With `gaps`, some may be NaN.
    """
    try:
        result = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers in rows of equal length: {error}") from None
    bad = ~np.isfinite(result) if signed else ~np.isfinite(result) | (result < 0)
    if gaps:
        bad &= ~np.isnan(result)
    if bad.any():
        place = tuple(np.argwhere(bad)[0])
        where = f" at index {', '.join(map(str, place))}" if place else ""
        wanted = "a finite number" if signed else "a finite number of 0 or more"
        raise InputError(f"{name} holds {result[place]}{where}; each value must be {wanted}.")
    result.flags.writeable = False
    return result


def points(name: str, values: Any, most: int = MAX_TURBINES) -> Floats:
    """Return positions as a read-only (n, 2) array. A DataFrame's columns go by their names."""
    columns = {str(label).strip().lower(): label for label in getattr(values, "columns", ())}
    for pair in ("easting", "northing"), ("east", "north"), ("x_m", "y_m"), ("x", "y"):
        if columns.keys() >= set(pair):
            return points(name, np.column_stack([values[columns[axis]] for axis in pair]), most)
    if columns.keys() & {"lat", "latitude"}:
        raise InputError(f"{name} is in degrees; save it, and use read_layout(path, scenario).")
    xy = array(name, values, signed=True)
    if xy.size == 0:
        return xy.reshape(0, 2)
    if xy.ndim != 2 or xy.shape[1] != 2:
        raise InputError(f"{name} must have one (x, y) row a position, but has shape {xy.shape}.")
    if len(xy) > most:
        raise InputError(f"{name} has {len(xy):,} positions; the limit is {most:,}.")
    if np.abs(xy).max() > MAX_COORDINATE_M:
        raise InputError(f"{name} reaches {np.abs(xy).max():g}; coordinates must be in metres.")
    return xy


def count_range(turbines: Any) -> tuple[int, int]:
    """Return one turbine count, or a pair of them, as (fewest, most)."""
    pair = tuple(turbines) if isinstance(turbines, tuple | list | np.ndarray) else (turbines,) * 2
    if len(pair) != 2:
        raise InputError(f"turbines must be one count or a (fewest, most) pair, not {turbines!r}.")
    fewest, most = (whole("The turbine count", count) for count in pair)
    if fewest > most:
        raise InputError(f"The turbine range {fewest} to {most} is empty; give the smaller first.")
    if most > MAX_TURBINES:
        raise InputError(f"{most:,} turbines are more than the limit of {MAX_TURBINES:,}.")
    return fewest, most
