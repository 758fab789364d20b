"""Exact evaluation when a wake depends on its source's own inflow: from upwind to downwind."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from windopt.engine.full import Flow, Power
from windopt.engine.jit import Floats, Ints, inlined, kernel, plain
from windopt.engine.power import locate
from windopt.engine.shapes import (
    ABREAST_M,
    GAUSSIAN,
    OVERLAP,
    Shape,
    covered,
    gaussian,
    reach,
    top_hat,
)
from windopt.engine.threads import thread_map

CT_LIMIT = 0.899  # the expansion grows without bound as Ct nears 1; PyWake caps it here too


class Rules(NamedTuple):
    """How a turbine's wake follows the speed that it meets."""

    local: bool = False  # the deficit is a share of that speed, not of the free wind
    expands: bool = False  # the width at the rotor is proportional to `expansion`
    inherits: bool = False  # the wake keeps its strength, and passes the turbine's own deficit on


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


@register_jitable
def expansion(ct: float) -> float:
    """Return √β: how much wider than its rotor a wake becomes, by momentum theory."""
    root = math.sqrt(1 - min(ct, CT_LIMIT))
    return math.sqrt((1 + root) / (2 * root))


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


@inlined
def _add_wake(
    shape: Shape, rules: Rules, sources: Sources, j: int, x: float, y: float, free: Floats
) -> None:
    """Add source j's deficit in m/s, or its square, at every speed."""
    inflow, strength, width, sums = (
        sources.inflow[j],
        sources.strength[j],
        sources.width[j],
        sources.sums,
    )
    growth, rotor, linear = shape.growth, shape.rotor_m, shape.linear
    if shape.kind == GAUSSIAN:
        for s in range(len(sums)):
            lost = inflow[s] * gaussian(strength[s], width[s] + growth * x, rotor, y)
            sums[s] += lost if linear else lost * lost
    elif shape.kind == OVERLAP:
        share = covered(rotor + growth * x, rotor, y) * top_hat(1.0, rotor, growth, x)
        for s in range(len(sums)):
            lost = inflow[s] * strength[s] * share
            sums[s] += lost if linear else lost * lost
    else:
        for s in range(len(sums)):
            lost = inflow[s] * top_hat(strength[s], width[s], growth, x)
            lost += free[s] - inflow[s] if rules.inherits else 0.0
            sums[s] += lost * lost if abs(y) < width[s] + growth * x else 0.0


@kernel
def propagate(
    flow: Flow, rules: Rules, xs: Floats, ys: Floats, first: int, sources: Sources, power: Floats
) -> None:
    """Write `power[i, d]` for the directions from `first` on. `flow.shape` is that at Ct = 1."""
    shape, climate, sums = flow.shape, flow.climate, sources.sums
    along, across, near = sources.along, sources.across, sources.near
    a, b = reach(shape)
    narrowest = shape.width_m / expansion(1.0)
    for d in range(first, first + power.shape[1]):
        if flow.free_kw[d] == 0:
            continue
        free = climate.speeds_ms[d]
        _line_up(xs, ys, flow.compass.east[d], flow.compass.north[d], sources)
        for i in range(len(xs)):
            found = 0
            for j in range(i):
                near[found] = j
                x = along[i] - along[j]
                found += (x > ABREAST_M) & (abs(across[i] - across[j]) < a + b * x)
            for s in range(len(sums)):
                sums[s] = 0.0
            for j in near[:found]:
                _add_wake(
                    shape, rules, sources, j, along[i] - along[j], across[i] - across[j], free
                )
            total = 0.0
            for s in range(len(sums)):
                speed = free[s] - (sums[s] if shape.linear else math.sqrt(sums[s]))
                power_kw, ct = locate(flow.curves, speed)
                total += climate.probability[d, s] * power_kw
                sources.inflow[i, s] = max(speed, 0.0) if rules.local else free[s]
                sources.strength[i, s] = ct
            power[sources.order[i], d - first] = total
            for s in range(len(sums)):
                ct = sources.strength[i, s]
                sources.width[i, s] = narrowest * expansion(ct) if rules.expands else shape.width_m
                if shape.kind != GAUSSIAN:
                    depth = 1 - math.sqrt(1 - min(ct, 1.0))
                    sources.strength[i, s] = shape.strength if rules.inherits else depth


def new_sources(turbines: int, speeds: int) -> Sources:
    """Return scratch for `propagate`."""
    along, across = np.empty((2, turbines))
    inflow, strength, width = np.empty((3, turbines, speeds))
    order, near = np.arange(turbines, dtype=np.int64), np.empty(turbines, np.int64)
    return Sources(order, along, across, near, inflow, strength, width, np.empty(speeds))


def evaluate_propagating(
    flow: Flow, rules: Rules, layouts: Sequence[Floats], fixed: Floats, workers: int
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
