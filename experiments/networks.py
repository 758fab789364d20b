"""A check of cable networks in plain Python and Shapely, using none of windopt's own geometry."""

import math
from typing import Any

import numpy as np
import shapely

CLEARANCE_M = 5  # from other turbines and substations,
CROWDED_M = 10  # except those so near to one of the cable's own ends
TOLERANCE_M = 0.03  # off the ground


def faults(network: Any, xy: Any, substations: Any, cables: Any, ground: Any) -> list[str]:
    """Return what is wrong with a network. A stranded turbine is a fault."""
    xy = np.reshape(xy, (-1, 2))
    substations = np.reshape(substations, (-1, 2))
    columns = network.target, network.load, network.kind, network.length_m, network.paths
    if any(len(column) != len(xy) for column in columns):
        return ["there is not one cable for each turbine"]
    if len(network.stranded):
        return [f"turbine {i} is stranded" for i in network.stranded]
    nodes = np.vstack([xy, substations[::-1]])  # so that a target is an index
    found = _of_tree(network, len(substations))
    if found:  # the other checks need a tree
        return found
    return [
        *_of_prices(network, cables),
        *_of_paths(network, nodes, ground),
        *_of_crossings(network.paths),
    ]


def _of_tree(network: Any, substations: Any) -> Any:
    n = len(network.target)
    if not all(-substations <= j < n for j in network.target):
        return ["a cable leads to nothing"]
    loads = [0] * n
    for i in range(n):
        j = i
        steps = 0
        while j >= 0:
            loads[j] += 1
            j = network.target[j]
            steps += 1
            if steps > n:
                return [f"turbine {i} leads into a loop"]
    return [f"cable {i} carries {loads[i]}" for i in range(n) if loads[i] != network.load[i]]


def _of_prices(network: Any, cables: Any) -> Any:
    total = 0.0
    for i, path in enumerate(network.paths):
        cable = cables[network.kind[i]]
        length_m = sum(map(math.dist, path[:-1], path[1:]))
        fit = [other.cost_per_m for other in cables if other.turbines >= network.load[i]]
        if cable.turbines < network.load[i]:
            yield f"cable {i} is overloaded"
        elif cable.cost_per_m > min(fit):
            yield f"cable {i} is not of the cheapest type"
        if abs(length_m - network.length_m[i]) > 1e-6:
            yield f"cable {i} is {length_m} m long"
        total += length_m * cable.cost_per_m
    if not math.isclose(total, network.cost, rel_tol=1e-9):
        yield f"the cost is {total}, not {network.cost}"


def _of_paths(network: Any, nodes: Any, ground: Any) -> Any:
    allowed = ground.buffer(TOLERANCE_M)
    spots = shapely.points(nodes)
    shapely.prepare(allowed)
    for i, path in enumerate(network.paths):
        if (path[0] != nodes[i]).any() or (path[-1] != nodes[network.target[i]]).any():
            yield f"cable {i} does not run from its turbine to its target"
        line = _shape(path)
        if not allowed.covers(line):
            yield f"cable {i} leaves the ground"
        for node in nodes[shapely.distance(line, spots) < CLEARANCE_M - 1e-6]:
            if min(math.dist(node, path[0]), math.dist(node, path[-1])) > CROWDED_M + 1e-6:
                yield f"cable {i} passes over {node}"


def _of_crossings(paths: Any) -> Any:
    lines = np.array([_shape(path) for path in paths], dtype=object)
    ends = [{tuple(path[0]), tuple(path[-1])} for path in paths]
    for i, j in shapely.STRtree(lines).query(lines, "intersects").T:
        if i < j:
            common = lines[i].intersection(lines[j])
            spots = set(map(tuple, shapely.get_coordinates(common)))
            if common.length > 0 or not spots <= ends[i] & ends[j]:
                yield f"cables {i} and {j} cross"


def _shape(path: Any) -> Any:
    return shapely.LineString(path) if np.ptp(path, axis=0).any() else shapely.Point(path[0])
