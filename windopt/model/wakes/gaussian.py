"""The Gaussian wake, for real turbines."""

from dataclasses import dataclass

from windopt.engine.shapes import WakeShape, expansion
from windopt.model.checks import number
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import WideningWake, is_linear


@dataclass(frozen=True, kw_only=True)
class GaussianWake(WideningWake):
    """Bastankhah and Porté-Agel's (2014) wake, as PyWake's `Bastankhah_PorteAgel_2014`.

    It is `IEA37Wake` with σ = kx + ceps √β D, where β = (1 + √(1 − Ct)) / (2 √(1 − Ct)).
    `superposition` and `local_inflow` are as in `JensenWake`.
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
