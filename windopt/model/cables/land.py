"""The land on which a site's cables may lie."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.routing.parallel_offsets import CLEARANCE_M
from windopt.engine.runtime.jit import Floats
from windopt.model.cables.router import TOLERANCE_M
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import Site

ON_THE_EDGE_M = 15.0  # an edge of 20 km that is straight in degrees bows this far on a map
YARD_M = 2 * ON_THE_EDGE_M  # round a substation off the site, so that several cables can reach it


def own_land(site: Site, substations: Floats) -> BaseGeometry:
    """Return the land within the boundary. It includes the setback, where substations often are."""
    land = as_polygon(site.as_given[0].shape, around=True)
    stations = shapely.points(substations)
    for station, gap_m in zip(stations, shapely.distance(land, stations), strict=True):
        if TOLERANCE_M < gap_m < ON_THE_EDGE_M:
            land = land.union(station.buffer(YARD_M, quad_segs=2))
    return land


def needs_crossing(land: BaseGeometry, substations: Floats) -> bool:
    """Return whether a substation lies off the land, or a parcel has no substation."""
    parcels = shapely.get_parts(land)
    is_on = shapely.dwithin(parcels[:, None], shapely.points(substations), TOLERANCE_M)
    return not (is_on.any(axis=0).all() and is_on.any(axis=1).all())


def with_land_between(land: BaseGeometry, substations: Floats) -> BaseGeometry:
    """Return the convex hull of parcels and substations, less the holes and bays of each parcel.

    A hole or a bay stays open if another parcel or a substation lies in it.
    """
    stations = shapely.points(substations)
    outside = stations[~shapely.dwithin(land, stations, TOLERANCE_M)]
    parcels = shapely.get_parts(land)
    pieces = np.concatenate([parcels, shapely.buffer(outside, YARD_M, quad_segs=2)])
    hollows = shapely.difference(shapely.convex_hull(parcels), parcels)
    hollows, owners = shapely.get_parts(hollows, return_index=True)
    hollow, piece = shapely.STRtree(pieces).query(hollows, predicate="intersects")
    closed = np.delete(hollows, hollow[piece != owners[hollow]])
    hull = shapely.geometrycollections(pieces).convex_hull
    return shapely.union_all([hull.difference(shapely.union_all(closed)), land])


def less_obstacles(
    land: BaseGeometry, site: Site, substations: Floats, fixed: Floats
) -> BaseGeometry:
    """Return some land without the exclusions that bar cables, and without the fixed turbines."""
    barred = [one for one in site.exclusions if one not in site.crossable]
    areas = [as_polygon(one, around=True) for one in (*barred, *site.cable_exclusions)]
    towers = shapely.box(*(fixed - CLEARANCE_M).T, *(fixed + CLEARANCE_M).T)
    in_the_way = land.intersects(towers) & shapely.multipoints(substations).disjoint(towers)
    return land.difference(shapely.union_all([*areas, *towers[in_the_way]]))
