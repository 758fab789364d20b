"""The area of the convex hull of the movable turbines."""

from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.hull import chain_area
from windopt.engine.runtime.jit import Ints
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.search.farm import Farm, positions
from windopt.engine.search.terms.protocol import Turbines
from windopt.engine.search.tuning import HULL_POINT_S

QUANTITIES = ("hull_m2",)


@compiled_methods
class HullTerm(NamedTuple):
    """The hull is found anew for each place. That takes O(n), as the turbines stay sorted."""

    order: Ints  # the turbines from west to east
    chain: Ints  # scratch

    def start(self, turbines: Turbines) -> None:
        """There are no running sums."""

    def remove(self, turbines: Turbines, i: int) -> tuple[float]:
        """Return the area before the move."""
        return self.offer(turbines, i)

    def offer(self, turbines: Turbines, i: int) -> tuple[float]:
        """Return the whole area."""
        return (chain_area(turbines.xs, turbines.ys, self.order, self.chain),)

    def insert(self, turbines: Turbines, i: int) -> None:
        """There are no running sums."""

    def extra_seconds(self, count: int) -> float:
        """Return the time to find the hull."""
        return HULL_POINT_S * count


def new_term(inputs: None, farm: Farm) -> HullTerm:
    """Return the term for a farm."""
    order = np.argsort(positions(farm)[:, 0]).astype(np.int64)
    return HullTerm(order, np.empty_like(order))
