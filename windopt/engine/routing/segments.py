"""Plane geometry for cables. A point is a complex number, x + iy.

Only sums, products, quotients and square roots are used, which round alike on all machines.
"""

import math

import numpy as np
from numpy.typing import NDArray

from windopt.engine.geometry.region import LEAF_EDGES, Region, inside, nearest_rim
from windopt.engine.runtime.jit import Floats, plain, strict, strict_part

Points = NDArray[np.complex128]
TOUCH_M = 1e-6  # nearer than this counts as touching; UTM coordinates round to about 1e-9 m


def as_points(xy: Floats) -> Points:
    """Return a copy of (n, 2) positions as points."""
    return plain(xy).reshape(-1, 2).view(np.complex128)[:, 0]


def as_xy(points: Points) -> Floats:
    """Return a view of points as (n, 2) positions."""
    return points.view(np.float64).reshape(-1, 2)


@strict_part
def cross(u: complex, v: complex) -> float:
    """Return the cross product, which is positive if v points to the left of u."""
    return u.real * v.imag - u.imag * v.real


@strict_part
def dot(u: complex, v: complex) -> float:
    """Return the dot product."""
    return u.real * v.real + u.imag * v.imag


@strict_part
def norm(u: complex) -> float:
    """Return the length of a vector."""
    return math.sqrt(dot(u, u))


@strict_part
def unit(u: complex) -> complex:
    """Return a vector of length 1 in the same direction, or 0 for 0."""
    return u * (1.0 / max(norm(u), TOUCH_M))


@strict_part
def angle(u: complex, v: complex) -> float:
    """Return a number from 0 to 4 that grows with the anticlockwise angle from u to v."""
    x, y = dot(u, v), cross(u, v)
    share = x / (abs(x) + abs(y) + 1e-300)
    return 1 - share if y >= 0 else 3 + share


@strict_part
def within(p: complex, a: complex, b: complex, distance: float) -> bool:
    """Return whether p is nearer than `distance` to the segment ab."""
    squared = dot(b - a, b - a)
    if cross(b - a, p - a) ** 2 > distance * distance * squared:
        return False
    gap = p - a - (b - a) * min(max(dot(p - a, b - a) / (squared + 1e-300), 0.0), 1.0)
    return dot(gap, gap) < distance * distance


@strict_part
def _to_one_side(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Return whether c and d are both clearly on the same side of the line ab."""
    u = b - a
    first = cross(u, c - a)
    second = cross(u, d - a)
    doubt = TOUCH_M * (abs(u.real) + abs(u.imag))
    return (min(first, second) > doubt) | (max(first, second) < -doubt)


@strict_part
def _apart(a: float, b: float, c: float, d: float) -> bool:
    """Return whether the intervals ab and cd have a gap between them."""
    return (min(a, b) > max(c, d)) | (min(c, d) > max(a, b))


@strict_part
def meet(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Return whether the segments ab and cd cross or touch."""
    if _to_one_side(a, b, c, d) or _to_one_side(c, d, a, b):
        return False
    return not (_apart(a.real, b.real, c.real, d.real) | _apart(a.imag, b.imag, c.imag, d.imag))


@strict_part
def overlap(u: complex, v: complex) -> bool:
    """Return whether two segments that leave one point, by u and by v, run along each other."""
    return dot(u, v) > 0 and cross(u, v) ** 2 <= TOUCH_M * TOUCH_M * max(dot(u, u), dot(v, v))


@strict_part
def _misses_box(boxes: Floats, k: int, a: complex, b: complex) -> bool:
    west = boxes[k, 0]
    south = boxes[k, 1]
    east = boxes[k, 2]
    north = boxes[k, 3]
    if west > east or _apart(west, east, a.real, b.real) | _apart(south, north, a.imag, b.imag):
        return True
    u = b - a
    middle = complex(west + east, south + north) * 0.5
    reach = abs(u.real) * (north - south) + abs(u.imag) * (east - west)
    return 2 * abs(cross(u, middle - a)) > reach + 1.0  # the 1 covers rounding


@strict_part
def in_sight(region: Region, a: complex, b: complex) -> bool:
    """Return whether the segment ab meets no edge of a polygonal region."""
    edges = region.edges
    leaves = len(region.boxes) // 2
    k = 1
    while k:
        if not _misses_box(region.boxes, k, a, b):
            if k < leaves:
                k *= 2
                continue
            first = (k - leaves) * LEAF_EDGES
            for e in range(first, min(first + LEAF_EDGES, len(edges))):
                c = complex(edges[e, 0], edges[e, 1])
                d = complex(edges[e, 2], edges[e, 3])
                if meet(a, b, c, d):
                    return False
        while k & 1:  # climb to the next box that has a sibling still due
            k >>= 1
        if k > 0:
            k += 1
    return True


@strict
def _move_onto(ground: Region, widened: Region, points: Points) -> None:
    for i in range(len(points)):
        if not inside(widened, points[i].real, points[i].imag):
            x, y = nearest_rim(ground, points[i].real, points[i].imag)
            # To the millimetre, as the last digits of the nearest point vary between machines.
            points[i] = complex(np.rint(x * 1000) / 1000, np.rint(y * 1000) / 1000)


def onto_ground(ground: Region, widened: Region, points: Points) -> Points:
    """Return the points, with those outside `widened` moved to the nearest point of the ground."""
    moved = points.copy()
    _move_onto(ground, widened, moved)
    return moved
