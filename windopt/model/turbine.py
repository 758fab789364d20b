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
MAX_CT = 2.0  # measured curves pass 1 near cut-in; the wake models cap them there


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Turbine(Frozen):
    """A rotor with its power curve and thrust coefficient.

    Power is interpolated between `speeds_ms`, and is zero outside them. With `cubic`, it rises
    from each point to the next with the cube of the speed gained, as in idealised benchmarks.
    `ct` is a value for each speed, or one number that holds at all speeds.
    """

    diameter_m: float
    hub_height_m: float
    speeds_ms: Floats
    power_kw: Floats
    ct: float | Floats
    cubic: bool
    name: str

    def __init__(
        self,
        *,
        diameter_m: float,
        hub_height_m: float,
        speeds_ms: ArrayLike,
        power_kw: ArrayLike,
        ct: ArrayLike,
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
        thrust = array("ct", ct)
        if thrust.shape not in [(), speeds.shape] or thrust.max() > (MAX_CT if thrust.ndim else 1):
            raise InputError(
                f"ct must be one number up to 1, or a value up to {MAX_CT:g} for each speed."
            )
        self._set(
            diameter_m=number("diameter_m", diameter_m),
            hub_height_m=number("hub_height_m", hub_height_m),
            speeds_ms=speeds,
            power_kw=power,
            ct=thrust if thrust.ndim else float(thrust),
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

    def ct_at(self, speeds_ms: ArrayLike) -> Floats:
        """Return the thrust coefficient at some wind speeds."""
        speeds = np.asarray(speeds_ms, dtype=float)
        if np.ndim(self.ct) == 0:
            return np.full(speeds.shape, self.ct)
        return np.interp(speeds, self.speeds_ms, self.ct, left=0, right=0)

    @cached_property
    def curves(self) -> Curves:
        """Power and thrust in the form that the engine reads."""
        return make_curves(self.speeds_ms, self.power_kw, self.ct, self.cubic)
