"""What a search takes the cables to cost, between two routings.

While turbines move far, each is taken to send its power straight to the nearest substation, and
the shortest tree stands for the rest. Once they settle, the routed links are held fixed.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.spanning_tree import tree_length
from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel, plain


class CableModel(NamedTuple):
    """Links and a tree. Each has a rate (metres, cost) for every metre of its straight length."""

    substations: Floats  # [substation, xy]
    targets: Ints  # of each turbine's link, as in a `Network`; empty for the nearest substation
    link_rates: Floats  # [turbine, 2], or one row for all; empty for no links
    tree_rates: Floats  # [2]


def shortest_tree(substations: Floats) -> CableModel:
    """Return the model that is exact for a scenario without `cables`."""
    none = np.empty(0, np.int64)
    return CableModel(plain(substations), none, np.empty((0, 2)), plain([1, 0]))


@inlined
def _link_m(model: CableModel, xs: Floats, ys: Floats, k: int) -> float:
    """Return the length of the link that leaves turbine k."""
    x, y, ends = xs[k], ys[k], model.substations
    if len(model.targets) == 0:
        least = 1e300
        for s in range(len(ends)):
            least = min(least, (ends[s, 0] - x) ** 2 + (ends[s, 1] - y) ** 2)
        return math.sqrt(least)
    to = model.targets[k]
    to_x, to_y = (xs[to], ys[to]) if to >= 0 else (ends[-1 - to, 0], ends[-1 - to, 1])
    return math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)


@inlined
def links_at(model: CableModel, xs: Floats, ys: Floats, k: int) -> tuple[float, float]:
    """Return the metres and the cost of the links that meet at turbine k."""
    rates = model.link_rates
    if len(model.targets) == 0:
        length_m = _link_m(model, xs, ys, k) if len(rates) else 0.0
        return (length_m * rates[0, 0], length_m * rates[0, 1]) if len(rates) else (0.0, 0.0)
    metres = cost = 0.0
    for j in range(len(model.targets)):
        if j == k or model.targets[j] == k:
            length_m = _link_m(model, xs, ys, j)
            metres, cost = metres + length_m * rates[j, 0], cost + length_m * rates[j, 1]
    return metres, cost


@inlined
def tree_m(model: CableModel, xs: Floats, ys: Floats, scratch: Floats) -> float:
    """Return the shortest tree through turbines and substations, or 0 if it has no rate."""
    if model.tree_rates[0] == 0 and model.tree_rates[1] == 0:
        return 0.0
    all_x, all_y, first = scratch[5], scratch[6], len(model.substations)
    for s in range(first):
        all_x[s], all_y[s] = model.substations[s, 0], model.substations[s, 1]
    for k in range(len(xs)):
        all_x[first + k], all_y[first + k] = xs[k], ys[k]
    return tree_length(all_x, all_y, first + len(xs), scratch)


def tree_scratch(model: CableModel, turbines: int) -> Floats:
    """Return the scratch that `tree_m` needs."""
    return np.zeros((7, turbines + len(model.substations)))


@kernel
def _totals(model: CableModel, xs: Floats, ys: Floats, scratch: Floats) -> tuple[float, float]:
    length_m, rates = tree_m(model, xs, ys, scratch), model.link_rates
    metres, cost = length_m * model.tree_rates[0], length_m * model.tree_rates[1]
    for k in range(len(xs) if len(rates) else 0):
        length_m, row = _link_m(model, xs, ys, k), k if len(model.targets) else 0
        metres, cost = metres + length_m * rates[row, 0], cost + length_m * rates[row, 1]
    return metres, cost


def cable_totals(model: CableModel, xy: Floats) -> Floats:
    """Return the metres and the cost of a layout's cables by a model."""
    xs, ys = plain(xy.T)
    return plain(_totals(model, xs, ys, tree_scratch(model, len(xy))))
