"""The wake of the IEA Wind Task 37 benchmarks."""

from __future__ import annotations

import math
from dataclasses import dataclass

from windopt.engine.wakes.shapes import WakeShape
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.formula import WideningWake


@dataclass(frozen=True, kw_only=True)
class IEA37Wake(WideningWake):
    """The simplified Gaussian wake of the IEA Wind Task 37 case studies (Baker et al. 2019).

    Use it to compare with those cases; for a real farm, use `GaussianWake`. At x metres downwind
    and y metres from the wake's axis, the share of the free wind speed that is lost is
    (1 − √(1 − Ct D² / 8σ²)) exp(−y² / 2σ²), with σ = kx + D / √8. D is the rotor's diameter and Ct
    its thrust coefficient. Several wakes combine as the root of the sum of their squares.

    Args:
        k: The metres that σ gains for each metre downwind. The default is that of the case studies.
    """

    key = "iea37"
    title = "the Gaussian wake of IEA Wind Task 37"

    k: float = 0.0324555

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        return WakeShape.gaussian(ct, turbine.diameter_m, turbine.diameter_m / math.sqrt(8), self.k)
