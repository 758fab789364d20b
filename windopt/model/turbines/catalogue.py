"""The types of turbine that a scenario knows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from windopt.engine.runtime.jit import Floats, plain
from windopt.model.turbines.turbine import Turbine


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The types that a `Layout` refers to by number. The wind is given at the hub of the first.

    Attributes:
        types: First the farm's own types, and then those that only fixed turbines have.
        own_count: How many of them are the farm's own.
        speed_ups: Each type's free wind, as a multiple of the first's.
    """

    types: tuple[Turbine, ...]
    own_count: int
    speed_ups: Floats

    @staticmethod
    def of(own: Sequence[Turbine], others: Iterable[Turbine] = (), shear: float = 0.0) -> Catalogue:
        """Return a catalogue with each type once. `shear` is the exponent of the power law."""
        types = tuple(dict.fromkeys([*own, *others]))
        hubs_m = plain([turbine.hub_height_m for turbine in types])
        return Catalogue(types, len(own), (hubs_m / hubs_m[0]) ** shear)

    def __len__(self) -> int:
        return len(self.types)

    def only_own(self) -> Catalogue:
        """Return the catalogue without the types of fixed turbines."""
        count = self.own_count
        return Catalogue(self.types[:count], count, self.speed_ups[:count])
