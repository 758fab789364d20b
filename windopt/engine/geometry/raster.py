"""A cost that depends only on where a turbine stands, such as that of its foundation."""

from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, inlined


class Places(NamedTuple):
    """Values at the nodes of a grid, whose axes rise. With no nodes, all places cost the same."""

    xs: Floats
    ys: Floats
    values: Floats  # [y, x]


ALL_ALIKE = Places(np.empty(0), np.empty(0), np.empty((0, 0)))


@inlined
def cell_of(axis: Floats, value: float) -> tuple[int, float]:
    """Return the cell that holds a value, and how far through it that lies."""
    low = 0
    high = len(axis) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if axis[middle] <= value:
            low = middle
        else:
            high = middle
    return low, min(max((value - axis[low]) / (axis[high] - axis[low]), 0.0), 1.0)


@inlined
def value_at(places: Places, x: float, y: float) -> float:
    """Interpolate bilinearly."""
    if len(places.xs) == 0:
        return 0.0
    i, across = cell_of(places.xs, x)
    j, up = cell_of(places.ys, y)
    values = places.values
    south = values[j, i] + (values[j, i + 1] - values[j, i]) * across
    north = values[j + 1, i] + (values[j + 1, i + 1] - values[j + 1, i]) * across
    return south + (north - south) * up
