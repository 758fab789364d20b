"""The search for a cheap cable network: annealing, by cutting links and hanging the pieces anew.

The names are those of `forest`. Random numbers come from a generator of our own with a fixed seed.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.routing.links import Links
from windopt.engine.routing.recombination import graft
from windopt.engine.routing.tree import (
    LOOSE,
    NEVER,
    NO_LINK,
    PENALTY,
    STRANDED,
    Forest,
    Graph,
    cost_to_carry,
    cut,
    hang,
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
MAX_CUTS = 12  # in one move; more pieces seldom find a better arrangement
PRICE_STEPS = 10_000  # the dearest cable's price in whole numbers; lengths are in centimetres


class Scratch(NamedTuple):
    """The working memory of a move."""

    random: Ints  # one number: the generator's state
    tops: Ints  # the turbines whose links are cut
    members: Ints  # the turbines of one piece
    turning: Ints  # for each member, the cost of making it the piece's top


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
        place += width * ((bits >> place) & ((1 << width) - 1) == 0)
    return place


@inlined
def _add(scratch: Scratch, count: int, i: int) -> int:
    """Put a turbine at a random place among those to cut, and return their number."""
    for place in range(count):
        if scratch.tops[place] == i:
            return count
    place = _draw(scratch, count + 1)
    scratch.tops[count] = scratch.tops[place]
    scratch.tops[place] = i
    return count + 1


@inlined
def _choose_cuts(graph: Graph, forest: Forest, scratch: Scratch, i: int) -> int:
    """Choose turbine i and some near it, by a random walk. Return their number."""
    n, count = len(forest.parent), 0
    for _ in range(1 + _draw(scratch, WALK)):
        count = _add(scratch, count, i)
        choices = signed(graph.first[i + 1]) - signed(graph.first[i])
        if _chance(scratch, UPHILL_PERCENT) and 0 <= forest.parent[i] < n:
            i = forest.parent[i]
        elif choices:
            j = signed(graph.other[graph.first[i] + _draw(scratch, min(choices, WALK_CHOICES))])
            i = j if j < n else i
    return count


@inlined
def _add_blockers(graph: Graph, forest: Forest, scratch: Scratch, count: int, k: int) -> int:
    """Choose the turbines whose links conflict with link k as well. Return the new number."""
    for word in range(len(forest.laid)):
        bits = graph.conflicts[k, word] & forest.laid[word]
        while bits and count < MAX_CUTS:
            m = 64 * word + _lowest_bit(bits)
            i, j = graph.ends[m, 0], graph.ends[m, 1]
            count = _add(scratch, count, i if forest.via[i] == m else j)
            bits ^= 1 << (m & 63)
    return count


@inlined
def _rehang(
    graph: Graph, forest: Forest, scratch: Scratch, top: int, limit: int, banned: int
) -> int:
    """Hang a loose piece where it costs least. Return the cost, or NEVER if it is over `limit`."""
    size, price, n = forest.load[top], graph.price, len(forest.parent)
    members, turning = scratch.members, scratch.turning
    members[0], turning[0], found = top, 0, 1
    least, best_i, best_j, best_k = limit + 1, LOOSE, LOOSE, NO_LINK
    for m in range(size):
        i = members[m]
        unseen = forest.load[i] - 1  # turbines below i
        for e in range(graph.first[i], graph.first[i + 1]):
            j, k = graph.other[e], graph.link[e]
            if j < n and forest.via[j] == k:  # a child, whose link turns round if it is the top
                below = forest.load[j]
                members[found] = j
                turning[found] = turning[m] + graph.length[k] * (price[size - below] - price[below])
                found, unseen = found + 1, unseen - below
                continue
            cost = turning[m] + graph.length[k] * price[size]
            if cost >= least and unseen == 0:
                break  # the other links are longer still
            if cost < least and k != banned:
                cost += cost_to_carry(graph, forest, signed(j), size)
                if cost < least and is_free(graph, forest, k):
                    least, best_i, best_j, best_k = cost, i, signed(j), signed(k)
    if best_k == NO_LINK:
        return NEVER
    hang(graph, forest, best_i, best_j, best_k, size)
    return least


@strict_part
def _move(graph: Graph, forest: Forest, scratch: Scratch, i: int, allowed: int) -> None:
    """Rewire around turbine i, unless the cost rises by more than `allowed`."""
    tops, change, forest.logged[0] = scratch.tops, 0, 0
    banned = forest.via[i] if _chance(scratch, BAN_PERCENT) else NO_LINK
    count = _choose_cuts(graph, forest, scratch, i)
    if graph.feeders[i] < graph.feeders[i + 1] and _chance(scratch, CLEARING_PERCENT):
        k = graph.feeders[i] + _draw(scratch, graph.feeders[i + 1] - graph.feeders[i])
        count = _add_blockers(graph, forest, scratch, count, k)
    for top in tops[:count]:
        change += cut(graph, forest, top)
    place, end = 0, count
    while place < end:
        top = tops[place]
        cost = _rehang(graph, forest, scratch, top, allowed - change, banned)
        if cost != NEVER:
            change += cost
        elif place < count - 1:  # it may find a place once the others hang
            tops[end] = top
            end += 1
        elif forest.load[top] == 1 and change + PENALTY <= allowed:
            forest.parent[top] = STRANDED
            change += PENALTY
        else:
            undo(forest)
            return
        place += 1


@strict
def _anneal(graph: Graph, forest: Forest, scratch: Scratch, sweeps: int, hottest: int) -> None:
    """A sweep makes one move around each turbine. The last one accepts no rise in cost."""
    for left in range(sweeps - 1, -1, -1):
        heat = hottest * left // sweeps
        for i in range(len(forest.parent)):
            # A product of two uniform numbers stands in for the usual logarithm: mostly small.
            allowed = heat * _draw(scratch, 256) * _draw(scratch, 256) >> 16
            _move(graph, forest, scratch, i, allowed)


def _graph(n: int, links: Links, length_m: Floats, conflicts: Ints, price: Floats) -> Graph:
    length = np.rint(100 * length_m).astype(np.int64)
    node, other = links.ends.ravel(), links.ends[:, ::-1].ravel()
    entries = np.lexsort((length.repeat(2), node))
    first = np.searchsorted(node[entries], np.arange(n + 1))
    lists = (values.astype(np.uint32) for values in (first, other[entries], entries // 2))
    steps = np.rint(price / price.max() * PRICE_STEPS).astype(np.int64)
    feeders = np.searchsorted(links.ends[links.ends[:, 1] >= n, 0], np.arange(n + 1))
    return Graph._make([*lists, feeders, links.ends, length, conflicts, steps])


def _unwired(graph: Graph, n: int) -> Forest:
    """Return a network in which all turbines are stranded."""
    # A piece is cut and hung with up to three changes for each turbine in a string.
    log = np.empty((max(3 * MAX_CUTS * len(graph.price), n), 4), np.int64)
    laid, logged = np.zeros(graph.conflicts.shape[1], np.int64), np.zeros(1, np.int64)
    return Forest(np.full(n, STRANDED), np.full(n, NO_LINK), np.full(n, 1), laid, log, logged)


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
        hottest = int(HEAT * 100 * np.median(links.length_m) * graph.price[1])
        sweeps = max(math.ceil(SWEEPS * math.sqrt(effort)), LEAST_SWEEPS)
        for _ in range(math.ceil(ROUNDS * math.sqrt(effort))):
            trial = _unwired(graph, n)
            _anneal(graph, trial, scratch, sweeps, hottest)
            best = best if graft(graph, best, trial, scratch.members, scratch.turning) else trial
        _anneal(graph, best, scratch, math.ceil(POLISH * sweeps), 0)
    return np.array([best.parent, best.via, best.load])
