"""The minimum spanning tree, by Prim's algorithm in O(n²)."""

import math

import numpy as np

from windopt.engine.runtime.jit import Floats, kernel, plain


@kernel
def tree_length(xs: Floats, ys: Floats, n: int, links: Floats) -> float:
    """Return the length of the shortest tree through the first `n` points.

    `links` is (5, n) scratch. It ends up with a link in each column but the last: x and y of one
    end, x and y of the other, and the squared length.
    """
    x = links[0]
    y = links[1]
    to_x = links[2]
    to_y = links[3]
    squared = links[4]
    for j in range(n):
        x[j] = xs[j]
        y[j] = ys[j]
        squared[j] = 1e300
    total = 0.0
    for left in range(n - 1, 0, -1):  # points 0 to left − 1 are not yet in the tree
        new_x, new_y = x[left], y[left]
        for j in range(left):
            distance = (x[j] - new_x) ** 2 + (y[j] - new_y) ** 2
            closer = distance < squared[j]
            squared[j] = distance if closer else squared[j]
            to_x[j] = new_x if closer else to_x[j]
            to_y[j] = new_y if closer else to_y[j]
        nearest = 0
        least = 1e300
        for j in range(left):
            if squared[j] < least:
                nearest = j
                least = squared[j]
        total += math.sqrt(least)
        for row in range(5):
            links[row, nearest], links[row, left - 1] = links[row, left - 1], links[row, nearest]
    return total


def spanning_tree(xy: Floats) -> Floats:
    """Return the links of the shortest tree through some points, [link, end, xy]."""
    xs, ys = plain(xy.T)
    links = np.zeros((5, len(xy)))
    tree_length(xs, ys, len(xy), links)
    return links[:4, :-1].T.reshape(-1, 2, 2)
