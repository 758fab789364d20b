"""The encoding in which turbines stand in regular rows."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.geometry.rows import widest_rows
from windopt.engine.geometry.spacing import stretching
from windopt.engine.runtime.jit import Floats, plain
from windopt.errors import InputError
from windopt.problems.base import LayoutProblem
from windopt.problems.space import FreeSpace

BEARING, SHEAR, ASPECT, ALONG, ACROSS, SPREAD, EAST, NORTH, COUNT = range(9)
LONGEST_ASPECT = 8.0  # rows may be this many times as far apart as the turbines within them
WIDEST_FROM = 0.5  # of the gene SPREAD; most layouts should reach over the whole site


class Rows(NamedTuple):
    """A lattice: its turbines, and the steps from one to the next in a row and in a column."""

    xy: Floats
    steps: Floats  # [(row, column), (east, north)]

    def metrics(self) -> dict[str, float]:
        """Return the bearings, from 0° to 180° clockwise from north, and the spacings."""
        found = {}
        for name, (east, north) in zip(("row", "column"), self.steps.tolist(), strict=True):
            found[f"{name}_bearing_deg"] = math.degrees(math.atan2(east, north)) % 180
            found[f"{name}_spacing_m"] = math.hypot(east, north)
        return found


class LatticeProblem(LayoutProblem):
    """A scenario as a pymoo problem in which all turbines stand on one regular grid.

    Shipping and rescue rules often demand such straight rows. The grid may be turned and sheared,
    and its points off the site stay empty. This is the "lattice" encoding. Its eight genes each
    run from 0 to 1, so pymoo's stock operators suit it. They are the rows' bearing, the shear,
    the ratio of the two spacings, two offsets, how widely the grid is spread, and the place about
    which a farm that does not fill the site gathers. If the number of turbines is free, a ninth
    gene gives it.

    A result's front has each layout's `row_bearing_deg` and `row_spacing_m`, which is the distance
    between neighbours in a row, and the same two for its columns. `F` and `G` are as in
    `ContinuousProblem`.

    Args:
        scenario: A `Scenario`, a built-in name or a file.
        turbines: One count or (fewest, most). By default the scenario's.
        objectives: One to three names or `Objective`s. By default the scenario's.
        constraints: `Constraint`s of your own.
        at_most: Upper limits on metrics by their names, as in {"cable_length": 20_000}.
        at_least: Lower limits, likewise.
        workers: Threads to use, by default one for each core.

    Examples:
        >>> problem = wo.LatticeProblem("iea37-16")
        >>> problem.decode(np.full(problem.n_var, 0.5)).shape
        (16, 2)
    """

    encoding = "lattice"

    def _make_space(self, fewest: int, most: int) -> FreeSpace:
        if self.scenario.candidates is not None and self.scenario.encoding != "grid":
            raise InputError("A lattice cannot keep to the scenario's candidates; remove those.")
        return FreeSpace(self.scenario, fewest, most)

    def _variables(self) -> dict[str, Any]:
        has_count_gene = self.turbines[0] < self.turbines[1]
        genes = COUNT + 1 if has_count_gene else COUNT
        return {"n_var": genes, "xl": np.zeros(genes), "xu": np.ones(genes), "vtype": float}

    def decode(self, x: ArrayLike) -> Floats:
        """Return the positions that a genome stands for, row by row, as (n, 2) in metres.

        If the site is too small for its grid, there are fewer turbines than the problem needs.

        Args:
            x: One genome.
        """
        return self.rows(x).xy

    def encode(self, xy: ArrayLike) -> Floats:
        """Refuse, since most layouts are no lattice.

        Args:
            xy: Positions in metres.
        """
        raise InputError(
            "The lattice encoding cannot start from a layout, nor use operators that move single "
            "turbines. Use pymoo's own operators, or the continuous encoding."
        )

    def genome_metrics(self, x: ArrayLike) -> dict[str, float]:
        """Return the bearings and spacings of a genome's rows and columns."""
        return self.rows(x).metrics()

    def rows(self, x: ArrayLike) -> Rows:
        """Return the lattice that a genome stands for."""
        genes = np.clip(plain(x), 0, 1)
        fewest, most = self.turbines
        if not np.isfinite(genes).all():
            raise InputError("A genome holds NaN; check the operator that made it.")
        count = min(fewest + int(genes[-1] * (most - fewest + 1)), most)
        angle = math.pi * genes[BEARING]
        shear = genes[SHEAR] - 0.5
        # Any lattice has a shortest step, and a second one that leans by at most half of that.
        narrowest = math.sqrt(1 - shear**2)
        apart = narrowest * (LONGEST_ASPECT / narrowest) ** genes[ASPECT] ** 2
        along = (math.sin(angle), math.cos(angle))
        across = (math.cos(angle), -math.sin(angle))
        steps = plain([along, shear * np.array(along) + apart * np.array(across)])
        steps = steps @ stretching(self.scenario.site.spacing)
        spread = min(genes[SPREAD] / WIDEST_FROM, 1.0)
        region = self.space.region
        offsets = plain(genes[[ALONG, ACROSS]])
        xy, pitch_m = widest_rows(region, self._fixed, steps, offsets, count, spread)
        if len(xy) > count:
            low, high = (region.west, region.south), (region.east, region.north)
            middle = low + np.subtract(high, low) * genes[[EAST, NORTH]]
            xy = xy[np.sort(np.argsort(np.hypot(*(xy - middle).T), kind="stable")[:count])]
        return Rows(xy, pitch_m * steps)

    @cached_property
    def _fixed(self) -> Floats:
        return plain(self.scenario.fixed.T)
