"""The area of a convex hull, by Andrew's monotone chain."""

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel, plain


@inlined
def _turn(xs: Floats, ys: Floats, a: int, b: int, c: int) -> float:
    """Return twice the area of the triangle a, b, c; it is positive if they turn left."""
    return (xs[b] - xs[a]) * (ys[c] - ys[a]) - (ys[b] - ys[a]) * (xs[c] - xs[a])


@kernel
def chain_area(xs: Floats, ys: Floats, order: Ints, chain: Ints) -> float:
    """Return the area of the hull of the points in `order`. `chain` is scratch.

    `order` is left sorted from west to east. Sorting by insertion takes O(n) when it is passed
    again after one point has moved.
    """
    n = len(order)
    for k in range(1, n):
        i = order[k]
        place = k
        while place > 0 and (xs[i], ys[i]) < (xs[order[place - 1]], ys[order[place - 1]]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = i
    twice = 0.0
    for side in range(2):  # along the south to the east, then back along the north
        size = 0
        for k in range(n):
            i = order[n - 1 - k if side else k]
            while size > 1 and _turn(xs, ys, chain[size - 2], chain[size - 1], i) <= 0:
                size -= 1
            chain[size] = i
            size += 1
        for k in range(1, size):
            twice += _turn(xs, ys, order[0], chain[k - 1], chain[k])
    return max(twice / 2, 0.0)


def hull_area(xy: Floats) -> float:
    """Return the area of the convex hull of some points; 0 if they lie in a line."""
    xs, ys = plain(xy.T)
    order = np.argsort(xs).astype(np.int64)
    return chain_area(xs, ys, order, np.empty_like(order))
