"""Doorsteps: a node in a nook of a jagged outline sees little, so its ways may first step out.

Of m nodes, node i has its doorstep as node m + i. On open ground the two are the same point.
"""

import numpy as np

from windopt.engine.geometry.region import Region
from windopt.engine.routing.segments import Points, footholds, unit
from windopt.engine.routing.shortest_paths import Ways
from windopt.engine.runtime.jit import strict

SHORT_M = 0.1  # a doorstep stops this far short of the shrunk outline, where the lanes run
FAN_M = 1.0  # each way bends this far from the doorstep in its own direction, so that they part


@strict
def _stop_short(nodes: Points, doorsteps: Points) -> None:
    for i in range(len(nodes)):
        doorsteps[i] += unit(nodes[i] - doorsteps[i]) * SHORT_M


def with_doorsteps(shrunk: Region, nodes: Points) -> Points:
    """Return the nodes, and then for each the nearest point of the shrunk ground."""
    _stop_short(nodes, doorsteps := footholds(shrunk, shrunk, nodes))
    return np.append(nodes, doorsteps)


@strict
def _extend(nodes: Points, ways: Ways, out: Ways) -> None:
    points, size = ways.points, 0
    for k in range(len(ways.start) - 1):
        first, last = ways.start[k], ways.start[k + 1] - 1
        i, j = (-1 - ways.stop[first]) % len(nodes), (-1 - ways.stop[last]) % len(nodes)
        out.points[size], out.stop[size] = nodes[i], -1 - i
        size += 1
        for e in range(first, last + 1):
            if e == first and points[e] != nodes[i]:
                out.points[size] = points[e] + unit(points[e + 1] - points[e]) * FAN_M
            elif e == last and points[e] != nodes[j]:
                out.points[size] = points[e] + unit(points[e - 1] - points[e]) * FAN_M
            elif first < e < last:
                out.points[size] = points[e]
            else:
                continue
            size += 1
        out.points[size], out.stop[size] = nodes[j], -1 - j
        size += 1
        out.start[k + 1] = size


def from_the_nodes(nodes: Points, ways: Ways) -> Ways:
    """Extend the ways that end on doorsteps to their nodes. Only the ends keep their `stop`."""
    most = len(ways.points) + 2 * len(ways.start)
    out = Ways(np.zeros_like(ways.start), np.empty(most, np.complex128), np.zeros(most, np.int64))
    _extend(nodes, ways, out)
    return out
