"""Access points: where a node's cables may start from, if the node itself has a poor view.

A node in a recess of a jagged outline sees few waypoints. Its access point is the nearest point of
the shrunk ground. Of m nodes, node i has its access point as node m + i. Away from the outline, the
two are the same point.
"""

import numpy as np

from windopt.engine.geometry.region import Region
from windopt.engine.routing.segments import Points, onto_ground, unit
from windopt.engine.routing.shortest_paths import Paths
from windopt.engine.runtime.jit import strict

SHORT_M = 0.1  # an access point stops this far short of the shrunk outline, where other paths run
FAN_M = 1.0  # each path bends this far from the access point in its own direction, so they part


@strict
def _stop_short(nodes: Points, access: Points) -> None:
    for i in range(len(nodes)):
        access[i] += unit(nodes[i] - access[i]) * SHORT_M


def with_access_points(shrunk: Region, nodes: Points) -> Points:
    """Return the nodes, and then for each the nearest point of the shrunk ground."""
    access = onto_ground(shrunk, shrunk, nodes)
    _stop_short(nodes, access)
    return np.append(nodes, access)


@strict
def _extend(nodes: Points, paths: Paths, out: Paths) -> None:
    points = paths.points
    size = 0
    for k in range(len(paths.start) - 1):
        first = paths.start[k]
        last = paths.start[k + 1] - 1
        i = (-1 - paths.vertex[first]) % len(nodes)
        j = (-1 - paths.vertex[last]) % len(nodes)
        out.points[size] = nodes[i]
        out.vertex[size] = -1 - i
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
        out.points[size] = nodes[j]
        out.vertex[size] = -1 - j
        size += 1
        out.start[k + 1] = size


def extended_to_nodes(nodes: Points, paths: Paths) -> Paths:
    """Extend the paths that end on access points to their nodes. Only the ends keep a `vertex`."""
    most = len(paths.points) + 2 * len(paths.start)
    out = Paths(np.zeros_like(paths.start), np.empty(most, np.complex128), np.zeros(most, np.int64))
    _extend(nodes, paths, out)
    return out
