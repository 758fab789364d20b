"""The wake of Du Pont and Cagan's benchmark."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from windopt.engine.runtime.jit import plain
from windopt.engine.wakes.parts import WakeParts
from windopt.engine.wakes.shapes import WakeShape
from windopt.engine.wakes.top_hat import DuPontDeficit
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

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        diameter_m = turbine.diameter_m
        cone = WakeShape.top_hat(ct, diameter_m, diameter_m / 2, self.entrainment(turbine))
        return cone._replace(strength=2 / 3)

    def parts(self, types: Sequence[Turbine]) -> WakeParts:
        """Return the model in the form that the solver takes."""
        cones = [self.shape(turbine, 1.0) for turbine in types]
        deficit = DuPontDeficit(
            radius_m=plain([cone.width_m for cone in cones]),
            growth=plain([cone.growth for cone in cones]),
            strength=plain([cone.strength for cone in cones]),
        )
        return super().parts(types)._replace(deficit=deficit)

    def check(self, turbine: Turbine) -> None:
        """Refuse a hub that is too low for the ground. The thrust plays no part."""
        self.entrainment(turbine)
