"""A site's cables: where they may lie, and the networks that were last routed there."""

import threading
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.routing.parallel_offsets import CLEARANCE_M
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.cables.network import Network
from windopt.model.cables.router import TOLERANCE_M, Router
from windopt.model.cables.types import Cable
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import Site

REMEMBERED = 1000  # networks; a run asks again for those of its front, and of each job's start
LARGE_FARM = 90  # turbines; a smaller farm gets more than the usual effort
MOST_EFFORT = 3.0  # three times the effort halves the noise in the cost
MOST_CUT_OFF = 0.02  # of the feasible region; a pocket is left out, but more is likely a mistake
ON_THE_EDGE_M = 15.0  # an edge of 20 km that is straight in degrees bows this far on a map


def routing_effort(turbines: int) -> float:
    """Return how hard to search. A small farm gets more effort, in about a larger one's time."""
    return min(max(LARGE_FARM / max(turbines, 1), 1.0), MOST_EFFORT)


def cable_ground(site: Site, substations: Floats, fixed: Floats) -> BaseGeometry:
    """Return where cables may lie: within the boundary, round exclusions and fixed turbines.

    They may use the boundary's setback, where a substation often stands, and water of any depth.
    """
    ground = as_polygon(site.as_given[0].shape, around=True)
    stations = shapely.points(substations)
    for station, gap_m in zip(stations, shapely.distance(ground, stations), strict=True):
        if TOLERANCE_M < gap_m < ON_THE_EDGE_M:
            ground = ground.union(station.buffer(2 * ON_THE_EDGE_M, quad_segs=2))
    barred = [as_polygon(one, around=True) for one in site.exclusions if one not in site.crossable]
    towers = shapely.box(*(fixed - CLEARANCE_M).T, *(fixed + CLEARANCE_M).T)
    in_the_way = ground.intersects(towers) & shapely.multipoints(substations).disjoint(towers)
    return ground.difference(shapely.union_all([*barred, *towers[in_the_way]]))


class Wiring:
    """Routes a site's cables, and remembers the latest networks."""

    def __init__(
        self, site: Site, substations: Floats, cables: Sequence[Cable], fixed: Floats
    ) -> None:
        self.router = Router(cable_ground(site, substations, fixed), substations, cables)
        self.cut_off = self.router.unreachable.intersection(site.usable)
        if self.cut_off.area > MOST_CUT_OFF * site.usable.area:
            x, y = self.cut_off.point_on_surface().coords[0]
            raise InputError(
                f"No substation can be reached from {self.cut_off.area / 1e6:.3g} km² of the "
                f"site, such as ({x:.0f}, {y:.0f}): cables stay within the boundary, and go round "
                "exclusions. Add a substation there, leave a corridor for the cables, or give an "
                "exclusion `crossable: true`."
            )
        self._known: dict[bytes, Network] = {}
        self._lock = threading.Lock()

    def network(self, xy: Floats) -> Network:
        """Return the network for some positions."""
        key = xy.tobytes()
        network = self._known.get(key)
        if network is None:
            network = self.router.route(xy, routing_effort(len(xy)))
        with self._lock:
            self._known.pop(key, None)
            self._known[key] = network
            if len(self._known) > REMEMBERED:
                del self._known[next(iter(self._known))]
        return network
