"""Routing by optiwindnet's hybrid genetic search, as a second opinion on a final design."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from windopt.engine.routing.parallel_offsets import CLEARANCE_M
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, import_extra, note
from windopt.model.cables.network import Network, priced_network
from windopt.model.cables.types import Cable, checked_cables
from windopt.model.common.checks import number, points

MARGIN_M = 0.1  # optiwindnet refuses turbines off the ground, even by a rounding error
SEED = 1


def routed_by_optiwindnet(
    ground: Any, substations: Any, cables: Iterable[Cable], xy: Any, seconds: float
) -> Network:
    """Return the network that optiwindnet finds in about `seconds`, priced as ours are.

    It minimises length, not cost, and stops by the clock, so two calls may differ. Its cables may
    touch where they bend, at a corner of the ground or at a turbine.
    """
    import_extra("optiwindnet", "optiwindnet", "Routing cables with optiwindnet")
    api = import_extra("optiwindnet.api", "optiwindnet", "Routing cables with optiwindnet")
    cables = checked_cables(cables)
    xy = points("The layout", xy)
    substations = points("substations", substations)
    n = len(xy)
    if n < 2:
        raise InputError("optiwindnet needs a layout of two turbines or more.")
    router = api.HGSRouter(time_limit=number("seconds", seconds), seed=SEED)
    nodes = shapely.multipoints(np.vstack([xy, substations]))
    parts = shapely.get_parts(ground.buffer(MARGIN_M, join_style="mitre"))
    area = next((part for part in parts if part.covers(nodes)), None)
    if area is None:
        raise InputError("optiwindnet needs all turbines and substations on one piece of ground.")
    try:
        farm = api.WindFarmNetwork(
            cables=max(cable.turbines for cable in cables),
            turbinesC=np.array(xy),
            substationsC=np.array(substations[::-1]),  # so that its node -1 - k is substation k
            borderC=np.array(area.exterior.coords[:-1]),
            obstacleC_=[np.array(ring.coords[:-1]) for ring in area.interiors],
            router=router,
        )
        farm.optimize()
    except Exception as error:
        raise InputError(f"optiwindnet could not route this layout: {error!r}") from error
    network = _network(farm.G, n, cables)
    _note_near_misses(network, xy)
    return network


def _note_near_misses(network: Network, xy: Floats) -> None:
    lines = [shapely.LineString(path) for path in network.paths]
    towers = shapely.points(xy)
    cable, tower = shapely.STRtree(towers).query(lines, "dwithin", distance=CLEARANCE_M)
    passed = set(tower[(tower != cable) & (tower != network.target[cable])] + 1)
    if passed:
        note(
            f"optiwindnet's cables pass within {CLEARANCE_M:g} m of turbine "
            f"{', '.join(map(str, sorted(passed)))} without joining there, which windopt's own "
            "router would not allow."
        )


def _network(graph: Any, n: int, cables: tuple[Cable, ...]) -> Network:
    """Read a graph whose nodes are substations below 0, turbines below n, and then bends."""
    places = graph.graph["VertexC"]
    place_of = graph.graph.get("fnT")
    target = np.zeros(n, np.int64)
    load = np.ones(n, np.int64)
    paths = [np.empty((0, 2))] * n
    walks = [[k, j] for k in graph if k < 0 for j in graph[k]]  # outwards from the substations
    reached = []
    while walks:
        walk = walks.pop()
        i = walk[-1]
        if i < n:
            target[i] = walk[0]
            paths[i] = places[walk[::-1] if place_of is None else place_of[walk[::-1]]]
            reached.append(i)
        so_far = [i] if i < n else walk  # a turbine starts a new cable, and a bend does not
        walks += [[*so_far, j] for j in graph[i] if j != walk[-2]]
    for i in reversed(reached):
        if target[i] >= 0:
            load[target[i]] += load[i]
    length_m = np.array([np.hypot(*np.diff(path, axis=0).T).sum() for path in paths])
    return priced_network(target, load, length_m, paths, np.empty(0, np.int64), cables)
