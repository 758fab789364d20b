"""What a compiled search pays for a layout.

The kernels know a few terms of a layout, and nothing of the figures that are made of them. A
figure states its `Price` for each term, and a search pays a weighted sum of those prices.
"""

from typing import NamedTuple

import numpy as np

from windopt.engine.geometry.hull import chain_area
from windopt.engine.geometry.raster import ALL_ALIKE, Places, value_at
from windopt.engine.noise.receptors import (
    Hearing,
    Receivers,
    add_source,
    hear_all,
    loudest_with,
    new_hearing,
)
from windopt.engine.runtime.jit import Floats, Ints, inlined, plain
from windopt.engine.search.cable_model import CableModel, links_at, tree_m, tree_scratch
from windopt.engine.search.farm import Farm


class Price(NamedTuple):
    """How much a figure rises when one term of the layout rises by one unit."""

    power_kw: float = 0.0  # pairs of turbines: the farm's mean power
    cable_m: float = 0.0  # links between turbines: their length
    hull_m2: float = 0.0  # the outline: the area of the convex hull
    network_cost: float = 0.0  # those links again: what they cost, if they are routed
    foundations: float = 0.0  # places: what it costs to stand there
    noise_db: float = 0.0  # receivers: the level at the loudest house
    excess_db: float = 0.0  # and at the one that is furthest above its limit


class Pricing(NamedTuple):
    """The cost of a layout is row 0, plus each further row where that is positive.

    Row 0 is what is minimised, and the others are penalties for passing limits. A row has
    its entry in `values` when a search begins, and changes with the terms at its `prices`.
    """

    prices: Floats  # [row, term]
    values: Floats  # [row]
    powered: bool  # whether any row has a price for power; if not, moves skip the wakes
    cabled: bool  # likewise for the links
    outlined: bool  # and for the hull
    cables: CableModel
    places: Places
    hearing: Hearing | None  # None if noise has no price, so that Numba compiles none of that
    tree: Floats  # from here on, scratch
    order: Ints
    chain: Ints


def new_pricing(
    farm: Farm,
    prices: Floats,
    cables: CableModel,
    places: Places,
    receivers: Receivers | None = None,
) -> Pricing:
    """Return the pricing of a farm, with all values at 0."""
    used = Price(*np.any(prices, axis=0))
    order = farm.fixed + np.argsort(farm.xs[farm.fixed : farm.n[0]]).astype(np.int64)
    heard = used.noise_db or used.excess_db
    return Pricing(
        prices=plain(prices),
        values=np.zeros(len(prices)),
        powered=bool(used.power_kw),
        cabled=bool(used.cable_m or used.network_cost),
        outlined=bool(used.hull_m2),
        cables=cables,
        places=places if used.foundations else ALL_ALIKE,
        hearing=new_hearing(receivers) if receivers and heard else None,
        tree=tree_scratch(cables, len(farm.xs)),
        order=order,
        chain=np.empty_like(order),
    )


@inlined
def listen(hearing: Hearing | None, farm: Farm) -> None:
    """Let the receivers hear all movable turbines afresh."""
    if hearing is not None:
        hear_all(hearing, farm.xs[farm.fixed : farm.n[0]], farm.ys[farm.fixed : farm.n[0]])


@inlined
def set_heard(hearing: Hearing | None, farm: Farm, i: int, sign: float) -> None:
    """Take turbine i out of their sums (sign −1), or put it back (1)."""
    if hearing is not None:
        add_source(hearing, farm.xs[i], farm.ys[i], sign)


@inlined
def _noise(hearing: Hearing | None, x: float, y: float) -> tuple[float, float]:
    if hearing is None:
        return 0.0, 0.0
    return loudest_with(hearing, x, y)


@inlined
def terms_at(farm: Farm, pricing: Pricing, i: int) -> Price:
    """Return the terms other than power, as far as a move of turbine i can change them.

    The receivers must not be hearing it.
    """
    cable_m = cost = hull_m2 = 0.0
    if pricing.cabled:
        xs, ys, model = (
            farm.xs[farm.fixed : farm.n[0]],
            farm.ys[farm.fixed : farm.n[0]],
            pricing.cables,
        )
        cable_m, cost = links_at(model, xs, ys, i - farm.fixed)
        length_m = tree_m(model, xs, ys, pricing.tree)
        cable_m += length_m * model.tree_rates[0]
        cost += length_m * model.tree_rates[1]
    if pricing.outlined:
        hull_m2 = chain_area(farm.xs, farm.ys, pricing.order, pricing.chain)
    x, y = farm.xs[i], farm.ys[i]
    noise_db, excess_db = _noise(pricing.hearing, x, y)
    return Price(0.0, cable_m, hull_m2, cost, value_at(pricing.places, x, y), noise_db, excess_db)


@inlined
def added(terms: Price, more: Price, sign: float, power_kw: float) -> Price:
    """Return some terms plus or minus `more`, and with `power_kw` added."""
    return Price(
        terms.power_kw + power_kw,
        terms.cable_m + sign * more.cable_m,
        terms.hull_m2 + sign * more.hull_m2,
        terms.network_cost + sign * more.network_cost,
        terms.foundations + sign * more.foundations,
        terms.noise_db + sign * more.noise_db,
        terms.excess_db + sign * more.excess_db,
    )


@inlined
def cost_after(pricing: Pricing, rises: Price) -> float:
    """Return the cost once the terms have risen by these amounts."""
    cost, prices = 0.0, pricing.prices
    for row in range(len(prices)):
        value = pricing.values[row]
        for term in range(len(rises)):
            value += prices[row, term] * rises[term]
        cost += value if row == 0 else max(value, 0.0)
    return cost
