"""The shape of one wake: the speed deficit at a point behind a turbine.

A new shape needs a kind, and a branch in `propagate.add_wake`. With one in `reach`, `wake_terms`
and `at_thrust` too, searches use its formula; otherwise they steer by samples of it.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from windopt.engine.runtime.jit import Floats, inlined, kernel
from windopt.engine.runtime.vecmath import acos, exp_negative

TOP_HAT, OVERLAP, GAUSSIAN, SAMPLED, TURBOPARK = range(5)
SAMPLES = 128  # steps of a sampled wake, both downwind and across
NO_SAMPLES = np.empty((0, 0))
ABREAST_M = 1e-6  # turbines less than this far downwind of each other stand abreast
GAUSSIAN_REACH = 6.5  # in standard deviations; the deficit further out is below 1e-9
CT_LIMIT = 0.899  # the expansion grows without bound as Ct nears 1; PyWake caps it here too


class WakeShape(NamedTuple):
    """The shape of the wake behind one turbine, which the `shape` of a `FormulaWake` returns.

    Make one with `top_hat`, `overlap` or `gaussian`, rather than from its fields. At x metres
    downwind, the wake's width is `width_m + growth * x`. Its deficit is the share of the wind
    speed that is lost in it.

    Attributes:
        kind: A number that says which formula the engine uses.
        strength: The deficit at the rotor, from 0 to 1. For a Gaussian it is the thrust
            coefficient.
        width_m: The wake's radius at the rotor, in metres. For a Gaussian it is the standard
            deviation.
        growth: The metres of width that it gains for each metre downwind.
        rotor_m: The rotor's radius, in metres.
        upwind_m: How many metres the cone extends upwind, by default none.
        linear: Whether the deficits of several wakes add up. By default their squares do.
        samples: A table of deficits, for a wake that has no formula in the engine. It is
            otherwise empty.
    """

    kind: int
    strength: float
    width_m: float
    growth: float
    rotor_m: float
    upwind_m: float = 0.0
    linear: bool = False
    samples: "Floats" = NO_SAMPLES  # at `sample_points`; the quotes keep `help` short

    @staticmethod
    def top_hat(ct: float, diameter_m: float, radius_m: float, growth: float) -> "WakeShape":
        """Return a cone in which a hub loses (1 − √(1 − Ct)) / (1 + growth x / radius)².

        That share of the speed is lost x metres downwind, anywhere across the cone. A turbine
        whose hub is outside the cone loses nothing.

        Args:
            ct: The thrust coefficient Ct of the turbine that casts the wake, from 0 to 1.
            diameter_m: Its rotor's diameter, in metres.
            radius_m: The cone's radius at the rotor, in metres.
            growth: The metres of radius that the cone gains for each metre downwind.
        """
        depth = 1 - math.sqrt(1 - ct)
        return WakeShape(TOP_HAT, depth, float(radius_m), float(growth), diameter_m / 2)

    @staticmethod
    def overlap(ct: float, diameter_m: float, growth: float, linear: bool = False) -> "WakeShape":
        """Return a cone that starts at the rotor, and acts on the share of a rotor that it covers.

        Its deficit is that of `top_hat`, times that share.

        Args:
            ct: The thrust coefficient of the turbine that casts the wake, from 0 to 1.
            diameter_m: Its rotor's diameter, in metres.
            growth: The metres of radius that the cone gains for each metre downwind.
            linear: Whether the deficits of several wakes add up. By default their squares do.
        """
        cone = WakeShape.top_hat(ct, diameter_m, diameter_m / 2, growth)
        return cone._replace(kind=OVERLAP, linear=linear)

    @staticmethod
    def gaussian(
        ct: float, diameter_m: float, sigma_m: float, growth: float, linear: bool = False
    ) -> "WakeShape":
        """Return a bell-shaped wake, whose deficit is (1 − √(1 − Ct D² / 8σ²)) exp(−y² / 2σ²).

        y is the distance from the wake's axis, and σ is the bell's standard deviation.

        Args:
            ct: The thrust coefficient Ct of the turbine that casts the wake, from 0 to 1.
            diameter_m: Its rotor's diameter D, in metres.
            sigma_m: σ at the rotor, in metres.
            growth: The metres that σ gains for each metre downwind.
            linear: Whether the deficits of several wakes add up. By default their squares do.
        """
        numbers = float(ct), float(sigma_m), float(growth), diameter_m / 2
        return WakeShape(GAUSSIAN, *numbers, linear=linear)


class InflowRules(NamedTuple):
    """How a turbine's wake follows the speed that it meets."""

    local: bool = False  # the deficit is a share of that speed, not of the free wind
    expands: bool = False  # the width at the rotor is proportional to `expansion`
    inherits: bool = False  # the wake keeps its strength, and passes the turbine's own deficit on


@register_jitable
def expansion(ct: float) -> float:
    """Return √β: how much wider than its rotor a wake becomes, by momentum theory."""
    root = math.sqrt(1 - min(ct, CT_LIMIT))
    return math.sqrt((1 + root) / (2 * root))


@register_jitable
def at_thrust(shape: WakeShape, rules: InflowRules, ct: float) -> tuple[float, float]:
    """Return the strength and the width at some thrust, of a shape that is given at Ct = 1."""
    same = 0 * ct  # makes a constant of the same type as the thrust, which may be `Lanes`
    width_m = same + shape.width_m
    if rules.expands:
        width_m = shape.width_m / expansion(1.0) * expansion(ct)
    if shape.kind == GAUSSIAN:
        return ct, width_m
    return same + shape.strength if rules.inherits else 1 - math.sqrt(1 - min(ct, 1.0)), width_m


@inlined
def top_hat(strength: float, width_m: float, growth: float, x: float) -> float:
    """Jensen's deficit inside the cone."""
    ratio = width_m / (width_m + growth * abs(x))
    return strength * ratio * ratio


@inlined
def covered(wake_m: float, rotor_m: float, y: float) -> float:
    """Return the share of a rotor that a wake of radius `wake_m` covers, `y` m off its axis."""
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
def sampled(shape: WakeShape, x: float, y: float) -> float:
    """Interpolate between the samples."""
    row = min(x / (x + 20 * shape.rotor_m) * (SAMPLES + 1), SAMPLES - 1e-9)
    side = y / (shape.width_m + shape.growth * x)
    column = min(max((side + 1) / 2 * SAMPLES, 0.0), SAMPLES - 1e-9)
    r, c, table = int(row), int(column), shape.samples
    near = table[r, c] + (table[r, c + 1] - table[r, c]) * (column - c)
    far = table[r + 1, c] + (table[r + 1, c + 1] - table[r + 1, c]) * (column - c)
    return near + (far - near) * (row - r)


@register_jitable
def reach(shape: WakeShape) -> tuple[float, float]:
    """Return (a, b): the wake is felt less than a + b x off its axis."""
    if shape.kind == GAUSSIAN:
        return GAUSSIAN_REACH * shape.width_m, GAUSSIAN_REACH * shape.growth
    return shape.width_m + (shape.rotor_m if shape.kind == OVERLAP else 0.0), shape.growth


@kernel
def wake_terms(shape: WakeShape, along: Floats, across: Floats, n: int, out: Floats) -> None:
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
