"""Exact evaluation when a wake depends on its source's own inflow: from upwind to downwind."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.directions import DirectionIndex
from windopt.engine.flow.fleet import Fleet, read_curves, shape_of, type_of
from windopt.engine.flow.wind_field import SPEED_UP, LocalWinds, bin_probabilities
from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel, plain
from windopt.engine.runtime.simd import LANES, if_less, lanes_less, load, lowest_lane, store
from windopt.engine.runtime.threads import thread_map
from windopt.engine.wakes import turbopark
from windopt.engine.wakes.shapes import (
    ABREAST_M,
    GAUSSIAN,
    OVERLAP,
    TURBOPARK,
    InflowRules,
    WakeShape,
    at_thrust,
    covered,
    gaussian,
    top_hat,
)

INFLOW, STRENGTH, WIDTH = range(3)  # the rows of a source's wake
BEYOND_M = 1e30  # fills the last lanes: downwind of everything
DECAY = INFLOW  # TurbOPark has no use for a source's inflow, and keeps this there instead


class Propagation(NamedTuple):
    """Everything that turns positions into power. Tables are [d, s], and fill whole lanes."""

    shape: WakeShape  # of the farm's own turbines, at Ct = 1
    rules: InflowRules
    fleet: Fleet
    winds: DirectionIndex
    speeds_ms: Floats
    probability: Floats
    turbulence: Floats
    speeds: int  # how many columns are in use


class Sources(NamedTuple):
    """Scratch: the turbines in one direction, upwind first, and their wakes at each speed."""

    order: Ints
    along: Floats
    across: Floats
    near: Ints  # the sources whose wakes may reach the turbine in hand
    wakes: Floats  # [i, row, s]; the inflow is the speed that deficits are a share of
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


@inlined
def _find_near(fleet: Fleet, sources: Sources, i: int) -> np.uint64:
    """List the sources whose wakes may reach the i-th turbine from upwind; return how many."""
    along, across, near, found = sources.along, sources.across, sources.near, np.uint64(0)
    here_x, here_y = along[i], across[i]
    for first in range(0, i, LANES):
        x, y = here_x - load(along, first), here_y - load(across, first)
        reach_m = if_less(ABREAST_M, x, fleet.reach_m + fleet.reach_growth * x)
        lanes = lanes_less(max(y, -y), reach_m)
        while lanes:
            near[found] = first + lowest_lane(lanes)
            found += np.uint64(1)
            lanes &= lanes - 1
    return found


@inlined
def add_wake(
    model: Propagation,
    d: int,
    source: int,
    target: int,
    speed_ups: tuple[float, float],
    wake: Floats,
    x: float,
    y: float,
    sums: Floats,
) -> None:
    """Add a wake's deficit in m/s, or its square, to `sums`.

    `source` and `target` are types, and `speed_ups` multiply the free speeds at each.
    """
    fleet, free = model.fleet, model.speeds_ms[d]
    shape, rotor_m = shape_of(fleet, model.shape, source), fleet.shapes[target, 3]
    inflow, strength, width = wake[INFLOW], wake[STRENGTH], wake[WIDTH]
    apart_m2 = y * y + (fleet.hub_m[target] - fleet.hub_m[source]) ** 2
    apart_m = abs(y) if source == target else math.sqrt(apart_m2)
    if shape.kind == TURBOPARK:
        terms, diameter_m = turbopark.series_terms(rotor_m, shape.rotor_m), 2 * shape.rotor_m
        mirror_m2 = y * y + (fleet.hub_m[target] + fleet.hub_m[source]) ** 2
        for s in range(0, len(sums), LANES):
            first, decay = load(width, s), load(wake[DECAY], s)
            sigma = turbopark.width(first, decay, load(model.turbulence[d], s), x / diameter_m)
            squared = turbopark.squared_deficit(
                load(strength, s),
                sigma * diameter_m,
                shape.rotor_m,
                rotor_m,
                apart_m2,
                mirror_m2,
                terms,
            )
            speed = speed_ups[1] * load(free, s)
            store(sums, s, load(sums, s) + speed * speed * squared)
        return
    share = 0.0
    if shape.kind == OVERLAP:
        share = top_hat(1.0, shape.width_m, shape.growth, x)
        if apart_m > shape.width_m + shape.growth * x - rotor_m:
            share *= covered(shape.width_m + shape.growth * x, rotor_m, apart_m)
    for s in range(0, len(sums), LANES):
        width_m = load(width, s) + shape.growth * x
        if shape.kind == OVERLAP:
            lost = load(inflow, s) * load(strength, s) * share
        elif shape.kind == GAUSSIAN:
            lost = load(inflow, s) * gaussian(load(strength, s), width_m, shape.rotor_m, apart_m)
        else:
            lost = load(inflow, s) * top_hat(load(strength, s), load(width, s), shape.growth, x)
            if model.rules.inherits:
                lost = lost + speed_ups[0] * load(free, s) - load(inflow, s)
            lost = if_less(apart_m, width_m, lost)
        store(sums, s, load(sums, s) + (lost if shape.linear else lost * lost))


@inlined
def _run_turbine(
    model: Propagation,
    d: int,
    k: int,
    speed_up: float,
    probability: Floats,
    sums: Floats,
    wake: Floats,
) -> float:
    """Return the expected power of a turbine of type k under some wakes, and write its own."""
    fleet, rules = model.fleet, model.rules
    shape = shape_of(fleet, model.shape, k)
    for s in range(0, len(sums), LANES):
        free = speed_up * load(model.speeds_ms[d], s)
        speed = free - (load(sums, s) if shape.linear else math.sqrt(load(sums, s)))
        store(sums, s, max(speed, 0.0))
        store(wake[INFLOW], s, max(speed, 0.0) if rules.local else free)
    thrust = wake[STRENGTH]
    total = read_curves(fleet, k, sums[: len(probability)], probability, thrust)
    for s in range(0, len(sums), LANES):
        ct = load(thrust, s)
        if shape.kind == TURBOPARK:
            store(wake[WIDTH], s, turbopark.first_width(ct))
            store(wake[DECAY], s, turbopark.decay_length(ct))
        else:
            strength, width_m = at_thrust(shape, rules, ct)
            store(thrust, s, strength)
            store(wake[WIDTH], s, width_m)
    return total


@inlined
def _copy(wake: Floats, other: Floats) -> None:
    for row in range(len(wake)):
        for s in range(0, wake.shape[1], LANES):
            store(other[row], s, load(wake[row], s))


@inlined
def _speeds(model: Propagation, local: LocalWinds | None, d: int) -> int:
    """Return how many of the speeds blow in direction d."""
    if local is None:
        return model.speeds
    return local.speeds[d]


@inlined
def _speed_up(fleet: Fleet, local: LocalWinds | None, i: int, d: int) -> float:
    """Return turbine i's free speeds as a multiple of the model's."""
    if local is None:
        return fleet.speed_up[type_of(fleet, i)]
    return fleet.speed_up[type_of(fleet, i)] * local.at[i, SPEED_UP, d]


@kernel
def propagate(
    model: Propagation,
    local: LocalWinds | None,
    xs: Floats,
    ys: Floats,
    wanted: int,
    first: int,
    sources: Sources,
    power: Floats,
) -> None:
    """Write `power[i, d]` for the turbines from `wanted` on, and the directions from `first` on.

    On a wind map, `local` has each turbine's wind, and the model's speeds are the reference ones.
    """
    fleet, order, along, across = model.fleet, sources.order, sources.along, sources.across
    for d in range(first, first + power.shape[1]):
        if model.probability[d].sum() == 0:
            continue
        _line_up(xs, ys, model.winds.east[d], model.winds.north[d], sources)
        count, speeds = len(xs), _speeds(model, local, d)
        sums = sources.sums[: speeds + -speeds % LANES]
        while count > 0 and order[count - 1] < wanted:  # these are downwind of all that count
            count -= 1
        for i in range(count):
            target, found = type_of(fleet, order[i]), _find_near(fleet, sources, i)
            if local is None and i > 0 and found == 0 and target == type_of(fleet, order[0]):
                _copy(sources.wakes[0], sources.wakes[i])  # it is as free of wakes as the first
                power[order[i], d - first] = power[order[0], d - first]
                continue
            for s in range(0, len(sums), LANES):
                store(sums, s, 0.0)
            here = _speed_up(fleet, local, order[i], d)
            for j in sources.near[:found]:
                source, both = (
                    type_of(fleet, order[j]),
                    (_speed_up(fleet, local, order[j], d), here),
                )
                x, y = along[i] - along[j], across[i] - across[j]
                add_wake(model, d, source, target, both, sources.wakes[j], x, y, sums)
            probability, wake = model.probability[d], sources.wakes[i]
            if local is not None:
                bin_probabilities(local, order[i], d)
                probability = local.probability
            power_kw = _run_turbine(model, d, target, here, probability[:speeds], sums, wake)
            power[order[i], d - first] = power_kw


def new_sources(turbines: int, columns: int) -> Sources:
    """Return scratch for `propagate`."""
    along, across = np.full((2, turbines + LANES), BEYOND_M)
    order, near = np.arange(turbines, dtype=np.int64), np.empty(turbines, np.int64)
    return Sources(order, along, across, near, np.zeros((turbines, 3, columns)), np.empty(columns))


def propagated_power(
    model: Propagation, everyone: Floats, wanted: int, threads: int, local: LocalWinds | None = None
) -> Floats:
    """Return the power [i, d] of the turbines from `wanted` on. Threads share the directions."""
    (directions, columns), (xs, ys) = model.speeds_ms.shape, plain(everyone.T)
    edges = [directions * k // threads for k in range(threads + 1)]

    def part(k: int) -> Floats:
        power = np.zeros((len(xs), edges[k + 1] - edges[k]))
        own = None if local is None else local._replace(probability=local.probability.copy())
        propagate(model, own, xs, ys, wanted, edges[k], new_sources(len(xs), columns), power)
        return power[wanted:]

    return np.hstack(thread_map(part, range(threads), threads))
