"""The farm's mean power, by the pairwise surrogate. Its running sums are those of the `Farm`."""

from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Ints
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.search.farm import Farm, insert, offer, rebuild, remove
from windopt.engine.search.terms.protocol import Turbines
from windopt.engine.search.tuning import OFFERS, REBUILD_MOVES

QUANTITIES = ("power_kw",)


@compiled_methods
class PowerTerm(NamedTuple):
    """A turbine's own power, less what its wake takes from the others."""

    farm: Farm
    inserts: Ints  # [1]: how many there have been since the sums were rebuilt

    def start(self, turbines: Turbines) -> None:
        """Rebuild the sums only if they may have drifted, since a farm keeps them up to date."""
        if self.inserts[0] * OFFERS >= REBUILD_MOVES:
            rebuild(self.farm)
            self.inserts[0] = 0

    def remove(self, turbines: Turbines, i: int) -> tuple[float]:
        """Return the power that is lost."""
        return (remove(self.farm, self.farm.fixed + i),)

    def offer(self, turbines: Turbines, i: int) -> tuple[float]:
        """Return the power that would be gained."""
        xs, ys, cells = turbines
        return (offer(self.farm, self.farm.fixed + i, xs[i], ys[i], cells[i]),)

    def insert(self, turbines: Turbines, i: int) -> None:
        """Add the turbine's wakes to the sums."""
        xs, ys, cells = turbines
        insert(self.farm, self.farm.fixed + i, xs[i], ys[i], cells[i])
        self.inserts[0] += 1

    def extra_seconds(self, count: int) -> float:
        """Return 0: the wakes are part of a plain move, whose time a `MoveProfile` estimates."""
        return 0.0


def new_term(inputs: None, farm: Farm) -> PowerTerm:
    """Return the term for a farm."""
    return PowerTerm(farm, np.zeros(1, np.int64))
