"""Where an encoding lets turbines stand, in the forms that operators and searches need."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from windopt.engine.flow.grid_terms import grid_terms
from windopt.engine.geometry.placing import pull_inside, scatter, thin
from windopt.engine.runtime.jit import Floats, Ints, plain
from windopt.engine.search.farm import OFF_GRID, Farm, Surrogate, new_farm
from windopt.engine.search.grid import NO_GRID, Grid
from windopt.errors import InputError
from windopt.model.common.checks import without_cached
from windopt.model.metrics.terms import terms_of
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import as_region
from windopt.model.site.packing import pack
from windopt.model.site.site import MARGIN_M
from windopt.problems import tuning
from windopt.problems.profile import MoveProfile, profile_moves


class SearchSpace(ABC):
    """The legal layouts of a scenario: on the site, far enough apart, and of an allowed count.

    Attributes:
        region: The ground that compiled searches keep to, and `area_m2` its size.
        packing: A legal layout of the largest count, or more.
        turbines: The fewest and the most turbines, cut short to what fits.
    """

    def __init__(self, scenario: Scenario, fewest: int, most: int) -> None:
        self.scenario = scenario
        self.region = scenario.site.region
        self.area_m2 = scenario.site.area_km2 * 1e6
        self.packing = self._pack(fewest, most)
        room = len(self.packing)
        if room < fewest:
            raise InputError(
                f"{fewest} turbines do not fit {scenario.name}: the densest layout found holds "
                f"{room}. Ask for fewer, or lessen the spacing."
            )
        self.turbines = (fewest, min(most, room))

    def __getstate__(self) -> dict[str, Any]:
        return without_cached(self)

    @abstractmethod
    def _pack(self, fewest: int, most: int) -> Floats:
        """Return a legal layout of at least `most` turbines, or else the densest one found."""

    @abstractmethod
    def random_spots(self, wanted: int, rng: np.random.Generator) -> Floats:
        """Return enough random positions on the site to choose `wanted` more turbines from."""

    @abstractmethod
    def nearest_spots(self, xy: Floats) -> Floats:
        """Return for each position the nearest one that the encoding allows."""

    def within(self, window: shapely.Geometry) -> Self | None:
        """Return this space with compiled searches held to a window, if that meets the site."""
        ground = self.scenario.site.usable.intersection(window)
        if ground.area < 1 or ground.geom_type not in ("Polygon", "MultiPolygon"):
            return None
        part = object.__new__(type(self))
        vars(part).update(vars(self))  # shares what is cached, which `copy` would leave out
        part.region = as_region(ground, self.region.spacing)
        part.area_m2 = ground.area
        return part

    def thin(self, xy: Floats, most: int) -> Floats:
        """Keep, in order, up to `most` positions that respect the spacing."""
        return thin(xy, self.scenario.fixed, self.scenario.site.spacing, most)

    def keeps_spacing(self, xy: Floats) -> bool:
        """Return whether no position is too close to another, or to a fixed turbine."""
        return len(self.thin(xy, len(xy))) == len(xy)

    def cells_of(self, xy: Floats) -> Ints:
        """Return the grid cell of each position."""
        return np.full(len(xy), OFF_GRID, np.int64)

    def farm(self, xy: Floats, room: int = 0) -> Farm:
        """Return a layout in the form that compiled searches work on, with room for more."""
        return new_farm(self.scenario.model.surrogate, self.scenario.fixed, xy, room)

    @cached_property
    def grid(self) -> Grid:
        """The candidates in the form that the engine reads; none, if positions are free."""
        return NO_GRID

    @cached_property
    def term_inputs(self) -> dict[str, Any]:
        """What each term of a compiled search needs of the scenario."""
        return {name: row.inputs(self.scenario) for name, row in terms_of(self.scenario).items()}

    @cached_property
    def profile(self) -> MoveProfile:
        """What a move usually gains and costs here."""
        return profile_moves(self.scenario, self.packing, self.turbines)


class FreeSpace(SearchSpace):
    """Turbines may stand anywhere on the site."""

    def _pack(self, fewest: int, most: int) -> Floats:
        return pack(self.scenario.site, self.scenario.fixed, fewest, most)

    def random_spots(self, wanted: int, rng: np.random.Generator) -> Floats:
        """Return enough random positions on the site to choose `wanted` more turbines from."""
        return scatter(self.region, tuning.SPOTS_PER_TURBINE * wanted + tuning.SPARE_SPOTS, rng)

    def nearest_spots(self, xy: Floats) -> Floats:
        """Return the positions, with those off the site moved onto its outline."""
        site = self.scenario.site
        xy = xy.copy()
        off = site.distance_outside(xy) > 0
        if off.any():
            xy[off] = pull_inside(site.region, xy[off])
        return xy


class GridSpace(SearchSpace):
    """Turbines stand on `candidates`, which are all on the site and clear of fixed turbines."""

    def __init__(self, scenario: Scenario, fewest: int, most: int, candidates: Floats) -> None:
        self.candidates = candidates
        super().__init__(scenario, fewest, most)

    def _pack(self, fewest: int, most: int) -> Floats:
        cells = self.candidates
        site = self.scenario.site
        x, y = cells.T
        crowd = self.tree.query_ball_point(cells, site.min_spacing_m - MARGIN_M, return_length=True)
        sweeps = [(y, x), (x, y), (x, x + y), (x, x - y), (x, y, crowd)]
        sweeps += [tuple(-key for key in keys) for keys in sweeps[:4]]
        best = cells[:0]
        for keys in sweeps:
            if len(best) < min(most, len(cells)):
                best = max(best, self.thin(cells[np.lexsort(keys)], len(cells)), key=len)
        return best

    def random_spots(self, wanted: int, rng: np.random.Generator) -> Floats:
        """Return all candidates in a random order."""
        return self.candidates[rng.permutation(len(self.candidates))]

    def nearest_spots(self, xy: Floats) -> Floats:
        """Return the candidate that is nearest to each position."""
        return self.candidates[self.cells_of(xy)]

    def cells_of(self, xy: Floats) -> Ints:
        """Return the number of the candidate that is nearest to each position."""
        return self.tree.query(xy)[1].astype(np.int64)

    def farm(self, xy: Floats, room: int = 0) -> Farm:
        """Return a layout in the form that compiled searches work on, with room for more."""
        farm = new_farm(self.surrogate, self.scenario.fixed, xy, room)
        farm.cells[: farm.fixed] = len(self.candidates) + np.arange(farm.fixed)
        farm.cells[farm.fixed : farm.n[0]] = self.cells_of(xy)
        return farm

    @cached_property
    def tree(self) -> KDTree:
        """Finds the candidates near a point."""
        return KDTree(self.candidates)

    @cached_property
    def surrogate(self) -> Surrogate:
        """The scenario's surrogate with stored pair terms. Fixed turbines are the last cells."""
        surrogate = self.scenario.model.surrogate
        if len(surrogate.scale):  # stored terms would take all turbines to be alike
            return surrogate
        cells = np.concatenate([self.candidates, self.scenario.fixed])
        return surrogate._replace(terms=grid_terms(surrogate.shape, surrogate.winds, cells))

    @cached_property
    def grid(self) -> Grid:
        """The candidates in the form that the engine reads."""
        ranks = np.minimum(np.arange(2, tuning.NEAR_CELLS + 2), len(self.candidates))
        distance, near = self.tree.query(self.candidates, ranks.tolist())
        cell_m = float(np.median(distance[:, 0])) if len(self.candidates) > 1 else 1.0
        spacing = self.scenario.site.spacing
        return Grid(plain(self.candidates), near.astype(np.int64, order="C"), spacing, cell_m)
