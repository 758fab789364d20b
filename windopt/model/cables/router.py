"""The router, which finds a cheap network of array cables for any layout on one site."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely

from windopt.engine.routing.access_points import extended_to_nodes, with_access_points
from windopt.engine.routing.conflicts import conflicts
from windopt.engine.routing.links import Links, cable_paths, links_along, neighbours
from windopt.engine.routing.parallel_offsets import with_offsets
from windopt.engine.routing.rewire import cheapest_tree
from windopt.engine.routing.segments import Points, as_points, onto_ground
from windopt.engine.routing.shortest_paths import shortest_paths, traced
from windopt.engine.routing.tree import STRANDED
from windopt.engine.runtime.jit import Floats, Ints
from windopt.errors import InputError
from windopt.model.cables.ground import path_table, region_of, waypoints
from windopt.model.cables.network import Network, priced_network
from windopt.model.cables.types import Cable, cheapest_by_load, checked_cables
from windopt.model.common.checks import number, points

MAX_ROUTED = 1500  # the table of conflicts grows with the square of the turbines
MAX_SUBSTATIONS = 100  # the path from each turbine to each of them is measured
MAX_EFFORT = 10_000  # minutes for a farm; more would be a mistake
TOLERANCE_M = 0.01  # this far off the ground is still on it, as coordinates are often rounded


class Attempt(NamedTuple):
    """Which candidate links the router offers to its search."""

    nearest: int  # turbines that each is linked to, besides one in each direction
    feeders: int  # substations that each is linked to
    spare_share: float  # how far spare feeders leave the shortest path, as a share of its length
    any_corner: bool  # whether a path may start towards a corner to which it is no tangent


# The second is made only if turbines are stranded.
ATTEMPTS = (Attempt(6, 2, 0.0, False), Attempt(16, 3, 0.15, True))


class Router:
    """Routes array cables on one site. It never changes, so threads may share it.

    Args:
        ground: Where cables may lie, as a Shapely polygon or multipolygon.
        substations: Their positions, one (x, y) row each.
        cables: The types to choose from.

    Attributes:
        unreachable: The pieces of the ground that have no substation; empty if there are none.
    """

    def __init__(self, ground: Any, substations: Any, cables: Iterable[Cable]) -> None:
        self.cables = checked_cables(cables)
        self.substations = points("substations", substations, MAX_SUBSTATIONS)
        if not len(self.substations):
            raise InputError("Cables need at least one substation.")
        if not isinstance(ground, shapely.Polygon | shapely.MultiPolygon) or ground.is_empty:
            raise InputError("Cables need ground to lie on: a polygon that is not empty.")
        if not ground.is_valid:
            raise InputError(f"The ground for cables is faulty: {shapely.is_valid_reason(ground)}.")
        self.ground = ground
        _check_substations(ground, self.substations)
        parts = shapely.get_parts(ground)
        gaps_m = shapely.distance(parts, shapely.multipoints(self.substations))
        self.unreachable = shapely.MultiPolygon(list(parts[gaps_m > TOLERANCE_M]))
        # A little more than the tolerance, so that whatever counts as on the ground is well inside.
        widened = ground.buffer(1.5 * TOLERANCE_M, join_style="mitre", mitre_limit=1.5)
        self._exact = region_of(ground)
        self._region = region_of(widened)
        self._corners, self._shrunk = waypoints(shapely.normalize(ground))
        self._table = path_table(self._region, self._corners)

    def route(self, xy: Any, effort: float = 1.0) -> Network:
        """Return a cheap network. The same positions, in any order, always get the same one.

        A turbine off the ground is joined at the nearest point of the ground, and each of its
        cables is longer by that distance.

        Args:
            xy: The turbines, one (x, y) row each.
            effort: Scales the length of the search.
        """
        turbines = as_points(points("A layout with cables", xy, MAX_ROUTED))
        effort = number("effort", effort, most=MAX_EFFORT)
        order = np.argsort(turbines, kind="stable")
        places = np.append(turbines[order], as_points(self.substations))
        nodes = onto_ground(self._exact, self._region, places)
        n = len(order)
        off_m = _lengths(places - nodes)
        price = cheapest_by_load(self.cables, n)[1]
        found = []
        for attempt in ATTEMPTS:
            links = self._candidates(nodes, n, attempt)
            length_m = links.length_m + off_m[links.ends].sum(axis=1)
            tree = cheapest_tree(n, links, length_m, conflicts(links), price, effort)
            found.append(self._network(order, places, links, length_m, tree))
            if not len(found[-1].stranded):
                break
        return min(found, key=lambda network: network.cost)

    def _candidates(self, nodes: Points, n: int, attempt: Attempt) -> Links:
        """Return links between neighbouring turbines, and feeders to the nearest substations."""
        corners = self._corners
        table = self._table
        count = len(self.substations)
        feeders = np.column_stack([np.arange(n).repeat(count), n + np.arange(n * count) % count])
        pairs = np.ascontiguousarray(np.vstack([feeders, neighbours(nodes[:n], attempt.nearest)]))
        endpoints = with_access_points(self._shrunk, nodes)
        ends, length_m, bends = self._shortest(endpoints, pairs, attempt.any_corner)
        wanted = np.isfinite(length_m)
        ranked = length_m[: n * count].reshape(n, count).argsort(axis=1, kind="stable")
        wanted[(ranked + count * np.arange(n)[:, None])[:, attempt.feeders :]] = False
        pairs = pairs[wanted]
        paths = traced(corners, table, endpoints, ends[wanted], bends[wanted])
        paths = extended_to_nodes(nodes, with_offsets(corners, nodes, paths))
        # Each turbine has a share of its own, so that coincident ones get separate spare feeders.
        shares = attempt.spare_share * (1 - 0.5 * pairs[:, 0] / max(n, 1))
        is_feeder = pairs[:, 1] >= n
        return links_along(self._region, nodes, paths, np.where(is_feeder, shares, 0.0))

    def _shortest(
        self, endpoints: Points, pairs: Ints, any_corner: bool
    ) -> tuple[Ints, Floats, Ints]:
        """Return the ends, length and bends of each pair's path, via access points if shorter."""
        site = (self._region, self._corners, self._table)
        m = len(endpoints) // 2
        length_m, bends = shortest_paths(*site, endpoints, pairs, any_corner)
        ends = pairs.copy()
        steps_m = _lengths(endpoints[m:] - endpoints[:m])[pairs].sum(axis=1)
        k = np.flatnonzero((steps_m > 0) & ((bends[:, 2] > 0) | np.isinf(length_m)))
        other_m, other_bends = shortest_paths(*site, endpoints, pairs[k] + m, any_corner)
        shorter = other_m + steps_m[k] < length_m[k]
        k = k[shorter]
        other_m = other_m[shorter]
        other_bends = other_bends[shorter]
        ends[k] = pairs[k] + m
        length_m[k] = other_m + steps_m[k]
        bends[k] = other_bends
        return ends, length_m, bends

    def _network(
        self, order: Ints, places: Points, links: Links, link_m: Floats, tree: Ints
    ) -> Network:
        """Turn a tree on the sorted turbines into a network in the caller's order."""
        n = len(order)
        parent, via, load = tree
        stranded = parent == STRANDED
        length_m = np.append(link_m, 0.0)[via]
        for i in np.flatnonzero(stranded):
            gaps_m = _lengths(places[n:] - places[i])
            parent[i] = n + gaps_m.argmin()
            length_m[i] = gaps_m.min()
        target = np.append(order, -1 - np.arange(len(self.substations)))[parent]
        paths = cable_paths(links, places, parent, via)
        back = np.argsort(order)
        paths = [paths[i] for i in back.tolist()]
        return priced_network(
            target[back], load[back], length_m[back], paths, order[stranded], self.cables
        )


def _lengths(vectors: Points) -> Floats:
    """Unlike `abs`, this rounds alike on all machines."""
    return np.sqrt(vectors.real * vectors.real + vectors.imag * vectors.imag)


def _check_substations(ground: Any, substations: Floats) -> None:
    for k, (x, y) in enumerate(substations):
        point = shapely.Point(x, y)
        gap_m = ground.distance(point)
        if gap_m > TOLERANCE_M:
            filled = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(ground)))
            enclosed = shapely.covers(filled, point).any()
            cause = (
                "inside an exclusion" if enclosed else "in an exclusion, or off the cables' land"
            )
            raise InputError(
                f"No cable can reach substation {k + 1}: it is {cause}, {gap_m:,.2f} m from where "
                "cables may lie. Move it, extend the site's `cable_area` to it, or give the "
                "exclusion around it `crossable: true`."
            )
