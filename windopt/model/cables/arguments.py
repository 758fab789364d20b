"""A scenario's `cables` and `substation`, from the forms in which they may be given."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.cables.types import Cable, checked_cables
from windopt.model.common.checks import array, points
from windopt.model.common.keys import from_keys, plain_key


def as_cables(name: str, given: Any) -> tuple[Cable, ...]:
    """Return checked types of cable, from `Cable`s or from dictionaries of their keys."""
    if given is None or (isinstance(given, tuple) and not given):
        return ()
    if isinstance(given, Mapping | str) or not np.iterable(given):
        given = [given]
    return checked_cables(_as_cable(k, one) for k, one in enumerate(given, 1))


def _as_cable(number: int, given: Any) -> Any:
    if not isinstance(given, Mapping):
        return given
    # A type's name is only for those who read the file.
    keys = {name: value for name, value in given.items() if plain_key(name) != "name"}
    try:
        return from_keys(Cable, keys)
    except InputError as error:
        raise InputError(f"cables: type {number}: {error}") from None


def as_substations(name: str, given: Any) -> Floats | None:
    """Return one substation as (x, y), several as rows, or None."""
    is_one = not hasattr(given, "columns") and array(name, given, signed=True).ndim == 1
    xy = points(name, [given] if is_one else given)
    if len(xy) == 0:
        return None
    return xy[0] if len(xy) == 1 else xy
