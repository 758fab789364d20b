"""The wake of Mosetti's benchmark."""

import math
from dataclasses import dataclass

from windopt.engine.shapes import WakeShape, expansion
from windopt.errors import InputError
from windopt.model.checks import number
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import FormulaWake


@dataclass(frozen=True, kw_only=True)
class MosettiWake(FormulaWake):
    """Jensen's wake as Mosetti, Poloni and Diviacco (1994) use it.

    A hub x downwind and within r₁ + αx of the axis loses 2a / (1 + αx / r₁)² of its speed.
    """

    key = "mosetti"
    title = "Mosetti's form of Jensen's wake"

    roughness_m: float = 0.3

    def __post_init__(self) -> None:
        self._set(roughness_m=number("roughness_m", self.roughness_m))

    def entrainment(self, turbine: Turbine) -> float:
        """Return how fast the wake widens over this ground: α = 0.5 / ln(z / z₀)."""
        if turbine.hub_height_m <= self.roughness_m:
            raise InputError(
                f"roughness_m is {self.roughness_m:g}, but must be below the hub height."
            )
        return 0.5 / math.log(turbine.hub_height_m / self.roughness_m)

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        radius_m = turbine.diameter_m / 2 * expansion(ct)
        return WakeShape.top_hat(ct, turbine.diameter_m, radius_m, self.entrainment(turbine))
