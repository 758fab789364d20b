"""Finds the grid on which some points lie."""

import math
from collections.abc import Callable

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError

ROUNDING = 0.01  # of a square grid's step, by which the points of one row or column may differ
OFF_STEP = 0.2  # of a step, by which rounded nodes may miss their even places
LONGEST_STEP = 5  # times those beside it; no grid is stretched so abruptly
LEAST_JOINED = 0.5  # of the points must have a neighbour, or else they are scattered soundings


def as_grid(
    x: Floats, y: Floats, values: Floats
) -> tuple[Floats, Floats, Callable[[slice, slice], Floats]]:
    """Return the grid's axes, and a way to read some rows and columns, with NaN for no point."""
    x_nodes, columns = _axis(_across_seam(x, y))
    y_nodes, rows = _axis(y)
    keys = (
        rows * (len(x_nodes) + 1) + columns
    )  # so no row's last node is beside the next one's first
    order = np.argsort(keys, kind="stable")
    steps = np.diff(keys[order])
    first = order[:-1][steps == 0]
    again = order[1:][steps == 0]
    if (steps == 1).sum() < LEAST_JOINED * ((steps > 0).sum() - len(y_nodes)) or 1 not in steps:
        raise _no_grid(len(x))
    differs = ~np.isclose(values[first], values[again], equal_nan=True)
    if differs.any():
        k = first[differs][0]
        raise InputError(f"It has two different depths at ({x[k]:.9g}, {y[k]:.9g}); keep one.")

    def read(some_rows: slice, some_columns: slice) -> Floats:
        row, height = _places(len(y_nodes), some_rows)
        column, width = _places(len(x_nodes), some_columns)
        inside = (row >= 0)[rows] & (column >= 0)[columns]
        part = np.full((height, width), np.nan)
        part[row[rows[inside]], column[columns[inside]]] = values[inside]
        return part

    return x_nodes, y_nodes, read


def _no_grid(points: int) -> InputError:
    return InputError(
        f"Its {points:,} points do not lie in the rows and columns of a grid; interpolate them on "
        "one, as with gdal_grid."
    )


def _across_seam(x: Floats, y: Floats) -> Floats:
    """Return x without a jump, if it is a longitude that passes 180° or 360°."""
    if np.ptp(x) <= 180 or np.abs(x).max() > 360 or np.abs(y).max() > 90:
        return x
    distinct = np.unique(x)
    gaps = np.diff(distinct)
    if len(gaps) < 2 or gaps.max() <= 180:
        return x
    return np.where(x <= distinct[gaps.argmax()], x + 360, x)


def _axis(values: Floats) -> tuple[Floats, np.ndarray]:
    """Return the nodes along one side, and the number of each value's node."""
    distinct = np.unique(values)
    rounding = ROUNDING * np.ptp(distinct) / math.sqrt(len(values))
    starts = np.r_[True, np.diff(distinct) > rounding]
    nodes = distinct[starts]
    widths = distinct[np.r_[starts[1:], True]] - nodes
    if widths.max() > rounding:
        nodes = distinct  # a long and narrow grid, or no grid at all
    if len(nodes) < 2 or 2 * len(nodes) > len(values):
        raise _no_grid(len(values))
    nodes = _with_gaps(nodes)
    return nodes, np.searchsorted(nodes, values, "right") - 1


def _with_gaps(nodes: Floats) -> Floats:
    """Put an empty node where an even grid lacks whole rows, so that nothing spans them."""
    gaps = np.diff(nodes)
    usual = np.quantile(gaps, 0.5, method="lower")
    steps = gaps / gaps[np.abs(gaps / usual - 1) < OFF_STEP].mean()
    is_even = (np.abs(steps - steps.round()) < OFF_STEP).all() and steps.round().min() == 1
    # In an uneven grid, only a step that is far longer than its neighbours is a gap.
    beside = np.maximum(np.r_[gaps[1:], 0], np.r_[0, gaps[:-1]])
    is_gap = steps.round() > 1 if is_even else (gaps > LONGEST_STEP * beside) & (beside > 0)
    return np.union1d(nodes, (nodes[:-1] + gaps / 2)[is_gap])


def _places(count: int, some: slice) -> tuple[np.ndarray, int]:
    """Return each node's place among some of them, or -1, and how many those are."""
    places = np.full(count, -1)
    chosen = len(places[some])
    places[some] = np.arange(chosen)
    return places, chosen
