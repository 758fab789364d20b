"""The rule that keeps turbines apart: a circle around each, or an ellipse."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from windopt.engine.runtime.jit import Floats, Ints, plain, strict


class Spacing(NamedTuple):
    """An ellipse is a circle of radius `least_m` on a map that is squeezed along its long axis.

    (east, north) points along that axis, and its length is the ellipse's eccentricity. So a
    circle has 0 for both.
    """

    least_m: float
    east: float = 0.0
    north: float = 0.0


@register_jitable
def squeezed_m2(spacing: Spacing, dx: float, dy: float) -> float:
    """Return the squared length of an offset on the squeezed map. NumPy arrays will do too."""
    along = dx * spacing.east + dy * spacing.north
    return dx * dx + dy * dy - along * along


@register_jitable
def elongation(spacing: Spacing) -> float:
    """Return how many times longer than wide the ellipse is."""
    return 1 / math.sqrt(1 - spacing.east**2 - spacing.north**2)


@register_jitable
def stretched(spacing: Spacing, dx: float, dy: float) -> tuple[float, float]:
    """Return the true offset for one on the squeezed map. NumPy arrays will do too."""
    ratio = elongation(spacing)
    more = (dx * spacing.east + dy * spacing.north) * ratio * ratio / (ratio + 1)
    return dx + more * spacing.east, dy + more * spacing.north


def stretching(spacing: Spacing) -> Floats:
    """Return the matrix that does the work of `stretched` for rows of offsets."""
    return plain([stretched(spacing, 1.0, 0.0), stretched(spacing, 0.0, 1.0)])


@strict
def too_close(dx: float, dy: float, spacing: Spacing) -> bool:
    """The spacing rule. Exactly the least distance is allowed.

    It repeats `squeezed_m2`, whose arithmetic the compiler may reorder for its other callers.
    """
    along = dx * spacing.east + dy * spacing.north
    return dx * dx + dy * dy - along * along < spacing.least_m * spacing.least_m


@strict
def clear(xs: Floats, ys: Floats, n: int, skip: int, x: float, y: float, spacing: Spacing) -> bool:
    """Return whether (x, y) keeps its distance from the first `n` turbines but `skip`."""
    conflicts = 0
    for j in range(n):
        conflicts += too_close(xs[j] - x, ys[j] - y, spacing) & (j != skip)
    return conflicts == 0


@strict
def _violation(
    xs: Floats, ys: Floats, starts: Ints, fixed: int, spacing: Spacing, out: Floats
) -> None:
    for layout in range(len(out)):
        x, y = xs[starts[layout] : starts[layout + 1]], ys[starts[layout] : starts[layout + 1]]
        for i in range(fixed, len(x)):
            if clear(x, y, i, -1, x[i], y[i], spacing):
                continue
            for j in range(i):
                dx, dy = x[j] - x[i], y[j] - y[i]
                if too_close(dx, dy, spacing):
                    short_m2 = spacing.least_m * spacing.least_m - squeezed_m2(spacing, dx, dy)
                    out[layout] += max(short_m2, 1e-100)  # positive, even if it rounds to 0


def spacing_violation(layouts: Sequence[Floats], fixed: Floats, spacing: Spacing) -> Floats:
    """Return how badly each layout breaks the spacing: 0 if not, and up to 1 for each pair."""
    total = np.zeros(len(layouts))
    _violation(*end_to_end(layouts, fixed), len(fixed), spacing, total)
    return total / (spacing.least_m * spacing.least_m)


def end_to_end(layouts: Sequence[Floats], fixed: Floats) -> tuple[Floats, Floats, Ints]:
    """Return x and y of all layouts, each after the fixed turbines, and where each one starts."""
    if len(fixed):
        layouts = [np.concatenate([fixed, xy]) for xy in layouts]
    starts = np.array([0, *accumulate(map(len, layouts))], np.int64)
    xy = plain(np.concatenate(layouts).T)
    return xy[0], xy[1], starts
