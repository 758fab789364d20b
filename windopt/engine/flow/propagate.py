"""The solver: it works through a farm from upwind to downwind, under a wake made of any parts."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.directions import DirectionIndex
from windopt.engine.flow.fleet import Fleet, read_curves
from windopt.engine.flow.lineup import Lineup, find_near, line_up, new_lineup
from windopt.engine.flow.wind_field import SPEED_UP, LocalWinds, bin_probabilities
from windopt.engine.runtime.jit import Floats, Ints, inlined, kernel, plain
from windopt.engine.runtime.simd import LANES, Lanes, aligned_zeros, greatest, load, store
from windopt.engine.runtime.threads import thread_map
from windopt.engine.wakes.origins import REFERENCE, ROWS, TURBULENCE, load_origin, store_origin
from windopt.engine.wakes.parts import AddedTurbulence, Inflow, Pair, WakeParts

LEAST_MS = 1e-30  # what a turbine meets if its wakes take all the wind; formulas divide by it


class Propagation(NamedTuple):
    """Everything that turns positions into power. Tables are [d, s], and fill whole lanes.

    A deficit is a share of the free wind at its source, unless one of the two flags is set.
    """

    wake: WakeParts
    local_inflow: bool  # it is a share of the waked speed at its source
    scales_with_target: bool  # it is a share of the free wind at its target
    fleet: Fleet
    winds: DirectionIndex
    speeds_ms: Floats
    probability: Floats
    turbulence: Floats
    speeds: int  # how many columns are in use


class Flow(NamedTuple):
    """Scratch: the flow in one direction. Turbines are numbered as in `lineup`, upwind first."""

    lineup: Lineup
    types: Ints
    speed_ups: Floats  # each turbine's free speeds, as a multiple of the model's
    wakes: Floats  # [i, row, s]: the origins of their wakes
    same_as: Ints  # the turbine that holds i's wake: i itself, or an earlier one that is alike
    sums: Floats  # [s]: from here on, for the turbine in hand. The terms of the wakes upon it
    added: Floats  # the strongest turbulence that they add
    waked_ms: Floats
    ct: Floats


@inlined
def _add_turbulence(
    turbulence: AddedTurbulence | None,
    wake: Floats,
    s: int,
    width_m: Lanes,
    pair: Pair,
    added: Floats,
) -> None:
    if turbulence is not None:
        intensity = turbulence.intensity(load(wake[TURBULENCE], s), width_m, pair)
        store(added, s, max(load(added, s), intensity))


@inlined
def _local_turbulence(
    turbulence: AddedTurbulence | None, ambient: Lanes, added: Floats, s: int
) -> Lanes:
    if turbulence is None:
        return ambient
    return math.sqrt(ambient * ambient + load(added, s) * load(added, s))


@inlined
def _cast_turbulence(
    turbulence: AddedTurbulence | None, inflow: Inflow, wake: Floats, s: int
) -> None:
    if turbulence is not None:
        store(wake[TURBULENCE], s, turbulence.strength(inflow))


@inlined
def _pair(fleet: Fleet, source: int, target: int, x: float, y: float) -> Pair:
    """Return the geometry of two types of turbine, x downwind and y across from each other."""
    source_hub_m, target_hub_m = fleet.hub_m[source], fleet.hub_m[target]
    apart_m = abs(y)
    if source != target:
        apart_m = math.sqrt(y * y + (target_hub_m - source_hub_m) ** 2)
    mirror_m = math.sqrt(y * y + (target_hub_m + source_hub_m) ** 2)
    return Pair(source, fleet.rotor_m[source], fleet.rotor_m[target], x, apart_m, mirror_m)


@inlined
def feel_wakes(
    model: Propagation, d: int, flow: Flow, i: int, near: np.uint64, speeds: int
) -> None:
    """Write the speeds that turbine i meets, in the wakes of the `near` that were found for it."""
    parts = model.wake
    lineup = flow.lineup
    sums = flow.sums
    for s in range(0, speeds, LANES):
        store(sums, s, 0.0)
        store(flow.added, s, 0.0)
    for j in lineup.near[:near]:
        x, y = lineup.along[i] - lineup.along[j], lineup.across[i] - lineup.across[j]
        pair = _pair(model.fleet, flow.types[j], flow.types[i], x, y)
        wake = flow.wakes[flow.same_as[j]]
        scale = flow.speed_ups[i] if model.scales_with_target else 1.0
        for s in range(0, speeds, LANES):
            depth, width_m = parts.deficit.section(load_origin(wake, s), pair)
            share = parts.rotor_average.share(width_m, pair)
            lost_ms = scale * load(wake[REFERENCE], s) * depth * share
            store(sums, s, load(sums, s) + parts.superposition.term(lost_ms))
            _add_turbulence(parts.added_turbulence, wake, s, width_m, pair, flow.added)
    for s in range(0, speeds, LANES):
        free_ms = flow.speed_ups[i] * load(model.speeds_ms[d], s)
        waked_ms = free_ms - parts.superposition.combined_ms(load(sums, s))
        store(flow.waked_ms, s, max(waked_ms, LEAST_MS))


@inlined
def _cast_wake(model: Propagation, d: int, flow: Flow, i: int, speeds: int) -> None:
    """Write the origin of turbine i's wake, and the cone outside which no rotor feels it."""
    parts = model.wake
    fleet = model.fleet
    wake = flow.wakes[i]
    k = flow.types[i]
    width_m = growth = 0.0
    for s in range(0, speeds, LANES):
        usual_ms = load(model.speeds_ms[d], s)
        free_ms = flow.speed_ups[i] * usual_ms
        waked_ms = load(flow.waked_ms, s)
        ambient = load(model.turbulence[d], s)
        local = _local_turbulence(parts.added_turbulence, ambient, flow.added, s)
        inflow = Inflow(k, fleet.rotor_m[k], load(flow.ct, s), ambient, local, free_ms, waked_ms)

        origin = parts.deficit.origin(inflow)
        store_origin(wake, s, origin)
        _cast_turbulence(parts.added_turbulence, inflow, wake, s)
        if model.scales_with_target:
            store(wake[REFERENCE], s, usual_ms)
        else:
            store(wake[REFERENCE], s, waked_ms if model.local_inflow else free_ms)
        width_m = max(width_m, greatest(origin.width_m))
        growth = max(growth, greatest(origin.growth))
    flow.same_as[i] = i
    flow.lineup.reach_m[i] = parts.rotor_average.reach_m(width_m, fleet.largest_rotor_m)
    flow.lineup.reach_growth[i] = parts.rotor_average.reach_m(growth, 0.0)


@inlined
def _is_like_the_first(flow: Flow, i: int) -> bool:
    return flow.types[i] == flow.types[0] and flow.speed_ups[i] == flow.speed_ups[0]


@inlined
def _cast_as_the_first(flow: Flow, i: int) -> None:
    """Give turbine i the wake of the turbine that is furthest upwind."""
    flow.same_as[i] = 0
    flow.lineup.reach_m[i] = flow.lineup.reach_m[0]
    flow.lineup.reach_growth[i] = flow.lineup.reach_growth[0]


@kernel
def propagate(
    model: Propagation,
    local: LocalWinds | None,
    xs: Floats,
    ys: Floats,
    types: Ints,
    speed_ups: Floats,
    wanted: int,
    first: int,
    flow: Flow,
    power: Floats,
) -> None:
    """Write `power[i, d]` for the turbines from `wanted` on, and the directions from `first` on.

    `speed_ups` multiply the model's speeds for each turbine, as for a hub of another height. On a
    wind map, `local` has each turbine's wind, and the model's speeds are the reference ones.
    """
    order = flow.lineup.order
    for d in range(first, first + power.shape[1]):
        speeds = model.speeds
        if local is not None:
            speeds = local.speeds[d]
        elif model.probability[d].sum() == 0:
            speeds = 0
        if speeds == 0:
            continue
        line_up(flow.lineup, xs, ys, model.winds.east[d], model.winds.north[d])
        count = len(xs)
        while count > 0 and order[count - 1] < wanted:  # these are downwind of all that count
            count -= 1
        for i in range(count):
            turbine = order[i]
            k = flow.types[i] = types[turbine]
            flow.speed_ups[i] = speed_ups[turbine]
            near = find_near(flow.lineup, i)
            probability = model.probability[d]
            if local is not None:
                flow.speed_ups[i] *= local.at[turbine, SPEED_UP, d]
                bin_probabilities(local, turbine, d)
                probability = local.probability
            elif i > 0 and near == 0 and _is_like_the_first(flow, i):
                _cast_as_the_first(flow, i)
                power[turbine, d - first] = power[order[0], d - first]
                continue
            feel_wakes(model, d, flow, i, near, speeds)
            power_kw = read_curves(model.fleet, k, flow.waked_ms[:speeds], probability, flow.ct)
            power[turbine, d - first] = power_kw
            _cast_wake(model, d, flow, i, speeds)


def new_flow(turbines: int, columns: int) -> Flow:
    """Return scratch for `propagate`, with room for one probe behind the turbines."""
    size = turbines + 1
    sums, added, waked_ms, ct = aligned_zeros(4, columns)
    return Flow(
        lineup=new_lineup(turbines),
        types=np.zeros(size, np.int64),
        speed_ups=np.empty(size),
        wakes=aligned_zeros(turbines, ROWS, columns),
        same_as=np.empty(turbines, np.int64),
        sums=sums,
        added=added,
        waked_ms=waked_ms,
        ct=ct,
    )


def propagated_power(
    model: Propagation,
    xy: Floats,
    types: Ints,
    speed_ups: Floats,
    wanted: int,
    threads: int,
    local: LocalWinds | None = None,
) -> Floats:
    """Return the power [i, d] of the turbines from `wanted` on. Threads share the directions."""
    directions, columns = model.speeds_ms.shape
    xs, ys = plain(xy.T)
    edges = [directions * k // threads for k in range(threads + 1)]

    def part(k: int) -> Floats:
        power = np.zeros((len(xs), edges[k + 1] - edges[k]))
        own = (
            None
            if local is None
            else local._replace(probability=aligned_zeros(len(local.probability)))
        )
        flow = new_flow(len(xs), columns)
        propagate(model, own, xs, ys, types, speed_ups, wanted, edges[k], flow, power)
        return power[wanted:]

    return np.hstack(thread_map(part, range(threads), threads))
