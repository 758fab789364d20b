"""The depth of the water, on a grid."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, array
from windopt.model.common.grids import above_zero, as_axis, bilinear, nodes_of

MAX_NODES = 1_000_000
DEEPEST_M = 11_000  # nowhere is deeper, so a greater value marks a gap in the data
SPARE_M = 1e-6  # of depth, which searches keep within a limit
FINEST_NODES = 2_000_000  # the cells are split up to this many nodes, to follow a limit closely
MOST_SPLITS = 4


@dataclass(frozen=True, eq=False, init=False, repr=False)
class DepthGrid(Frozen):
    """The depth of the water at the nodes of a grid. Between them it is interpolated bilinearly.

    Give it to a `Site` as its `depth`. Make one from arrays, or use `read_depth` for a file.
    Turbines may then stand only on the grid, in water, and away from gaps in the data.

    Args:
        x_m: The nodes' positions to the east in metres, in rising or falling order.
        y_m: Their positions to the north, likewise.
        depth_m: The depth in metres, with a row for each y and a column for each x. It is
            positive in water, and NaN where it is not known.

    Examples:
        >>> slope = wo.DepthGrid([0, 1000], [0, 1000], [[20, 30], [20, 30]])
        >>> slope.at([(250, 500), (2000, 0)])
        array([22.5,  nan])
    """

    x_m: Floats
    y_m: Floats
    depth_m: Floats

    stored_since = 2

    def __init__(self, x_m: ArrayLike, y_m: ArrayLike, depth_m: ArrayLike) -> None:
        x = as_axis("x_m", x_m)
        y = as_axis("y_m", y_m)
        depth = array("depth_m", depth_m, signed=True, gaps=True)
        if depth.shape != (y.size, x.size):
            raise InputError(
                "depth_m needs a row for each y and a column for each x, "
                f"but has shape {depth.shape} for {y.size} y and {x.size} x."
            )
        if depth.size > MAX_NODES:
            raise InputError(
                f"The depth grid has {depth.size:,} nodes; the limit is {MAX_NODES:,}."
            )
        depth = np.where(np.abs(depth) > DEEPEST_M, np.nan, depth)
        ordered = depth[np.ix_(y.argsort(), x.argsort())]
        self._set(x_m=np.sort(x), y_m=np.sort(y), depth_m=ordered)

    def __repr__(self) -> str:
        return f"DepthGrid({len(self.x_m)} × {len(self.y_m)} nodes)"

    def stored_fields(self) -> dict[str, Any]:
        """Return the fields to keep. JSON has no NaN, so a gap is stored as too great a depth."""
        return super().stored_fields() | {"depth_m": np.nan_to_num(self.depth_m, nan=9 * DEEPEST_M)}

    def at(self, xy: ArrayLike) -> Floats:
        """Return the depth in metres at some positions; NaN off the grid, or beside a gap.

        Args:
            xy: The positions, as (n, 2) in metres.
        """
        return bilinear(self.x_m, self.y_m, self.depth_m, xy)

    def water(self, deepest_m: float) -> BaseGeometry:
        """Return polygons within which the depth is surely above 0, and at most `deepest_m`."""
        known = self.depth_m[np.isfinite(self.depth_m)]
        if not len(known):
            return shapely.MultiPolygon()
        is_cut = known.min() <= SPARE_M or known.max() >= deepest_m - SPARE_M
        x, y, depth = self._split() if is_cut else (self.x_m, self.y_m, self.depth_m)
        # A contour is drawn straight through a cell, and there it strays by a quarter of the twist.
        twist = np.nan_to_num(np.abs(np.diff(np.diff(depth, axis=0), axis=1))) / 4
        around = np.lib.stride_tricks.sliding_window_view(np.pad(twist, 1), (2, 2)).max(axis=(2, 3))
        ground = above_zero(x, y, depth - around - SPARE_M)
        if known.max() >= deepest_m - SPARE_M:
            ground = ground.intersection(above_zero(x, y, deepest_m - depth - around - SPARE_M))
        return ground

    def _split(self) -> tuple[Floats, Floats, Floats]:
        parts = int(np.clip(np.sqrt(FINEST_NODES / self.depth_m.size), 1, MOST_SPLITS))
        x, y = (
            np.interp(np.arange((len(axis) - 1) * parts + 1) / parts, np.arange(len(axis)), axis)
            for axis in (self.x_m, self.y_m)
        )
        return x, y, self.at(nodes_of(x, y)).reshape(len(y), len(x))
