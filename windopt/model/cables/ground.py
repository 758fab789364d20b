"""The ground as a cable sees it: its edges, and the paths round its corners."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from windopt.engine.geometry.region import Region
from windopt.engine.geometry.spacing import Spacing
from windopt.engine.routing.segments import as_points, as_xy
from windopt.engine.routing.shortest_paths import Corners, PathTable, sight_lines
from windopt.engine.runtime.jit import Floats
from windopt.model.site.areas import as_region, rings

MARGIN_M = 2.0  # by which the ground is shrunk at first: a bend then costs only metres
FEW_CORNERS = 300  # the margin doubles until there are so few waypoints, as each costs time
WIDE_MARGIN_M = 32.0  # from here on, detours cost more than the time is worth
MAX_CORNERS = 1500  # the table of paths between them takes 16 bytes a pair
FINER = 4  # the ratio of the margins that are tried in narrow places
LEAST_MARGIN_M = 0.1  # so a passage must be some decimetres wide
SIMPLIFY = 0.9  # the share of the margin that simplifying may use up
MITRE_LIMIT = 2.0  # in margins: a sharper corner gets two waypoints, rather than one far off


def _oriented(area: Any) -> Any:
    """Return an area that lies to the left of each of its outlines."""
    return shapely.orient_polygons(shapely.remove_repeated_points(area))


def region_of(area: Any) -> Region:
    """Return the edges of an area, filed for the kernels."""
    return as_region(_oriented(area), Spacing(0.0))


def _unit(vectors: Floats) -> Floats:
    return vectors / np.sqrt((vectors * vectors).sum(axis=1, keepdims=True))


def _shrunk(ground: Any, margin_m: float) -> Any:
    simple = ground.simplify(SIMPLIFY * margin_m)
    return simple.buffer(-margin_m, join_style="mitre", mitre_limit=MITRE_LIMIT)


def _corners(ground: Any, margin_m: float) -> Corners:
    """Return the reflex corners of the ground, once it is simplified and shrunk by a margin."""
    outlines = rings(_oriented(_shrunk(ground, margin_m)))
    found = [np.empty((3, 0, 2))]
    found += [np.array([np.roll(xy[:-1], 1, axis=0), xy[:-1], xy[1:]]) for xy in outlines]
    before, at, after = np.hstack(found).round(4)  # so that versions of GEOS agree
    u = at - before
    v = after - at
    reflex = u[:, 0] * v[:, 1] < u[:, 1] * v[:, 0]
    outward = _unit(_unit(u[reflex]) - _unit(v[reflex]))
    columns = map(as_points, (at[reflex], before[reflex], after[reflex], outward))
    return Corners._make([*columns, np.full(reflex.sum(), margin_m)])


def _in_narrows(ground: Any, corners: Corners, margin_m: float) -> Corners:
    """Return the corners that face a passage which a wider margin would close."""
    radius_m = 2 * margin_m
    centres = shapely.points(as_xy(corners.at) + radius_m * as_xy(corners.outward))
    outline = ground.boundary
    shapely.prepare(outline)
    narrow = shapely.dwithin(outline, centres, SIMPLIFY * radius_m)
    return Corners._make(column[narrow] for column in corners)


def waypoints(ground: Any) -> tuple[Corners, Region]:
    """Return the waypoints, and the shrunk ground whose corners most of them are.

    They are few where the ground is wide, and finer in narrow places, up to MAX_CORNERS.
    """
    margin_m = MARGIN_M
    corners = _corners(ground, margin_m)
    while len(corners.at) > (FEW_CORNERS if margin_m < WIDE_MARGIN_M else MAX_CORNERS):
        margin_m *= 2
        corners = _corners(ground, margin_m)
    shrunk = _shrunk(ground, margin_m)
    while margin_m / FINER >= LEAST_MARGIN_M:
        finer = _in_narrows(ground, _corners(ground, margin_m / FINER), margin_m)
        if len(corners.at) + len(finer.at) > MAX_CORNERS:
            break
        corners = Corners._make(map(np.concatenate, zip(corners, finer, strict=True)))
        margin_m /= FINER
    return corners, region_of(ground if shrunk.is_empty else shrunk)


def path_table(region: Region, corners: Corners) -> PathTable:
    """Return the shortest paths between all waypoints."""
    length_m = np.zeros((len(corners.at), len(corners.at)))
    if not length_m.size:
        return PathTable(length_m, length_m.astype(np.int64))
    sight_lines(region, corners, length_m)
    distance_m, previous = dijkstra(length_m, directed=False, return_predecessors=True)
    return PathTable(np.ascontiguousarray(distance_m), previous.astype(np.int64, order="C"))
