"""The table of the terms that a compiled search keeps up to date, and their quantities.

A metric states its sensitivities to these quantities by name. A search holds them as the rows of a
matrix, and only this module knows which column is which.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from windopt.engine.geometry.raster import ALL_ALIKE, Places
from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.search.terms import cables, hull, noise, place_costs, power
from windopt.engine.search.terms.protocol import TermModule
from windopt.errors import unknown
from windopt.model.economics.costs import LCOECost
from windopt.model.parts import ScenarioParts

Sensitivities = Mapping[str, float]  # how much a metric rises for each unit of some quantities


@dataclass(frozen=True)
class TermRow:
    """How a term is joined to a scenario.

    Attributes:
        module: Its module in `engine/search/terms`.
        inputs: What its `new_term` needs of a scenario. This is computed once for each problem.
        is_defined: Whether a scenario has the term.
        group: Terms of one group are compiled into a search together, if it uses any of them, and
            are switched on and off as it runs. Each combination of groups takes some seconds to
            compile, so few groups are best. A term that not all scenarios have needs its own.
    """

    module: TermModule
    inputs: Callable[[ScenarioParts], Any] = lambda scenario: None
    is_defined: Callable[[ScenarioParts], bool] = lambda scenario: True
    group: str = "geometry"


def _foundation_costs(scenario: ScenarioParts) -> Places:
    grid = scenario.site.depth
    cost = scenario.cost
    if grid is None or not isinstance(cost, LCOECost):
        return ALL_ALIKE
    return Places(plain(grid.x_m), plain(grid.y_m), plain(cost.foundations(grid.depth_m)))


TERMS = {
    "power": TermRow(power, group="power"),
    "cables": TermRow(cables, lambda scenario: cables.shortest_tree(scenario.substations)),
    "hull": TermRow(hull),
    "place_costs": TermRow(place_costs, _foundation_costs),
    "noise": TermRow(
        noise,
        lambda scenario: scenario.acoustics.receptors,
        is_defined=lambda scenario: scenario.noise is not None,
        group="noise",
    ),
}
QUANTITIES = tuple(name for row in TERMS.values() for name in row.module.QUANTITIES)


def terms_of(scenario: ScenarioParts) -> dict[str, TermRow]:
    """Return the rows of the terms that a scenario has."""
    return {name: row for name, row in TERMS.items() if row.is_defined(scenario)}


def column_of(quantity: str) -> int:
    """Return the column of a quantity in a matrix of sensitivities."""
    if quantity not in QUANTITIES:
        raise unknown("quantity", quantity, QUANTITIES)
    return QUANTITIES.index(quantity)


def as_matrix(*rows: Sensitivities) -> Floats:
    """Return sensitivities as a matrix, [row, quantity]. Those that are not named are 0."""
    matrix = np.zeros((len(rows), len(QUANTITIES)))
    for k, row in enumerate(rows):
        for quantity, sensitivity in row.items():
            matrix[k, column_of(quantity)] = sensitivity
    return matrix


def quantities_in(matrix: Floats) -> set[str]:
    """Return the quantities to which any row of a matrix is sensitive."""
    return {QUANTITIES[q] for q in np.flatnonzero(matrix.any(axis=0))}


def depends_on_routing(matrix: Floats, scenario: ScenarioParts) -> bool:
    """Return whether any row of a matrix is sensitive to routed cables."""
    return bool(scenario.cables) and not quantities_in(matrix).isdisjoint(cables.QUANTITIES)
