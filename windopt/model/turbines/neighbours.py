"""Turbines that already stand, which may be of other types than the farm's own."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints
from windopt.errors import InputError
from windopt.model.common.checks import points, require
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

FixedTypes = tuple[tuple[int, Turbine | None], ...]  # how many in a row are of a type; None is ours


class Neighbours(NamedTuple):
    """Positions, each with its type. Type 0 is the farm's own."""

    xy: Floats
    types: tuple[Turbine, ...]
    of_each: Ints
    speed_ups: tuple[float, ...]  # each type's free wind, as a multiple of ours

    @staticmethod
    def of(own: Turbine, xy: Floats, groups: FixedTypes, wind: WindRose | WindMap) -> "Neighbours":
        """Return a scenario's fixed turbines. Only a wind that has a height is sheared."""
        types = tuple(dict.fromkeys([own, *(turbine or own for _, turbine in groups)]))
        kinds = [types.index(turbine or own) for _, turbine in groups] or [0]
        of_each = np.repeat(kinds, [count for count, _ in groups] or [len(xy)])
        shear = 0.0 if wind.height_m is None else wind.shear
        speed_ups = tuple((one.hub_height_m / own.hub_height_m) ** shear for one in types)
        return Neighbours(xy, types, of_each, speed_ups)

    @staticmethod
    def none(own: Turbine) -> "Neighbours":
        """Return no fixed turbines."""
        return Neighbours(np.empty((0, 2)), (own,), np.empty(0, np.int64), (1.0,))

    def with_own(self, xy: Floats) -> "Neighbours":
        """Return all turbines: a layout of the farm's own type, and then these."""
        of_each = np.concatenate([np.zeros(len(xy), np.int64), self.of_each])
        return self._replace(xy=np.concatenate([xy, self.xy]), of_each=of_each)

    def before(self, xy: Floats) -> "Neighbours":
        of_each = np.concatenate([self.of_each, np.zeros(len(xy), np.int64)])
        return self._replace(xy=np.concatenate([self.xy, xy]), of_each=of_each)

    @property
    def each_speed_up(self) -> Floats:
        return np.array(self.speed_ups)[self.of_each]


def as_fixed(given: Any, types: Any) -> tuple[Floats, FixedTypes]:
    """Return checked positions and their types, from positions or from groups of them."""
    groups = [given] if isinstance(given, Mapping) else given
    if isinstance(groups, list | tuple) and groups and isinstance(groups[0], Mapping):
        if not all(
            isinstance(g, Mapping) and {"xy"} <= set(g) <= {"xy", "turbine"} for g in groups
        ):
            raise InputError('Give each group of fixed turbines as {"xy": ..., "turbine": ...}.')
        places = [points("fixed", group["xy"]) for group in groups]
        types = [(len(xy), group.get("turbine")) for xy, group in zip(places, groups, strict=True)]
        given = np.concatenate(places)
    xy, runs = points("fixed", given), tuple((int(count), turbine) for count, turbine in types)
    others = [turbine for count, turbine in runs if count and turbine is not None]
    for turbine in others:
        require(turbine, Turbine, 'read_turbine("v80")')
    if others and sum(count for count, _ in runs) != len(xy):
        raise InputError(f"fixed_types must account for each of the {len(xy)} fixed turbines.")
    return xy, runs if others else ()
