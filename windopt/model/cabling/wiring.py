"""A site's cables: where they may lie, and the networks that were last routed there."""

import threading
from collections.abc import Sequence

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.model.cabling.network import Network
from windopt.model.cabling.router import Router
from windopt.model.cabling.types import Cable
from windopt.model.site import Site, as_polygon

REMEMBERED = 1000  # networks; a run asks again for those of its front, and of each job's start
FULL_CARE, MOST_EFFORT = 90, 3.0  # turbines; three times the effort halves the noise in the cost
MOST_CUT_OFF = 0.02  # of the open ground; a pocket is left out, but more is likely a mistake


def routing_effort(turbines: int) -> float:
    """Return how hard to search. A small farm gets more care, in about the time of a larger one."""
    return min(max(FULL_CARE / max(turbines, 1), 1.0), MOST_EFFORT)


class Wiring:
    """Routes cables within a site's boundary and round its exclusions.

    They may use the boundary's setback, where a substation often stands, and water of any depth.
    """

    def __init__(self, site: Site, substations: Floats, cables: Sequence[Cable]) -> None:
        ground = as_polygon(site.as_given[0].shape, around=True).difference(site.excluded)
        self.router = Router(ground, substations, cables)
        self.cut_off = self.router.unreachable.intersection(site.usable)
        if self.cut_off.area > MOST_CUT_OFF * site.usable.area:
            x, y = self.cut_off.point_on_surface().coords[0]
            raise InputError(
                f"No substation can be reached from {self.cut_off.area / 1e6:.3g} km² of the "
                f"site, such as ({x:.0f}, {y:.0f}): cables stay within the boundary, and go round "
                "exclusions. Add a substation there, or leave a corridor for the cables."
            )
        self._known: dict[bytes, Network] = {}
        self._lock = threading.Lock()

    def network(self, xy: Floats) -> Network:
        """Return the network for some positions."""
        if (network := self._known.get(key := xy.tobytes())) is None:
            network = self.router.route(xy, routing_effort(len(xy)))
        with self._lock:
            self._known.pop(key, None)
            self._known[key] = network
            if len(self._known) > REMEMBERED:
                del self._known[next(iter(self._known))]
        return network
