"""Shortest paths between nodes (turbines and substations), bending at the ground's corners.

Here i and j are nodes, v and w are waypoints, and e is an entry in a list of paths.
"""

from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.region import Region
from windopt.engine.routing.segments import Points, cross, in_sight, norm, within
from windopt.engine.runtime.jit import Floats, Ints, strict, strict_part

BAND = 3.0  # an outline lies within this many of its margins from the shrunk one


class Corners(NamedTuple):
    """Waypoints: the corners of a slightly shrunk ground that a taut cable could bend round."""

    at: Points
    before: Points  # the neighbouring corners, along an outline that has the ground on its left
    after: Points
    outward: Points  # the unit vector that points away from the obstacle
    margin_m: Floats  # how far the ground was shrunk


class PathTable(NamedTuple):
    """The shortest paths between all waypoints."""

    distance_m: Floats  # [v, w]
    previous: Ints  # [v, w]: the waypoint before w, coming from v


class Paths(NamedTuple):
    """Polylines end to end: path k is `points[start[k] : start[k + 1]]`."""

    start: Ints
    points: Points
    vertex: Ints  # for each point, its waypoint, or -1 - i for node i


@strict_part
def _is_tangent(corners: Corners, w: int, p: complex) -> bool:
    """Return whether a taut cable from p could bend at w: it must be a tangent there.

    A point between the true outline and the shrunk one has no tangent, and takes the next corner.
    """
    at = corners.at[w]
    before = corners.before[w]
    after = corners.after[w]
    if cross(at - p, before - at) * cross(at - p, after - at) >= 0:
        return True
    band_m = BAND * corners.margin_m[w]
    return within(p, before, at, band_m) or within(p, at, after, band_m)


@strict
def sight_lines(region: Region, corners: Corners, length_m: Floats) -> None:
    """Fill in `length_m[v, w]`, for w < v, where a taut cable could run straight between them."""
    for v in range(len(corners.at)):
        for w in range(v):
            a = corners.at[v]
            b = corners.at[w]
            if _is_tangent(corners, v, b) and _is_tangent(corners, w, a) and in_sight(region, a, b):
                length_m[v, w] = norm(b - a)


@strict_part
def _list_visible(
    region: Region, corners: Corners, p: complex, seen: Ints, any_corner: bool
) -> int:
    """List the waypoints that a cable from p can run straight to, and return their number."""
    count = 0
    for w in range(len(corners.at)):
        if (any_corner or _is_tangent(corners, w, p)) and in_sight(region, p, corners.at[w]):
            seen[count] = w
            count += 1
    return count


@strict
def _shortest(
    region: Region,
    corners: Corners,
    table: PathTable,
    nodes: Points,
    pairs: Ints,
    any_corner: bool,
    seen: Ints,
    count: Ints,
    length_m: Floats,
    bends: Ints,
) -> None:
    for k in range(len(pairs)):
        i = pairs[k, 0]
        j = pairs[k, 1]
        if in_sight(region, nodes[i], nodes[j]):
            length_m[k] = norm(nodes[j] - nodes[i])
            continue
        for node in (i, j):
            if count[node] < 0:
                count[node] = _list_visible(region, corners, nodes[node], seen[node], any_corner)
        for v in seen[i, : count[i]]:
            first_m = norm(corners.at[v] - nodes[i])
            for w in seen[j, : count[j]]:
                total_m = first_m + table.distance_m[v, w] + norm(nodes[j] - corners.at[w])
                if total_m < length_m[k]:
                    length_m[k] = total_m
                    bends[k, 0] = v
                    bends[k, 1] = w
        v = bends[k, 0]
        w = bends[k, 1]
        while v >= 0 and w >= 0:
            bends[k, 2] += 1
            w = table.previous[v, w]


def shortest_paths(
    region: Region, corners: Corners, table: PathTable, nodes: Points, pairs: Ints, any_corner: bool
) -> tuple[Floats, Ints]:
    """Return the length of the path between each pair of nodes (infinite if none), and its bends.

    The bends are given by the first waypoint, the last, and their number. With `any_corner`, the
    first and last need not be tangents, which is slower but gets out of more recesses.
    """
    seen = np.empty((len(nodes), len(corners.at)), np.int64)
    count = np.full(len(nodes), -1)
    length_m = np.full(len(pairs), np.inf)
    bends = np.full((len(pairs), 3), (-1, -1, 0))
    _shortest(region, corners, table, nodes, pairs, any_corner, seen, count, length_m, bends)
    return length_m, bends


@strict
def _trace(
    at: Points, previous: Ints, nodes: Points, pairs: Ints, bends: Ints, paths: Paths
) -> None:
    for k in range(len(pairs)):
        first = paths.start[k]
        last = paths.start[k + 1] - 1
        w = bends[k, 1]
        for e, i in ((first, pairs[k, 0]), (last, pairs[k, 1])):
            paths.points[e] = nodes[i]
            paths.vertex[e] = -1 - i
        for e in range(last - 1, first, -1):
            paths.points[e] = at[w]
            paths.vertex[e] = w
            w = previous[bends[k, 0], w]


def traced(corners: Corners, table: PathTable, nodes: Points, pairs: Ints, bends: Ints) -> Paths:
    """Return the points of paths that `shortest_paths` found."""
    start = np.append(0, np.cumsum(bends[:, 2] + 2))
    paths = Paths(start, np.empty(start[-1], np.complex128), np.empty(start[-1], np.int64))
    _trace(corners.at, table.previous, nodes, pairs, bends, paths)
    return paths
