"""A network of array cables, and what it costs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints
from windopt.model.cables.types import Cable, cheapest_by_load
from windopt.model.common.checks import Frozen

STRANDED_M = 1e6  # a stranded turbine costs this much of the dearest cable: more than any detour


@dataclass(frozen=True, eq=False)
class Network(Frozen):
    """Cables that join turbines to substations. One cable leads away from each turbine.

    All but `cost` and `stranded` have an entry for each turbine, in the layout's order.

    Attributes:
        target: The turbine that its cable leads to, or -1 - k for substation k.
        load: How many turbines its cable carries, itself included.
        kind: The index of the cheapest type of cable that carries this load.
        length_m: The length of its cable.
        paths: The points of its cable, from the turbine to the target, as an (m, 2) array.
        cost: The price of all cables, plus a large penalty for each stranded turbine.
        stranded: The turbines that could not be connected. Their paths run straight to the
            nearest substation, whatever lies between.
    """

    target: Ints
    load: Ints
    kind: Ints
    length_m: Floats
    paths: tuple[Floats, ...]
    cost: float
    stranded: Ints

    def __post_init__(self) -> None:
        for values in self.target, self.load, self.kind, self.length_m, self.stranded, *self.paths:
            values.setflags(write=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)
        self.__post_init__()


def priced_network(
    target: Ints,
    load: Ints,
    length_m: Floats,
    paths: Sequence[Floats],
    stranded: Ints,
    cables: Sequence[Cable],
) -> Network:
    """Give each cable its type, and add up the cost so that the turbines' order can't matter."""
    kinds, prices = cheapest_by_load(cables, len(target))
    penalty = len(stranded) * STRANDED_M * max(cable.cost_per_m for cable in cables)
    cost = math.fsum((length_m * prices[load]).tolist()) + penalty
    return Network(target, load, kinds[load], length_m, tuple(paths), cost, np.sort(stranded))
