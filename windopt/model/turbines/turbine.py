"""A wind turbine."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.flow.power import Curves, make_curves
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, array, number

MAX_SPEED_MS = 200.0
MAX_CT = 2.0  # measured curves pass 1 near cut-in; the wake models cap them there
FASTEST_RATED_MS = 50  # a curve that still rises in a hurricane has no rated power
STANDARD_AIR = 1.225  # kg/m³
AIR_DENSITIES = (0.5, 1.7)  # from 7 km up to the coldest coast
CUT_IN_MS = 4.0  # below this, rounding in a table may inflate the power coefficient


def wind_power_kw(diameter_m: float, speeds_ms: Floats) -> Floats:
    """Return the power of standard air that passes through a rotor."""
    return 0.5e-3 * STANDARD_AIR * np.pi * diameter_m**2 / 4 * speeds_ms**3


def as_air_density(value: float) -> float:
    """Return a checked density in kg/m³."""
    density = number("air_density", value)
    if not AIR_DENSITIES[0] <= density <= AIR_DENSITIES[1]:
        raise InputError(f"air_density must be in kg/m³, such as {STANDARD_AIR}, not {value!r}.")
    return density


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Turbine(Frozen):
    """A type of wind turbine: its size, and its power and thrust at each wind speed.

    Make one from your own numbers, or use `read_turbine` for a file or a built-in turbine. A
    turbine cannot be changed; `replace` gives a changed copy. Each argument is also an attribute.

    Args:
        diameter_m: The rotor's diameter in metres.
        hub_height_m: The height of the rotor's centre above the ground, in metres.
        speeds_ms: Two or more rising wind speeds in m/s, at which the curves are given.
        power_kw: The power in kW at each of those speeds. It is interpolated between them, and is
            zero outside them.
        ct: The thrust coefficient, which says how hard the rotor brakes the wind and so how deep
            its wake is. It has no unit, and is typically about 0.8. Give a value for each speed,
            or one number up to 1 for all speeds at which it runs.
        cubic: Whether power rises from each point to the next with the cube of the speed gained,
            as in idealised benchmarks. By default it rises in a straight line.
        name: What reports and plots call the turbine.

    Examples:
        >>> curves = {"speeds_ms": [4, 12, 25], "power_kw": [0, 2000, 2000], "ct": 0.8}
        >>> turbine = wo.Turbine(diameter_m=80, hub_height_m=70, **curves)
        >>> turbine.power_at([3, 8, 20, 30]).tolist()
        [0.0, 1000.0, 2000.0, 0.0]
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
        speeds = array("speeds_ms", speeds_ms)
        power = array("power_kw", power_kw)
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
        """Return the power in kW at some wind speeds.

        Args:
            speeds_ms: One speed or an array of them, at the hub, in m/s.
        """
        speeds = np.asarray(speeds_ms, dtype=float)
        place = np.interp(speeds, self.speeds_ms, np.arange(len(self.speeds_ms)))
        k = np.minimum(place.astype(int), len(self.speeds_ms) - 2)
        power = self.power_kw[k] + np.diff(self.power_kw)[k] * (place - k) ** (
            3 if self.cubic else 1
        )
        return np.where((speeds >= self.speeds_ms[0]) & (speeds <= self.speeds_ms[-1]), power, 0.0)

    def ct_at(self, speeds_ms: ArrayLike) -> Floats:
        """Return the thrust coefficient at some wind speeds.

        Args:
            speeds_ms: One speed or an array of them, at the hub, in m/s.
        """
        speeds = np.asarray(speeds_ms, dtype=float)
        if np.ndim(self.ct) == 0:
            return np.full(speeds.shape, self.ct)
        return np.interp(speeds, self.speeds_ms, self.ct, left=0, right=0)

    @property
    def peak_power_coefficient(self) -> float:
        """The largest share of the wind's power that it takes, in standard air."""
        speeds = self.speeds_ms[self.speeds_ms >= min(CUT_IN_MS, self.speeds_ms[-1])]
        return float((self.power_at(speeds) / wind_power_kw(self.diameter_m, speeds)).max())

    def in_air(self, air_density: float, curves_density: float = STANDARD_AIR) -> Turbine:
        """Return the turbine in other air, in which a wind of the same power has the same effect.

        This is the correction of IEC 61400-12-1 for turbines with pitch control.

        Args:
            air_density: The density of the site's air, in kg/m³.
            curves_density: The density that the present curves hold for, in kg/m³. By default it is
                that of standard air.
        """
        ratio = as_air_density(curves_density) / as_air_density(air_density)
        return self.replace(speeds_ms=self.speeds_ms * ratio ** (1 / 3))

    @cached_property
    def curves(self) -> Curves:
        """Power and thrust in the form that the engine reads."""
        return make_curves(self.speeds_ms, self.power_kw, self.ct, self.cubic)


def rated_kw(turbine: Turbine) -> float | None:
    """Return a turbine's rated power, or None if it has none, as in Mosetti's benchmark."""
    peak = turbine.power_kw.argmax()
    return None if turbine.speeds_ms[peak] > FASTEST_RATED_MS else float(turbine.power_kw[peak])
