"""The wake of Du Pont and Cagan's benchmark."""

from dataclasses import dataclass

from windopt.engine.shapes import WakeShape
from windopt.model.turbine import Turbine
from windopt.model.wakes.mosetti import MosettiWake


@dataclass(frozen=True, kw_only=True)
class DuPontWake(MosettiWake):
    """Jensen's wake as Du Pont and Cagan (2012) use it, whatever the thrust coefficient.

    Within R + αx of the axis of a turbine that meets the speed u, the speed is
    u (1 − ⅔ (R / (R + αx))²). So a waked turbine passes its own deficit on.
    """

    key = "dupont"
    title = "Du Pont and Cagan's form of Jensen's wake"
    local_inflow = True
    inherits_deficit = True

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        diameter_m = turbine.diameter_m
        cone = WakeShape.top_hat(ct, diameter_m, diameter_m / 2, self.entrainment(turbine))
        return cone._replace(strength=2 / 3)
