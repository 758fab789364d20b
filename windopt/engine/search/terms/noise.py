"""The sound level at the loudest house, and the most by which any house is above its limit."""

from typing import NamedTuple

from windopt.engine.noise.receptors import (
    Receptors,
    Singles,
    add_source,
    loudest_with,
    sum_sources,
)
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.search.farm import Farm
from windopt.engine.search.terms.protocol import Turbines
from windopt.engine.search.tuning import NOISE_S, RECEPTOR_S

QUANTITIES = ("noise_db", "excess_db")


@compiled_methods
class NoiseTerm(NamedTuple):
    """Each receptor has a sum of intensities, which a move changes in O(receptors)."""

    receptors: Receptors
    sums: Singles  # [h]

    def start(self, turbines: Turbines) -> None:
        """Compute the sums from nothing."""
        sum_sources(self.receptors, self.sums, turbines.xs, turbines.ys)

    def remove(self, turbines: Turbines, i: int) -> tuple[float, float]:
        """Take the turbine's sound out of the sums; return the level and the excess with it."""
        add_source(self.receptors, self.sums, turbines.xs[i], turbines.ys[i], -1.0)
        return self.offer(turbines, i)

    def offer(self, turbines: Turbines, i: int) -> tuple[float, float]:
        """Return the greatest level and the greatest excess."""
        return loudest_with(self.receptors, self.sums, turbines.xs[i], turbines.ys[i])

    def insert(self, turbines: Turbines, i: int) -> None:
        """Add the turbine's sound to the sums."""
        add_source(self.receptors, self.sums, turbines.xs[i], turbines.ys[i], 1.0)

    def extra_seconds(self, count: int) -> float:
        """Return the time to pass over the receptors."""
        return NOISE_S + RECEPTOR_S * len(self.sums)


def new_term(receptors: Receptors, farm: Farm) -> NoiseTerm:
    """Return the term for a farm."""
    return NoiseTerm(receptors, receptors.background.copy())
