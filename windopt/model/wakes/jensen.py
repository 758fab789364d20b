"""Jensen's wake, for real turbines."""

from dataclasses import dataclass

from windopt.engine.shapes import WakeShape
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import WideningWake, is_linear


@dataclass(frozen=True, kw_only=True)
class JensenWake(WideningWake):
    """Jensen's (1983) wake, as PyWake's `Jensen_1983(ct2a=ct2a_mom1d)`.

    The deficit (1 − √(1 − Ct)) / (1 + kx / R)² acts on the share of the rotor that lies within
    R + kx of the axis. With `local_inflow` it is a share of the speed at its source, not of the
    free wind. `superposition` is "squared" or "linear".
    """

    key = "jensen"
    title = "Jensen's wake"

    k: float = 0.04
    superposition: str = "squared"
    local_inflow: bool = False

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        return WakeShape.overlap(ct, turbine.diameter_m, self.k, is_linear(self.superposition))
