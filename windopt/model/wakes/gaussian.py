"""The Gaussian wake, for real turbines."""

from __future__ import annotations

from dataclasses import dataclass

from windopt.engine.wakes.momentum import expansion
from windopt.engine.wakes.shapes import WakeShape
from windopt.model.common.checks import number
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import is_linear
from windopt.model.wakes.formula import WideningWake


@dataclass(frozen=True, kw_only=True)
class GaussianWake(WideningWake):
    """Bastankhah and Porté-Agel's (2014) wake model for real turbines, which is bell-shaped.

    Give it to a `Scenario` as its `wake`. It is smooth, so searches can follow its gradients. The
    deficit, which is the share of the wind speed that is lost, is
    (1 − √(1 − Ct D² / 8σ²)) exp(−y² / 2σ²) at y metres from the wake's axis. D is the rotor's
    diameter and Ct its thrust coefficient. At x metres downwind, σ = kx + ceps √β D, where
    β = (1 + √(1 − Ct)) / (2 √(1 − Ct)). So it is `IEA37Wake` with another σ. By default the model
    equals PyWake's `Bastankhah_PorteAgel_2014`.

    Args:
        k: The metres that σ gains for each metre downwind.
        ceps: The factor that sets σ at the rotor. It has no unit.
        superposition: How the deficits of several wakes combine. With "linear" it is their sum,
            and with "squared" the root of the sum of their squares.
        local_inflow: Whether a deficit is a share of the speed that meets the turbine which casts
            the wake. With False it is a share of the free wind.
    """

    key = "gaussian"
    title = "Bastankhah and Porté-Agel's Gaussian wake"

    k: float = 0.0324555
    ceps: float = 0.2
    superposition: str = "linear"
    local_inflow: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(ceps=number("ceps", self.ceps, most=1))

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        sigma_m = self.ceps * expansion(ct) * turbine.diameter_m
        linear = is_linear(self.superposition)
        return WakeShape.gaussian(ct, turbine.diameter_m, sigma_m, self.k, linear)
