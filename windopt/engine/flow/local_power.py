"""A search's estimate of power on a wind map, where each turbine has a wind of its own.

In each direction, a turbine has a free power, and keeps a share of it that follows from its wakes
and its Weibull scale. A wake takes a share of the speed at its source, so it weighs more on a
slower place than the other way round. A turbine's sum therefore holds each term times its source's
`strength`, and is divided by its own.

Where the wind is the same everywhere, `tables` and `local` are None. Numba then compiles these
functions down to nothing, so such a farm pays nothing for them.
"""

from typing import NamedTuple

import numpy as np

from windopt.engine.flow.power import tabled_power
from windopt.engine.flow.wind_field import FREQUENCY, SCALE, SHAPE, SPEED_UP, WindField, wind_at
from windopt.engine.runtime.jit import Floats, inlined, kernel, plain

STEPS = 10  # of the tables, for each m/s of Weibull scale and each unit of shape
FREE_KW, ROW, STRENGTH, WEAKNESS = range(4)  # what is kept for each turbine and direction


class MapTables(NamedTuple):
    """What turns a place's wind into power."""

    field: WindField
    free_kw: Floats  # [scale, shape]
    kept: Floats  # [scale, √sum]: like a `power_table`, but as shares of the free power
    exponent: int  # a source's strength is its speed-up to this power: 0, 1 or 2


class LocalPower(NamedTuple):
    """The state of one farm."""

    at: Floats  # [i, quantity, d]
    sectors: Floats  # from here on, scratch
    wind: Floats


def new_local(tables: MapTables | None, turbines: int) -> LocalPower | None:
    """Return room for a farm's state."""
    if tables is None:
        return None
    (quantities, sectors) = tables.field.nodes.shape[2:]
    directions = len(tables.field.share)
    return LocalPower(
        np.zeros((turbines, WEAKNESS + 1, directions)),
        np.empty((quantities, sectors)),
        np.empty((quantities, directions)),
    )


@inlined
def stand(tables: MapTables, local: LocalPower | None, i: int, x: float, y: float) -> None:
    """Give turbine i the wind of a place."""
    if local is not None:
        wind = local.wind
        at = local.at[i]
        free_kw = tables.free_kw
        wind_at(tables.field, x, y, local.sectors, wind)
        for d in range(wind.shape[1]):
            scale, shape = wind[SCALE, d] * STEPS, wind[SHAPE, d] * STEPS
            a, k = np.uint32(scale), np.uint32(shape)
            low = free_kw[a, k] + (free_kw[a, k + 1] - free_kw[a, k]) * (shape - k)
            high = free_kw[a + 1, k] + (free_kw[a + 1, k + 1] - free_kw[a + 1, k]) * (shape - k)
            at[FREE_KW, d] = wind[FREQUENCY, d] * (low + (high - low) * (scale - a))
        for d in range(wind.shape[1]):
            speed_up = wind[SPEED_UP, d] if tables.exponent > 0 else 1.0
            at[STRENGTH, d] = speed_up * speed_up if tables.exponent > 1 else speed_up
            at[WEAKNESS, d] = 1 / at[STRENGTH, d]
            at[ROW, d] = wind[SCALE, d] * STEPS + 0.5


@inlined
def strength(local: LocalPower | None, i: int, d: int) -> float:
    """Return what the terms of turbine i's wake are multiplied by."""
    if local is None:
        return 1.0
    return local.at[i, STRENGTH, d]


@inlined
def power_under(
    table: Floats, tables: MapTables, local: LocalPower | None, i: int, d: int, wake_sum: float
) -> float:
    """Return turbine i's expected power at a sum of wake terms. `table` is for uniform wind."""
    if local is None:
        return tabled_power(table, d, wake_sum)
    row = np.uint32(local.at[i, ROW, d])
    own_sum = wake_sum * local.at[i, WEAKNESS, d]
    return local.at[i, FREE_KW, d] * tabled_power(tables.kept, row, own_sum)  # type: ignore[arg-type]


@kernel
def _stand_all(tables: MapTables, local: LocalPower, xy: Floats) -> None:
    for i in range(len(xy)):
        stand(tables, local, i, xy[i, 0], xy[i, 1])


def winds_of(tables: MapTables, xy: Floats) -> Floats:
    """Return what a farm would keep for turbines at some places, [i, quantity, d]."""
    local = new_local(tables, len(xy))
    assert local is not None
    _stand_all(tables, local, plain(xy))
    return local.at
