"""Turbines that already stand, which may be of other types than the farm's own."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import points, require
from windopt.model.turbines.catalogue import Catalogue
from windopt.model.turbines.layout import Layout
from windopt.model.turbines.turbine import Turbine

FixedTypes = tuple[tuple[int, Turbine | None], ...]  # how many in a row are of a type; None is ours


def neighbours_layout(xy: Floats, groups: FixedTypes, catalogue: Catalogue) -> Layout:
    """Return the fixed turbines with their types."""
    if not groups:
        return Layout.of(xy)
    types = [0 if turbine is None else catalogue.types.index(turbine) for _, turbine in groups]
    return Layout(xy, np.repeat(types, [count for count, _ in groups]).astype(np.int64))


def _is_group(group: Any) -> bool:
    return isinstance(group, Mapping) and set(group) in ({"xy"}, {"xy", "turbine"})


def as_fixed(given: Any, types: Any) -> tuple[Floats, FixedTypes]:
    """Return checked positions and their types, from positions or from groups of them."""
    groups = [given] if isinstance(given, Mapping) else given
    if isinstance(groups, list | tuple) and groups and isinstance(groups[0], Mapping):
        if not all(map(_is_group, groups)):
            raise InputError('Give each group of fixed turbines as {"xy": ..., "turbine": ...}.')
        places = [points("fixed", group["xy"]) for group in groups]
        types = [(len(xy), group.get("turbine")) for xy, group in zip(places, groups, strict=True)]
        given = np.concatenate(places)
    xy = points("fixed", given)
    runs = tuple((int(count), turbine) for count, turbine in types)
    others = [turbine for count, turbine in runs if count and turbine is not None]
    if not others:
        return xy, ()
    for turbine in others:
        require(turbine, Turbine, 'read_turbine("v80")')
    if sum(count for count, _ in runs) != len(xy):
        raise InputError(f"fixed_types must account for each of the {len(xy)} fixed turbines.")
    return xy, runs
