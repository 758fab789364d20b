"""The Gaussian deficit of Bastankhah and Porté-Agel (2014)."""

from typing import NamedTuple

from windopt.engine.runtime.jit import Floats
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.runtime.simd import Lanes, constant
from windopt.engine.wakes.momentum import expansion, gaussian_depth
from windopt.engine.wakes.parts import Inflow, Origin, Pair, plain_origin


@compiled_methods
class GaussianDeficit(NamedTuple):
    """A bell whose σ grows steadily. The arrays have an entry for each type of turbine."""

    sigma_m: Floats  # at the rotor
    growth: Floats
    expands: bool  # whether `sigma_m` is multiplied by the expansion of momentum theory

    def origin(self, inflow: Inflow) -> Origin:
        factor = expansion(inflow.ct if self.expands else 0 * inflow.ct)
        return plain_origin(inflow.ct, self.sigma_m[inflow.type] * factor, self.growth[inflow.type])

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        sigma_m = origin.width_m + constant(self.growth, pair.source_type) * pair.x
        return gaussian_depth(origin.strength, pair.source_m, sigma_m), sigma_m
