"""Lists the wakes between one position and every turbine, in O(n)."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.directions import DirectionIndex, angle_bin
from windopt.engine.runtime.jit import Floats, Indices, inlined, kernel, signed
from windopt.engine.runtime.vecmath import rough_atan2
from windopt.engine.wakes.shapes import WakeShape, reach, wake_terms

SPARE = 4
SAME_SIZE = np.empty(0)


class Pairs(NamedTuple):
    """Entry e says: in `direction[e]`, the position adds `term[e]` to turbine `other[e]`'s sum.

    In the opposite direction that turbine adds the same term to the position's sum.
    """

    other: Indices
    direction: Indices
    term: Floats
    along: Floats  # metres downwind of the position
    across: Floats  # metres to the left of its wake's axis
    first_bin: Indices  # scratch, [j]
    last_bin: Indices
    scale: Floats  # [j], for the first few turbines: our diameter as a multiple of theirs


def new_pairs(turbines: int, directions: int, scale: Floats = SAME_SIZE) -> Pairs:
    """Return an empty list. Only the part that gets filled ever takes up memory."""
    size = turbines * directions + SPARE
    return Pairs(
        other=np.empty(size, np.uint32),
        direction=np.empty(size, np.uint32),
        term=np.empty(size),
        along=np.empty(size),
        across=np.empty(size),
        first_bin=np.empty(turbines, np.uint32),
        last_bin=np.empty(turbines, np.uint32),
        scale=scale,
    )


@inlined
def _window(shape: WakeShape, dx: float, dy: float) -> tuple[int, int]:
    """Return the bins between which the wind must travel for a wake to reach (dx, dy)."""
    a, b = reach(shape)
    distance = math.sqrt(dx * dx + dy * dy) + 1e-9
    sine = min(a / distance, 1.0)
    half = min(b + sine + (math.pi / 2 - 1) * sine**3, math.pi / 2)  # ≥ atan(b) + asin(sine)
    half = math.pi if distance < shape.upwind_m + 1 else half
    bearing = rough_atan2(dy, dx)
    return angle_bin(bearing - half - 1e-4), angle_bin(bearing + half + 1e-4) + 1


@kernel
def list_wakes(
    shape: WakeShape,
    winds: DirectionIndex,
    xs: Floats,
    ys: Floats,
    n: int,
    skip: int,
    x: float,
    y: float,
    pairs: Pairs,
) -> int:
    """List the wakes between (x, y) and the first `n` turbines but `skip`; return how many.

    A turbine of twice our size is taken to cast the wake that ours would at half the distance.
    """
    east, north, before = winds
    other, direction, term, along, across, first_bin, last_bin, scale = pairs
    for j in range(n):
        first, last = _window(shape, xs[j] - x, ys[j] - y)
        first_bin[j] = first
        last_bin[j] = min(last, len(before) - 1)
    for j in range(min(len(scale), n)):
        first, last = _window(shape, scale[j] * (xs[j] - x), scale[j] * (ys[j] - y))
        first_bin[j] = first
        last_bin[j] = min(last, len(before) - 1)
    if 0 <= skip < n:
        last_bin[skip] = first_bin[skip]
    directions = len(east)
    filled = 0
    for j in range(n):
        start = signed(before[first_bin[j]])
        count = min(signed(before[last_bin[j]]) - start, directions)
        # Always writing a few entries, due or not, spares an unpredictable branch.
        for k in range(SPARE, count):
            other[np.uint64(filled + k)] = j
            direction[np.uint64(filled + k)] = start + k
        for k in range(SPARE):
            other[np.uint64(filled + k)] = j
            direction[np.uint64(filled + k)] = start + k
        filled += count
    for e in range(filled):
        d = np.uint32(direction[e] - (directions if direction[e] >= directions else 0))
        dx, dy = xs[other[e]] - x, ys[other[e]] - y
        direction[e] = d
        along[e] = dx * east[d] + dy * north[d]
        across[e] = dy * east[d] - dx * north[d]
    for e in range(filled):
        if other[e] >= len(scale):
            break
        along[e], across[e] = scale[other[e]] * along[e], scale[other[e]] * across[e]
    wake_terms(shape, along, across, filled, term)
    return filled
