"""What a compiled search pays for a layout.

The kernels know a few terms of a layout, and nothing of the figures that are made of them. A
figure states its `Price` for each term, and a search pays a weighted sum of those prices.
"""

from typing import NamedTuple

import numpy as np

from windopt.engine.cables import tree_length
from windopt.engine.farm import Farm
from windopt.engine.hull import chain_area
from windopt.engine.jit import Floats, Ints, inlined, plain


class Price(NamedTuple):
    """How much a figure rises when one term of the layout rises by one unit."""

    power_kw: float = 0.0  # pairs of turbines: the farm's mean power
    cable_m: float = 0.0  # links between turbines: the shortest tree
    hull_m2: float = 0.0  # the outline: the area of the convex hull


class Pricing(NamedTuple):
    """The cost of a layout is row 0, plus each further row where that is positive.

    Row 0 is what is minimised, and the others are penalties for passing limits. A row has
    its entry in `values` when a search begins, and changes with the terms at its `prices`.
    """

    prices: Floats  # [row, term]
    values: Floats  # [row]
    cabled: bool  # whether any row has a price for cable
    outlined: bool  # and for the hull
    substations: int  # 0 or 1; it comes first in `xs` and `ys`
    xs: Floats  # from here on, scratch
    ys: Floats
    links: Floats
    order: Ints
    chain: Ints


def new_pricing(farm: Farm, prices: Floats, substation: Floats | None) -> Pricing:
    """Return the pricing of a farm, with all values at 0."""
    xs, ys = np.zeros((2, len(farm.xs) + 1))
    if substation is not None:
        xs[0], ys[0] = substation
    used = Price(*np.any(prices, axis=0))
    order = farm.fixed + np.argsort(farm.xs[farm.fixed : farm.n[0]]).astype(np.int64)
    return Pricing(
        prices=plain(prices),
        values=np.zeros(len(prices)),
        cabled=bool(used.cable_m),
        outlined=bool(used.hull_m2),
        substations=int(substation is not None),
        xs=xs,
        ys=ys,
        links=np.zeros((5, len(xs))),
        order=order,
        chain=np.empty_like(order),
    )


@inlined
def cable_and_hull(farm: Farm, pricing: Pricing) -> tuple[float, float]:
    """Return these two terms of the farm as it stands; 0 for one that has no price."""
    cable_m = hull_m2 = 0.0
    if pricing.cabled:
        shift = pricing.substations - farm.fixed
        for j in range(farm.fixed, farm.n[0]):
            pricing.xs[j + shift], pricing.ys[j + shift] = farm.xs[j], farm.ys[j]
        cable_m = tree_length(pricing.xs, pricing.ys, farm.n[0] + shift, pricing.links)
    if pricing.outlined:
        hull_m2 = chain_area(farm.xs, farm.ys, pricing.order, pricing.chain)
    return cable_m, hull_m2


@inlined
def cost_after(pricing: Pricing, power_kw: float, cable_m: float, hull_m2: float) -> float:
    """Return the cost once the terms have risen by these amounts."""
    cost, prices = 0.0, pricing.prices
    for row in range(len(prices)):
        value = prices[row, 0] * power_kw + prices[row, 1] * cable_m + prices[row, 2] * hull_m2
        value += pricing.values[row]
        cost += value if row == 0 else max(value, 0.0)
    return cost
