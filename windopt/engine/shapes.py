"""The shape of one wake: the speed deficit at a point behind a turbine."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.jit import Floats, inlined, kernel
from windopt.engine.vecmath import acos, exp_negative

TOP_HAT, OVERLAP, GAUSSIAN, SAMPLED = range(4)
SAMPLES = 128  # steps of a sampled wake, both downwind and across
NO_SAMPLES = np.empty((0, 0))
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
    linear: bool = False  # whether deficits add up, rather than their squares
    samples: Floats = NO_SAMPLES  # the deficits at `sample_points`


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


def sample_points(width_m: float, growth: float, rotor_m: float) -> tuple[Floats, Floats]:
    """Return the x and y at which to sample a wake that has no formula here, densest near by."""
    share = np.arange(SAMPLES + 1)[:, None] / (SAMPLES + 1)
    x = 20 * rotor_m * share / (1 - share) + 1e-3
    y = (width_m + growth * x) * np.linspace(-1, 1, SAMPLES + 1)
    return np.broadcast_to(x, y.shape), y


@inlined
def sampled(shape: Shape, x: float, y: float) -> float:
    """Interpolate between the samples."""
    row = min(x / (x + 20 * shape.rotor_m) * (SAMPLES + 1), SAMPLES - 1e-9)
    side = y / (shape.width_m + shape.growth * x)
    column = min(max((side + 1) / 2 * SAMPLES, 0.0), SAMPLES - 1e-9)
    r, c, table = int(row), int(column), shape.samples
    near = table[r, c] + (table[r, c + 1] - table[r, c]) * (column - c)
    far = table[r + 1, c] + (table[r + 1, c + 1] - table[r + 1, c]) * (column - c)
    return near + (far - near) * (row - r)


@inlined
def reach(shape: Shape) -> tuple[float, float]:
    """Return (a, b): the wake is felt less than a + b x off its axis."""
    if shape.kind == GAUSSIAN:
        return GAUSSIAN_REACH * shape.width_m, GAUSSIAN_REACH * shape.growth
    return shape.width_m + (shape.rotor_m if shape.kind == OVERLAP else 0.0), shape.growth


@kernel
def wake_terms(shape: Shape, along: Floats, across: Floats, n: int, out: Floats) -> None:
    """Write what the wake adds to the sum at each of the first `n` points."""
    kind, strength, width, growth, rotor, upwind, linear, _ = shape
    if kind == TOP_HAT:
        for e in range(n):
            out[e] = top_hat(strength, width, growth, along[e])
    elif kind == OVERLAP:
        for e in range(n):
            share = covered(width + growth * along[e], rotor, across[e])
            out[e] = share * top_hat(strength, width, growth, along[e])
    elif kind == SAMPLED:
        for e in range(n):
            out[e] = sampled(shape, abs(along[e]), across[e])
    else:
        for e in range(n):
            out[e] = gaussian(strength, width + growth * abs(along[e]), rotor, across[e])
    a, b = reach(shape)
    for e in range(n):
        felt = (along[e] > ABREAST_M - upwind) & (abs(across[e]) < a + b * along[e])
        out[e] = out[e] * (1.0 if linear else out[e]) if felt else 0.0
