"""The encodings in which turbines may stand anywhere on the site."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import points
from windopt.model.site.areas import as_polygon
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
    """A scenario as a pymoo problem in which a fixed number of turbines may stand anywhere.

    Use it to run pymoo's algorithms yourself; `optimize` makes a problem for you. This is the
    "continuous" encoding. The genome, which is the array that pymoo varies, is x₁, y₁, x₂, y₂, …
    in metres, within the bounding box of the site.

    pymoo minimises, so `F` holds the objectives with the maximised ones negated. Each column of
    `G` is 0 when its rule is kept. The first three are the spacing, the site's outline and the
    number of turbines. Each limit adds a column, in the order of the attribute `constraints`,
    with the share of the limit by which it is passed.

    Args:
        scenario: A `Scenario`, a built-in name or a file.
        turbines: The number of turbines, by default the scenario's. For a range, use
            `VariableProblem`.
        objectives: One to three `Objective`s or names of built-in metrics, such as "power", "aep",
            "count" or "lcoe". By default they are the scenario's, fitted to whether the number of
            turbines is free.
        constraints: `Constraint`s of your own. By default there are none.
        at_most: Upper limits on metrics by their names, each in its metric's unit, as in
            {"cable_length": 20_000} for metres. They are added to the scenario's, and replace
            those on the same metric.
        at_least: Lower limits, likewise.
        workers: The number of threads, by default one for each core. It never changes a result.

    Attributes:
        scenario: The `Scenario`, with any limits on built-in metrics added to it.
        turbines: The (fewest, most) turbines of a layout, which are equal here.
        objectives: The `Objective`s, in the order of the columns of `F`.
        constraints: All `Constraint`s: your own first, and the limits on built-in metrics last.

    Raises:
        InputError: An argument cannot be used, or the turbines do not fit the site.

    Examples:
        `F` is the annual energy in GWh, negated. The two turbines are too close, so the first
        column of `G` is above 0.

        >>> problem = wo.ContinuousProblem("iea37-16", turbines=2)
        >>> x = problem.encode([(0, 0), (0, 130)])
        >>> x.tolist()
        [0.0, 0.0, 0.0, 130.0]
        >>> F, G = problem.evaluate(x)
        >>> F.round(1).tolist(), G.round(2).tolist()
        ([-47.6], [0.75, 0.0, 0.0])
    """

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
        """Return the positions that a genome stands for, as an (n, 2) array in metres.

        Args:
            x: The genome: x₁, y₁, x₂, y₂, … in metres.
        """
        return np.array(x, dtype=float).reshape(-1, 2)

    def encode(self, xy: ArrayLike) -> Floats:
        """Return the genome for a layout.

        Args:
            xy: The turbines' positions, as (n, 2) in metres east and north.

        Raises:
            InputError: The layout does not have the problem's number of turbines.
        """
        x = points("The layout", xy).flatten()
        if len(x) != self.n_var:
            raise InputError(f"The layout has {len(x) // 2} turbines, not {self.turbines[0]}.")
        return x


class VariableProblem(FreeProblem):
    """A scenario as a pymoo problem in which the turbines' positions and number are both free.

    Use it to run pymoo's algorithms yourself; `optimize` makes a problem for you. This is the
    "variable" encoding. The genome, which is the array that pymoo varies, has a slot of three
    genes for each turbine that there may be: x and y in metres, and a switch from 0 to 1. The
    turbine stands if its switch is above 0.5.

    pymoo minimises, so `F` holds the objectives with the maximised ones negated. Each column of
    `G` is 0 when its rule is kept. The first three are the spacing, the site's outline and the
    number of turbines. Each limit adds a column, in the order of the attribute `constraints`,
    with the share of the limit by which it is passed.

    Args:
        scenario: A `Scenario`, a built-in name or a file.
        turbines: The (fewest, most) turbines, or one number. By default it is the scenario's.
        objectives: One to three `Objective`s or names of built-in metrics, such as "power", "aep",
            "count" or "lcoe". By default they are the scenario's, fitted to whether the number of
            turbines is free.
        constraints: `Constraint`s of your own. By default there are none.
        at_most: Upper limits on metrics by their names, each in its metric's unit, as in
            {"cable_length": 20_000} for metres. They are added to the scenario's, and replace
            those on the same metric.
        at_least: Lower limits, likewise.
        workers: The number of threads, by default one for each core. It never changes a result.

    Attributes:
        scenario: The `Scenario`, with any limits on built-in metrics added to it.
        turbines: The (fewest, most) turbines of a layout. `most` is lowered if so many do not fit.
        objectives: The `Objective`s, in the order of the columns of `F`.
        constraints: All `Constraint`s: your own first, and the limits on built-in metrics last.

    Raises:
        InputError: An argument cannot be used, or even the fewest turbines do not fit the site.

    Examples:
        >>> problem = wo.VariableProblem("iea37-16", turbines=(1, 3))
        >>> problem
        VariableProblem('iea37-16', turbines=(1, 3): aep_gwh, n_turbines)
        >>> x = problem.encode([(0, 0), (0, 600)])
        >>> x[2::3].tolist()  # the switches
        [1.0, 1.0, 0.0]
        >>> problem.decode(x).tolist()
        [[0.0, 0.0], [0.0, 600.0]]
    """

    encoding = "variable"

    def _variables(self) -> dict[str, Any]:
        return self._bounded([0.0], [1.0])

    def decode(self, x: ArrayLike) -> Floats:
        """Return the positions of the turbines that are switched on, as an (n, 2) array in metres.

        Args:
            x: The genome: x and y in metres and a switch, for one slot after another.
        """
        slots = np.asarray(x, dtype=float).reshape(-1, 3)
        return slots[slots[:, 2] > 0.5, :2]

    def encode(self, xy: ArrayLike) -> Floats:
        """Return the genome for a layout. Idle slots hold legal spots, and are switched off.

        Args:
            xy: The turbines' positions, as (n, 2) in metres east and north.

        Raises:
            InputError: The layout has more turbines than the problem allows.
        """
        xy = points("The layout", xy)
        most = self.turbines[1]
        if len(xy) > most:
            raise InputError(f"The layout has {len(xy)} turbines; this problem allows {most}.")
        slots = np.column_stack([self.space.packing[:most], np.zeros(most)])
        slots[: len(xy), :2] = xy
        slots[: len(xy), 2] = 1.0
        return slots.ravel()
