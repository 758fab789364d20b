"""What one-dimensional momentum theory says of a wake, for the deficits to build on."""

import math

from numba.extending import register_jitable

from windopt.engine.runtime.jit import inlined
from windopt.engine.runtime.simd import Lanes

CT_LIMIT = 0.899  # the expansion grows without bound as Ct nears 1; PyWake caps it here too


@register_jitable
def expansion(ct: Lanes) -> Lanes:
    """Return √β: how much wider than its rotor a wake becomes, by momentum theory."""
    root = math.sqrt(1 - min(ct, CT_LIMIT))
    return math.sqrt((1 + root) / (2 * root))


@inlined
def slowdown(ct: Lanes) -> Lanes:
    """Return 1 − √(1 − Ct): the share of its speed that the wind loses in passing a rotor."""
    return 1 - math.sqrt(max(1 - ct, 0.0))


@inlined
def gaussian_depth(ct: Lanes, rotor_m: float, sigma_m: Lanes) -> Lanes:
    """Return the deficit on the axis of a Gaussian wake (Bastankhah and Porté-Agel 2014)."""
    return slowdown(ct * (rotor_m * rotor_m) * (0.5 / (sigma_m * sigma_m)))
