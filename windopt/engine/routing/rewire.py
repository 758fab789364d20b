"""The search for a cheap cable network: annealing, by cutting subtrees off and attaching them anew.

The notation is that of `tree.py`. Random numbers come from a generator with a fixed seed, so a
layout always gets the same network.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.routing.links import Links
from windopt.engine.routing.recombination import recombine
from windopt.engine.routing.tree import (
    LOOSE,
    NEVER,
    NO_LINK,
    PENALTY,
    STRANDED,
    Graph,
    Tree,
    attach,
    cost_to_carry,
    cut,
    is_free,
    undo,
)
from windopt.engine.runtime.jit import Floats, Ints, inlined, signed, strict, strict_part

# These were tuned on the IEA reference plants, where the cost is not very sensitive to them.
WALK = 6  # a move cuts the links of up to this many turbines, met on a random walk
WALK_CHOICES = 5  # each step of the walk follows one of so many shortest links,
UPHILL_PERCENT = 30  # or else goes to the parent, which lets a turbine out of a string
CLEARING_PERCENT = 50  # of moves also cut what crosses a feeder, or few new ones could be laid
BAN_PERCENT = 40  # of moves may not lay their first link again, which forces a change
HEAT = 1.5  # the most that a move may add at first, as a share of a typical link's cost
ROUNDS = 6  # several short searches, combined, beat one long one and vary less
SWEEPS = 28  # in each round. Effort is shared evenly between more rounds and longer ones
LEAST_SWEEPS = 15  # fewer may leave turbines stranded
POLISH = 0.3  # the sweeps that smooth the combined network, as a share of a round's
MAX_CUTS = 12  # in one move; more subtrees seldom find a better arrangement
PRICE_STEPS = 10_000  # the dearest cable's price, as a whole number
CM_PER_M = 100  # lengths are whole centimetres


class Scratch(NamedTuple):
    """The working memory of a move."""

    random: Ints  # one number: the generator's state
    roots: Ints  # the turbines whose links are cut
    members: Ints  # the turbines of one subtree
    reroot_cost: Ints  # for each member, the cost of making it the subtree's root


@inlined
def _draw(scratch: Scratch, count: int) -> int:
    """Return a random number below `count`, by Knuth's linear congruential generator."""
    state = np.uint64(scratch.random[0]) * np.uint64(6364136223846793005) + np.uint64(1)
    scratch.random[0] = np.int64(state)
    return int(np.int64(state >> np.uint64(33)) * count >> 31)


@inlined
def _chance(scratch: Scratch, percent: int) -> bool:
    return _draw(scratch, 100) < percent


@inlined
def _lowest_bit(bits: int) -> int:
    """Return the place of the lowest bit that is set, by halving."""
    place = 0
    for width in (32, 16, 8, 4, 2, 1):
        if (bits >> place) & ((1 << width) - 1) == 0:
            place += width
    return place


@inlined
def _add(scratch: Scratch, count: int, i: int) -> int:
    """Put a turbine at a random place among those to cut, and return their number."""
    for place in range(count):
        if scratch.roots[place] == i:
            return count
    place = _draw(scratch, count + 1)
    scratch.roots[count] = scratch.roots[place]
    scratch.roots[place] = i
    return count + 1


@inlined
def _choose_cuts(graph: Graph, tree: Tree, scratch: Scratch, i: int) -> int:
    """Choose turbine i and some near it, by a random walk. Return their number."""
    n = len(tree.parent)
    count = 0
    for _ in range(1 + _draw(scratch, WALK)):
        count = _add(scratch, count, i)
        choices = signed(graph.first[i + 1]) - signed(graph.first[i])
        if _chance(scratch, UPHILL_PERCENT) and 0 <= tree.parent[i] < n:
            i = tree.parent[i]
        elif choices:
            j = signed(graph.other[graph.first[i] + _draw(scratch, min(choices, WALK_CHOICES))])
            if j < n:
                i = j
    return count


@inlined
def _add_blockers(graph: Graph, tree: Tree, scratch: Scratch, count: int, k: int) -> int:
    """Choose the turbines whose links conflict with link k as well. Return the new number."""
    for word in range(len(tree.laid)):
        bits = graph.conflicts[k, word] & tree.laid[word]
        while bits and count < MAX_CUTS:
            m = 64 * word + _lowest_bit(bits)
            i = graph.ends[m, 0]
            j = graph.ends[m, 1]
            count = _add(scratch, count, i if tree.via[i] == m else j)
            bits ^= 1 << (m & 63)
    return count


@inlined
def _reattach(
    graph: Graph, tree: Tree, scratch: Scratch, root: int, limit: int, banned: int
) -> int:
    """Attach a loose subtree where it costs least. Return the cost, or NEVER if over `limit`."""
    size = tree.load[root]
    price = graph.price
    n = len(tree.parent)
    members = scratch.members
    reroot_cost = scratch.reroot_cost
    members[0] = root
    reroot_cost[0] = 0
    found = 1
    least = limit + 1
    best_i = best_j = LOOSE
    best_k = NO_LINK
    for m in range(size):
        i = members[m]
        unseen = tree.load[i] - 1  # turbines below i
        for e in range(graph.first[i], graph.first[i + 1]):
            j = graph.other[e]
            k = graph.link[e]
            if j < n and tree.via[j] == k:  # a child, whose link turns round if it is the root
                below = tree.load[j]
                members[found] = j
                reroot_cost[found] = reroot_cost[m] + graph.length[k] * (
                    price[size - below] - price[below]
                )
                found += 1
                unseen -= below
                continue
            cost = reroot_cost[m] + graph.length[k] * price[size]
            if cost >= least and unseen == 0:
                break  # the other links are longer still
            if cost < least and k != banned:
                cost += cost_to_carry(graph, tree, signed(j), size)
                if cost < least and is_free(graph, tree, k):
                    least = cost
                    best_i = i
                    best_j = signed(j)
                    best_k = signed(k)
    if best_k == NO_LINK:
        return NEVER
    attach(graph, tree, best_i, best_j, best_k, size)
    return least


@strict_part
def _move(graph: Graph, tree: Tree, scratch: Scratch, i: int, allowed: int) -> None:
    """Rewire around turbine i, unless the cost rises by more than `allowed`."""
    roots = scratch.roots
    change = 0
    tree.logged[0] = 0
    banned = tree.via[i] if _chance(scratch, BAN_PERCENT) else NO_LINK
    count = _choose_cuts(graph, tree, scratch, i)
    if graph.feeders[i] < graph.feeders[i + 1] and _chance(scratch, CLEARING_PERCENT):
        k = graph.feeders[i] + _draw(scratch, graph.feeders[i + 1] - graph.feeders[i])
        count = _add_blockers(graph, tree, scratch, count, k)
    for root in roots[:count]:
        change += cut(graph, tree, root)
    place = 0
    end = count
    while place < end:
        root = roots[place]
        cost = _reattach(graph, tree, scratch, root, allowed - change, banned)
        if cost != NEVER:
            change += cost
        elif place < count - 1:  # it may find a place once the others are attached
            roots[end] = root
            end += 1
        elif tree.load[root] == 1 and change + PENALTY <= allowed:
            tree.parent[root] = STRANDED
            change += PENALTY
        else:
            undo(tree)
            return
        place += 1


@strict
def _anneal(graph: Graph, tree: Tree, scratch: Scratch, sweeps: int, hottest: int) -> None:
    """A sweep makes one move around each turbine. The last one accepts no rise in cost."""
    for left in range(sweeps - 1, -1, -1):
        heat = hottest * left // sweeps
        for i in range(len(tree.parent)):
            # A product of two uniform numbers stands in for the usual logarithm: mostly small.
            allowed = heat * _draw(scratch, 256) * _draw(scratch, 256) >> 16
            _move(graph, tree, scratch, i, allowed)


def _graph(n: int, links: Links, length_m: Floats, conflicts: Ints, price: Floats) -> Graph:
    length = np.rint(CM_PER_M * length_m).astype(np.int64)
    node = links.ends.ravel()
    other = links.ends[:, ::-1].ravel()
    entries = np.lexsort((length.repeat(2), node))
    first = np.searchsorted(node[entries], np.arange(n + 1))
    lists = (values.astype(np.uint32) for values in (first, other[entries], entries // 2))
    steps = np.rint(price / price.max() * PRICE_STEPS).astype(np.int64)
    feeders = np.searchsorted(links.ends[links.ends[:, 1] >= n, 0], np.arange(n + 1))
    return Graph._make([*lists, feeders, links.ends, length, conflicts, steps])


def _unwired(graph: Graph, n: int) -> Tree:
    """Return a network in which all turbines are stranded."""
    # Cutting and attaching a subtree makes up to three changes for each turbine in a string.
    log = np.empty((max(3 * MAX_CUTS * len(graph.price), n), 4), np.int64)
    laid = np.zeros(graph.conflicts.shape[1], np.int64)
    logged = np.zeros(1, np.int64)
    return Tree(np.full(n, STRANDED), np.full(n, NO_LINK), np.full(n, 1), laid, log, logged)


def cheapest_tree(
    n: int, links: Links, length_m: Floats, conflicts: Ints, price: Floats, effort: float
) -> Ints:
    """Return three rows: each turbine's parent (or STRANDED), its link to it, and its load.

    `links` must start with the feeders, in the order of their turbines. `length_m` is what is paid
    for on each link, and `price` is that of a metre, by load.
    """
    graph = _graph(n, links, length_m, conflicts, price)
    best = _unwired(graph, n)
    if len(length_m):
        scratch = Scratch(*(np.ones(size, np.int64) for size in (1, 2 * MAX_CUTS, n, n)))
        hottest = int(HEAT * CM_PER_M * np.median(links.length_m) * graph.price[1])
        sweeps = max(math.ceil(SWEEPS * math.sqrt(effort)), LEAST_SWEEPS)
        for _ in range(math.ceil(ROUNDS * math.sqrt(effort))):
            trial = _unwired(graph, n)
            _anneal(graph, trial, scratch, sweeps, hottest)
            if not recombine(graph, best, trial, scratch.members, scratch.reroot_cost):
                best = trial
        _anneal(graph, best, scratch, math.ceil(POLISH * sweeps), 0)
    return np.array([best.parent, best.via, best.load])
