"""A cable network while it is being changed: cut a piece off, hang it elsewhere, or undo that.

Nodes below n are turbines, and the rest are substations. Here k is a link, and e is an entry in a
turbine's list of links. Lengths and prices are whole numbers, so that all machines agree.
"""

from typing import NamedTuple

from windopt.engine.runtime.jit import Indices, Ints, inlined

LOOSE = -1  # the parent of the top of a piece that has been cut off
STRANDED = -2  # the parent of a turbine that has no cable; nothing may hang on it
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


class Forest(NamedTuple):
    """The state of a network, with a log of its latest changes."""

    parent: Ints
    via: Ints  # the link to the parent
    load: Ints
    laid: Ints  # [word]: a bit for each link in use
    log: Ints  # [change, (turbine, and its parent, via and load before)]
    logged: Ints  # one number: the changes in the log


@inlined
def _write(forest: Forest, i: int, parent: int, via: int, load: int) -> None:
    if via != forest.via[i]:
        for k in (via, forest.via[i]):
            if k != NO_LINK:
                forest.laid[k >> 6] ^= 1 << (k & 63)
    forest.parent[i], forest.via[i], forest.load[i] = parent, via, load


@inlined
def record(forest: Forest, i: int, parent: int, via: int, load: int) -> None:
    """Set a turbine's entries, and log the old ones."""
    log, row = forest.log, forest.logged[0]
    log[row, 0], log[row, 1] = i, forest.parent[i]
    log[row, 2], log[row, 3] = forest.via[i], forest.load[i]
    forest.logged[0] = row + 1
    _write(forest, i, parent, via, load)


@inlined
def undo(forest: Forest) -> None:
    """Take back the changes in the log."""
    log = forest.log
    for row in range(forest.logged[0] - 1, -1, -1):
        _write(forest, log[row, 0], log[row, 1], log[row, 2], log[row, 3])


@inlined
def _carry(graph: Graph, forest: Forest, i: int, more: int) -> int:
    """Add to the loads from node i to its substation, and return the change in cost."""
    change = 0
    while 0 <= i < len(forest.parent):
        k, load = forest.via[i], forest.load[i]
        if k != NO_LINK:
            change += graph.length[k] * (graph.price[load + more] - graph.price[load])
        record(forest, i, forest.parent[i], k, load + more)
        i = forest.parent[i]
    return change


@inlined
def cost_to_carry(graph: Graph, forest: Forest, i: int, more: int) -> int:
    """Return the cost of more load from node i to its substation, or NEVER if it can't be done."""
    change = 0
    while i < len(forest.parent):
        k, load = forest.via[i], forest.load[i]
        if k == NO_LINK or load + more >= len(graph.price):
            return NEVER
        change += graph.length[k] * (graph.price[load + more] - graph.price[load])
        i = forest.parent[i]
    return change


@inlined
def is_free(graph: Graph, forest: Forest, k: int) -> bool:
    """Return whether link k conflicts with none that is laid."""
    clashes = 0
    for word in range(len(forest.laid)):
        clashes |= graph.conflicts[k, word] & forest.laid[word]
    return clashes == 0


@inlined
def cut(graph: Graph, forest: Forest, i: int) -> int:
    """Make turbine i the top of a loose piece, and return the change in cost."""
    parent, k, load = forest.parent[i], forest.via[i], forest.load[i]
    record(forest, i, LOOSE, NO_LINK, load)
    if parent == STRANDED:
        return -PENALTY
    return _carry(graph, forest, parent, -load) - graph.length[k] * graph.price[load]


@inlined
def hang(graph: Graph, forest: Forest, i: int, parent: int, k: int, size: int) -> None:
    """Hang a loose piece of `size` turbines by its turbine i, reversing the links above i."""
    _carry(graph, forest, parent, size)
    load = size
    while i != LOOSE:
        above, link_above, load_above = forest.parent[i], forest.via[i], size - forest.load[i]
        record(forest, i, parent, k, load)
        i, parent, k, load = above, i, link_above, load_above


@inlined
def cost_of(graph: Graph, forest: Forest, i: int) -> int:
    """Return the cost of turbine i's own cable."""
    k = forest.via[i]
    return PENALTY if k == NO_LINK else graph.length[k] * graph.price[forest.load[i]]
