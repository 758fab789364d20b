"""Which candidate links can't both be laid, because they share more than a common end."""

import numpy as np

from windopt.engine.routing.links import Links
from windopt.engine.routing.segments import Points, as_xy, meet, overlap
from windopt.engine.runtime.jit import Floats, Ints, strict, strict_part


@strict_part
def _legs_clash(points: Points, e: int, f: int, first: int, last: int) -> bool:
    """Test the legs that start at points e and f. The link of e runs from `first` to `last`."""
    a = points[e]
    b = points[e + 1]
    c = points[f]
    d = points[f + 1]
    if not meet(a, b, c, d):
        return False
    if e == first and a in (c, d):
        return overlap(b - a, d - a if a == c else c - a)
    if e + 1 == last and b in (c, d):
        return overlap(a - b, d - b if b == c else c - b)
    return True


@strict_part
def _clash(start: Ints, points: Points, k: int, m: int) -> bool:
    first = start[k]
    last = start[k + 1] - 1
    for e in range(first, last):
        for f in range(start[m], start[m + 1] - 1):
            if _legs_clash(points, e, f, first, last):
                return True
    return False


@strict
def _mark(start: Ints, points: Points, order: Ints, low: Floats, high: Floats, out: Ints) -> None:
    """Sweep from west to east, testing the links whose boxes overlap."""
    for a in range(len(order)):
        for b in range(a + 1, len(order)):
            if low[b, 0] > high[a, 0]:
                break
            k = order[a]
            m = order[b]
            boxes_overlap = (low[b, 1] <= high[a, 1]) & (low[a, 1] <= high[b, 1])
            if boxes_overlap and _clash(start, points, k, m):
                out[k, m >> 6] |= 1 << (m & 63)
                out[m, k >> 6] |= 1 << (k & 63)


def conflicts(links: Links) -> Ints:
    """Return for each link the set of those that conflict with it, as bits in 64-bit words."""
    count = len(links.ends)
    xy = as_xy(links.points)
    bits = np.zeros((count, count // 64 + 1), np.int64)
    low = np.minimum.reduceat(xy, links.start[:-1])
    high = np.maximum.reduceat(xy, links.start[:-1])
    order = np.argsort(low[:, 0], kind="stable")
    order = order[links.length_m[order] > 0]  # a link between coincident turbines blocks nothing
    _mark(links.start, links.points, order, low[order], high[order], bits)
    return bits
