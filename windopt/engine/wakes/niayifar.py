"""The deficit of Niayifar and Porté-Agel (2016), and the added turbulence that it grows with."""

from typing import NamedTuple

from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.runtime.simd import Lanes, lanes_less
from windopt.engine.runtime.vecmath import power
from windopt.engine.wakes.momentum import expansion, gaussian_depth, slowdown
from windopt.engine.wakes.parts import Inflow, Origin, Pair, plain_origin
from windopt.engine.wakes.rotor_average import TopHatOverDisc

GROWTH_PER_TURBULENCE = 0.3837  # the paper's fit of σ's growth to large-eddy simulations
LEAST_GROWTH = 0.003678
FIRST_WIDTH = 0.2  # σ at the rotor, in diameters, before the expansion of momentum theory
TURBULENT_SIGMAS = 2  # the radius within which a wake adds turbulence


@compiled_methods
class NiayifarDeficit(NamedTuple):
    """A Gaussian whose σ grows with the turbulence that its own turbine meets."""

    def origin(self, inflow: Inflow) -> Origin:
        sigma_m = FIRST_WIDTH * 2 * inflow.rotor_m * expansion(inflow.ct)
        growth = GROWTH_PER_TURBULENCE * inflow.turbulence + LEAST_GROWTH
        return plain_origin(inflow.ct, sigma_m, growth)

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        sigma_m = origin.width_m + origin.growth * pair.x
        return gaussian_depth(origin.strength, pair.source_m, sigma_m), sigma_m


@compiled_methods
class CrespoHernandez(NamedTuple):
    """Crespo and Hernández's (1996) fit: 0.73 a^0.8325 I₀^0.0325 (x/D)^−0.32.

    a is the axial induction, and I₀ the ambient intensity. Some sources print −0.0325; this follows
    Niayifar and Porté-Agel, as PyWake does.
    """

    def strength(self, inflow: Inflow) -> Lanes:
        induction = max(slowdown(inflow.ct) / 2, 1e-30)
        return 0.73 * power(induction, 0.8325) * power(inflow.ambient_turbulence, 0.0325)

    def intensity(self, strength: Lanes, width_m: Lanes, pair: Pair) -> Lanes:
        radius_m = TURBULENT_SIGMAS * width_m
        if not lanes_less(pair.apart_m - pair.target_m, radius_m):
            return 0 * strength  # the rotor is outside it, in all lanes
        decay = (pair.x / (2 * pair.source_m)) ** -0.32
        return strength * decay * TopHatOverDisc().share(radius_m, pair)
