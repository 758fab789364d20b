"""The three arrays of a wind map: frequency, Weibull A and Weibull k, each [..., sector]."""

from typing import Any

import numpy as np
from scipy.special import gamma

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import array

MAX_MAP_VALUES = 20_000_000  # nodes × sectors; 1,000 × 1,000 nodes of 12 sectors take 300 MB
SCALES_MS = (0.1, 50.0)  # no real wind has a Weibull A beyond these
SHAPES = (0.5, 20.0)  # nor a Weibull k beyond these


class NoData(InputError):
    """No node of a map has data."""


def sector_means(weibull_a: Floats, weibull_k: Floats) -> Floats:
    """Return the mean speeds of Weibull distributions."""
    return weibull_a * gamma(1 + 1 / weibull_k)


def check_map_size(nodes: int, sectors: int) -> None:
    """Refuse a map that would fill the memory."""
    if nodes * sectors > MAX_MAP_VALUES:
        raise InputError(
            f"The wind map has {nodes:,} nodes of {sectors} sectors, and the limit is "
            f"{MAX_MAP_VALUES:,} for their product; export the part about the site."
        )


def as_table(name: str, given: Any, shape: tuple[int, int, int]) -> Floats:
    """Return an array in a map's shape. One that nobody can change any more is not copied."""
    is_sound = _is_frozen(given) and not ((given < 0).any() or np.isinf(given).any())
    table = given if is_sound else array(name, given, gaps=True)
    sizes = zip(table.shape[::-1], shape[::-1], strict=False)
    if table.ndim not in (0, 1, 3) or any(size not in (1, due) for size, due in sizes):
        raise InputError(f"{name} needs the shape [y, x, sector] = {shape}, not {table.shape}.")
    return np.broadcast_to(table, shape)


def _is_frozen(given: Any) -> bool:
    if not (isinstance(given, np.ndarray) and given.dtype == float):
        return False
    owner = given.base if isinstance(given.base, np.ndarray) else given
    return not (given.flags.writeable or owner.flags.writeable)


def checked_sectors(share: Floats, a: Floats, k: Floats) -> tuple[Floats, Floats, Floats]:
    """Return read-only arrays whose frequencies sum to 1, all NaN where a node has no data.

    An array that needs no change is returned as it is.
    """
    total = share.sum(axis=-1, keepdims=True)
    blows = share > 0
    gaps = ~(total > 0) | (blows & (np.isnan(a) | np.isnan(k))).any(axis=-1, keepdims=True)
    gaps |= ~(blows & (a > 0)).any(axis=-1, keepdims=True)
    if gaps.all():
        raise NoData("The wind map has no data at any node.")
    if not np.where(gaps, np.isnan(total), np.abs(total - 1) < 1e-12).all():
        share = share / np.where(gaps, np.nan, total)
    counts = blows & ~gaps
    _refuse("Weibull A", a, counts & (a > SCALES_MS[1]), SCALES_MS)  # a tiny one is only a calm
    _refuse("Weibull k", k, counts & ((k < SHAPES[0]) | (k > SHAPES[1])), SHAPES)
    tables = share, _filled(a, share, gaps, SCALES_MS), _filled(k, share, gaps, SHAPES)
    for table in tables:
        table.flags.writeable = False
    return tables


def _refuse(name: str, table: Floats, bad: np.ndarray, limits: tuple[float, float]) -> None:
    if bad.any():
        raise InputError(
            f"The wind map has a {name} of {table[bad][0]:g}; it must be from {limits[0]:g} to "
            f"{limits[1]:g}."
        )


def _filled(table: Floats, share: Floats, gaps: np.ndarray, limits: tuple[float, float]) -> Floats:
    """A sector without wind often has no A and k of its own, and then takes its node's mean."""
    odd = ~gaps & ~((table >= limits[0]) & (table <= limits[1]))
    if odd.any():
        usual = np.where(share > 0, share * table, 0).sum(axis=-1, keepdims=True)
        table = np.where(odd & (share == 0), usual, table).clip(*limits)
    return np.where(gaps, np.nan, table) if (gaps & ~np.isnan(table)).any() else table
