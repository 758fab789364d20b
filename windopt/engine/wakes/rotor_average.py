"""How much of a wake a rotor feels: what its hub meets, or the mean over its disc."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import inlined
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.runtime.simd import Lanes, if_less, lanes_less
from windopt.engine.runtime.vecmath import MOST_EXPONENT, acos, exp_negative
from windopt.engine.wakes.parts import Pair

HUB_REACH = 6.5  # in σ; a Gaussian's deficit further out is below 1e-9
DISC_REACH = 5.0  # in σ, beyond a rotor's edge; a wider reach changes a farm's energy by under 1e-5
SERIES_ERROR = 1e-8  # of the mean over a disc, as a share of the deficit on the axis
_RECIPROCALS = 1 / np.arange(1.0, 600)  # 1/(m + 1), for as many terms as the largest p needs


@inlined
def covered(wake_m: Lanes, rotor_m: float, apart_m: float) -> Lanes:
    """Return the share of a rotor that a circle of radius `wake_m` covers."""
    apart_m = max(apart_m, 1e-9)
    chord_m = (apart_m * apart_m + wake_m * wake_m - rotor_m * rotor_m) / (2 * apart_m)
    half_chord_m = math.sqrt(max(wake_m * wake_m - chord_m * chord_m, 0.0))
    wake_sector_m2 = wake_m * wake_m * acos(chord_m / wake_m)
    rotor_sector_m2 = rotor_m * rotor_m * acos((apart_m - chord_m) / rotor_m)
    lens_m2 = max(wake_sector_m2 + rotor_sector_m2 - apart_m * half_chord_m, 0.0)
    return lens_m2 / (math.pi * rotor_m * rotor_m)


@inlined
def bell(sigma_m: Lanes, apart_m: float) -> Lanes:
    """Return a Gaussian off its axis, as a share of its height."""
    return exp_negative(apart_m * apart_m * (0.5 / (sigma_m * sigma_m)))


@compiled_methods
class TopHatAtHub(NamedTuple):
    """A cone acts in full on a rotor whose hub is within it, and not at all on any other."""

    def share(self, width_m: Lanes, pair: Pair) -> Lanes:
        return if_less(pair.apart_m, width_m, 1.0)

    def reach_m(self, width_m: Lanes, rotor_m: float) -> Lanes:
        return width_m


@compiled_methods
class TopHatOverDisc(NamedTuple):
    """A cone acts on the share of a rotor that it covers."""

    def share(self, width_m: Lanes, pair: Pair) -> Lanes:
        if lanes_less(width_m, pair.apart_m + pair.target_m):
            return covered(width_m, pair.target_m, pair.apart_m)
        return 1 + 0 * width_m  # wholly covered, in all lanes

    def reach_m(self, width_m: Lanes, rotor_m: float) -> Lanes:
        return width_m + rotor_m


@compiled_methods
class GaussianAtHub(NamedTuple):
    """A rotor feels what its hub meets of a Gaussian."""

    def share(self, width_m: Lanes, pair: Pair) -> Lanes:
        return bell(width_m, pair.apart_m)

    def reach_m(self, width_m: Lanes, rotor_m: float) -> Lanes:
        return HUB_REACH * width_m


@inlined
def _disc_means(sigma_m: Lanes, pair: Pair) -> tuple[Lanes, Lanes]:
    """Return the mean of a Gaussian over the target's disc, and that of its mirror image.

    For a rotor of radius R, r off the axis, let p = R²/2σ² and q = r²/2σ². The mean is then
    exp(−p − q) Σₘ pᵐ/(m + 1)! Σₙ≤ₘ qⁿ/n!. The compiler drops a mean that is not used.
    """
    sharpness = 0.5 / (sigma_m * sigma_m)
    p = min(pair.target_m * pair.target_m * sharpness, MOST_EXPONENT / 2)
    q = min(pair.apart_m * pair.apart_m * sharpness, MOST_EXPONENT / 2)
    mirror_q = min(pair.mirror_m * pair.mirror_m * sharpness, MOST_EXPONENT / 2)
    ones = 1 + 0 * p
    p_term = q_term = q_sum = total = ones
    mirror_term = mirror_sum = mirror_total = ones
    for m in range(1, len(_RECIPROCALS)):
        p_term = p_term * (p * _RECIPROCALS[m])
        q_term = q_term * (q * _RECIPROCALS[m - 1])
        q_sum = q_sum + q_term
        total = total + p_term * q_sum
        mirror_term = mirror_term * (mirror_q * _RECIPROCALS[m - 1])
        mirror_sum = mirror_sum + mirror_term
        mirror_total = mirror_total + p_term * mirror_sum
        if not lanes_less(SERIES_ERROR, p_term):
            break
    return total * exp_negative(p + q), mirror_total * exp_negative(p + mirror_q)


@compiled_methods
class GaussianOverDisc(NamedTuple):
    """A rotor feels the mean of a Gaussian over its disc."""

    def share(self, width_m: Lanes, pair: Pair) -> Lanes:
        mean, _ = _disc_means(width_m, pair)
        return if_less(pair.apart_m, self.reach_m(width_m, pair.target_m), mean)

    def reach_m(self, width_m: Lanes, rotor_m: float) -> Lanes:
        return DISC_REACH * width_m + rotor_m


@compiled_methods
class MirroredGaussianOverDisc(NamedTuple):
    """A rotor also feels the wake's mirror image in the ground. The two combine in squares."""

    def share(self, width_m: Lanes, pair: Pair) -> Lanes:
        mean, mirrored = _disc_means(width_m, pair)
        both = math.sqrt(mean * mean + mirrored * mirrored)
        return if_less(pair.apart_m, self.reach_m(width_m, pair.target_m), both)

    def reach_m(self, width_m: Lanes, rotor_m: float) -> Lanes:
        return DISC_REACH * width_m + rotor_m
