"""Wake models. Each states its paper's formula as one of the engine's shapes."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from windopt.engine.shapes import GAUSSIAN, TOP_HAT, Shape
from windopt.errors import InputError
from windopt.model.checks import Frozen, number
from windopt.model.turbine import Turbine


class Wake(Frozen, ABC):
    """The speed deficit behind a turbine."""

    @abstractmethod
    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        """Return the wake of a turbine that runs at thrust coefficient `ct`."""


def entrainment(turbine: Turbine, roughness_m: float) -> float:
    """Return how fast a wake widens over ground of some roughness: α = 0.5 / ln(z / z₀)."""
    if turbine.hub_height_m <= roughness_m:
        raise InputError(f"roughness_m is {roughness_m:g}, but must be below the hub height.")
    return 0.5 / math.log(turbine.hub_height_m / roughness_m)


@dataclass(frozen=True, kw_only=True)
class MosettiWake(Wake):
    """Jensen's wake as Mosetti, Poloni and Diviacco (1994) use it.

    A hub x downwind and within r₁ + αx of the axis loses 2a / (1 + αx / r₁)² of its speed.
    """

    roughness_m: float = 0.3

    def __post_init__(self) -> None:
        self._set(roughness_m=number("roughness_m", self.roughness_m))

    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        if ct >= 1:
            raise InputError("Mosetti's wake needs a thrust coefficient below 1.")
        rotor = turbine.diameter_m / 2
        a = (1 - math.sqrt(1 - ct)) / 2
        r1 = rotor * math.sqrt((1 - a) / (1 - 2 * a))
        return Shape(TOP_HAT, 2 * a, r1, entrainment(turbine, self.roughness_m), rotor)


@dataclass(frozen=True, kw_only=True)
class _Widening(Wake):
    """A wake that widens by `k` metres for each metre downwind."""

    k: float

    def __post_init__(self) -> None:
        self._set(k=number("The wake's k", self.k, most=1))


@dataclass(frozen=True, kw_only=True)
class ParkWake(_Widening):
    """The Park model of Kusiak and Song (2010), for their benchmarks only.

    A hub within R + kx of the axis loses (1 − √(1 − Ct)) / (1 + k|x| / R)². As in their code, the
    cone reaches upwind to its apex.
    """

    k: float = 0.075

    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        rotor = turbine.diameter_m / 2
        return Shape(TOP_HAT, 1 - math.sqrt(1 - ct), rotor, self.k, rotor, rotor / self.k)


@dataclass(frozen=True, kw_only=True)
class IEA37Wake(_Widening):
    """The simplified Gaussian wake of the IEA Wind Task 37 case studies (Baker et al. 2019).

    With σ = kx + D / √8, the deficit is (1 − √(1 − Ct D² / 8σ²)) exp(−y² / 2σ²).
    """

    k: float = 0.0324555

    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        diameter = turbine.diameter_m
        return Shape(GAUSSIAN, ct, diameter / math.sqrt(8), self.k, diameter / 2)
