"""Types of array cable, and which one a load calls for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, number, require, whole


@dataclass(frozen=True)
class Cable(Frozen):
    """A type of array cable.

    Args:
        turbines: How many turbines it can carry.
        cost_per_m: The price of a metre, laid.
    """

    turbines: int
    cost_per_m: float

    stored_since = 2

    def __post_init__(self) -> None:
        if isinstance(self.turbines, Real) and self.turbines < 1:
            raise InputError(
                f"A cable for {self.turbines} turbines has too little capacity; "
                "it must carry at least one."
            )
        self._set(
            turbines=whole("A cable's turbines", self.turbines),
            cost_per_m=number("A cable's cost_per_m", self.cost_per_m),
        )


def checked_cables(cables: Iterable[Cable]) -> tuple[Cable, ...]:
    """Return one or more cable types as a tuple."""
    cables = tuple(cables)
    if not cables:
        raise InputError("cables is empty; give at least one type of cable.")
    for cable in cables:
        require(cable, Cable, "Cable(turbines=5, cost_per_m=430)")
    return cables


def cheapest_by_load(cables: Sequence[Cable], turbines: int) -> tuple[Ints, Floats]:
    """Return the cheapest type and its price, for each load from 0 that a farm's cables can have.

    Of types with the same price, the first is taken.
    """
    capacities = np.array([min(cable.turbines, max(turbines, 1)) for cable in cables])
    loads = np.arange(capacities.max() + 1)[:, None]
    prices = np.where(loads <= capacities, [cable.cost_per_m for cable in cables], np.inf)
    return prices.argmin(axis=1), prices.min(axis=1)
