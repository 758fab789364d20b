"""A cable network while it is being changed: cut a subtree off, attach it, or undo that.

Nodes below n are turbines, and the rest are substations. Here k is a link, and e is an entry in a
turbine's list of links. Lengths and prices are whole numbers, so that all machines agree.
"""

from typing import NamedTuple

from windopt.engine.runtime.jit import Indices, Ints, inlined

LOOSE = -1  # the parent of the root of a subtree that has been cut off
STRANDED = -2  # the parent of a turbine that has no cable; nothing may be attached to it
NO_LINK = -1
PENALTY = 1 << 48  # for a stranded turbine: above any cable's cost, and far below an overflow
NEVER = 1 << 61  # the cost of what is not allowed


class Graph(NamedTuple):
    """The candidates. Turbine i has the entries `first[i]` to `first[i + 1]`, short to long."""

    first: Indices
    other: Indices  # [entry]: the node at the other end
    link: Indices  # [entry]
    feeders: Ints  # turbine i's links to substations are `feeders[i]` to `feeders[i + 1]`
    ends: Ints  # [link, 2]
    length: Ints  # [link]
    conflicts: Ints  # [link, word]: a bit for each link
    price: Ints  # [load], up to the greatest capacity


class Tree(NamedTuple):
    """The state of a network, with a log of its latest changes."""

    parent: Ints
    via: Ints  # the link to the parent
    load: Ints
    laid: Ints  # [word]: a bit for each link in use
    log: Ints  # [change, (turbine, and its parent, via and load before)]
    logged: Ints  # one number: the changes in the log


@inlined
def _write(tree: Tree, i: int, parent: int, via: int, load: int) -> None:
    if via != tree.via[i]:
        for k in (via, tree.via[i]):
            if k != NO_LINK:
                tree.laid[k >> 6] ^= 1 << (k & 63)
    tree.parent[i] = parent
    tree.via[i] = via
    tree.load[i] = load


@inlined
def record(tree: Tree, i: int, parent: int, via: int, load: int) -> None:
    """Set a turbine's entries, and log the old ones."""
    log = tree.log
    row = tree.logged[0]
    log[row, 0] = i
    log[row, 1] = tree.parent[i]
    log[row, 2] = tree.via[i]
    log[row, 3] = tree.load[i]
    tree.logged[0] = row + 1
    _write(tree, i, parent, via, load)


@inlined
def undo(tree: Tree) -> None:
    """Take back the changes in the log."""
    log = tree.log
    for row in range(tree.logged[0] - 1, -1, -1):
        _write(tree, log[row, 0], log[row, 1], log[row, 2], log[row, 3])


@inlined
def _carry(graph: Graph, tree: Tree, i: int, more: int) -> int:
    """Add to the loads from node i to its substation, and return the change in cost."""
    change = 0
    while 0 <= i < len(tree.parent):
        k = tree.via[i]
        load = tree.load[i]
        if k != NO_LINK:
            change += graph.length[k] * (graph.price[load + more] - graph.price[load])
        record(tree, i, tree.parent[i], k, load + more)
        i = tree.parent[i]
    return change


@inlined
def cost_to_carry(graph: Graph, tree: Tree, i: int, more: int) -> int:
    """Return the cost of more load from node i to its substation, or NEVER if it can't be done."""
    change = 0
    while i < len(tree.parent):
        k = tree.via[i]
        load = tree.load[i]
        if k == NO_LINK or load + more >= len(graph.price):
            return NEVER
        change += graph.length[k] * (graph.price[load + more] - graph.price[load])
        i = tree.parent[i]
    return change


@inlined
def is_free(graph: Graph, tree: Tree, k: int) -> bool:
    """Return whether link k conflicts with none that is laid."""
    clashes = 0
    for word in range(len(tree.laid)):
        clashes |= graph.conflicts[k, word] & tree.laid[word]
    return clashes == 0


@inlined
def cut(graph: Graph, tree: Tree, i: int) -> int:
    """Make turbine i the root of a loose subtree, and return the change in cost."""
    parent = tree.parent[i]
    k = tree.via[i]
    load = tree.load[i]
    record(tree, i, LOOSE, NO_LINK, load)
    if parent == STRANDED:
        return -PENALTY
    return _carry(graph, tree, parent, -load) - graph.length[k] * graph.price[load]


@inlined
def attach(graph: Graph, tree: Tree, i: int, parent: int, k: int, size: int) -> None:
    """Attach a loose subtree of `size` turbines by its turbine i, reversing the links above i."""
    _carry(graph, tree, parent, size)
    load = size
    while i != LOOSE:
        above = tree.parent[i]
        link_above = tree.via[i]
        load_above = size - tree.load[i]
        record(tree, i, parent, k, load)
        parent = i
        i = above
        k = link_above
        load = load_above


@inlined
def cost_of(graph: Graph, tree: Tree, i: int) -> int:
    """Return the cost of turbine i's own cable."""
    k = tree.via[i]
    return PENALTY if k == NO_LINK else graph.length[k] * graph.price[tree.load[i]]
