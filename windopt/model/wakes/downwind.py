"""Solves a farm from upwind to downwind in NumPy, for wakes that are written in Python.

`engine.flow.propagate` is its compiled counterpart, which cannot call Python.
"""

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.model.turbines.catalogue import Catalogue
from windopt.model.turbines.layout import NO_TURBINES, Layout
from windopt.model.wakes.base import Wake
from windopt.model.wind.rose import WindRose


def _wind_frame(xy: Floats, directions_deg: Floats) -> tuple[Floats, Floats]:
    """Return the metres downwind of the first point, and to its left: [point, direction]."""
    east = -np.sin(np.radians(directions_deg))
    north = -np.cos(np.radians(directions_deg))
    x, y = (xy - xy[0]).T[..., None]
    return x * east + y * north, y * east - x * north


def waked_speeds(
    wake: Wake,
    catalogue: Catalogue,
    farm: Layout,
    directions_deg: Floats,
    free_ms: Floats,
    probes: Layout = NO_TURBINES,
    speed_ups: Floats | float = 1.0,
) -> Floats:
    """Return the speed at each turbine and then at each probe, [point, direction, speed].

    `free_ms` is [direction, speed], at the hub of the first type. Probes feel wakes but cast none.
    On a wind map, `speed_ups` multiply the free wind for each [point, direction].
    """
    points = farm.followed_by(probes)
    along, across = _wind_frame(points.xy, directions_deg)
    order = np.indices(along.shape)[0]
    order[: len(farm)] = along[: len(farm)].argsort(axis=0, kind="stable")

    def upwind_first(values: Floats | float) -> Floats:
        return np.take_along_axis(np.broadcast_to(values, order.shape), order, 0)[..., None]

    along, across = upwind_first(along), upwind_first(across)
    types = points.types[order][..., None]
    hub_m = np.array([turbine.hub_height_m for turbine in catalogue.types])[types]
    speed_up = catalogue.speed_ups[types] * upwind_first(speed_ups)
    is_linear = wake.adds_linearly(catalogue.types[0])
    sums = np.zeros((len(points), *free_ms.shape))

    def speed_ms(own_ms: Floats, wake_sums: Floats) -> Floats:
        return (own_ms - (wake_sums if is_linear else np.sqrt(wake_sums))).clip(0)

    for i in range(len(farm)):
        behind = slice(i + 1, None)
        own_ms = speed_up[i] * free_ms
        inflow_ms = speed_ms(own_ms, sums[i])
        x, y = along[behind] - along[i], across[behind] - across[i]
        if len(catalogue) == 1:
            deficit = wake.deficit(catalogue.types[0], inflow_ms, x, y)
        else:  # the i-th from upwind is of one type in some directions, and of another in others
            y = np.copysign(np.hypot(y, hub_m[behind] - hub_m[i]), y)
            each = [wake.deficit(turbine, inflow_ms, x, y) for turbine in catalogue.types]
            deficit = np.select([types[i] == k for k in range(len(each))], each)
        reference_ms = inflow_ms if wake.local_inflow else own_ms
        lost_ms = deficit * reference_ms
        sums[behind] += lost_ms if is_linear else lost_ms**2
    speeds_ms = speed_ms(speed_up * free_ms, sums)
    return np.take_along_axis(speeds_ms, order.argsort(axis=0)[..., None], 0)


def solved_power(wake: Wake, catalogue: Catalogue, farm: Layout, wind: WindRose) -> Floats:
    """Return expected power in kW, [turbine, direction]."""
    speeds_ms = waked_speeds(wake, catalogue, farm, wind.directions_deg, wind.speeds_ms)
    power_kw = [catalogue.types[k].power_at(u) for k, u in zip(farm.types, speeds_ms, strict=True)]
    return (wind.probability * np.array(power_kw)).sum(axis=2)
