"""The binary encoding: one gene for each candidate position."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import points
from windopt.model.common.grids import nodes_of
from windopt.model.metrics.constraints import Constraints, Limits
from windopt.model.metrics.objectives import Objectives
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.packing import outline_points
from windopt.problems.base import Count, LayoutProblem
from windopt.problems.space import GridSpace
from windopt.scenarios import ScenarioLike, load_scenario

DEFAULT_CELLS = 10_000


class GridProblem(LayoutProblem):
    """A scenario as a pymoo problem in which turbines stand only at given candidate positions.

    Use it to run pymoo's algorithms yourself; `optimize` makes a problem for you. This is the
    "grid" encoding. The genome, which is the array that pymoo varies, has a bit for each
    candidate: gene c says whether a turbine stands at `candidates[c]`.

    pymoo minimises, so `F` holds the objectives with the maximised ones negated. Each column of
    `G` is 0 when its rule is kept. The first three are the spacing, the site's outline and the
    number of turbines. Each limit adds a column, in the order of the attribute `constraints`,
    with the share of the limit by which it is passed.

    Args:
        scenario: A `Scenario`, a built-in name or a file.
        turbines: One number of turbines, or (fewest, most). By default it is the scenario's, or
            else from 1 to as many as fit.
        objectives: One to three `Objective`s or names of built-in metrics, such as "power", "aep",
            "count" or "lcoe". By default they are the scenario's, fitted to whether the number of
            turbines is free.
        constraints: `Constraint`s of your own. By default there are none.
        at_most: Upper limits on metrics by their names, each in its metric's unit, as in
            {"cable_length": 20_000} for metres. They are added to the scenario's, and replace
            those on the same metric.
        at_least: Lower limits, likewise.
        candidates: The positions where a turbine may stand, as (n, 2) in metres. By default they
            are the scenario's, or else a square grid at half the least spacing, coarsened to about
            10,000 cells on a large site.
        workers: The number of threads, by default one for each core. It never changes a result.

    Attributes:
        scenario: The `Scenario`, with any limits on built-in metrics added to it.
        turbines: The (fewest, most) turbines of a layout. `most` is lowered if so many do not fit.
        objectives: The `Objective`s, in the order of the columns of `F`.
        constraints: All `Constraint`s: your own first, and the limits on built-in metrics last.
        candidates: The usable candidates, as an (n, 2) array in metres. Any that are off the site,
            repeated, or too close to a fixed turbine are left out.

    Raises:
        InputError: An argument cannot be used, or even the fewest turbines do not fit the site.

    Examples:
        >>> problem = wo.GridProblem("mosetti-a")
        >>> problem
        GridProblem('mosetti-a', turbines=(1, 100): power_kw, n_turbines)
        >>> x = problem.encode([(90, 110), (300, 100)])
        >>> x[:4].tolist(), problem.decode(x).tolist()
        ([True, True, False, False], [[100.0, 100.0], [300.0, 100.0]])
        >>> F, G = problem.evaluate(x)
        >>> F.round(1).tolist(), G.tolist()
        ([-1036.8, 2.0], [0.0, 0.0, 0.0])
    """

    encoding = "grid"
    space: GridSpace

    def __init__(
        self,
        scenario: ScenarioLike,
        *,
        turbines: Count | None = None,
        objectives: Objectives | None = None,
        constraints: Constraints | None = None,
        at_most: Limits | None = None,
        at_least: Limits | None = None,
        candidates: ArrayLike | None = None,
        workers: int | None = None,
    ) -> None:
        scenario = load_scenario(scenario)
        if candidates is not None:
            scenario = scenario.replace(candidates=candidates)
        self.candidates = _usable_candidates(scenario)
        super().__init__(
            scenario,
            turbines=turbines,
            objectives=objectives,
            constraints=constraints,
            at_most=at_most,
            at_least=at_least,
            workers=workers,
        )

    def decode(self, x: ArrayLike) -> Floats:
        """Return the positions that a genome stands for, as an (n, 2) array in metres.

        Args:
            x: The genome, with a value for each candidate. A turbine stands where it is True or
                above 0.5.
        """
        return self.candidates[np.asarray(x) > 0.5]

    def encode(self, xy: ArrayLike) -> np.ndarray:
        """Return the genome that has a turbine at the candidate nearest to each position.

        Positions that have the same nearest candidate become one turbine.

        Args:
            xy: The turbines' positions, as (n, 2) in metres east and north.
        """
        x = np.zeros(len(self.candidates), bool)
        x[self.space.cells_of(points("The layout", xy))] = True
        return x

    def _variables(self) -> dict[str, Any]:
        return {"n_var": len(self.candidates), "xl": 0, "xu": 1, "vtype": bool}

    def _make_space(self, fewest: int, most: int) -> GridSpace:
        return GridSpace(self.scenario, fewest, most, self.candidates)


def _usable_candidates(scenario: Scenario) -> Floats:
    site = scenario.site
    cells = _default_candidates(scenario) if scenario.candidates is None else scenario.candidates
    cells = cells[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    usable = site.contains(cells)
    for fixed in scenario.fixed:
        usable &= ~site.too_close(cells - fixed)
    if not usable.any():
        raise InputError(f"No candidate position of {scenario.name} is free and on its site.")
    return cells[usable]


def _default_candidates(scenario: Scenario) -> Floats:
    """Return a square grid over the site, or its outline if it is too thin to hold one."""
    site = scenario.site
    region = scenario.site.region
    width, height = region.east - region.west, region.north - region.south
    cell_area = max(site.area_km2 * 1e6 / DEFAULT_CELLS, width * height / 1e6)
    step = max(region.spacing.least_m / 2, math.sqrt(cell_area))
    columns = region.west + (width % step) / 2 + step * np.arange(width // step + 1)
    rows = region.south + (height % step) / 2 + step * np.arange(height // step + 1)
    cells = nodes_of(columns, rows)
    cells = cells[site.contains(cells)]
    rim = outline_points(site, step)
    return cells if len(cells) >= len(rim) / 4 else np.concatenate([cells, rim])
