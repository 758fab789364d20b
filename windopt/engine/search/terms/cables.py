"""The length and the cost of the cables, as a search estimates them between two routings.

While turbines move far, each is taken to send its power straight to the nearest substation, and
the shortest tree stands for the rest. Once they settle, the routed links are held fixed.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.spanning_tree import tree_length
from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel, plain
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.search.farm import Farm
from windopt.engine.search.terms.protocol import Turbines
from windopt.engine.search.tuning import TREE_PAIR_S

QUANTITIES = ("cable_length", "network_cost")
ALL = -1  # in place of a turbine's number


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
    x, y = xs[k], ys[k]
    ends = model.substations
    if len(model.targets) == 0:
        least = 1e300
        for s in range(len(ends)):
            least = min(least, (ends[s, 0] - x) ** 2 + (ends[s, 1] - y) ** 2)
        return math.sqrt(least)
    to = model.targets[k]
    to_x, to_y = (xs[to], ys[to]) if to >= 0 else (ends[-1 - to, 0], ends[-1 - to, 1])
    return math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)


@inlined
def _tree_m(model: CableModel, xs: Floats, ys: Floats, scratch: Floats) -> float:
    """Return the shortest tree through turbines and substations, or 0 if it has no rate."""
    if model.tree_rates[0] == 0 and model.tree_rates[1] == 0:
        return 0.0
    all_x, all_y = scratch[5], scratch[6]
    first = len(model.substations)
    for s in range(first):
        all_x[s], all_y[s] = model.substations[s, 0], model.substations[s, 1]
    for k in range(len(xs)):
        all_x[first + k], all_y[first + k] = xs[k], ys[k]
    return tree_length(all_x, all_y, first + len(xs), scratch)


def _tree_scratch(model: CableModel, turbines: int) -> Floats:
    return np.zeros((7, turbines + len(model.substations)))


@kernel
def _tree_and_links(
    model: CableModel, xs: Floats, ys: Floats, i: int, scratch: Floats
) -> tuple[float, float]:
    """Return the metres and the cost of the tree, and of the links at turbine i or at ALL."""
    tree_m = _tree_m(model, xs, ys, scratch)
    metres = tree_m * model.tree_rates[0]
    cost = tree_m * model.tree_rates[1]
    rates = model.link_rates
    if len(rates) == 0:
        return metres, cost
    is_routed = len(model.targets) > 0
    first, last = (0, len(xs)) if is_routed or i == ALL else (i, i + 1)
    for j in range(first, last):
        if i == ALL or j == i or model.targets[j] == i:
            link_m = _link_m(model, xs, ys, j)
            row = j if is_routed else 0
            metres += link_m * rates[row, 0]
            cost += link_m * rates[row, 1]
    return metres, cost


def cable_totals(model: CableModel, xy: Floats) -> Floats:
    """Return the metres and the cost of a layout's cables by a model."""
    xs, ys = plain(xy.T)
    return plain(_tree_and_links(model, xs, ys, ALL, _tree_scratch(model, len(xy))))


@compiled_methods
class CableTerm(NamedTuple):
    """The tree is found anew for each place, and of the links only those that the move changes."""

    model: CableModel
    scratch: Floats

    def start(self, turbines: Turbines) -> None:
        """There are no running sums."""

    def remove(self, turbines: Turbines, i: int) -> tuple[float, float]:
        """Return the metres and the cost before the move."""
        return self.offer(turbines, i)

    def offer(self, turbines: Turbines, i: int) -> tuple[float, float]:
        """Return the metres and the cost of the tree, and of the links that meet at turbine i."""
        return _tree_and_links(self.model, turbines.xs, turbines.ys, i, self.scratch)

    def insert(self, turbines: Turbines, i: int) -> None:
        """There are no running sums."""

    def extra_seconds(self, count: int) -> float:
        """Return the time to find the tree. The links take next to none."""
        return TREE_PAIR_S * count**2 if self.model.tree_rates.any() else 0.0


def new_term(model: CableModel, farm: Farm) -> CableTerm:
    """Return the term for a farm."""
    return CableTerm(model, _tree_scratch(model, len(farm.xs)))
