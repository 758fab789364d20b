"""Exact evaluation of whole layouts on the pairwise path, across threads."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.directions import DirectionIndex, opposite
from windopt.engine.flow.local_power import LocalPower, strength
from windopt.engine.flow.pairs import Pairs, list_wakes, new_pairs
from windopt.engine.flow.power import Climate, Curves, expected_power
from windopt.engine.geometry.spacing import end_to_end
from windopt.engine.runtime.jit import Floats, Ints, kernel
from windopt.engine.runtime.threads import thread_map
from windopt.engine.wakes.shapes import WakeShape


class Flow(NamedTuple):
    """Everything that turns positions into power."""

    shape: WakeShape
    winds: DirectionIndex
    curves: Curves
    climate: Climate
    free_kw: Floats  # [d]: the expected power of a turbine in no wake


class Power(NamedTuple):
    """One layout's expected power in kW, split two ways."""

    by_turbine: Floats
    by_direction: Floats


@kernel
def sum_wakes(
    shape: WakeShape,
    winds: DirectionIndex,
    xs: Floats,
    ys: Floats,
    n: int,
    pairs: Pairs,
    local: LocalPower | None,
    sums: Floats,
) -> None:
    """Write each turbine's sum of wake terms, [i, d]. Each pair is visited once."""
    directions = sums.shape[1]
    for i in range(n):
        for d in range(directions):
            sums[i, d] = 0.0
        for e in range(list_wakes(shape, winds, xs, ys, i, -1, xs[i], ys[i], pairs)):
            j = pairs.other[e]
            way = pairs.direction[e]
            back = opposite(pairs.direction[e], directions)
            sums[j, way] += pairs.term[e] * strength(local, i, way)
            sums[i, back] += pairs.term[e] * strength(local, j, back)


@kernel
def _evaluate(
    flow: Flow,
    xs: Floats,
    ys: Floats,
    starts: Ints,
    fixed: int,
    pairs: Pairs,
    sums: Floats,
    by_turbine: Floats,
    by_direction: Floats,
) -> None:
    for layout in range(len(starts) - 1):
        first, last = starts[layout], starts[layout + 1]
        n = last - first
        sum_wakes(flow.shape, flow.winds, xs[first:last], ys[first:last], n, pairs, None, sums)
        for i in range(fixed, n):
            for d in range(sums.shape[1]):
                power = flow.free_kw[d]
                if sums[i, d] > 0 and power > 0:
                    power = expected_power(flow.curves, flow.climate, d, math.sqrt(sums[i, d]))
                by_turbine[first + i] += power
                by_direction[layout, d] += power


def _evaluate_batch(flow: Flow, layouts: Sequence[Floats], fixed: Floats) -> list[Power]:
    xs, ys, starts = end_to_end(layouts, fixed)
    most = len(fixed) + max(map(len, layouts))
    directions = len(flow.free_kw)
    pairs = new_pairs(most, directions)
    sums = np.empty((most, directions))
    by_turbine = np.zeros(len(xs))
    by_direction = np.zeros((len(layouts), directions))
    _evaluate(flow, xs, ys, starts, len(fixed), pairs, sums, by_turbine, by_direction)
    bounds = zip((starts[:-1] + len(fixed)).tolist(), starts[1:].tolist(), strict=True)
    return list(map(Power, [by_turbine[first:end] for first, end in bounds], by_direction))


def evaluate_pairwise(
    flow: Flow, layouts: Sequence[Floats], fixed: Floats, workers: int
) -> list[Power]:
    """Return each layout's power. The `fixed` turbines cast wakes, and their power is left out."""
    size = max(1, math.ceil(len(layouts) / (1 if workers == 1 else 2 * workers)))
    batches = [layouts[k : k + size] for k in range(0, len(layouts), size)]
    done = thread_map(lambda batch: _evaluate_batch(flow, batch, fixed), batches, workers)
    return [power for batch in done for power in batch]
