"""Combining two cable networks, by taking each district from the one that wires it more cheaply.

A district is a set of turbines that neither network links to any other turbine.
"""

from windopt.engine.routing.tree import NO_LINK, Forest, Graph, cost_of, is_free, record, undo
from windopt.engine.runtime.jit import Ints, inlined, strict


@inlined
def _head(district: Ints, i: int) -> int:
    """Return the turbine that stands for the district of turbine i."""
    while district[i] != i:
        district[i] = district[district[i]]
        i = district[i]
    return i


@inlined
def _find_districts(one: Forest, other: Forest, district: Ints) -> None:
    n = len(district)
    for i in range(n):
        district[i] = i
    for i in range(n):
        for j in (one.parent[i], other.parent[i]):
            if 0 <= j < n:
                district[_head(district, i)] = _head(district, j)
    for i in range(n):
        district[i] = _head(district, i)


@inlined
def _take(graph: Graph, forest: Forest, donor: Forest, district: Ints, head: int) -> None:
    """Copy one district from the donor, unless it would cross a cable of another district."""
    forest.logged[0] = 0
    for i in range(len(district)):
        if district[i] == head:
            record(forest, i, donor.parent[i], donor.via[i], donor.load[i])
    for i in range(len(district)):
        k = forest.via[i]
        if district[i] == head and k != NO_LINK and not is_free(graph, forest, k):
            undo(forest)
            return


@strict
def graft(graph: Graph, one: Forest, other: Forest, district: Ints, saving: Ints) -> bool:
    """Improve the cheaper network with the other's better districts. Return whether it is `one`.

    `district` and `saving` are scratch, with an entry for each turbine.
    """
    _find_districts(one, other, district)
    total = 0
    for i in range(len(district)):
        saving[i] = 0
    for i in range(len(district)):
        difference = cost_of(graph, one, i) - cost_of(graph, other, i)
        saving[district[i]] += difference
        total += difference
    forest, donor, sign = (one, other, 1) if total <= 0 else (other, one, -1)
    for head in range(len(district)):
        if sign * saving[head] > 0:
            _take(graph, forest, donor, district, head)
    return total <= 0
