"""The binary encoding: one gene for each candidate position."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.model.checks import points
from windopt.model.constraints import Constraints, Limits
from windopt.model.objectives import Objectives
from windopt.model.packing import outline_points
from windopt.model.scenario import Scenario
from windopt.problems.base import Count, LayoutProblem
from windopt.problems.space import GridSpace
from windopt.scenarios import ScenarioLike, load_scenario

DEFAULT_CELLS = 10_000


class GridProblem(LayoutProblem):
    """Gene c says whether a turbine stands at `candidates[c]`.

    Candidates are those given, else the scenario's, else a square grid at half the spacing. Any
    that are off the site, repeated, or too close to a fixed turbine are left out.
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
        """Return the (n, 2) positions that a genome stands for."""
        return self.candidates[np.asarray(x) > 0.5]

    def encode(self, xy: ArrayLike) -> np.ndarray:
        """Return the genome that has a turbine at the candidate nearest to each position."""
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
        usable &= ((cells - fixed) ** 2).sum(axis=1) >= site.min_spacing_m**2
    if not usable.any():
        raise InputError(f"No candidate position of {scenario.name} is free and on its site.")
    return cells[usable]


def _default_candidates(scenario: Scenario) -> Floats:
    """Return a square grid over the site, or its outline if it is too thin to hold one."""
    site, region = scenario.site, scenario.site.region
    width, height = region.east - region.west, region.north - region.south
    cell_area = max(site.area_km2 * 1e6 / DEFAULT_CELLS, width * height / 1e6)
    step = max(region.spacing_m / 2, math.sqrt(cell_area))
    columns = region.west + (width % step) / 2 + step * np.arange(width // step + 1)
    rows = region.south + (height % step) / 2 + step * np.arange(height // step + 1)
    cells = np.stack(np.meshgrid(columns, rows), axis=-1).reshape(-1, 2)
    cells = cells[site.contains(cells)]
    rim = outline_points(site, step)
    return cells if len(cells) >= len(rim) / 4 else np.concatenate([cells, rim])
