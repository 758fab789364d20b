"""Values at the nodes of a rectangular grid, such as depths or winds."""

from typing import Any

import contourpy
import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import array


def as_axis(name: str, given: ArrayLike) -> Floats:
    """Return checked positions of nodes along one side of a grid."""
    axis = array(name, given, signed=True)
    if axis.ndim != 1 or len(axis) < 2:
        raise InputError(f"{name} must be a list of at least two positions.")
    if not ((np.diff(axis) > 0).all() or (np.diff(axis) < 0).all()):
        raise InputError(f"{name} must rise or fall at every step.")
    return axis


def nodes_of(x: Floats, y: Floats) -> Floats:
    """Return all nodes of a grid as (n, 2), row by row."""
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)


def bilinear(x: Floats, y: Floats, values: Floats, xy: ArrayLike) -> Floats:
    """Interpolate `values[y, x, …]` at some points; NaN off the grid, or beside a gap."""
    (i, across), (j, up) = map(_cell, (x, y), np.reshape(xy, (-1, 2)).T)
    across, up = (np.expand_dims(share, tuple(range(1, values.ndim - 1))) for share in (across, up))
    south, north = (_blend(values[row, i], values[row, i + 1], across) for row in (j, j + 1))
    return _blend(south, north, up)


def _blend(first: Floats, second: Floats, share: Floats) -> Floats:
    """On the edge of a cell, a gap beyond it does not count."""
    return np.where(share == 0, first, first + (second - first) * share)


def _cell(axis: Floats, values: Floats) -> tuple[np.ndarray, Floats]:
    """Return the cell that holds each value, and how far through it that lies; NaN off the axis."""
    k = (np.searchsorted(axis, values, "right") - 1).clip(0, len(axis) - 2)
    share = (values - axis[k]) / (axis[k + 1] - axis[k])
    return k, np.where((share >= 0) & (share <= 1), share, np.nan)


def between(x: Floats, y: Floats, values: Floats, low: float, high: float) -> list[list[Floats]]:
    """Return the places with values above `low` and up to `high`: outlines, each with its holes.

    A cell beside a NaN is left out.
    """
    masked = np.ma.masked_invalid(values)
    contours = contourpy.contour_generator(x, y, masked, corner_mask=False, fill_type="OuterOffset")
    found: Any = contours.filled(low, high)
    return [np.split(corners, starts[1:-1]) for corners, starts in zip(*found, strict=True)]


def above_zero(x: Floats, y: Floats, values: Floats) -> BaseGeometry:
    """Return the polygons in which values are positive."""
    polygons = [shapely.Polygon(outer, holes) for outer, *holes in between(x, y, values, 0, np.inf)]
    valid = shapely.make_valid(np.array(polygons, object), method="structure", keep_collapsed=False)
    return shapely.union_all(valid).simplify(1e-6)  # drops the nodes along a straight edge
