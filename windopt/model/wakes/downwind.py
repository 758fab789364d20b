"""Solves a farm from upwind to downwind in NumPy, for wakes written in Python and for flow maps.

`engine.propagate` is its compiled counterpart, which cannot call Python.
"""

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.model.turbines.neighbours import Neighbours
from windopt.model.wakes.base import Wake
from windopt.model.wind.rose import WindRose

NO_PROBES = np.empty((0, 2))


def waked_speeds(
    wake: Wake,
    farm: Neighbours,
    directions_deg: Floats,
    free_ms: Floats,
    probes: Floats = NO_PROBES,
    speed_ups: Floats | float = 1.0,
) -> Floats:
    """Return the speed at each turbine and then at each probe, [point, direction, speed].

    `free_ms` is [direction, speed], at the hub of type 0. Probes stand at that height, and feel
    wakes but cast none. On a wind map, `speed_ups` multiply it for each [point, direction].
    """
    count, angle = len(farm.xy), np.radians(directions_deg)
    points, kinds = np.concatenate([farm.xy, probes]), np.pad(farm.of_each, (0, len(probes)))
    east, north, (x, y) = -np.sin(angle), -np.cos(angle), (points - points[0]).T[..., None]
    along, across = x * east + y * north, y * east - x * north  # [point, direction]
    order = np.indices(along.shape)[0]
    order[:count] = along[:count].argsort(axis=0, kind="stable")
    along, across = (np.take_along_axis(v, order, 0)[..., None] for v in (along, across))
    kinds = kinds[order][..., None]
    hub_m = np.array([turbine.hub_height_m for turbine in farm.types])[kinds]
    of_place = np.take_along_axis(np.broadcast_to(speed_ups, order.shape), order, 0)[..., None]
    speed_up = np.array(farm.speed_ups)[kinds] * of_place
    linear, sums = wake.adds_linearly(farm.types[0]), np.zeros((len(points), *free_ms.shape))

    def speed_ms(own_ms: Floats, wake_sums: Floats) -> Floats:
        return (own_ms - (wake_sums if linear else np.sqrt(wake_sums))).clip(0)

    for i in range(count):
        own_ms, behind = speed_up[i] * free_ms, slice(i + 1, None)
        inflow_ms = speed_ms(own_ms, sums[i])
        x, y = along[behind] - along[i], across[behind] - across[i]
        if len(farm.types) == 1:
            deficit = wake.deficit(farm.types[0], inflow_ms, x, y)
        else:  # the i-th from upwind is of one type in some directions, and of another in others
            y = np.copysign(np.hypot(y, hub_m[behind] - hub_m[i]), y)
            each = [wake.deficit(turbine, inflow_ms, x, y) for turbine in farm.types]
            deficit = np.select([kinds[i] == k for k in range(len(each))], each)
        free_there = speed_up[behind] * free_ms if wake.scales_with_target else own_ms
        lost_ms = deficit * (inflow_ms if wake.local_inflow else free_there)
        if wake.inherits_deficit:
            lost_ms += (deficit > 0) * (own_ms - inflow_ms)
        sums[behind] += lost_ms if linear else lost_ms**2
    speeds_ms = speed_ms(speed_up * free_ms, sums)
    return np.take_along_axis(speeds_ms, order.argsort(axis=0)[..., None], 0)


def solved_power(wake: Wake, farm: Neighbours, wind: WindRose) -> Floats:
    """Return expected power in kW, [turbine, direction]."""
    speeds_ms = waked_speeds(wake, farm, wind.directions_deg, wind.speeds_ms)
    pairs = zip(farm.of_each, speeds_ms, strict=True)
    return np.array([(wind.probability * farm.types[k].power_at(u)).sum(axis=1) for k, u in pairs])
