"""Where a turbine may stand: inside the region, and clear of the others."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from windopt.engine.jit import Floats, Indices, Ints, inlined, kernel, plain, strict


class Region(NamedTuple):
    """A circle if `radius_m` is positive, else the area within `edges` by the even-odd rule.

    Edges are filed under the horizontal bands that they cross, so a test reads only a few.
    """

    west: float
    south: float
    east: float
    north: float
    radius_m: float
    spacing_m: float  # the least distance between turbines
    edges: Floats  # [edge, (x0, y0, x1, y1)]
    band_start: Indices
    band_edges: Indices


def circle_region(x: float, y: float, radius_m: float, spacing_m: float) -> Region:
    """Return a circular region."""
    r, none = radius_m, np.empty(0, np.uint32)
    return Region(x - r, y - r, x + r, y + r, r, spacing_m, np.empty((0, 4)), none, none)


def polygon_region(edges: Floats, spacing_m: float) -> Region:
    """Return the region within closed rings of edges."""
    (west, south), (east, north) = edges[:, :2].min(axis=0), edges[:, :2].max(axis=0)
    bands = min(len(edges), 256)
    ends = np.sort((edges[:, 1::2] - south) / (north - south) * bands, axis=1)
    band = np.arange(bands)[:, None]
    crosses = (ends[:, 0] <= band + 1.001) & (ends[:, 1] >= band - 0.001)
    start = np.append(0, crosses.sum(axis=1).cumsum()).astype(np.uint32)
    members = crosses.nonzero()[1].astype(np.uint32)
    return Region(west, south, east, north, 0.0, spacing_m, plain(edges), start, members)


@kernel
def inside(region: Region, x: float, y: float) -> bool:
    """Return whether a point lies in the region."""
    if not (region.west <= x <= region.east and region.south <= y <= region.north):
        return False
    r = region.radius_m
    if r > 0:
        return (x - region.west - r) ** 2 + (y - region.south - r) ** 2 <= r * r
    bands, edges = len(region.band_start) - 1, region.edges
    band = min(int((y - region.south) / (region.north - region.south) * bands), bands - 1)
    odd = False
    for k in range(region.band_start[band], region.band_start[band + 1]):
        e = region.band_edges[k]
        y0, y1 = edges[e, 1] - y, edges[e, 3] - y
        if (y0 > 0) != (y1 > 0):
            odd ^= x - edges[e, 0] < (edges[e, 2] - edges[e, 0]) * y0 / (y0 - y1)
    return odd


@kernel
def nearest_rim(region: Region, x: float, y: float) -> tuple[float, float]:
    """Return the point of the region's outline that is nearest to (x, y)."""
    r, edges = region.radius_m, region.edges
    if r > 0:
        dx, dy = x - region.west - r + 1e-12, y - region.south - r
        scale = r / max(math.sqrt(dx * dx + dy * dy), 1e-12)
        return region.west + r + dx * scale, region.south + r + dy * scale
    least, best_x, best_y = 1e300, x, y
    for e in range(len(edges)):
        ex, ey = edges[e, 2] - edges[e, 0], edges[e, 3] - edges[e, 1]
        dx, dy = x - edges[e, 0], y - edges[e, 1]
        t = min(max((dx * ex + dy * ey) / (ex * ex + ey * ey + 1e-300), 0.0), 1.0)
        distance = (dx - t * ex) ** 2 + (dy - t * ey) ** 2
        if distance < least:
            least, best_x, best_y = distance, edges[e, 0] + t * ex, edges[e, 1] + t * ey
    return best_x, best_y


@inlined
def nearest_inside(region: Region, x: float, y: float) -> tuple[float, float]:
    """Return the point itself if it is in the region, else the nearest one that is."""
    return (x, y) if inside(region, x, y) else nearest_rim(region, x, y)


@kernel
def random_point(region: Region) -> tuple[float, float]:
    """Return a random point: uniform, except that the outline stands in on very sparse sites."""
    for _ in range(30):
        x = region.west + np.random.random() * (region.east - region.west)
        y = region.south + np.random.random() * (region.north - region.south)
        if inside(region, x, y):
            return x, y
    return nearest_rim(region, x, y)


@strict
def too_close(dx: float, dy: float, spacing_m: float) -> bool:
    """The spacing rule. Exactly the least distance is allowed."""
    return dx * dx + dy * dy < spacing_m * spacing_m


@strict
def clear(xs: Floats, ys: Floats, n: int, skip: int, x: float, y: float, spacing_m: float) -> bool:
    """Return whether (x, y) keeps its distance from the first `n` turbines but `skip`."""
    conflicts = 0
    for j in range(n):
        conflicts += too_close(xs[j] - x, ys[j] - y, spacing_m) & (j != skip)
    return conflicts == 0


@strict
def _spacing_violation(
    xs: Floats, ys: Floats, starts: Ints, fixed: int, spacing_m: float, out: Floats
) -> None:
    for layout in range(len(out)):
        x, y = xs[starts[layout] : starts[layout + 1]], ys[starts[layout] : starts[layout + 1]]
        for i in range(fixed, len(x)):
            for j in range(0 if clear(x, y, i, -1, x[i], y[i], spacing_m) else i):
                dx, dy = x[j] - x[i], y[j] - y[i]
                out[layout] += max(spacing_m * spacing_m - (dx * dx + dy * dy), 0.0)


def spacing_violation(layouts: Sequence[Floats], fixed: Floats, spacing_m: float) -> Floats:
    """Return how badly each layout breaks the spacing: 0 if not, and up to 1 for each pair."""
    total = np.zeros(len(layouts))
    _spacing_violation(*end_to_end(layouts, fixed), len(fixed), spacing_m, total)
    return total / (spacing_m * spacing_m)


def end_to_end(layouts: Sequence[Floats], fixed: Floats) -> tuple[Floats, Floats, Ints]:
    """Return x and y of all layouts, each after the fixed turbines, and where each one starts."""
    if len(fixed):
        layouts = [np.concatenate([fixed, xy]) for xy in layouts]
    starts = np.array([0, *accumulate(map(len, layouts))], np.int64)
    xy = plain(np.concatenate(layouts).T)
    return xy[0], xy[1], starts
