"""The encodings in which turbines may stand anywhere on the site."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.model.checks import points
from windopt.model.site import as_polygon
from windopt.problems.base import Count, LayoutProblem
from windopt.problems.space import FreeSpace


class FreeProblem(LayoutProblem):
    """Positions are real numbers within the site's bounding box."""

    def _make_space(self, fewest: int, most: int) -> FreeSpace:
        return FreeSpace(self.scenario, fewest, most)

    def _bounded(self, low: list[float], high: list[float]) -> dict[str, Any]:
        """Describe a genome that has x, y and then these further genes for each turbine."""
        west, south, east, north = as_polygon(self.scenario.site.boundary).bounds
        xl = np.tile([west, south, *low], self.turbines[1])
        xu = np.tile([east, north, *high], self.turbines[1])
        return {"n_var": len(xl), "xl": xl, "xu": xu, "vtype": float}


class ContinuousProblem(FreeProblem):
    """A fixed number of turbines. The genome is x₁, y₁, x₂, y₂, … in metres."""

    encoding = "continuous"

    def _count_limits(self, turbines: Count | None) -> tuple[int, int]:
        fewest, most = super()._count_limits(turbines)
        if fewest < most:
            raise InputError(
                f"The continuous encoding needs one turbine count, not {fewest} to {most}; "
                "give one, or use the variable encoding."
            )
        return fewest, most

    def _variables(self) -> dict[str, Any]:
        return self._bounded([], [])

    def decode(self, x: ArrayLike) -> Floats:
        """Return the (n, 2) positions that a genome stands for."""
        return np.array(x, dtype=float).reshape(-1, 2)

    def encode(self, xy: ArrayLike) -> Floats:
        """Return the genome for (n, 2) positions."""
        x = points("The layout", xy).flatten()
        if len(x) != self.n_var:
            raise InputError(f"The layout has {len(x) // 2} turbines, not {self.turbines[0]}.")
        return x


class VariableProblem(FreeProblem):
    """Free positions and a free count.

    The genome has a slot of three genes for each turbine that there may be: x, y, and a switch
    from 0 to 1. The turbine stands if its switch is above 0.5.
    """

    encoding = "variable"

    def _variables(self) -> dict[str, Any]:
        return self._bounded([0.0], [1.0])

    def decode(self, x: ArrayLike) -> Floats:
        """Return the (n, 2) positions that a genome stands for."""
        slots = np.asarray(x, dtype=float).reshape(-1, 3)
        return slots[slots[:, 2] > 0.5, :2]

    def encode(self, xy: ArrayLike) -> Floats:
        """Return the genome for (n, 2) positions. Idle slots hold legal spots, switched off."""
        xy, most = points("The layout", xy), self.turbines[1]
        if len(xy) > most:
            raise InputError(f"The layout has {len(xy)} turbines; this problem allows {most}.")
        slots = np.column_stack([self.space.packing[:most], np.zeros(most)])
        slots[: len(xy), :2], slots[: len(xy), 2] = xy, 1.0
        return slots.ravel()
