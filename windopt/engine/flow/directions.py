"""Wind directions, arranged so that those near a bearing are found without a search."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, Indices, Ints, inlined

BINS_PER_TURN = 2048


class DirectionIndex(NamedTuple):
    """Directions of travel in anticlockwise order, each with its opposite half the list away.

    If j is in i's wake in one direction, i is equally deep in j's in the opposite one, so both
    share one computation. An opposite that the wind rose lacks is added, and carries no wind.
    """

    east: Floats
    north: Floats
    before: Indices  # how many directions of two turns lie before each bin of angles in ±2π


def make_direction_index(directions_deg: Floats) -> tuple[DirectionIndex, Ints]:
    """Return the index for meteorological directions, and the place of each one in it."""
    travel = np.round(270 - directions_deg, 9) % 360
    axes, axis = np.unique(np.round(travel % 180, 9), return_inverse=True)
    angles = np.radians(axes)
    two_turns = (angles + np.pi * np.arange(-2, 2)[:, None]).ravel()
    bin_starts = np.linspace(-2 * np.pi, 2 * np.pi, 2 * BINS_PER_TURN + 1)
    index = DirectionIndex(
        east=np.concatenate([np.cos(angles), -np.cos(angles)]),
        north=np.concatenate([np.sin(angles), -np.sin(angles)]),
        before=np.searchsorted(two_turns, bin_starts).astype(np.uint32),
    )
    return index, axis + len(axes) * (travel >= 180)


@inlined
def angle_bin(angle: float) -> int:
    """Return the bin of `DirectionIndex.before` that holds an angle."""
    return int(min(max(angle / (2 * math.pi) + 1, 0.0), 2.0) * BINS_PER_TURN)


@inlined
def opposite(d: int, directions: int) -> int:
    """Return the direction opposite to `d`."""
    half = directions >> 1
    return d + half if d < half else d - half
