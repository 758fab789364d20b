"""The TurbOPark deficit of Pedersen, Svensson, Poulsen and Nygaard (2022).

It is a Gaussian that widens with the turbulence, which the wake itself adds to near the rotor.
"""

import math
from typing import NamedTuple

from windopt.engine.runtime.jit import inlined
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.runtime.simd import Lanes
from windopt.engine.runtime.vecmath import log
from windopt.engine.wakes.momentum import gaussian_depth
from windopt.engine.wakes.parts import Inflow, Origin, Pair

GROWTH = 0.04  # the paper's A: the metres of σ for each metre downwind, at a turbulence of 100%
AMBIENT = 1.5  # Frandsen's two constants for the turbulence in a wake
ADDED = 0.8
LEAST_WIDTH = 0.25  # σ at the rotor without any thrust, in diameters
CT_LIMIT = 0.96  # for the width at the rotor, which grows without bound as Ct nears 1
STEEPER = 1.2  # a cone round the wake that is this much steeper than its far end starts narrow
TOUCH = 1 / math.sqrt(STEEPER**2 - 1)  # the g at which that cone touches the wake
AT_TOUCH = math.hypot(1, TOUCH) - math.asinh(1 / TOUCH)  # `_integral` there


@inlined
def _integral(g: Lanes) -> Lanes:
    """Return the integral of σ's growth, in units of GROWTH × the decay length.

    The paper's g is the ambient turbulence times (AMBIENT + x / the decay length).
    """
    root = math.sqrt(1 + g * g)
    return root - log((root + 1) / g)


@inlined
def _decay_m(root_ct: Lanes, rotor_m: float) -> Lanes:
    """Return the distance within which the turbulence that a rotor adds dies away."""
    return 2 * rotor_m / ADDED * root_ct


@compiled_methods
class TurbOParkDeficit(NamedTuple):
    """The paper's deficit, with its published constants."""

    def origin(self, inflow: Inflow) -> Origin:
        turbulence = inflow.ambient_turbulence
        root = math.sqrt(1 - min(inflow.ct, CT_LIMIT))
        first_m = LEAST_WIDTH * 2 * inflow.rotor_m * math.sqrt((1 + root) / (2 * root))
        root_ct = math.sqrt(max(inflow.ct, 1e-24))
        decay_m = _decay_m(root_ct, inflow.rotor_m)
        constant_m = first_m - GROWTH * decay_m * _integral(AMBIENT * turbulence)
        g_per_m = turbulence / decay_m

        # σ grows ever more slowly, so its tangent is a cone that holds the whole wake.
        growth = STEEPER * GROWTH * turbulence
        gain = AT_TOUCH - STEEPER * (TOUCH - AMBIENT * turbulence)
        return Origin(root_ct, constant_m + GROWTH * decay_m * gain, growth, constant_m, g_per_m)

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        root_ct = origin.strength
        constant_m = origin.kept
        g_per_m = origin.also_kept
        turbulence = origin.growth / (STEEPER * GROWTH)
        g = AMBIENT * turbulence + g_per_m * pair.x
        sigma_m = constant_m + GROWTH * _decay_m(root_ct, pair.source_m) * _integral(g)
        return gaussian_depth(root_ct * root_ct, pair.source_m, sigma_m), sigma_m
