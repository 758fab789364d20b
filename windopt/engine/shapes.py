"""The shape of one wake: the speed deficit at a point behind a turbine."""

import math
from typing import NamedTuple

from windopt.engine.jit import Floats, inlined, kernel
from windopt.engine.vecmath import acos, exp_negative

TOP_HAT, OVERLAP, GAUSSIAN = range(3)
ABREAST_M = 1e-6  # turbines less than this far downwind of each other stand abreast
GAUSSIAN_REACH = 6.5  # in standard deviations; the deficit further out is below 1e-9


class Shape(NamedTuple):
    """A wake whose width is `width_m + growth * x`, at `x` metres downwind."""

    kind: int
    strength: float  # the deficit at the rotor; for a Gaussian, the thrust coefficient
    width_m: float  # the radius at the rotor; for a Gaussian, the standard deviation
    growth: float
    rotor_m: float  # the rotor's radius
    upwind_m: float = 0.0  # how far the cone extends upwind


@inlined
def top_hat(strength: float, width_m: float, growth: float, x: float) -> float:
    """Jensen's deficit inside the cone."""
    ratio = width_m / (width_m + growth * abs(x))
    return strength * ratio * ratio


@inlined
def covered(wake_m: float, rotor_m: float, y: float) -> float:
    """Return the share of a rotor that a wake at least as wide covers, `y` metres off its axis."""
    apart = max(abs(y), 1e-9)
    chord = (apart * apart + wake_m * wake_m - rotor_m * rotor_m) / (2 * apart)
    half_chord = math.sqrt(max(wake_m * wake_m - chord * chord, 0.0))
    lens = wake_m**2 * acos(chord / wake_m) + rotor_m**2 * acos((apart - chord) / rotor_m)
    share = max(lens - apart * half_chord, 0.0) / (math.pi * rotor_m**2)
    return 1.0 if apart <= wake_m - rotor_m else share


@inlined
def gaussian(ct: float, sigma_m: float, rotor_m: float, y: float) -> float:
    """Bastankhah and Porté-Agel's deficit."""
    sharpness = 0.5 / (sigma_m * sigma_m)
    centre = 1 - math.sqrt(max(1 - ct * rotor_m * rotor_m * sharpness, 0.0))
    return centre * exp_negative(y * y * sharpness)


@inlined
def reach(shape: Shape) -> tuple[float, float]:
    """Return (a, b): the wake is felt less than a + b x off its axis."""
    if shape.kind == GAUSSIAN:
        return GAUSSIAN_REACH * shape.width_m, GAUSSIAN_REACH * shape.growth
    return shape.width_m + (shape.rotor_m if shape.kind == OVERLAP else 0.0), shape.growth


@kernel
def squared_deficits(shape: Shape, along: Floats, across: Floats, n: int, out: Floats) -> None:
    """Write the squared deficits at the first `n` points. Each loop vectorises."""
    kind, strength, width, growth, rotor, upwind = shape
    if kind == TOP_HAT:
        for e in range(n):
            out[e] = top_hat(strength, width, growth, along[e])
    elif kind == OVERLAP:
        for e in range(n):
            share = covered(width + growth * along[e], rotor, across[e])
            out[e] = share * top_hat(strength, width, growth, along[e])
    else:
        for e in range(n):
            out[e] = gaussian(strength, width + growth * abs(along[e]), rotor, across[e])
    a, b = reach(shape)
    for e in range(n):
        felt = (along[e] > ABREAST_M - upwind) & (abs(across[e]) < a + b * along[e])
        out[e] = out[e] * out[e] if felt else 0.0
