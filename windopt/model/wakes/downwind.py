"""Solves a farm from upwind to downwind in NumPy, for wakes written in Python and for flow maps.

`engine.propagate` is its compiled counterpart, which cannot call Python.
"""

import numpy as np

from windopt.engine.jit import Floats
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import Wake

NO_PROBES = np.empty((0, 2))


def waked_speeds(
    wake: Wake,
    turbine: Turbine,
    xy: Floats,
    directions_deg: Floats,
    free_ms: Floats,
    probes: Floats = NO_PROBES,
) -> Floats:
    """Return the speed at each turbine and then at each probe, [point, direction, speed].

    `free_ms` is [direction, speed]. Probes feel wakes, but cast none.
    """
    points, angle = np.concatenate([xy, probes]), np.radians(directions_deg)
    east, north, (x, y) = -np.sin(angle), -np.cos(angle), (points - points[0]).T[..., None]
    along, across = x * east + y * north, y * east - x * north  # [point, direction]
    order = np.indices(along.shape)[0]
    order[: len(xy)] = along[: len(xy)].argsort(axis=0, kind="stable")
    along, across = (np.take_along_axis(v, order, 0)[..., None] for v in (along, across))
    linear, sums = wake.adds_linearly(turbine), np.zeros((len(points), *free_ms.shape))

    def speed_ms(wake_sums: Floats) -> Floats:
        return (free_ms - (wake_sums if linear else np.sqrt(wake_sums))).clip(0)

    for i in range(len(xy)):
        inflow_ms, behind = speed_ms(sums[i]), slice(i + 1, None)
        x, y = along[behind] - along[i], across[behind] - across[i]
        deficit = wake.deficit(turbine, inflow_ms, x, y)
        lost_ms = deficit * (inflow_ms if wake.local_inflow else free_ms)
        if wake.inherits_deficit:
            lost_ms += (deficit > 0) * (free_ms - inflow_ms)
        sums[behind] += lost_ms if linear else lost_ms**2
    return np.take_along_axis(speed_ms(sums), order.argsort(axis=0)[..., None], 0)
