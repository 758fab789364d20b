"""The wind climate of a site."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.runtime.jit import Floats, Ints
from windopt.errors import InputError
from windopt.model.common.checks import (
    MAX_DIRECTIONS,
    MAX_WIND_BINS,
    Frozen,
    array,
    at_least_zero,
    flag,
    number,
)
from windopt.model.common.keys import Converted, key
from windopt.model.common.notation import percent
from windopt.model.wind.turbulence import as_turbulence, by_speed, on_other_speeds
from windopt.model.wind.unbinned import Records, Weibull, exceedance, group_records

USUAL_SHEAR = 1 / 7
KUSIAK_EDGES_MS = np.arange(3.5, 14.1, 0.5)  # the last bin has no upper end
KEYS_ELSEWHERE = {
    "columns": "It is applied as the wind's file is read; give it to read_wind.",
    "roughness": "It is applied as the wind's file is read; give read_wind a roughness_m.",
    "direction_step": "Give it to the scenario's `replace`.",
}


@dataclass(frozen=True, eq=False, repr=False)
class WindRose(Frozen):
    """The wind climate of a site: the probability of each wind direction and speed.

    Make one from a table of probabilities, or use `from_weibull`, `from_series` or `read_wind`.
    A rose cannot be changed; `replace` gives a changed copy. Each argument is also an attribute.

    Args:
        directions_deg: Where the wind comes from, in degrees clockwise from north.
        speeds_ms: The wind speeds in m/s. Give one speed, a list that all directions share, or a
            table like `probability`. The attribute is always such a table.
        probability: The share of the time that each wind blows, with a row for each direction and
            a column for each speed. With one speed or one direction, a flat list will do. The
            shares are used as given, and may sum to less than 1: the rest is calm.
        sectors: Whether each direction stands for a whole sector of the compass. A scenario then
            spreads it over finer directions, so that turbines cannot hide between them. By default
            layouts are evaluated at exactly the given directions.
        height_m: The height in metres at which the wind was measured. A scenario takes it from
            there to the hub, where Weibull sectors and series are binned anew. By default the wind
            is that at the hub.
        shear: The exponent of the power law that does so, from 0 to 1: speeds are multiplied by
            (hub height / `height_m`) to this power. The default is 1/7.
        turbulence_intensity: The standard deviation of the speed as a share of its mean, such as
            0.06 at sea. Give one number, one for each direction, a table like `probability`, or a
            dictionary from speeds in m/s to values, which is interpolated. The attribute is a
            number, a table or None. `NiayifarWake` and `TurbOParkWake` use it.
        interpolate: Whether the wind changes smoothly from the centre of one sector to the next.
            By default it is the same all through a sector. It needs `sectors`.

    Attributes:
        frequency: The probability of each direction, at all its speeds together.

    Examples:
        The wind is westerly for 70% of the time, and mostly of 8 m/s.

        >>> wind = wo.WindRose([90, 270], [8, 12], [[0.2, 0.1], [0.5, 0.2]])
        >>> wind
        WindRose(2 directions × 2 speeds)
        >>> wind.frequency.round(2).tolist()
        [0.3, 0.7]
    """

    directions_deg: Converted[Floats]
    speeds_ms: Converted[Floats]
    probability: Converted[Floats]
    _: KW_ONLY
    sectors: bool = key(False, flag)
    height_m: float | None = key(None, number)
    shear: float = key(USUAL_SHEAR, at_least_zero(most=1))
    turbulence_intensity: Converted[float | Floats | None] = key(None, read=percent, since=2)
    interpolate: bool = key(False, flag, since=2)

    unbinned: ClassVar[Weibull | Records | None] = None  # what a rose was binned from, if known
    elsewhere = KEYS_ELSEWHERE

    def __post_init__(self) -> None:
        super().__post_init__()
        directions = as_directions(self.directions_deg)
        speeds = array("speeds_ms", self.speeds_ms)
        table = array("probability", self.probability)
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
        if self.interpolate and not self.sectors:
            raise InputError("Only sectors can be interpolated; set `sectors` too.")
        speeds = np.broadcast_to(speeds, table.shape)
        self._set(
            directions_deg=directions,
            speeds_ms=speeds,
            probability=table,
            turbulence_intensity=as_turbulence(self.turbulence_intensity, speeds),
        )

    @staticmethod
    def from_weibull(
        directions_deg: ArrayLike, frequency: ArrayLike, weibull_a: ArrayLike, weibull_k: ArrayLike
    ) -> WindRose:
        """Return the rose for sectors whose speeds each follow a Weibull distribution.

        Wind atlases and site reports usually give the wind in this form. The speeds are put into
        bins of 1 m/s. Each of the last three arguments is a value for each sector, or one for all.

        Args:
            directions_deg: The middle of each sector, in degrees clockwise from north.
            frequency: The share of the time that the wind comes from the sector, from 0 to 1.
            weibull_a: The distribution's scale A, in m/s.
            weibull_k: Its shape k, which has no unit and is typically about 2.

        Examples:
            >>> wind = wo.WindRose.from_weibull([0, 90, 180, 270], [0.2, 0.1, 0.3, 0.4], 9.0, 2.0)
            >>> print(f"mean speed {(wind.probability * wind.speeds_ms).sum():.1f} m/s")
            mean speed 8.0 m/s
        """
        directions, share, a, k = _sectors(directions_deg, frequency, weibull_a, weibull_k)
        return _binned(directions, Weibull(share, a, k))

    @staticmethod
    def from_series(
        directions_deg: ArrayLike, speeds_ms: ArrayLike, weights: ArrayLike = 1.0
    ) -> WindRose:
        """Return the rose of a series of measurements, in 5° sectors and 1 m/s bins.

        Directions that were recorded more coarsely keep their own sectors. Each bin stands at
        the mean of its speeds.

        Args:
            directions_deg: Where the wind of each record comes from, in degrees clockwise from
                north. A record whose direction is NaN is shared among the directions that such
                speeds come from.
            speeds_ms: The speed of each record, in m/s.
            weights: How much each record counts, such as its duration in any one unit. By default
                all count equally.
        """
        missing = np.isnan(array("directions_deg", directions_deg, signed=True, gaps=True))
        directions = np.where(missing, np.nan, np.asarray(directions_deg, float).round(6) % 360)
        speeds = array("speeds_ms", speeds_ms)
        weight = array("weights", weights)
        if (
            directions.ndim != 1
            or directions.shape != speeds.shape
            or weight.shape not in [(), speeds.shape]
            or not 0 < speeds.max(initial=0) < 200
        ):
            raise InputError("A series needs as many directions as speeds, in m/s and not all 0.")
        weight = np.broadcast_to(weight, speeds.shape)
        counts = weight > 0
        if not (counts & ~missing).any():
            raise InputError("A series needs some records that have a direction and a weight.")
        return _binned(*group_records(directions[counts], speeds[counts], weight[counts]))

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed.

        Args:
            **changes: New values for any arguments of `WindRose`, as in `height_m=50`.
        """
        copy = super().replace(**changes)
        if self.unbinned and not {"speeds_ms", "probability"} & set(changes):
            copy.binned_from(self.unbinned)
        return copy

    def at_height(self, height_m: float) -> WindRose:
        """Return the rose at another height, by the power law with the exponent `shear`.

        The new rose counts as wind at the hub, so it has no `height_m`. A rose that has none to
        begin with is returned as it is.

        Args:
            height_m: The new height, in metres.
        """
        if self.height_m is None:
            return self
        factor = (height_m / self.height_m) ** self.shear
        speeds = self.speeds_ms * factor
        probability = self.probability
        turbulence = self.turbulence_intensity
        if self.unbinned and factor != 1:
            speeds, probability = self.unbinned.binned(factor)
            turbulence = on_other_speeds(turbulence, self.speeds_ms * factor, speeds)
        rose = self.replace(
            speeds_ms=speeds,
            probability=probability,
            turbulence_intensity=turbulence,
            height_m=None,
        )
        if isinstance(self.unbinned, Weibull):
            return rose.binned_from(self.unbinned._replace(a_ms=factor * self.unbinned.a_ms))
        return rose

    def binned_from(self, unbinned: Weibull | Records) -> Self:
        """Record what a new rose's bins were made from, and return the rose."""
        vars(self)["unbinned"] = unbinned
        return self

    def stored_fields(self) -> dict[str, Any]:
        """Return the fields to keep. Interpolation needs the Weibull parameters too."""
        fields = super().stored_fields()
        if self.interpolate and isinstance(self.unbinned, Weibull):
            fields["weibull"] = np.array(self.unbinned)
        return fields

    def turbulence_at(self, speeds_ms: Floats | float) -> Floats:
        """Return the turbulence intensity at some speeds, as a mean over the directions."""
        table = np.broadcast_to(np.asarray(self.turbulence_intensity), self.probability.shape)
        return np.asarray(np.interp(speeds_ms, *by_speed(self.speeds_ms, table, self.probability)))

    def regrouped(self, directions_deg: Floats, rows: Ints, share: Floats) -> WindRose:
        """Return the rose in which each new direction takes a share of one of this rose's rows."""
        turbulence = self.turbulence_intensity
        if isinstance(turbulence, np.ndarray):
            turbulence = turbulence[rows]
        return self.replace(
            directions_deg=directions_deg,
            speeds_ms=self.speeds_ms[rows],
            probability=self.probability[rows] * share[:, None],
            turbulence_intensity=turbulence,
            sectors=False,
            interpolate=False,
        )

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
        above = exceedance(KUSIAK_EDGES_MS, a, k)
        probability = -share[:, None] * np.diff(above, axis=1, append=0.0)
        super().__init__(directions, KUSIAK_EDGES_MS + 0.25, probability)
        self._set(sector_frequency=share, weibull_a=a, weibull_k=k)

    def regrouped(self, directions_deg: Floats, rows: Ints, share: Floats) -> WindRose:
        """Return the rose in which each new direction takes a share of one of this rose's rows."""
        frequency = self.sector_frequency[rows] * share
        return KusiakRose(directions_deg, frequency, self.weibull_a[rows], self.weibull_k[rows])

    @classmethod
    def from_windflo(
        cls, theta_deg: ArrayLike, omega: ArrayLike, c: ArrayLike, k: ArrayLike
    ) -> Self:
        """Read 15° sectors that start at `theta`: the way the wind goes, anticlockwise from +x."""
        return cls(270 - (array("theta", theta_deg, signed=True) + 7.5), omega, c, k)


def as_directions(directions_deg: ArrayLike) -> Floats:
    """Return checked, distinct directions from 0° up to 360°."""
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
    directions = as_directions(directions_deg)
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
    flat = (share > 0) & ((a == 0) | (k == 0))
    if flat.any():
        raise InputError(
            f"The sector at {directions[flat][0]:g}° needs a positive Weibull A and k."
        )
    return directions, share, a, k


def _binned(directions_deg: Floats, unbinned: Weibull | Records) -> WindRose:
    return WindRose(directions_deg, *unbinned.binned(), sectors=True).binned_from(unbinned)
