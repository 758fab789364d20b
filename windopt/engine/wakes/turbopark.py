"""The TurbOPark wake of Pedersen, Svensson, Poulsen and Nygaard (2022).

It is a Gaussian that widens with the turbulence, which the wake adds to near the rotor. A rotor
feels its mean over the disc, and that of its mirror image in the ground.
"""

import math

import numpy as np

from windopt.engine.runtime.jit import Floats, inlined, kernel
from windopt.engine.runtime.simd import LANES, Lanes, if_less, load, store
from windopt.engine.runtime.vecmath import exp_negative, log

GROWTH = 0.04  # the paper's A: the metres of σ for each metre downwind, at a turbulence of 100%
AMBIENT, ADDED = 1.5, 0.8  # Frandsen's two constants for the turbulence in a wake
LEAST_WIDTH = 0.25  # σ at the rotor without any thrust, in diameters
CT_LIMIT = 0.96  # for the width at the rotor, which grows without bound as Ct nears 1
REACH = 5.0  # in σ, beyond a rotor's edge; a wider reach changes a farm's energy by under 1e-5
MOST_EXPONENT = 400.0


@inlined
def first_width(ct: Lanes) -> Lanes:
    """Return ε: σ at the rotor, in diameters."""
    root = math.sqrt(1 - min(ct, CT_LIMIT))
    return LEAST_WIDTH * math.sqrt((1 + root) / (2 * root))


@inlined
def decay_length(ct: Lanes) -> Lanes:
    """Return I/β: in how many diameters the turbulence that a rotor adds dies away."""
    return math.sqrt(max(ct, 1e-12)) / ADDED


@inlined
def width(first: Lanes, decay: Lanes, turbulence: Lanes, diameters: Lanes) -> Lanes:
    """Return σ in diameters, so many diameters downwind."""
    alpha = AMBIENT * turbulence
    g = alpha + turbulence * diameters / decay
    far, near = math.sqrt(1 + g * g), math.sqrt(1 + alpha * alpha)
    return first + GROWTH * decay * (far - near - log((far + 1) * alpha / ((near + 1) * g)))


@inlined
def series_terms(rotor_m: float, source_m: float) -> int:
    """Return how many terms `disc_means` needs for 1e-7, given the radii of the two rotors."""
    p = min(0.5 * (rotor_m / (2 * LEAST_WIDTH * source_m)) ** 2, MOST_EXPONENT)
    return int(p + 5 * math.sqrt(p) + 3)


@inlined
def _tail(x: Lanes) -> Lanes:
    """Return exp(−x), to a small relative error even where it is tiny."""
    y = exp_negative(x / 8)
    y = (y * y) * (y * y)
    return y * y


@inlined
def disc_means(p: Lanes, q: Lanes, mirror_q: Lanes, terms: int) -> tuple[Lanes, Lanes]:
    """Return the mean of a Gaussian over a disc, for the wake and for its mirror image.

    With p = R²/2σ² and q = r²/2σ², it is exp(−p − q) Σₘ pᵐ/(m + 1)! Σₙ≤ₘ qⁿ/n!.
    """
    p, q, mirror_q = min(p, MOST_EXPONENT), min(q, MOST_EXPONENT), min(mirror_q, MOST_EXPONENT)
    weight, term, mirror_term = _tail(p), _tail(q), _tail(mirror_q)
    partial, mirror_partial = term, mirror_term
    mean, mirror_mean = weight * partial, weight * mirror_partial
    for m in range(1, terms):
        weight = weight * (p * (1 / (m + 1)))
        term, mirror_term = term * (q * (1 / m)), mirror_term * (mirror_q * (1 / m))
        partial, mirror_partial = partial + term, mirror_partial + mirror_term
        mean, mirror_mean = mean + weight * partial, mirror_mean + weight * mirror_partial
    return mean, mirror_mean


@inlined
def squared_deficit(
    ct: Lanes,
    sigma_m: Lanes,
    source_m: float,
    rotor_m: float,
    apart_m2: Lanes,
    mirror_m2: Lanes,
    terms: int,
) -> Lanes:
    """Return the square of the share of its speed that a rotor of radius `rotor_m` loses.

    `source_m` is the source's radius. The last two lengths are squared, and lead from the hub to
    the wake's axis and to its mirror's.
    """
    sharpness = 0.5 / (sigma_m * sigma_m)
    centre = 1 - math.sqrt(max(1 - ct * source_m * source_m * sharpness, 0.0))
    mean, mirror = disc_means(
        rotor_m * rotor_m * sharpness, apart_m2 * sharpness, mirror_m2 * sharpness, terms
    )
    reach_m = rotor_m + REACH * sigma_m
    return if_less(apart_m2, reach_m * reach_m, centre * centre * (mean * mean + mirror * mirror))


@kernel
def _fill(
    ct: Floats, turbulence: Floats, x: Floats, y: Floats, rotor_m: float, hub_m: float, out: Floats
) -> None:
    terms, diameter_m = series_terms(rotor_m, rotor_m), 2 * rotor_m
    for e in range(0, len(x), LANES):
        thrust, apart_m2 = load(ct, e), load(y, e) * load(y, e)
        first, decay = first_width(thrust), decay_length(thrust)
        sigma_m = diameter_m * width(first, decay, load(turbulence, e), load(x, e) / diameter_m)
        mirror_m2 = apart_m2 + 4 * hub_m * hub_m
        squared = squared_deficit(thrust, sigma_m, rotor_m, rotor_m, apart_m2, mirror_m2, terms)
        store(out[0], e, math.sqrt(squared))
        store(out[1], e, sigma_m)


def deficit_and_width(
    ct: Floats | float,
    turbulence: Floats | float,
    x: Floats,
    y: Floats,
    rotor_m: float,
    hub_m: float,
) -> Floats:
    """Return a like turbine's deficit, and σ in metres, at x ≥ 0 downwind and y across."""
    given = np.broadcast_arrays(ct, turbulence, x, y)
    size = given[0].size
    rows = np.ones((6, size + -size % LANES))
    rows[:4, :size] = np.reshape(given, (4, size))
    _fill(rows[0], rows[1], rows[2], rows[3], rotor_m, hub_m, rows[4:])
    return rows[4:, :size].reshape(2, *given[0].shape)
