"""Recombines two cable networks, by taking each component from the one that wires it more cheaply.

A component is a set of turbines that neither network links to any other turbine.
"""

from windopt.engine.routing.tree import NO_LINK, Graph, Tree, cost_of, is_free, record, undo
from windopt.engine.runtime.jit import Ints, inlined, strict


@inlined
def _head(component: Ints, i: int) -> int:
    """Return the turbine that stands for the component of turbine i."""
    while component[i] != i:
        component[i] = component[component[i]]
        i = component[i]
    return i


@inlined
def _find_components(one: Tree, other: Tree, component: Ints) -> None:
    n = len(component)
    for i in range(n):
        component[i] = i
    for i in range(n):
        for j in (one.parent[i], other.parent[i]):
            if 0 <= j < n:
                component[_head(component, i)] = _head(component, j)
    for i in range(n):
        component[i] = _head(component, i)


@inlined
def _take(graph: Graph, tree: Tree, donor: Tree, component: Ints, head: int) -> None:
    """Copy one component from the donor, unless it would cross a cable of another component."""
    tree.logged[0] = 0
    for i in range(len(component)):
        if component[i] == head:
            record(tree, i, donor.parent[i], donor.via[i], donor.load[i])
    for i in range(len(component)):
        k = tree.via[i]
        if component[i] == head and k != NO_LINK and not is_free(graph, tree, k):
            undo(tree)
            return


@strict
def recombine(graph: Graph, one: Tree, other: Tree, component: Ints, saving: Ints) -> bool:
    """Improve the cheaper network with the other's better components. Return whether it is `one`.

    `component` and `saving` are scratch, with an entry for each turbine.
    """
    _find_components(one, other, component)
    total = 0
    for i in range(len(component)):
        saving[i] = 0
    for i in range(len(component)):
        difference = cost_of(graph, one, i) - cost_of(graph, other, i)
        saving[component[i]] += difference
        total += difference
    keeps_one = total <= 0
    tree = one if keeps_one else other
    donor = other if keeps_one else one
    sign = 1 if keeps_one else -1
    for head in range(len(component)):
        if sign * saving[head] > 0:
            _take(graph, tree, donor, component, head)
    return keeps_one
