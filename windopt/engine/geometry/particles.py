"""Turbines as moving bodies that never break the site's rules."""

import math

from windopt.engine.geometry.region import Region, inside, nearest_rim
from windopt.engine.geometry.spacing import clear, too_close
from windopt.engine.runtime.jit import Floats, inlined, kernel


@kernel
def shift_where_legal(region: Region, xs: Floats, ys: Floats, fixed: int, steps: Floats) -> None:
    """Move each turbine in turn by its step, unless that would break a rule."""
    for i in range(fixed, len(xs)):
        x, y = xs[i] + steps[i - fixed, 0], ys[i] + steps[i - fixed, 1]
        if inside(region, x, y) and clear(xs, ys, len(xs), i, x, y, region.spacing):
            xs[i], ys[i] = x, y


@kernel
def pushes(xs: Floats, ys: Floats, strength: Floats, reach_m: float, force: Floats) -> None:
    """Write the force on each body from all within reach, fading linearly with distance."""
    for i in range(len(xs)):
        east = north = 0.0
        for j in range(len(xs)):
            dx, dy = xs[i] - xs[j], ys[i] - ys[j]
            share = strength[j] * max(1 / math.sqrt(dx * dx + dy * dy + 1e-9) - 1 / reach_m, 0.0)
            east += share * dx
            north += share * dy
        force[i, 0] = east
        force[i, 1] = north


@inlined
def _bounce(velocity: Floats, i: int, dx: float, dy: float, change: float) -> None:
    velocity[i, 0] += change * dx
    velocity[i, 1] += change * dy


@kernel
def fly(
    region: Region,
    xs: Floats,
    ys: Floats,
    fixed: int,
    velocity: Floats,
    mass: Floats,
    restitution: float,
) -> None:
    """Move each body by its velocity. One that would hit something stays, and rebounds.

    It keeps the share `restitution` of its speed towards what it hits.
    """
    for i in range(fixed, len(xs)):
        x, y = xs[i] + velocity[i, 0], ys[i] + velocity[i, 1]
        if not inside(region, x, y):
            wall_x, wall_y = nearest_rim(region, x, y)
            dx, dy = x - wall_x, y - wall_y
            closing = (velocity[i, 0] * dx + velocity[i, 1] * dy) / (dx * dx + dy * dy + 1e-18)
            _bounce(velocity, i, dx, dy, -(1 + restitution) * max(closing, 0.0))
            x, y = wall_x, wall_y
        if clear(xs, ys, len(xs), i, x, y, region.spacing):
            xs[i], ys[i] = x, y
            continue
        for j in range(len(xs)):
            if j != i and too_close(xs[j] - x, ys[j] - y, region.spacing):
                dx, dy = xs[j] - xs[i], ys[j] - ys[i]
                vx, vy = velocity[i, 0] - velocity[j, 0], velocity[i, 1] - velocity[j, 1]
                closing = vx * dx + vy * dy
                impulse = (1 + restitution) * max(closing, 0.0) / (dx * dx + dy * dy)
                yields = mass[i] / (mass[i] + mass[j]) if j >= fixed else 0.0
                _bounce(velocity, i, dx, dy, -impulse * (1 - yields))
                _bounce(velocity, j, dx, dy, impulse * yields)
