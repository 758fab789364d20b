"""Lanes: ways that round the same corner are moved apart, with the tightest one innermost.

Here e and f are entries in a list of ways. An order that is wrong only makes two links conflict.
"""

import numpy as np

from windopt.engine.routing.segments import Points, angle, cross, unit, within
from windopt.engine.routing.shortest_paths import Corners, Ways
from windopt.engine.runtime.jit import Ints, strict, strict_part

CLEARANCE_M = 5.0  # from a cable to a turbine or substation that it passes: about a pile's radius
PASSING_M = 1.25 * CLEARANCE_M  # a bend lies a little farther off, as its legs come nearer
LANE_M = 0.25  # lanes only have to differ, and narrow ones add next to nothing to the cost
MAX_SHIFTS = 4  # of lanes, by the clearance, to get past a turbine that stands on their corner


@strict_part
def _heading(points: Points, e: int, outward: complex) -> int:
    """Return the step along a way, 1 or -1, that passes bend e with the obstacle on the left."""
    travel = unit(points[e] - points[e - 1]) + unit(points[e + 1] - points[e])
    return 1 if cross(travel, outward) < 0 else -1


@strict_part
def _parting(ways: Ways, e: int, f: int, step_e: int, step_f: int, back: complex) -> float:
    """Follow two ways until they part. The result is positive if e then goes more to the left."""
    points, stop = ways.points, ways.stop
    while stop[e + step_e] == stop[f + step_f]:
        if stop[e + step_e] < 0:
            return 0.0
        back = points[e] - points[e + step_e]
        e, f = e + step_e, f + step_f
    return angle(back, points[e + step_e] - points[e]) - angle(back, points[f + step_f] - points[f])


@strict_part
def _is_inner(ways: Ways, heading: Ints, e: int, f: int, outward: complex) -> bool:
    """Return whether e wraps more tightly than f: judged behind the corner, or else ahead."""
    tighter = -_parting(ways, e, f, -heading[e], -heading[f], -outward)
    if tighter == 0:
        tighter = _parting(ways, e, f, heading[e], heading[f], -outward)
    return tighter > 0


@strict_part
def _first_lane(nodes: Points, at: complex, outward: complex, width_m: float) -> complex:
    """Return where the lanes start: at the waypoint, or beyond a node that is in their way."""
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
    ways: Ways,
    bends: Ints,
    first: Ints,
    heading: Ints,
    out: Points,
) -> None:
    for w in range(len(corners.at)):
        users, outward = bends[first[w] : first[w + 1]], corners.outward[w]
        if len(users) == 0:
            continue
        for k in range(len(users)):  # an insertion sort, from the inside out
            e, place = users[k], k
            heading[e] = _heading(ways.points, e, outward)
            while place > 0 and _is_inner(ways, heading, e, users[place - 1], outward):
                users[place] = users[place - 1]
                place -= 1
            users[place] = e
        lane_m = min(LANE_M, corners.margin_m[w] / len(users))
        at = _first_lane(nodes, corners.at[w], outward, lane_m * len(users))
        for k in range(len(users)):
            out[users[k]] = at + outward * (k * lane_m)


def in_lanes(corners: Corners, nodes: Points, ways: Ways) -> Ways:
    """Return the ways with each bend in a lane of its own."""
    bends = np.argsort(ways.stop, kind="stable")
    first = np.searchsorted(ways.stop[bends], np.arange(len(corners.at) + 1))
    points = ways.points.copy()
    _spread(corners, nodes, ways, bends, first, np.empty_like(bends), points)
    return Ways(ways.start, points, ways.stop)
