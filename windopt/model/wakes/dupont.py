"""The wake of Du Pont and Cagan's benchmark."""

from __future__ import annotations

from dataclasses import dataclass

from windopt.engine.wakes.shapes import WakeShape
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.mosetti import MosettiWake


@dataclass(frozen=True, kw_only=True)
class DuPontWake(MosettiWake):
    """Jensen's wake as Du Pont and Cagan (2012) use it in their benchmark.

    For a real farm, use `JensenWake`. Here, x metres behind a turbine of radius R that meets the
    speed u, the speed is u (1 − ⅔ (R / (R + αx))²) within R + αx of the wake's axis, whatever the
    thrust coefficient. So a waked turbine passes its own deficit on. The wake widens by
    α = 0.5 / ln(hub height / roughness).

    Args:
        roughness_m: The roughness length of the ground in metres, which must be below the hub
            height. Over rougher ground, wakes widen and fade faster.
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
