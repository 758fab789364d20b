"""Ørsted's TurbOPark wake, for large offshore farms and their neighbours."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.engine.wakes.shapes import ABREAST_M, TURBOPARK, WakeShape
from windopt.engine.wakes.turbopark import GROWTH, REACH, deficit_and_width
from windopt.errors import InputError
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import FormulaWake
from windopt.model.wind.rose import WindRose

REACH_AT = np.geomspace(0.01, 1e4, 200)  # diameters downwind, at which the reach is measured
SPARE_GROWTH = 1.2  # a cone a little steeper than the far wake starts much narrower


@dataclass(frozen=True)
class TurbOParkWake(FormulaWake):
    """Ørsted's TurbOPark (Pedersen, Svensson, Poulsen and Nygaard, 2022), for offshore farms.

    Give it to a `Scenario` as its `wake`. Its wakes recover slowly in smooth air, and still
    matter after tens of kilometres, so it suits large farms and their neighbours. It usually
    gives larger losses than Jensen's model. It has no parameters, but the scenario's wind needs a
    `turbulence_intensity`. It equals PyWake's `Nygaard_2022`.

    Examples:
        The second turbine is 560 m downwind, in a wind of 8 m/s with 10% turbulence.

        >>> scenario = wo.Scenario(
        ...     turbine=wo.read_turbine("v80"),
        ...     wind=wo.WindRose([270], 8, [1], turbulence_intensity=0.1),
        ...     site=wo.Site.circle(1000, min_spacing_m=160),
        ...     wake=wo.TurbOParkWake(),
        ... )
        >>> scenario.evaluate([(0, 0), (560, 0)]).turbine_power_kw.round()
        array([696., 259.])
    """

    key = "turbopark"
    stored_since = 2
    title = "Ørsted's TurbOPark"
    needs_turbulence = scales_with_target = True
    wind: ClassVar[WindRose | None] = None  # see `in_wind`

    def in_wind(self, wind: WindRose) -> Self:
        """Return the model in the turbulence of a wind at the hub."""
        return self.annotated(wind=wind)

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        return WakeShape(TURBOPARK, ct, turbine.diameter_m / 2, 0.0, turbine.diameter_m / 2)

    def is_pairwise(self, turbine: Turbine) -> bool:
        """Return False: even at a constant thrust, the wake's width follows the turbulence."""
        return False

    def check(self, turbine: Turbine) -> None:
        """Accept any turbine."""

    def reach(self, turbine: Turbine) -> tuple[float, float]:
        """Return (a, b): a like turbine feels the wake less than a + b x off its axis."""
        most, x = (
            float(np.asarray(self._wind().turbulence_intensity).max()),
            REACH_AT * turbine.diameter_m,
        )
        sigma_m = self._profile(turbine, np.asarray(turbine.ct).max(), most, x, 0 * x)[1]
        growth = SPARE_GROWTH * GROWTH * most
        return turbine.diameter_m / 2 + REACH * (sigma_m - growth * x).max(), REACH * growth

    def deficit(self, turbine: Turbine, speed_ms: Floats | float, x: Floats, y: Floats) -> Floats:
        """Return the share of the speed that is lost x downwind of a turbine, and y to the left."""
        ct, turbulence = turbine.ct_at(speed_ms), self._wind().turbulence_at(speed_ms)
        return self._profile(turbine, ct, turbulence, np.maximum(x, 0), y)[0] * (x > ABREAST_M)

    def _profile(
        self, turbine: Turbine, ct: Floats, turbulence: Floats | float, x: Floats, y: Floats
    ) -> Floats:
        return deficit_and_width(ct, turbulence, x, y, turbine.diameter_m / 2, turbine.hub_height_m)

    def _wind(self) -> WindRose:
        if self.wind is None:
            raise InputError("TurbOPark follows the wind's turbulence; use it within a scenario.")
        return self.wind
