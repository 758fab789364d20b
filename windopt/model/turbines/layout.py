"""Where some turbines stand, and what each of them is."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints


@dataclass(frozen=True, eq=False)
class Layout:
    """Each field has a row for each turbine. A new property of a turbine is a new field here.

    Attributes:
        xy: The positions, in metres east and north.
        types: Each turbine's place in the scenario's `Catalogue`.
    """

    xy: Floats
    types: Ints

    @staticmethod
    def of(given: Floats | Layout) -> Layout:
        """Return a layout as it is, and bare positions as turbines of the first type."""
        if isinstance(given, Layout):
            return given
        return Layout(given, np.zeros(len(given), np.int64))

    def __len__(self) -> int:
        return len(self.xy)

    def followed_by(self, other: Layout) -> Layout:
        """Return these turbines, and then those of another layout."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Layout(*map(np.concatenate, pairs))


NO_TURBINES = Layout.of(np.empty((0, 2)))
