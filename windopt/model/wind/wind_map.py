"""A wind climate that varies from place to place."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, array, at_least_zero, flag, number, points, text
from windopt.model.common.grids import above_zero, as_axis, bilinear, nodes_of
from windopt.model.common.keys import Converted, as_arguments, key
from windopt.model.common.notation import percent
from windopt.model.wind.map_tables import (
    SCALES_MS,
    as_table,
    check_map_size,
    checked_sectors,
    sector_means,
)
from windopt.model.wind.rose import KEYS_ELSEWHERE, USUAL_SHEAR, WindRose, as_directions
from windopt.model.wind.turbulence import as_turbulence
from windopt.model.wind.unbinned import Weibull

FASTEST_MS = 16.0  # with speed-ups against a faster mean, the reference speeds would end too soon
RANGE_NODES = 20_000  # of a larger map, only about so many are searched for its extremes
MEAN_PLACES = 900  # a mean over so many is good to about 1%, which only plots and starts need
_TABLES = ("frequency", "weibull_a", "weibull_k")


def _one_intensity(name: str, given: Any) -> Any:
    if not np.isscalar(given):
        raise InputError(f"A wind map takes one {name} for the whole site.")
    return as_turbulence(given, np.zeros((1, 1)))


@dataclass(frozen=True, eq=False, repr=False)
class WindMap(Frozen):
    """The wind of a hilly site: Weibull sectors at each node of a grid, from a flow model.

    Give it to a `Scenario` as its `wind`. Make one from arrays, or use `read_wind` for a WAsP .wrg
    or .rsf file or a windIO resource. Each turbine gets its own sectors, interpolated bilinearly
    between the four nodes around it. Turbines may stand only where all four have data. A map
    cannot be changed; `replace` gives a changed copy. Each argument is also an attribute.

    Args:
        x_m: The nodes' positions to the east in metres, in rising or falling order.
        y_m: Their positions to the north, likewise.
        directions_deg: The middle of each sector, in degrees clockwise from north.
        frequency: The share of the time of each sector, as an array [y, x, sector]. It is divided
            by its sum at each node. A node with NaN in any array, or with no wind, has no data.
        weibull_a: The Weibull scale A in m/s, likewise. Any of the three arrays may also be a
            value for each sector, or one for all.
        weibull_k: The Weibull shape k, likewise.
        height_m: The map's height above the ground, in metres. A scenario takes the wind from
            there to the hub. By default the wind is that at the hub.
        shear: The exponent of the power law that does so, from 0 to 1. The default is 1/7.
        turbulence_intensity: One number for the whole site, such as 0.12. Of the built-in wakes,
            `NiayifarWake` and `TurbOParkWake` use it.
        interpolate: Whether the wind changes smoothly from the centre of one sector to the next.
            By default it is the same all through a sector.
        crs: The projection of `x_m` and `y_m`, such as "EPSG:25832". By default they are in the
            same system as the site's own files.
        fastest_ms: For each sector, the mean speed in m/s of which speed-ups are a share. By
            default it is the map's greatest, up to 16 m/s. It only sets the width of the bins of
            speed, so that a part that is cut from a map gives the same energies as the whole.

    Examples:
        The wind rises from west to east.

        >>> scale = np.array([[6.0, 9.0], [6.0, 9.0]])[:, :, None]
        >>> slope = wo.WindMap([0, 1000], [0, 1000], [90, 270], [0.3, 0.7], scale, 2.0)
        >>> slope.mean_speed_at([(0, 500), (500, 500), (2000, 0)]).round(2)
        array([5.32, 6.65,  nan])
    """

    x_m: Converted[Floats]
    y_m: Converted[Floats]
    directions_deg: Converted[Floats]
    frequency: Converted[Floats]
    weibull_a: Converted[Floats]
    weibull_k: Converted[Floats]
    _: KW_ONLY
    height_m: float | None = key(None, number)
    shear: float = key(USUAL_SHEAR, at_least_zero(most=1))
    turbulence_intensity: float | None = key(None, _one_intensity, read=percent)
    interpolate: bool = key(False, flag)
    crs: str | None = key(None, text)
    fastest_ms: Converted[Floats] = key(None, array, in_file=False)

    stored_since = 2
    elsewhere = KEYS_ELSEWHERE

    def __post_init__(self) -> None:
        super().__post_init__()
        x = as_axis("x_m", self.x_m)
        y = as_axis("y_m", self.y_m)
        directions = as_directions(self.directions_deg)
        check_map_size(len(x) * len(y), len(directions))
        rising = np.s_[:: 1 if y[1] > y[0] else -1, :: 1 if x[1] > x[0] else -1]
        shape = len(y), len(x), len(directions)
        tables = (as_table(name, getattr(self, name), shape)[rising] for name in _TABLES)
        share, a, k = checked_sectors(*tables)
        self._set(x_m=np.sort(x), y_m=np.sort(y), directions_deg=directions)
        self._set(frequency=share, weibull_a=a, weibull_k=k)
        if self.fastest_ms is None:  # row by row, which takes little memory
            means = (sector_means(*row) for row in zip(a, k, strict=True))
            greatest = np.max([np.fmax.reduce(row, initial=0) for row in means], axis=0)
            self._set(fastest_ms=array("fastest_ms", np.minimum(greatest, FASTEST_MS)))
        if self.fastest_ms.shape != directions.shape or not self.fastest_ms.all():
            raise InputError("fastest_ms needs a positive speed for each sector; leave it out.")

    def __repr__(self) -> str:
        return (
            f"WindMap({len(self.x_m)} × {len(self.y_m)} nodes, {len(self.directions_deg)} sectors)"
        )

    def replace(self, **changes: Any) -> WindMap:
        """Return a checked copy with some fields changed.

        Args:
            **changes: New values for any arguments of `WindMap`, as in `shear=0.2`.
        """
        changes = as_arguments(type(self), changes)
        if {"weibull_a", "weibull_k", "directions_deg"} & set(changes):
            changes.setdefault("fastest_ms", None)
        return super().replace(**changes)

    def at_height(self, height_m: float) -> WindMap:
        """Return the map at another height, by the power law with the exponent `shear`.

        The new map counts as wind at the hub, so it has no `height_m`.

        Args:
            height_m: The new height, in metres.
        """
        if self.height_m in (None, height_m):
            return self.replace(height_m=None)
        factor = (height_m / self.height_m) ** self.shear
        scale = (factor * self.weibull_a).clip(*SCALES_MS)
        return self.replace(weibull_a=scale, fastest_ms=factor * self.fastest_ms, height_m=None)

    def sectors_at(self, xy: ArrayLike) -> Weibull:
        """Return the sectors at some places, each as [place, sector]; NaN without data."""
        tables = self.frequency, self.weibull_a, self.weibull_k
        return Weibull(*(bilinear(self.x_m, self.y_m, table, xy) for table in tables))

    def mean_speed_at(self, xy: ArrayLike) -> Floats:
        """Return the mean speed in m/s at the map's height; NaN where there is no data.

        Args:
            xy: The positions, as (n, 2) in metres.
        """
        share, a, k = self.sectors_at(points("xy", xy, 2**62))
        return (share * sector_means(a, k)).sum(axis=1)

    def speed_range_ms(self, ground: BaseGeometry) -> tuple[float, float]:
        """Return about the least and the greatest mean speed on some ground."""
        stride = max(self.x_m.size * self.y_m.size // RANGE_NODES, 1)
        nodes = nodes_of(self.x_m, self.y_m)[::stride]
        places = np.vstack([self.places_on(ground), nodes[shapely.contains_xy(ground, nodes)]])
        speeds_ms = self.mean_speed_at(places)
        return float(np.nanmin(speeds_ms)), float(np.nanmax(speeds_ms))

    def rose(self, xy: ArrayLike | None = None) -> WindRose:
        """Return the wind at one place as a `WindRose`, or the mean over several places.

        Args:
            xy: One position (x, y) in metres, or several as (n, 2). By default, the whole map.
        """
        places = self.places_on(self.ground) if xy is None else np.reshape(xy, (-1, 2))
        share, a, k = self.sectors_at(places)
        known = np.isfinite(share[:, 0])
        if not known.any():
            raise InputError("The wind map has no data there.")
        speeds_ms, each = Weibull(*(table[known].ravel() for table in (share, a, k))).binned()
        return WindRose(
            self.directions_deg,
            speeds_ms,
            each.reshape(known.sum(), -1, len(speeds_ms)).mean(axis=0),
            sectors=True,
            height_m=self.height_m,
            shear=self.shear,
            turbulence_intensity=self.turbulence_intensity,
            interpolate=self.interpolate,
        )

    @staticmethod
    def places_on(ground: BaseGeometry) -> Floats:
        """Return about MEAN_PLACES points that are spread evenly over some ground."""
        west, south, east, north = ground.bounds
        box_m2 = (east - west) * (north - south)
        side = int(min(np.sqrt(MEAN_PLACES * box_m2 / ground.area), 300))
        shares = (np.arange(side) + 0.5) / side
        xy = nodes_of(west + (east - west) * shares, south + (north - south) * shares)
        surely = shapely.get_coordinates(ground.point_on_surface())
        return np.vstack([surely, xy[shapely.contains_xy(ground, xy)]])

    @cached_property
    def ground(self) -> BaseGeometry:
        """The cells that have data at all four corners."""
        known = np.isfinite(self.frequency[..., 0])
        if known.all():
            return shapely.box(self.x_m[0], self.y_m[0], self.x_m[-1], self.y_m[-1])
        return above_zero(self.x_m, self.y_m, np.where(known, 1.0, np.nan))

    def cut_to(self, bounds: ArrayLike) -> WindMap:
        """Return the cells that reach into the bounds (west, south, east, north)."""
        spans = []
        for axis, (low, high) in zip(
            (self.x_m, self.y_m), np.reshape(bounds, (2, 2)).T, strict=True
        ):
            first = int(np.clip(np.searchsorted(axis, low, "right") - 1, 0, len(axis) - 2))
            spans.append(slice(first, max(int(np.searchsorted(axis, high)) + 1, first + 2)))
        columns, rows = spans
        x = self.x_m[columns]
        y = self.y_m[rows]
        if (len(x), len(y)) == (len(self.x_m), len(self.y_m)):
            return self
        parts = {name: getattr(self, name)[rows, columns].copy() for name in _TABLES}
        return self.replace(x_m=x, y_m=y, fastest_ms=self.fastest_ms, **parts)
