"""The wind climate of a site."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.model.checks import MAX_DIRECTIONS, MAX_WIND_BINS, Frozen, array

WEIBULL_EDGES_MS = np.arange(0.5, 41)  # 1 m/s bins about each whole speed
KUSIAK_EDGES_MS = np.arange(3.5, 14.1, 0.5)  # the last bin has no upper end


@dataclass(frozen=True, eq=False, init=False, repr=False)
class WindRose(Frozen):
    """The probability of each wind direction and speed.

    Directions are where the wind comes from, in degrees clockwise from north. `probability` has
    a row for each direction and a column for each speed. `speeds_ms` is one speed, a list that
    all directions share, or a table like `probability`. Probabilities are used as given, and may
    sum to less than 1: the rest is calm.
    """

    directions_deg: Floats
    speeds_ms: Floats
    probability: Floats

    def __init__(
        self, directions_deg: ArrayLike, speeds_ms: ArrayLike, probability: ArrayLike
    ) -> None:
        directions = _directions(directions_deg)
        speeds, table = array("speeds_ms", speeds_ms), array("probability", probability)
        if table.ndim < 2 and table.size:
            table = table.reshape((1, -1) if len(directions) == 1 else (-1, 1))
        shapes = [(), table.shape[1:], table.shape]
        if table.ndim != 2 or len(table) != len(directions) or speeds.shape not in shapes:
            raise InputError(
                f"probability needs a row for each of the {len(directions)} directions and a "
                f"column for each speed, but has shape {table.shape}, and speeds {speeds.shape}."
            )
        if table.size > MAX_WIND_BINS:
            raise InputError(f"{table.size:,} wind bins exceed the limit of {MAX_WIND_BINS:,}.")
        if not 0 < table.sum() <= 1.05:
            raise InputError(
                f"The probabilities sum to {table.sum():g}; divide them by their sum to make it 1."
            )
        self._set(
            directions_deg=directions,
            speeds_ms=np.broadcast_to(speeds, table.shape),
            probability=table,
        )

    @staticmethod
    def from_weibull(
        directions_deg: ArrayLike, frequency: ArrayLike, weibull_a: ArrayLike, weibull_k: ArrayLike
    ) -> "WindRose":
        """Return the rose for sectors with Weibull scale `a` (m/s) and shape `k`."""
        directions, share, a, k = _sectors(directions_deg, frequency, weibull_a, weibull_k)
        probability = -share[:, None] * np.diff(_exceedance(WEIBULL_EDGES_MS, a, k), axis=1)
        return WindRose(directions, WEIBULL_EDGES_MS[:-1] + 0.5, probability)

    @property
    def frequency(self) -> Floats:
        """The probability of each direction."""
        return self.probability.sum(axis=1)

    def __repr__(self) -> str:
        directions, speeds = self.probability.shape
        return f"{type(self).__name__}({directions} directions × {speeds} speeds)"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class KusiakRose(WindRose):
    """Weibull sectors as Kusiak and Song (2010) integrate them, for their benchmarks.

    A wake scales the distribution rather than each speed. Power is summed over 0.5 m/s bins
    from 3.5 to 14 m/s, and all faster wind counts as one bin.
    """

    sector_frequency: Floats
    weibull_a: Floats
    weibull_k: Floats

    def __init__(
        self,
        directions_deg: ArrayLike,
        sector_frequency: ArrayLike,
        weibull_a: ArrayLike,
        weibull_k: ArrayLike,
    ) -> None:
        directions, share, a, k = _sectors(directions_deg, sector_frequency, weibull_a, weibull_k)
        above = _exceedance(KUSIAK_EDGES_MS, a, k)
        probability = -share[:, None] * np.diff(above, axis=1, append=0.0)
        super().__init__(directions, KUSIAK_EDGES_MS + 0.25, probability)
        self._set(sector_frequency=share, weibull_a=a, weibull_k=k)

    @classmethod
    def from_windflo(
        cls, theta_deg: ArrayLike, omega: ArrayLike, c: ArrayLike, k: ArrayLike
    ) -> Self:
        """Read 15° sectors that start at `theta`: the way the wind goes, anticlockwise from +x."""
        return cls(270 - (array("theta", theta_deg, signed=True) + 7.5), omega, c, k)


def _directions(directions_deg: ArrayLike) -> Floats:
    given = np.atleast_1d(array("directions_deg", directions_deg, signed=True))
    if given.ndim != 1 or not 0 < len(given) <= MAX_DIRECTIONS:
        raise InputError(f"directions_deg must be a list of 1 to {MAX_DIRECTIONS:,} directions.")
    distinct, times = np.unique(np.round(given, 6) % 360, return_counts=True)
    if (times > 1).any():
        raise InputError(
            f"The direction {distinct[times > 1][0]:g}° is given twice (0° and 360° are the "
            "same); keep one, or add their probabilities."
        )
    return array("directions_deg", given % 360)


def _sectors(
    directions_deg: ArrayLike, frequency: ArrayLike, weibull_a: ArrayLike, weibull_k: ArrayLike
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return checked directions, frequencies, scales and shapes, all of one length."""
    directions = _directions(directions_deg)
    columns = []
    for name, values in (
        ("frequency", frequency),
        ("weibull_a", weibull_a),
        ("weibull_k", weibull_k),
    ):
        column = array(name, values)
        if column.shape not in [(), directions.shape]:
            raise InputError(f"{name} needs one value, or one for each of the directions.")
        columns.append(np.broadcast_to(column, directions.shape))
    share, a, k = columns
    if (flat := (share > 0) & ((a == 0) | (k == 0))).any():
        raise InputError(
            f"The sector at {directions[flat][0]:g}° needs a positive Weibull A and k."
        )
    return directions, share, a, k


def _exceedance(speeds_ms: Floats, a: Floats, k: Floats) -> Floats:
    """Return the probability of faster wind, [sector, speed]."""
    with np.errstate(over="ignore", divide="ignore"):
        return np.exp(-((speeds_ms / a[:, None]) ** k[:, None]))
