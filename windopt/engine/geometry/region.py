"""The region in which turbines may stand."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.spacing import Spacing
from windopt.engine.runtime.jit import Floats, Indices, inlined, kernel, plain

LEAF_EDGES = 16  # testing this many edges takes about as long as descending to them
BAND_ENTRIES = 4  # for each edge, beyond one or two; more bands would cost memory for little gain
RANDOM_TRIES = 30  # in the bounding box, before a point of the outline is taken instead
FAR = 1e100  # where the box of an empty leaf lies


class Region(NamedTuple):
    """A circle if `radius_m` is positive, else the area within `edges` by the even-odd rule.

    Edges are filed under the horizontal bands that they cross, so a test reads only a few. For
    finding the nearest, runs of LEAF_EDGES edges are the leaves of a binary tree of `boxes`, in
    which the children of box k are 2k and 2k + 1.
    """

    west: float
    south: float
    east: float
    north: float
    radius_m: float
    spacing: Spacing
    edges: Floats  # [edge, (x0, y0, x1, y1)]
    band_start: Indices
    band_edges: Indices
    boxes: Floats  # [box, (west, south, east, north)]


def circle_region(x: float, y: float, radius_m: float, spacing: Spacing) -> Region:
    """Return a circular region."""
    r = radius_m
    none = np.empty(0, np.uint32)
    edges = np.empty((0, 4))
    return Region(x - r, y - r, x + r, y + r, r, spacing, edges, none, none, edges)


def polygon_region(edges: Floats, spacing: Spacing) -> Region:
    """Return the region within closed rings of edges."""
    west, south = edges[:, :2].min(axis=0)
    east, north = edges[:, :2].max(axis=0)
    edges = _in_leaf_order(edges)
    ends = np.sort((edges[:, 1::2] - south) / (north - south), axis=1)
    bands = int(np.clip(BAND_ENTRIES * len(edges) / np.ptp(ends, axis=1).sum(), 1, len(edges)))
    first, last = (ends * bands + [-0.001, 0.001]).clip(0, bands - 1).astype(np.int64).T
    crossed = last - first + 1
    edge = np.arange(len(edges)).repeat(crossed)
    band = np.arange(len(edge)) - (crossed.cumsum() - crossed - first)[edge]
    start = np.append(0, np.bincount(band, minlength=bands).cumsum()).astype(np.uint32)
    members = edge[np.argsort(band, kind="stable")].astype(np.uint32)
    return Region(west, south, east, north, 0.0, spacing, edges, start, members, _boxes(edges))


def _in_leaf_order(edges: Floats) -> Floats:
    """Sort edges along a Z-shaped curve, so that those near in order are near on the ground."""
    if len(edges) <= LEAF_EDGES:
        return plain(edges)
    middles = edges[:, :2] + edges[:, 2:]
    cells = ((middles - middles.min(axis=0)) / np.ptp(middles, axis=0).max() * 0xFFFF).astype(int)
    for shift, mask in (8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555):
        cells = (cells | cells << shift) & mask  # puts a 0 between each two bits
    return plain(edges[np.argsort(2 * cells[:, 0] + cells[:, 1], kind="stable")])


def _boxes(edges: Floats) -> Floats:
    starts = np.arange(0, len(edges), LEAF_EDGES)
    size = 1 << (len(starts) - 1).bit_length()
    low = np.full((2 * size, 2), FAR)
    high = np.full((2 * size, 2), -FAR)
    low[size:][: len(starts)] = np.minimum.reduceat(np.minimum(edges[:, :2], edges[:, 2:]), starts)
    high[size:][: len(starts)] = np.maximum.reduceat(np.maximum(edges[:, :2], edges[:, 2:]), starts)
    while size > 1:
        size //= 2
        low[size : 2 * size] = low[2 * size : 4 * size].reshape(-1, 2, 2).min(axis=1)
        high[size : 2 * size] = high[2 * size : 4 * size].reshape(-1, 2, 2).max(axis=1)
    return plain(np.hstack([low, high]))


@kernel
def inside(region: Region, x: float, y: float) -> bool:
    """Return whether a point lies in the region."""
    if not (region.west <= x <= region.east and region.south <= y <= region.north):
        return False
    r = region.radius_m
    if r > 0:
        return (x - region.west - r) ** 2 + (y - region.south - r) ** 2 <= r * r
    bands = len(region.band_start) - 1
    edges = region.edges
    band = min(int((y - region.south) / (region.north - region.south) * bands), bands - 1)
    odd = False
    for k in range(region.band_start[band], region.band_start[band + 1]):
        e = region.band_edges[k]
        y0 = edges[e, 1] - y
        y1 = edges[e, 3] - y
        if (y0 > 0) != (y1 > 0):
            odd ^= x - edges[e, 0] < (edges[e, 2] - edges[e, 0]) * y0 / (y0 - y1)
    return odd


@inlined
def _to_box(boxes: Floats, k: int, x: float, y: float) -> float:
    """Return the squared distance to a box."""
    dx = max(boxes[k, 0] - x, x - boxes[k, 2], 0.0)
    dy = max(boxes[k, 1] - y, y - boxes[k, 3], 0.0)
    return dx * dx + dy * dy


@kernel
def nearest_rim(region: Region, x: float, y: float) -> tuple[float, float]:
    """Return the point of the region's outline that is nearest to (x, y)."""
    r = region.radius_m
    edges = region.edges
    boxes = region.boxes
    if r > 0:
        dx, dy = x - region.west - r + 1e-12, y - region.south - r
        scale = r / max(math.sqrt(dx * dx + dy * dy), 1e-12)
        return region.west + r + dx * scale, region.south + r + dy * scale
    least = FAR
    best_x, best_y = x, y
    # The nearer child comes first. Each bit of `waiting` is a level whose other child is still due.
    leaves = len(boxes) // 2
    k = 1
    waiting = 0
    while True:
        if _to_box(boxes, k, x, y) < least:
            if k < leaves:
                k = 2 * k + (_to_box(boxes, 2 * k + 1, x, y) < _to_box(boxes, 2 * k, x, y))
                waiting = 2 * waiting + 1
                continue
            first = (k - leaves) * LEAF_EDGES
            for e in range(first, min(first + LEAF_EDGES, len(edges))):
                ex, ey = edges[e, 2] - edges[e, 0], edges[e, 3] - edges[e, 1]
                dx, dy = x - edges[e, 0], y - edges[e, 1]
                t = min(max((dx * ex + dy * ey) / (ex * ex + ey * ey + 1e-300), 0.0), 1.0)
                distance = (dx - t * ex) ** 2 + (dy - t * ey) ** 2
                if distance < least:
                    least = distance
                    best_x = edges[e, 0] + t * ex
                    best_y = edges[e, 1] + t * ey
        if waiting == 0:
            return best_x, best_y
        while not waiting & 1:
            k >>= 1
            waiting >>= 1
        k ^= 1
        waiting ^= 1


@inlined
def nearest_inside(region: Region, x: float, y: float) -> tuple[float, float]:
    """Return the point itself if it is in the region, else the nearest one that is."""
    return (x, y) if inside(region, x, y) else nearest_rim(region, x, y)


@kernel
def random_point(region: Region) -> tuple[float, float]:
    """Return a random point: uniform, except that the outline stands in on very sparse sites."""
    for _ in range(RANDOM_TRIES):
        x = region.west + np.random.random() * (region.east - region.west)
        y = region.south + np.random.random() * (region.north - region.south)
        if inside(region, x, y):
            return x, y
    return nearest_rim(region, x, y)
