"""Candidate links for a cable network: which nodes they join, and where they run."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windopt.engine.geometry.region import Region
from windopt.engine.routing.parallel_offsets import CLEARANCE_M, LANE_M, PASSING_M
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
from windopt.engine.routing.shortest_paths import Ways
from windopt.engine.runtime.jit import Floats, Ints, strict, strict_part

SECTORS = 8  # a link into each direction joins rows and clusters that are far apart
CROWDED_M = 2 * CLEARANCE_M  # no cable could be sure to clear a node this near to its own end
# The bows that are tried in turn: the distance within which nodes are passed, in clearances, and
# whether the bow keeps level with the node that sticks out most, or only with the first and last.
BOWS = ((3.0, False), (3.0, True), (1.0, True), (9.0, True))


class Links(NamedTuple):
    """Link k joins the nodes `ends[k]` by `points[start[k] : start[k + 1]]`.

    Each stays on the ground and clears all other nodes. Two nodes may have several links.
    """

    ends: Ints
    length_m: Floats
    start: Ints
    points: Points


@strict
def _mark_neighbours(turbines: Points, nearest: int, who: Ints, gap: Floats, out: NDArray) -> None:
    """`who` and `gap` have a slot for each of the nearest, in order, then one for each sector."""
    for i in range(len(turbines)):
        for slot in range(len(who)):
            who[slot], gap[slot] = i, np.inf
        for j in range(len(turbines)):
            if j == i:
                continue
            u = turbines[j] - turbines[i]
            squared, slot = dot(u, u), nearest - 1
            if squared < gap[slot]:
                while slot > 0 and squared < gap[slot - 1]:
                    who[slot], gap[slot] = who[slot - 1], gap[slot - 1]
                    slot -= 1
                who[slot], gap[slot] = j, squared
            slot = nearest + int(angle(1 + 0j, u) * (SECTORS / 4)) % SECTORS
            if squared < gap[slot]:
                who[slot], gap[slot] = j, squared
        for j in who:
            out[min(i, j), max(i, j)] = i != j


def neighbours(turbines: Points, nearest: int) -> Ints:
    """Return pairs that join each turbine to its `nearest`, and to the nearest in each sector."""
    marked, slots = np.zeros((len(turbines), len(turbines)), np.bool_), nearest + SECTORS
    _mark_neighbours(turbines, nearest, np.empty(slots, np.int64), np.empty(slots), marked)
    return np.argwhere(marked)


@strict_part
def _in_the_way(node: complex, a: complex, b: complex, way: Points, width_m: float) -> bool:
    """Return whether a node is too near to the leg ab of a way, and is not at one of its ends."""
    return (
        within(node, a, b, width_m) and min(norm(node - way[0]), norm(node - way[-1])) > CROWDED_M
    )


@strict_part
def _is_sound(region: Region, nodes: Points, path: Points) -> bool:
    """Return whether a path stays on the ground and clears all other nodes."""
    for e in range(len(path) - 1):
        for node in nodes:
            if _in_the_way(node, path[e], path[e + 1], path, CLEARANCE_M):
                return False
        if not in_sight(region, path[e], path[e + 1]):
            return False
    return True


@strict_part
def _aside(node_m: float, width_m: float, passed: int) -> float:
    """Return how far a leg moves aside for a node that is `node_m` to that side of it.

    All legs within `width_m` of the node are squeezed into the band beyond it, so that lanes keep
    their order. The more nodes a leg passes, the wider it bows, so that feeders along a row nest.
    """
    band_m = max(width_m - PASSING_M, LANE_M)
    return node_m + PASSING_M + band_m * (width_m - node_m) / (2 * width_m) + LANE_M * passed


@strict_part
def _bow(nodes: Points, way: Points, side: float, width_m: float, level: bool, out: Points) -> int:
    """Copy a way, passing to one `side` of the nodes near it. Return the number of points."""
    out[0], size = way[0], 1
    for e in range(len(way) - 1):
        a, b = way[e], way[e + 1]
        along = unit(b - a)
        first_m, last_m, passed = np.inf, -np.inf, 0  # along the leg
        at_first_m = at_last_m = most_m = -np.inf  # to its side
        for node in nodes:
            if not _in_the_way(node, a, b, way, width_m):
                continue
            at_bend = min(norm(node - a), norm(node - b)) < 2 * width_m
            if at_bend and not within(node, a, b, CLEARANCE_M):
                continue  # the lanes have already made room for it
            along_m, node_m = dot(along, node - a), side * cross(along, node - a)
            if along_m < first_m:
                first_m, at_first_m = along_m, node_m
            if along_m > last_m:
                last_m, at_last_m = along_m, node_m
            most_m, passed = max(most_m, node_m), passed + 1
        if level:
            at_first_m = at_last_m = most_m
        if passed:
            out[size] = a + along * complex(first_m, side * _aside(at_first_m, width_m, passed))
            size += 1
        if last_m > first_m + LANE_M:
            out[size] = a + along * complex(last_m, side * _aside(at_last_m, width_m, passed))
            size += 1
        out[size] = b
        size += 1
    return size


@strict_part
def _sound_bow(region: Region, nodes: Points, way: Points, side: float, out: Points) -> int:
    """Write the first bow that is sound. Return its number of points, or 0 if there is none."""
    for width, level in BOWS:
        size = _bow(nodes, way, side, width * CLEARANCE_M, level, out)
        if size == len(way):
            break  # there is nothing to pass
        if _is_sound(region, nodes, out[:size]):
            return size
    return 0


@strict_part
def _swing(way: Points, share: float, out: Points) -> int:
    """Copy a way, moving the middle of its first leg aside by a `share` of the leg's length."""
    out[0], out[1] = way[0], way[0] + (way[1] - way[0]) * complex(0.5, share)
    for e in range(1, len(way)):
        out[e + 1] = way[e]
    return len(way) + 1


@strict_part
def _keep(links: Links, count: int, size: int, i: int, j: int) -> int:
    """Make a link of the `size` points that follow the last link. Return the new count."""
    first = links.start[count]
    links.ends[count, 0], links.ends[count, 1], links.start[count + 1] = i, j, first + size
    links.length_m[count] = 0.0
    for e in range(first, first + size - 1):
        links.length_m[count] += norm(links.points[e + 1] - links.points[e])
    return count + 1


@strict
def _lay(region: Region, nodes: Points, ways: Ways, swing: Floats, links: Links) -> int:
    count = 0
    for k in range(len(swing)):
        first, end = ways.start[k], ways.start[k + 1]
        way, i, j = ways.points[first:end], -1 - ways.stop[first], -1 - ways.stop[end - 1]
        direct = _is_sound(region, nodes, way)
        if direct:
            for e in range(len(way)):
                links.points[links.start[count] + e] = way[e]
            count = _keep(links, count, len(way), i, j)
        for side in (1.0, -1.0):
            if not direct or len(way) > 2:  # a bent way may have to make room for an inner lane
                size = _sound_bow(region, nodes, way, side, links.points[links.start[count] :])
                if size:
                    count = _keep(links, count, size, i, j)
            if swing[k] > 0:
                out = links.points[links.start[count] :]
                size = _swing(way, side * swing[k], out)
                if _is_sound(region, nodes, out[:size]):
                    count = _keep(links, count, size, i, j)
    return count


def links_along(region: Region, nodes: Points, ways: Ways, swing: Floats) -> Links:
    """Return a link for each way, and one to either side of any nodes that are in it.

    A way with a positive `swing` gets two more, which leave it by that share of its first leg.
    """
    most = 5 * len(swing)  # links; and each has fewer than three times the points of its way
    points = np.empty(5 * 3 * len(ways.points), np.complex128)
    ends, start = np.empty((most, 2), np.int64), np.zeros(most + 1, np.int64)
    links = Links(ends, np.empty(most), start, points)
    count = _lay(region, nodes, ways, swing, links)
    return Links(ends[:count], links.length_m[:count], start[: count + 1], points[: start[count]])


@strict
def _join(links: Links, places: Points, parent: Ints, via: Ints, start: Ints, out: Points) -> None:
    for i in range(len(parent)):
        k, size = via[i], start[i] + 1
        out[size - 1] = places[i]
        if k >= 0:
            first, last = links.start[k], links.start[k + 1] - 1
            for e in range(first, last + 1):
                out[size] = links.points[e if links.ends[k, 0] == i else first + last - e]
                size += out[size] != out[size - 1]
        out[size] = places[parent[i]]
        start[i + 1] = size + (out[size] != out[size - 1] or size == start[i] + 1)


def paths_of(links: Links, places: Points, parent: Ints, via: Ints) -> list[Floats]:
    """Return each turbine's path, from its own place, along its link if any, to its parent's."""
    start = np.zeros(len(parent) + 1, np.int64)
    out = np.empty(len(links.points) + 2 * len(parent), np.complex128)
    _join(links, places, parent, via, start, out)
    xy = as_xy(out[: start[-1]].copy())
    xy.setflags(write=False)
    return [xy[first:end] for first, end in pairwise(start.tolist())]
