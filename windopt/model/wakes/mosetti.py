"""The wake of Mosetti's benchmark."""

from __future__ import annotations

import math
from dataclasses import dataclass

from windopt.engine.wakes.momentum import expansion
from windopt.engine.wakes.shapes import WakeShape
from windopt.errors import InputError
from windopt.model.common.checks import number
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.formula import FormulaWake


@dataclass(frozen=True, kw_only=True)
class MosettiWake(FormulaWake):
    """Jensen's wake as Mosetti, Poloni and Diviacco (1994) use it in their benchmark.

    For a real farm, use `JensenWake`. Here a hub that is x metres downwind, and within r₁ + αx of
    the wake's axis, loses the share 2a / (1 + αx / r₁)² of the wind speed. 2a is 1 − √(1 − Ct)
    for the thrust coefficient Ct, and r₁ is the wake's radius just behind the rotor. The wake
    widens by α = 0.5 / ln(hub height / roughness). Several wakes combine as the root of the sum
    of their squares.

    Args:
        roughness_m: The roughness length of the ground in metres, which must be below the hub
            height. Over rougher ground, wakes widen and fade faster.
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
