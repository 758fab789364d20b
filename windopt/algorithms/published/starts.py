"""The regular grid that Wagner, Day and Neumann start every method from."""

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.model.common.grids import nodes_of
from windopt.model.site.areas import as_polygon
from windopt.operators.legal import with_count
from windopt.problems.space import SearchSpace

MOST_POINTS = 1_000_000  # of a grid over the site's bounding box


def widest_grid(space: SearchSpace, count: int, rng: np.random.Generator) -> Floats:
    """Return the grid of greatest spacing that reaches the borders and holds `count` turbines.

    Surplus points are left out at the end. If no grid fits, the layout is a random one.
    """
    site = space.scenario.site
    west, south, east, north = as_polygon(site.boundary).bounds
    width = east - west
    height = north - south
    columns = rows = 2
    while (
        columns * rows < MOST_POINTS
        and min(width / (columns - 1), height / (rows - 1)) >= site.min_spacing_m
    ):
        if columns * rows >= count:
            xs, ys = np.linspace(west, east, columns), np.linspace(south, north, rows)
            xy = nodes_of(xs, ys)
            xy = space.thin(xy[site.contains(xy)], count)
            if len(xy) == count:
                return xy
        if height / rows > width / columns + 1e-9:
            rows += 1
        else:
            columns += 1
    return with_count(space, np.empty((0, 2)), count, rng)
