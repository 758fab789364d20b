"""The binary encoding: one gene for each candidate position."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from windopt.engine.farm import Farm, Guide, new_farm
from windopt.engine.gridsearch import Grid
from windopt.engine.gridterms import grid_terms
from windopt.engine.jit import Floats, Ints, plain
from windopt.errors import InputError
from windopt.model.checks import points
from windopt.model.objectives import Objectives
from windopt.model.scenario import Scenario
from windopt.model.site import MARGIN_M
from windopt.problems.base import Count, LayoutProblem
from windopt.problems.packing import outline_points
from windopt.scenarios import ScenarioLike, load_scenario

DEFAULT_CELLS = 10_000
NEAR_CELLS = 12


class GridProblem(LayoutProblem):
    """Gene c says whether a turbine stands at `candidates[c]`.

    Candidates are those given, else the scenario's, else a square grid at half the spacing. Any
    that are off the site, repeated, or too close to a fixed turbine are left out.
    """

    encoding = "grid"

    def __init__(
        self,
        scenario: ScenarioLike,
        *,
        turbines: Count | None = None,
        objectives: Objectives | None = None,
        candidates: ArrayLike | None = None,
        workers: int | None = None,
    ) -> None:
        scenario = load_scenario(scenario)
        if candidates is not None:
            scenario = scenario.replace(candidates=candidates)
        self.candidates = _usable_candidates(scenario)
        super().__init__(scenario, turbines=turbines, objectives=objectives, workers=workers)

    def decode(self, x: ArrayLike) -> Floats:
        """Return the (n, 2) positions that a genome stands for."""
        return self.candidates[np.asarray(x) > 0.5]

    def encode(self, xy: ArrayLike) -> np.ndarray:
        """Return the genome that has a turbine at the candidate nearest to each position."""
        x = np.zeros(len(self.candidates), bool)
        x[self._cells(points("The layout", xy))] = True
        return x

    def _cells(self, xy: Floats) -> Ints:
        return self._tree.query(xy)[1]

    def _variables(self) -> dict[str, Any]:
        return {"n_var": len(self.candidates), "xl": 0, "xu": 1, "vtype": bool}

    def _pack(self, fewest: int, most: int) -> Floats:
        cells, spacing = self.candidates, self.scenario.site.min_spacing_m
        x, y = cells.T
        crowd = self._tree.query_ball_point(cells, spacing - MARGIN_M, return_length=True)
        sweeps = [(y, x), (x, y), (x, x + y), (x, x - y), (x, y, crowd)]
        sweeps += [tuple(-key for key in keys) for keys in sweeps[:4]]
        best = cells[:0]
        for keys in sweeps:
            if len(best) < min(most, len(cells)):
                best = max(best, self._thin(cells[np.lexsort(keys)], len(cells)), key=len)
        return best

    def _random_spots(self, wanted: int, rng: np.random.Generator) -> Floats:
        return self.candidates[rng.permutation(len(self.candidates))]

    def _farm(self, xy: Floats, room: int = 0) -> Farm:
        farm = new_farm(self._guide, self.scenario.fixed, xy, room)
        farm.cells[: farm.fixed] = len(self.candidates) + np.arange(farm.fixed)
        farm.cells[farm.fixed : farm.n[0]] = self._cells(xy)
        return farm

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.candidates)

    @cached_property
    def _guide(self) -> Guide:
        """The scenario's guide with stored pair terms. Fixed turbines are the last cells."""
        guide = self.scenario._physics.guide
        cells = np.concatenate([self.candidates, self.scenario.fixed])
        return guide._replace(terms=grid_terms(guide.shape, guide.compass, cells))

    @cached_property
    def _grid(self) -> Grid:
        ranks = np.minimum(np.arange(2, NEAR_CELLS + 2), len(self.candidates))
        distance, near = self._tree.query(self.candidates, ranks.tolist())
        cell_m = float(np.median(distance[:, 0])) or 1.0
        spacing = self.scenario.site.min_spacing_m
        return Grid(plain(self.candidates), near.astype(np.int64, order="C"), spacing, cell_m)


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
    site, region = scenario.site, scenario.site._region
    width, height = region.east - region.west, region.north - region.south
    cell_area = max(site.area_km2 * 1e6 / DEFAULT_CELLS, width * height / 1e6)
    step = max(region.spacing_m / 2, math.sqrt(cell_area))
    columns = region.west + (width % step) / 2 + step * np.arange(width // step + 1)
    rows = region.south + (height % step) / 2 + step * np.arange(height // step + 1)
    cells = np.stack(np.meshgrid(columns, rows), axis=-1).reshape(-1, 2)
    cells = cells[site.contains(cells)]
    rim = outline_points(site, step)
    return cells if len(cells) >= len(rim) / 4 else np.concatenate([cells, rim])
