"""A wind turbine."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.jit import Floats
from windopt.engine.power import Curves, make_curves
from windopt.errors import InputError
from windopt.model.checks import Frozen, array, number

MAX_SPEED_MS = 200.0


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Turbine(Frozen):
    """A rotor with its power curve and thrust coefficient.

    Power is interpolated between `speeds_ms`, and is zero outside them. With `cubic`, it rises
    from each point to the next with the cube of the speed gained, as in idealised benchmarks.
    """

    diameter_m: float
    hub_height_m: float
    speeds_ms: Floats
    power_kw: Floats
    ct: float
    cubic: bool
    name: str

    def __init__(
        self,
        *,
        diameter_m: float,
        hub_height_m: float,
        speeds_ms: ArrayLike,
        power_kw: ArrayLike,
        ct: float,
        cubic: bool = False,
        name: str = "turbine",
    ) -> None:
        speeds, power = array("speeds_ms", speeds_ms), array("power_kw", power_kw)
        if speeds.ndim != 1 or len(speeds) < 2 or power.shape != speeds.shape:
            raise InputError("speeds_ms and power_kw must be equally long lists of two or more.")
        if (np.diff(speeds) <= 0).any() or speeds[-1] > MAX_SPEED_MS:
            raise InputError(f"speeds_ms must rise at every step, and stay within {MAX_SPEED_MS}.")
        if not power.any():
            raise InputError("power_kw is zero at every speed; check the power curve.")
        self._set(
            diameter_m=number("diameter_m", diameter_m),
            hub_height_m=number("hub_height_m", hub_height_m),
            speeds_ms=speeds,
            power_kw=power,
            ct=number("ct", ct, zero=True, most=1),
            cubic=bool(cubic),
            name=str(name),
        )

    def __repr__(self) -> str:
        return f"Turbine({self.name!r}, {self.diameter_m:g} m rotor, {self.hub_height_m:g} m hub)"

    def power_at(self, speeds_ms: ArrayLike) -> Floats:
        """Return the power in kW at some wind speeds."""
        speeds = np.asarray(speeds_ms, dtype=float)
        place = np.interp(speeds, self.speeds_ms, np.arange(len(self.speeds_ms)))
        k = np.minimum(place.astype(int), len(self.speeds_ms) - 2)
        power = self.power_kw[k] + np.diff(self.power_kw)[k] * (place - k) ** (
            3 if self.cubic else 1
        )
        return np.where((speeds >= self.speeds_ms[0]) & (speeds <= self.speeds_ms[-1]), power, 0.0)

    @cached_property
    def _curves(self) -> Curves:
        return make_curves(self.speeds_ms, self.power_kw, self.ct, self.cubic)
