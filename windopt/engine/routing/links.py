"""Candidate links for a cable network: which nodes they join, and where they run."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windopt.engine.geometry.region import Region
from windopt.engine.routing.parallel_offsets import CLEARANCE_M, OFFSET_M, PASSING_M
from windopt.engine.routing.segments import (
    Points,
    angle,
    as_xy,
    cross,
    dot,
    in_sight,
    norm,
    unit,
    within,
)
from windopt.engine.routing.shortest_paths import Paths
from windopt.engine.runtime.jit import Floats, Ints, strict, strict_part

SECTORS = 8  # a link into each direction joins rows and clusters that are far apart
CROWDED_M = 2 * CLEARANCE_M  # no cable could be sure to clear a node this near to its own end
MOST_LINKS = 5  # for one path: itself, and a detour and a spare link to either side
# The detours that are tried in turn: the distance within which nodes are passed, in clearances, and
# whether it keeps level with the node that sticks out most, or only with the first and the last.
DETOURS = ((3.0, False), (3.0, True), (1.0, True), (9.0, True))


class Links(NamedTuple):
    """Link k joins the nodes `ends[k]` by `points[start[k] : start[k + 1]]`.

    Each stays on the ground and clears all other nodes. Two nodes may have several links.
    """

    ends: Ints
    length_m: Floats
    start: Ints
    points: Points


@strict
def _mark_neighbours(
    turbines: Points, nearest: int, found: Ints, gap_m2: Floats, out: NDArray
) -> None:
    """`found` and `gap_m2` have a slot for each of the nearest, in order, then for each sector."""
    for i in range(len(turbines)):
        for slot in range(len(found)):
            found[slot] = i
            gap_m2[slot] = np.inf
        for j in range(len(turbines)):
            if j == i:
                continue
            u = turbines[j] - turbines[i]
            squared = dot(u, u)
            slot = nearest - 1
            if squared < gap_m2[slot]:
                while slot > 0 and squared < gap_m2[slot - 1]:
                    found[slot] = found[slot - 1]
                    gap_m2[slot] = gap_m2[slot - 1]
                    slot -= 1
                found[slot] = j
                gap_m2[slot] = squared
            slot = nearest + int(angle(1 + 0j, u) * (SECTORS / 4)) % SECTORS
            if squared < gap_m2[slot]:
                found[slot] = j
                gap_m2[slot] = squared
        for j in found:
            out[min(i, j), max(i, j)] = i != j


def neighbours(turbines: Points, nearest: int) -> Ints:
    """Return pairs that join each turbine to its `nearest`, and to the nearest in each sector."""
    marked = np.zeros((len(turbines), len(turbines)), np.bool_)
    slots = nearest + SECTORS
    _mark_neighbours(turbines, nearest, np.empty(slots, np.int64), np.empty(slots), marked)
    return np.argwhere(marked)


@strict_part
def _blocks(node: complex, a: complex, b: complex, path: Points, width_m: float) -> bool:
    """Return whether a node is too near to the leg ab of a path, and is not at one of its ends."""
    return (
        within(node, a, b, width_m) and min(norm(node - path[0]), norm(node - path[-1])) > CROWDED_M
    )


@strict_part
def _is_valid(region: Region, nodes: Points, path: Points) -> bool:
    """Return whether a path stays on the ground and clears all other nodes."""
    for e in range(len(path) - 1):
        for node in nodes:
            if _blocks(node, path[e], path[e + 1], path, CLEARANCE_M):
                return False
        if not in_sight(region, path[e], path[e + 1]):
            return False
    return True


@strict_part
def _aside(node_m: float, width_m: float, passed: int) -> float:
    """Return how far a leg moves aside for a node that is `node_m` to that side of it.

    All legs within `width_m` of the node are squeezed into the band beyond it, so that parallel
    legs keep their order. A leg that passes more nodes moves further, so feeders along a row nest.
    """
    band_m = max(width_m - PASSING_M, OFFSET_M)
    return node_m + PASSING_M + band_m * (width_m - node_m) / (2 * width_m) + OFFSET_M * passed


@strict_part
def _detour(
    nodes: Points, path: Points, side: float, width_m: float, level: bool, out: Points
) -> int:
    """Copy a path, passing to one `side` of the nodes near it. Return the number of points."""
    out[0] = path[0]
    size = 1
    for e in range(len(path) - 1):
        a = path[e]
        b = path[e + 1]
        along = unit(b - a)
        passed = 0
        first_m = np.inf  # how far along the leg the first and the last passed node lie
        last_m = -np.inf
        at_first_m = at_last_m = most_m = -np.inf  # how far to its side they lie, and the furthest
        for node in nodes:
            if not _blocks(node, a, b, path, width_m):
                continue
            at_bend = min(norm(node - a), norm(node - b)) < 2 * width_m
            if at_bend and not within(node, a, b, CLEARANCE_M):
                continue  # the parallel offsets have already made room for it
            along_m = dot(along, node - a)
            node_m = side * cross(along, node - a)
            if along_m < first_m:
                first_m = along_m
                at_first_m = node_m
            if along_m > last_m:
                last_m = along_m
                at_last_m = node_m
            most_m = max(most_m, node_m)
            passed += 1
        if level:
            at_first_m = at_last_m = most_m
        if passed:
            out[size] = a + along * complex(first_m, side * _aside(at_first_m, width_m, passed))
            size += 1
        if last_m > first_m + OFFSET_M:
            out[size] = a + along * complex(last_m, side * _aside(at_last_m, width_m, passed))
            size += 1
        out[size] = b
        size += 1
    return size


@strict_part
def _valid_detour(region: Region, nodes: Points, path: Points, side: float, out: Points) -> int:
    """Write the first valid detour. Return its number of points, or 0 if there is none."""
    for width, level in DETOURS:
        size = _detour(nodes, path, side, width * CLEARANCE_M, level, out)
        if size == len(path):
            break  # there is nothing to pass
        if _is_valid(region, nodes, out[:size]):
            return size
    return 0


@strict_part
def _spare(path: Points, share: float, out: Points) -> int:
    """Copy a path, moving the middle of its first leg aside by a `share` of the leg's length."""
    out[0] = path[0]
    out[1] = path[0] + (path[1] - path[0]) * complex(0.5, share)
    for e in range(1, len(path)):
        out[e + 1] = path[e]
    return len(path) + 1


@strict_part
def _keep(links: Links, count: int, size: int, i: int, j: int) -> int:
    """Make a link of the `size` points that follow the last link. Return the new count."""
    first = links.start[count]
    links.ends[count, 0] = i
    links.ends[count, 1] = j
    links.start[count + 1] = first + size
    links.length_m[count] = 0.0
    for e in range(first, first + size - 1):
        links.length_m[count] += norm(links.points[e + 1] - links.points[e])
    return count + 1


@strict
def _lay(region: Region, nodes: Points, paths: Paths, spare_share: Floats, links: Links) -> int:
    count = 0
    for k in range(len(spare_share)):
        first = paths.start[k]
        end = paths.start[k + 1]
        path = paths.points[first:end]
        i = -1 - paths.vertex[first]
        j = -1 - paths.vertex[end - 1]
        direct = _is_valid(region, nodes, path)
        if direct:
            for e in range(len(path)):
                links.points[links.start[count] + e] = path[e]
            count = _keep(links, count, len(path), i, j)
        for side in (1.0, -1.0):
            if not direct or len(path) > 2:  # a bent path may have to make room for an inner one
                size = _valid_detour(region, nodes, path, side, links.points[links.start[count] :])
                if size:
                    count = _keep(links, count, size, i, j)
            if spare_share[k] > 0:
                out = links.points[links.start[count] :]
                size = _spare(path, side * spare_share[k], out)
                if _is_valid(region, nodes, out[:size]):
                    count = _keep(links, count, size, i, j)
    return count


def links_along(region: Region, nodes: Points, paths: Paths, spare_share: Floats) -> Links:
    """Return a link for each path, and one to either side of any nodes that block it.

    A path with a positive `spare_share` gets two spare links. They bulge to either side of its
    first leg, by that share of the leg's length.
    """
    most = MOST_LINKS * len(spare_share)
    # A link has fewer than three times the points of its path.
    points = np.empty(MOST_LINKS * 3 * len(paths.points), np.complex128)
    ends = np.empty((most, 2), np.int64)
    start = np.zeros(most + 1, np.int64)
    links = Links(ends, np.empty(most), start, points)
    count = _lay(region, nodes, paths, spare_share, links)
    return Links(ends[:count], links.length_m[:count], start[: count + 1], points[: start[count]])


@strict
def _join(links: Links, places: Points, parent: Ints, via: Ints, start: Ints, out: Points) -> None:
    for i in range(len(parent)):
        k = via[i]
        size = start[i] + 1
        out[size - 1] = places[i]
        if k >= 0:
            first = links.start[k]
            last = links.start[k + 1] - 1
            for e in range(first, last + 1):
                out[size] = links.points[e if links.ends[k, 0] == i else first + last - e]
                if out[size] != out[size - 1]:
                    size += 1
        out[size] = places[parent[i]]
        if out[size] != out[size - 1] or size == start[i] + 1:  # a path needs two points
            size += 1
        start[i + 1] = size


def cable_paths(links: Links, places: Points, parent: Ints, via: Ints) -> list[Floats]:
    """Return each turbine's path, from its own place, along its link if any, to its parent's."""
    start = np.zeros(len(parent) + 1, np.int64)
    out = np.empty(len(links.points) + 2 * len(parent), np.complex128)
    _join(links, places, parent, via, start, out)
    xy = as_xy(out[: start[-1]].copy())
    xy.setflags(write=False)
    return [xy[first:end] for first, end in pairwise(start.tolist())]
