"""The wake of the IEA Wind Task 37 benchmarks."""

import math
from dataclasses import dataclass

from windopt.engine.shapes import WakeShape
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import WideningWake


@dataclass(frozen=True, kw_only=True)
class IEA37Wake(WideningWake):
    """The simplified Gaussian wake of the IEA Wind Task 37 case studies (Baker et al. 2019).

    With σ = kx + D / √8, the deficit is (1 − √(1 − Ct D² / 8σ²)) exp(−y² / 2σ²).
    """

    key = "iea37"
    title = "the Gaussian wake of IEA Wind Task 37"

    k: float = 0.0324555

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        return WakeShape.gaussian(ct, turbine.diameter_m, turbine.diameter_m / math.sqrt(8), self.k)
