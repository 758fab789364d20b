"""The wake of Kusiak and Song's benchmarks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windopt.engine.wakes.shapes import WakeShape
from windopt.errors import InputError
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.formula import WideningWake


@dataclass(frozen=True, kw_only=True)
class ParkWake(WideningWake):
    """The Park wake model of Kusiak and Song (2010), for their benchmarks only.

    For a real farm, use `JensenWake`. Here a hub that is x metres behind a rotor of radius R, and
    within R + kx of the wake's axis, loses the share (1 − √(1 − Ct)) / (1 + k|x| / R)² of the wind
    speed. As in their code, the cone reaches upwind to its apex. The turbine's thrust coefficient
    Ct must be one number for all speeds.

    Args:
        k: The metres of radius that the wake gains for each metre downwind.
    """

    key = "park"
    title = "Kusiak and Song's Park wake"

    k: float = 0.075

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        if np.ndim(turbine.ct):
            raise InputError("The Park benchmark wake needs a constant ct; use the Jensen wake.")
        radius_m = turbine.diameter_m / 2
        cone = WakeShape.top_hat(ct, turbine.diameter_m, radius_m, self.k)
        return cone._replace(upwind_m=radius_m / self.k)
