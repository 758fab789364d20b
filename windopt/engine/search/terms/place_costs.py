"""What it costs a turbine to stand at its place: its foundation."""

from typing import NamedTuple

from windopt.engine.geometry.raster import Places, value_at
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.search.farm import Farm
from windopt.engine.search.terms.protocol import Turbines

QUANTITIES = ("foundations",)


@compiled_methods
class PlaceCostTerm(NamedTuple):
    """A sum over the turbines, so a move changes only the part of the one that moves."""

    costs: Places

    def start(self, turbines: Turbines) -> None:
        """There are no running sums."""

    def remove(self, turbines: Turbines, i: int) -> tuple[float]:
        """Return the cost at the old place."""
        return self.offer(turbines, i)

    def offer(self, turbines: Turbines, i: int) -> tuple[float]:
        """Return the cost of turbine i alone."""
        return (value_at(self.costs, turbines.xs[i], turbines.ys[i]),)

    def insert(self, turbines: Turbines, i: int) -> None:
        """There are no running sums."""

    def extra_seconds(self, count: int) -> float:
        """Return 0, as one interpolation takes next to no time."""
        return 0.0


def new_term(costs: Places, farm: Farm) -> PlaceCostTerm:
    """Return the term for a farm."""
    return PlaceCostTerm(costs)
