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


@inlined
def _widening_m(decay_m: Lanes, turbulence: Lanes, x: Lanes) -> Lanes:
    """Return what σ gains in x metres. The rotor's own turbulence dies away within `decay_m`."""
    alpha = AMBIENT * turbulence
    g = alpha + turbulence * x / decay_m
    far = math.sqrt(1 + g * g)
    near = math.sqrt(1 + alpha * alpha)
    return GROWTH * decay_m * (far - near - log((far + 1) * alpha / ((near + 1) * g)))


@compiled_methods
class TurbOParkDeficit(NamedTuple):
    """The paper's deficit, with its published constants."""

    def origin(self, inflow: Inflow) -> Origin:
        diameter_m = 2 * inflow.rotor_m
        turbulence = inflow.ambient_turbulence
        root = math.sqrt(1 - min(inflow.ct, CT_LIMIT))
        first_m = LEAST_WIDTH * diameter_m * math.sqrt((1 + root) / (2 * root))
        decay_m = diameter_m * math.sqrt(max(inflow.ct, 1e-12)) / ADDED

        # σ grows ever more slowly, so its tangent is a cone that holds the whole wake.
        growth = STEEPER * GROWTH * turbulence
        touch_m = decay_m * (1 / math.sqrt(STEEPER**2 - 1) / turbulence - AMBIENT)
        cone_m = first_m + _widening_m(decay_m, turbulence, touch_m) - growth * touch_m
        return Origin(inflow.ct, cone_m, growth, first_m, decay_m)

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        first_m, decay_m = origin.kept, origin.also_kept
        turbulence = origin.growth / (STEEPER * GROWTH)
        sigma_m = first_m + _widening_m(decay_m, turbulence, pair.x)
        return gaussian_depth(origin.strength, pair.source_m, sigma_m), sigma_m
