"""Wake models. Each states its paper's formula as one of the engine's shapes."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from windopt.engine.propagate import Rules, expansion
from windopt.engine.shapes import GAUSSIAN, OVERLAP, TOP_HAT, Shape
from windopt.errors import InputError, unknown
from windopt.model.checks import Frozen, number
from windopt.model.turbine import Turbine


class Wake(Frozen, ABC):
    """The speed deficit behind a turbine."""


class FormulaWake(Wake):
    """A wake that the engine computes itself."""

    @abstractmethod
    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        """Return the wake of a turbine that runs at thrust coefficient `ct`."""

    def _rules(self) -> Rules:
        """Return how the shape follows a turbine's own inflow and thrust."""
        return Rules()


def entrainment(turbine: Turbine, roughness_m: float) -> float:
    """Return how fast a wake widens over ground of some roughness: α = 0.5 / ln(z / z₀)."""
    if turbine.hub_height_m <= roughness_m:
        raise InputError(f"roughness_m is {roughness_m:g}, but must be below the hub height.")
    return 0.5 / math.log(turbine.hub_height_m / roughness_m)


@dataclass(frozen=True, kw_only=True)
class MosettiWake(FormulaWake):
    """Jensen's wake as Mosetti, Poloni and Diviacco (1994) use it.

    A hub x downwind and within r₁ + αx of the axis loses 2a / (1 + αx / r₁)² of its speed.
    """

    roughness_m: float = 0.3

    def __post_init__(self) -> None:
        self._set(roughness_m=number("roughness_m", self.roughness_m))

    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        rotor = turbine.diameter_m / 2
        alpha = entrainment(turbine, self.roughness_m)
        return Shape(TOP_HAT, 1 - math.sqrt(1 - ct), rotor * expansion(ct), alpha, rotor)

    def _rules(self) -> Rules:
        return Rules(expands=True)


@dataclass(frozen=True, kw_only=True)
class DuPontWake(MosettiWake):
    """Jensen's wake as Du Pont and Cagan (2012) use it, whatever the thrust coefficient.

    Within R + αx of the axis of a turbine that meets the speed u, the speed is
    u (1 − ⅔ (R / (R + αx))²). So a waked turbine passes its own deficit on.
    """

    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        rotor = turbine.diameter_m / 2
        return Shape(TOP_HAT, 2 / 3, rotor, entrainment(turbine, self.roughness_m), rotor)

    def _rules(self) -> Rules:
        return Rules(local=True, inherits=True)


@dataclass(frozen=True, kw_only=True)
class _Widening(FormulaWake):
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
        if np.ndim(turbine.ct):
            raise InputError("The Park benchmark wake needs a constant ct; use the Jensen wake.")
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


def is_linear(superposition: str) -> bool:
    """Check the name of a way to combine deficits, and return whether they simply add up."""
    if superposition not in ("squared", "linear"):
        raise unknown("superposition", superposition, ("squared", "linear"))
    return superposition == "linear"


@dataclass(frozen=True, kw_only=True)
class JensenWake(_Widening):
    """Jensen's (1983) wake, as PyWake's `Jensen_1983(ct2a=ct2a_mom1d)`.

    The deficit (1 − √(1 − Ct)) / (1 + kx / R)² acts on the share of the rotor that lies within
    R + kx of the axis. With `local_inflow` it is a share of the speed at its source, not of the
    free wind. `superposition` is "squared" or "linear".
    """

    k: float = 0.04
    superposition: str = "squared"
    local_inflow: bool = False

    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        rotor, linear = turbine.diameter_m / 2, is_linear(self.superposition)
        return Shape(OVERLAP, 1 - math.sqrt(1 - ct), rotor, self.k, rotor, linear=linear)

    def _rules(self) -> Rules:
        return Rules(local=bool(self.local_inflow))


@dataclass(frozen=True, kw_only=True)
class GaussianWake(_Widening):
    """Bastankhah and Porté-Agel's (2014) wake, as PyWake's `Bastankhah_PorteAgel_2014`.

    It is `IEA37Wake` with σ = kx + ceps √β D, where β = (1 + √(1 − Ct)) / (2 √(1 − Ct)).
    `superposition` and `local_inflow` are as in `JensenWake`.
    """

    k: float = 0.0324555
    ceps: float = 0.2
    superposition: str = "linear"
    local_inflow: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(ceps=number("ceps", self.ceps, most=1))

    def _shape(self, turbine: Turbine, ct: float) -> Shape:
        diameter, linear = turbine.diameter_m, is_linear(self.superposition)
        sigma = self.ceps * expansion(ct) * diameter
        return Shape(GAUSSIAN, ct, sigma, self.k, diameter / 2, linear=linear)

    def _rules(self) -> Rules:
        return Rules(local=bool(self.local_inflow), expands=True)
