"""A wake at one thrust, as a few numbers. Searches and pairwise models work with such shapes.

A wake model that has none of the three formulas is sampled, so a new one needs nothing here.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from windopt.engine.runtime.jit import Floats, inlined, kernel
from windopt.engine.wakes.momentum import gaussian_depth
from windopt.engine.wakes.parts import ABREAST_M
from windopt.engine.wakes.rotor_average import HUB_REACH, bell, covered
from windopt.engine.wakes.top_hat import dilution

TOP_HAT, OVERLAP, GAUSSIAN, SAMPLED = range(4)
SAMPLES = 128  # steps of a sampled wake, both downwind and across
HALF_SAMPLED_RADII = 20  # half of those steps lie within this many rotor radii downwind
NO_SAMPLES = np.empty((0, 0))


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


def sample_points(width_m: float, growth: float, rotor_m: float) -> tuple[Floats, Floats]:
    """Return the x and y at which to sample a wake that has no formula here, densest near by."""
    share = np.arange(SAMPLES + 1)[:, None] / (SAMPLES + 1)
    x = HALF_SAMPLED_RADII * rotor_m * share / (1 - share) + 1e-3
    y = (width_m + growth * x) * np.linspace(-1, 1, SAMPLES + 1)
    return np.broadcast_to(x, y.shape), y


@inlined
def sampled(shape: WakeShape, x: float, y: float) -> float:
    """Interpolate between the samples."""
    row = min(x / (x + HALF_SAMPLED_RADII * shape.rotor_m) * (SAMPLES + 1), SAMPLES - 1e-9)
    side = y / (shape.width_m + shape.growth * x)
    column = min(max((side + 1) / 2 * SAMPLES, 0.0), SAMPLES - 1e-9)
    r, c = int(row), int(column)
    table = shape.samples
    near = table[r, c] + (table[r, c + 1] - table[r, c]) * (column - c)
    far = table[r + 1, c] + (table[r + 1, c + 1] - table[r + 1, c]) * (column - c)
    return near + (far - near) * (row - r)


@register_jitable
def reach(shape: WakeShape) -> tuple[float, float]:
    """Return (a, b): the wake is felt less than a + b x off its axis."""
    if shape.kind == GAUSSIAN:
        return HUB_REACH * shape.width_m, HUB_REACH * shape.growth
    return shape.width_m + (shape.rotor_m if shape.kind == OVERLAP else 0.0), shape.growth


@kernel
def wake_terms(shape: WakeShape, along: Floats, across: Floats, n: int, out: Floats) -> None:
    """Write what the wake adds to the sum at each of the first `n` points."""
    kind, strength, first_m, growth, rotor_m, upwind_m, linear, _ = shape
    if kind == TOP_HAT:
        for e in range(n):
            out[e] = strength * dilution(first_m, first_m + growth * abs(along[e]))
    elif kind == OVERLAP:
        for e in range(n):
            radius_m = first_m + growth * abs(along[e])
            share = covered(radius_m, rotor_m, abs(across[e]))
            out[e] = strength * dilution(first_m, radius_m) * share
    elif kind == GAUSSIAN:
        for e in range(n):
            sigma_m = first_m + growth * abs(along[e])
            out[e] = gaussian_depth(strength, rotor_m, sigma_m) * bell(sigma_m, across[e])
    elif kind == SAMPLED:
        for e in range(n):
            out[e] = sampled(shape, abs(along[e]), across[e])
    else:
        raise ValueError("The wake's shape is of an unknown kind.")
    a, b = reach(shape)
    for e in range(n):
        is_felt = (along[e] > ABREAST_M - upwind_m) & (abs(across[e]) < a + b * along[e])
        term = out[e] if linear else out[e] * out[e]
        out[e] = term if is_felt else 0.0
