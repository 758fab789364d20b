"""The pair terms of a grid of candidates, computed once and stored sparsely."""

from typing import NamedTuple

import numpy as np

from windopt.engine.flow.directions import DirectionIndex
from windopt.engine.flow.pairs import Pairs, list_wakes, new_pairs
from windopt.engine.runtime.jit import Floats, Indices, Ints, inlined, plain
from windopt.engine.wakes.shapes import WakeShape

MAX_KEYS = 1_000_000
MAX_TERMS = 10_000_000
_CHUNK = 2048


class GridTerms(NamedTuple):
    """The terms of cell c on cell c' are entries `start[key]` to `start[key + 1]`.

    The key is `source[c] + target[c']`. On a regular grid all pairs with the same offset share
    a key; otherwise each pair has its own.
    """

    source: Ints
    target: Ints
    start: Indices
    direction: Indices
    term: Floats


NO_TERMS = GridTerms(
    np.empty(0, np.int64),
    np.empty(0, np.int64),
    np.empty(0, np.uint32),
    np.empty(0, np.uint32),
    np.empty(0),
)


def _regular_steps(values: Floats) -> tuple[Ints, float] | None:
    """Return values as whole numbers of one step, and that step, if they are so spaced."""
    shifted = values - values.min()
    gaps = np.diff(np.unique(shifted.round(6)))
    if len(gaps) == 0:
        return np.zeros(len(values), np.int64), 1.0
    steps = np.rint(shifted / gaps.min()).astype(np.int64)
    step = shifted.max() / steps.max()
    return (steps, step) if np.abs(steps * step - shifted).max() < 1e-7 else None


def _keys(cells: Floats) -> tuple[Ints, Ints, Floats] | None:
    """Return `source`, `target` and each key's offset in metres, unless there are too many."""
    columns, rows = _regular_steps(cells[:, 0]), _regular_steps(cells[:, 1])
    if columns and rows:
        (column, dx) = columns
        (row, dy) = rows
        width, height = int(column.max()), int(row.max())
        if (2 * width + 1) * (2 * height + 1) <= MAX_KEYS:
            grid = np.mgrid[-width : width + 1, -height : height + 1].reshape(2, -1).T
            place = column * (2 * height + 1) + row
            return len(grid) // 2 - place, place, grid * [dx, dy]
    if len(cells) ** 2 > MAX_KEYS:
        return None
    index = np.arange(len(cells), dtype=np.int64)
    return index * len(cells), index, (cells[None] - cells[:, None]).reshape(-1, 2)


def grid_terms(shape: WakeShape, winds: DirectionIndex, cells: Floats) -> GridTerms:
    """Precompute a grid's terms. If they would not fit, return none: they are then recomputed."""
    keys = _keys(cells)
    if keys is None:
        return NO_TERMS
    source, target, offsets = keys
    pairs = new_pairs(_CHUNK, len(winds.east))
    counts = [np.zeros(1, np.int64)]
    directions = []
    terms = []
    stored = 0
    for first in range(0, len(offsets), _CHUNK):
        xs, ys = plain(offsets[first : first + _CHUNK].T)
        filled = list_wakes(shape, winds, xs, ys, len(xs), -1, 0.0, 0.0, pairs)
        felt = np.flatnonzero(pairs.term[:filled])
        counts.append(np.bincount(pairs.other[felt], minlength=len(xs)))
        directions.append(pairs.direction[felt])
        terms.append(pairs.term[felt])
        stored += len(felt)
        if stored > MAX_TERMS:
            return NO_TERMS
    start = np.concatenate(counts).cumsum().astype(np.uint32)
    return GridTerms(source, target, start, np.concatenate(directions), np.concatenate(terms))


@inlined
def list_stored(terms: GridTerms, cells: Ints, n: int, skip: int, c: int, pairs: Pairs) -> int:
    """Do the work of `list_wakes` for cell `c` from stored terms."""
    filled = 0
    for j in range(n):
        if j != skip:
            key = np.uint64(terms.source[c] + terms.target[np.uint64(cells[j])])
            for k in range(terms.start[key], terms.start[key + np.uint64(1)]):
                e = np.uint64(filled)
                pairs.other[e] = j
                pairs.direction[e] = terms.direction[k]
                pairs.term[e] = terms.term[k]
                filled += 1
    return filled
