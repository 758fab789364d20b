"""Parallel offsets: paths round the same corner are moved apart, with the tightest innermost.

Here e and f are entries in a list of paths. An order that is wrong only makes two links conflict.
"""

import numpy as np

from windopt.engine.routing.segments import Points, angle, cross, unit, within
from windopt.engine.routing.shortest_paths import Corners, Paths
from windopt.engine.runtime.jit import Ints, strict, strict_part

CLEARANCE_M = 5.0  # from a cable to a turbine or substation that it passes: about a pile's radius
PASSING_M = 1.25 * CLEARANCE_M  # a bend lies a little farther off, as its legs come nearer
OFFSET_M = 0.25  # between parallel paths: they only have to differ, and this costs next to nothing
MAX_SHIFTS = 4  # of the paths, by the clearance, to get past a turbine that stands on their corner


@strict_part
def _heading(points: Points, e: int, outward: complex) -> int:
    """Return the step along a path, 1 or -1, that passes bend e with the obstacle on the left."""
    travel = unit(points[e] - points[e - 1]) + unit(points[e + 1] - points[e])
    return 1 if cross(travel, outward) < 0 else -1


@strict_part
def _parting(paths: Paths, e: int, f: int, step_e: int, step_f: int, back: complex) -> float:
    """Follow two paths until they part. The result is positive if e then goes more to the left."""
    points = paths.points
    vertex = paths.vertex
    while vertex[e + step_e] == vertex[f + step_f]:
        if vertex[e + step_e] < 0:
            return 0.0
        back = points[e] - points[e + step_e]
        e += step_e
        f += step_f
    return angle(back, points[e + step_e] - points[e]) - angle(back, points[f + step_f] - points[f])


@strict_part
def _is_inner(paths: Paths, heading: Ints, e: int, f: int, outward: complex) -> bool:
    """Return whether e wraps more tightly than f, by where they part before or after it."""
    tighter = -_parting(paths, e, f, -heading[e], -heading[f], -outward)
    if tighter == 0:
        tighter = _parting(paths, e, f, heading[e], heading[f], -outward)
    return tighter > 0


@strict_part
def _innermost(nodes: Points, at: complex, outward: complex, width_m: float) -> complex:
    """Return where the innermost path bends: at the waypoint, or beyond a node that blocks it."""
    for _ in range(MAX_SHIFTS):
        free = True
        for node in nodes:
            free &= not within(node, at, at + outward * width_m, PASSING_M)
        if free:
            break
        at += outward * CLEARANCE_M
    return at


@strict
def _spread(
    corners: Corners,
    nodes: Points,
    paths: Paths,
    bends: Ints,
    first: Ints,
    heading: Ints,
    out: Points,
) -> None:
    for w in range(len(corners.at)):
        users = bends[first[w] : first[w + 1]]
        outward = corners.outward[w]
        if len(users) == 0:
            continue
        for k in range(len(users)):  # an insertion sort, from the inside out
            e = users[k]
            place = k
            heading[e] = _heading(paths.points, e, outward)
            while place > 0 and _is_inner(paths, heading, e, users[place - 1], outward):
                users[place] = users[place - 1]
                place -= 1
            users[place] = e
        offset_m = min(OFFSET_M, corners.margin_m[w] / len(users))
        at = _innermost(nodes, corners.at[w], outward, offset_m * len(users))
        for k in range(len(users)):
            out[users[k]] = at + outward * (k * offset_m)


def with_offsets(corners: Corners, nodes: Points, paths: Paths) -> Paths:
    """Return the paths with each bend at an offset of its own from its waypoint."""
    bends = np.argsort(paths.vertex, kind="stable")
    first = np.searchsorted(paths.vertex[bends], np.arange(len(corners.at) + 1))
    points = paths.points.copy()
    _spread(corners, nodes, paths, bends, first, np.empty_like(bends), points)
    return Paths(paths.start, points, paths.vertex)
