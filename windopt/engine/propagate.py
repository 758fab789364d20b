"""Exact evaluation when a wake depends on its source's own inflow: from upwind to downwind."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windopt.engine.full import Flow, Power
from windopt.engine.jit import Floats, Ints, inlined, kernel, plain
from windopt.engine.power import locate
from windopt.engine.shapes import (
    ABREAST_M,
    InflowRules,
    add_wake,
    at_thrust,
    reach,
)
from windopt.engine.threads import thread_map


class Sources(NamedTuple):
    """Scratch: the turbines in one direction, upwind first, and their wakes at each speed."""

    order: Ints
    along: Floats
    across: Floats
    near: Ints  # the sources whose wakes may reach the turbine in hand
    inflow: Floats  # [i, s]: the speed that deficits are a share of
    strength: Floats  # [i, s]
    width: Floats  # [i, s]
    sums: Floats  # [s]


@inlined
def _line_up(xs: Floats, ys: Floats, east: float, north: float, sources: Sources) -> None:
    """Sort by insertion, which is quick as the last direction's order is nearly right."""
    order, along, across = sources.order, sources.along, sources.across
    for k in range(len(xs)):
        i, place = order[k], k
        x = (xs[i] - xs[0]) * east + (ys[i] - ys[0]) * north
        while place > 0 and (x, i) < (along[place - 1], order[place - 1]):
            order[place], along[place] = order[place - 1], along[place - 1]
            place -= 1
        order[place], along[place] = i, x
    for k in range(len(xs)):
        across[k] = (ys[order[k]] - ys[0]) * east - (xs[order[k]] - xs[0]) * north


@kernel
def propagate(
    flow: Flow,
    rules: InflowRules,
    xs: Floats,
    ys: Floats,
    first: int,
    sources: Sources,
    power: Floats,
) -> None:
    """Write `power[i, d]` for the directions from `first` on. `flow.shape` is that at Ct = 1."""
    shape, climate, sums = flow.shape, flow.climate, sources.sums
    along, across, near = sources.along, sources.across, sources.near
    inflow, strength, width = sources.inflow, sources.strength, sources.width
    a, b = reach(shape)
    for d in range(first, first + power.shape[1]):
        if flow.free_kw[d] == 0:
            continue
        free = climate.speeds_ms[d]
        _line_up(xs, ys, flow.winds.east[d], flow.winds.north[d], sources)
        for i in range(len(xs)):
            found = 0
            for j in range(i):
                near[found] = j
                x = along[i] - along[j]
                found += (x > ABREAST_M) & (abs(across[i] - across[j]) < a + b * x)
            for s in range(len(sums)):
                sums[s] = 0.0
            for j in near[:found]:
                x, y = along[i] - along[j], across[i] - across[j]
                add_wake(shape, rules, inflow[j], strength[j], width[j], x, y, free, sums)
            total = 0.0
            for s in range(len(sums)):
                speed = free[s] - (sums[s] if shape.linear else math.sqrt(sums[s]))
                power_kw, ct = locate(flow.curves, speed)
                total += climate.probability[d, s] * power_kw
                inflow[i, s] = max(speed, 0.0) if rules.local else free[s]
                strength[i, s] = ct
            power[sources.order[i], d - first] = total
            for s in range(len(sums)):
                strength[i, s], width[i, s] = at_thrust(shape, rules, strength[i, s])


def new_sources(turbines: int, speeds: int) -> Sources:
    """Return scratch for `propagate`."""
    along, across = np.empty((2, turbines))
    inflow, strength, width = np.empty((3, turbines, speeds))
    order, near = np.arange(turbines, dtype=np.int64), np.empty(turbines, np.int64)
    return Sources(order, along, across, near, inflow, strength, width, np.empty(speeds))


def evaluate_propagating(
    flow: Flow, rules: InflowRules, layouts: Sequence[Floats], fixed: Floats, workers: int
) -> list[Power]:
    """Return each layout's power. Threads share out the layouts, or a lone one's directions."""
    directions, speeds = flow.climate.speeds_ms.shape

    def part(xy: Floats, first: int, last: int) -> Floats:
        xs, ys = plain(np.concatenate([fixed, xy]).T)
        power = np.zeros((len(xs), last - first))
        propagate(flow, rules, xs, ys, first, new_sources(len(xs), speeds), power)
        return power[len(fixed) :]

    def whole(xy: Floats, threads: int = 1) -> Power:
        edges = [directions * k // threads for k in range(threads + 1)]
        parts = thread_map(lambda k: part(xy, edges[k], edges[k + 1]), range(threads), threads)
        power = np.hstack(parts)
        return Power(power.sum(axis=1), power.sum(axis=0))

    if len(layouts) == 1:
        return [whole(layouts[0], workers if len(layouts[0]) * directions > 5000 else 1)]
    return thread_map(whole, layouts, workers)
