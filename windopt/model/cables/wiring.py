"""A site's cables: where they may lie, and the networks that were last routed there."""

import threading
from collections.abc import Sequence

import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.cables.land import less_obstacles, needs_crossing, own_land, with_land_between
from windopt.model.cables.network import Network
from windopt.model.cables.router import Router
from windopt.model.cables.types import Cable
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import Site

REMEMBERED = 1000  # networks; a run asks again for those of its front, and of each job's start
LARGE_FARM = 90  # turbines; a smaller farm gets more than the usual effort
MOST_EFFORT = 3.0  # three times the effort halves the noise in the cost
MOST_CUT_OFF = 0.02  # of the feasible region; a pocket is left out, but more is likely a mistake


def routing_effort(turbines: int) -> float:
    """Return how hard to search. A small farm gets more effort, in about a larger one's time."""
    return min(max(LARGE_FARM / max(turbines, 1), 1.0), MOST_EFFORT)


def _way_out(site: Site) -> str:
    if site.cable_area is not None:
        return (
            "cables stay on the site or in its `cable_area`, and go round exclusions. Extend that "
            "area, or give an exclusion `crossable: true` or a `cable_setback`."
        )
    return (
        "cables go round exclusions. Add a substation there, give the site a `cable_area` that "
        "leads round them, or give an exclusion `crossable: true` or a `cable_setback`."
    )


class Wiring:
    """Routes a site's cables, and remembers the latest networks.

    Attributes:
        own_land: The land within the boundary.
        crosses_gaps: Whether cables may use the land between the parcels and the substations.
        leaves_site: Whether they may lie outside the boundary, for that reason or in a cable area.
        cut_off: The part of the feasible region from which no substation can be reached.
    """

    def __init__(
        self, site: Site, substations: Floats, cables: Sequence[Cable], fixed: Floats
    ) -> None:
        land = self.own_land = own_land(site, substations)
        self.crosses_gaps = site.cable_area is None and needs_crossing(land, substations)
        self.leaves_site = self.crosses_gaps or site.cable_area is not None
        if site.cable_area is not None:
            land = land.union(as_polygon(site.cable_area, around=True))
        elif self.crosses_gaps:
            land = with_land_between(land, substations)
        self.router = Router(less_obstacles(land, site, substations, fixed), substations, cables)
        self.cut_off = self.router.unreachable.intersection(site.usable)
        if self.cut_off.area > MOST_CUT_OFF * site.usable.area:
            x, y = self.cut_off.point_on_surface().coords[0]
            raise InputError(
                f"No substation can be reached from {self.cut_off.area / 1e6:.3g} km² of the "
                f"site, such as ({x:.0f}, {y:.0f}): {_way_out(site)}"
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

    def off_site_m(self, pieces: Floats) -> float:
        """Return the length of the parts of some straight cables that lie outside the boundary."""
        if not self.leaves_site:
            return 0.0
        outside = shapely.difference(shapely.linestrings(pieces), self.own_land)
        return float(shapely.length(outside).sum())
