"""Picks the wind of one place and one height from a table that may hold several."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import remark
from windopt.io.tables.columns import Column
from windopt.io.tables.headers import parse_header, roles_of
from windopt.io.tables.table import Table
from windopt.io.wind.heights import heights_of_rows, holds_levels
from windopt.io.wind.labels import column_directions, is_sector_index
from windopt.io.wind.titles import heights_named
from windopt.model.wind.rose import USUAL_SHEAR

FASTEST_MS = 75.0  # faster readings are a logger's marks for missing data
MOST_USUAL_SHEAR = 0.5
KM_PER_DEGREE = 111.2
DRIFT_DEG = 0.02  # a buoy drifts by less, so positions this close are one place
FARTHEST_KM = 100  # from the site to a file's nearest place; the coarsest reanalyses are closer


@dataclass(frozen=True)
class Wanted:
    """What the user has said of the wind that they want, as `read_wind` takes it."""

    height_m: float | None
    shear: float | None
    hub_height_m: float | None
    near: tuple[float, float] | None

    @property
    def target_height_m(self) -> float | None:
        """The height to look for among a file's several: the given one, or else the hub's."""
        return self.height_m or self.hub_height_m


class Level(NamedTuple):
    """The columns of one height: anemometers, or an eastward and a northward component."""

    columns: list[Column]
    is_vector: bool

    def speeds(self) -> Floats:
        """Return m/s, with NaN for what is missing or impossible."""
        if self.is_vector:
            speeds = np.hypot(*self.components())[None]
        else:
            speeds = np.array([column.values("speed") for column in self.columns])
        good = (speeds >= 0) & (speeds <= FASTEST_MS)
        with np.errstate(invalid="ignore"):
            return np.where(good, speeds, 0).sum(axis=0) / good.sum(axis=0)

    def components(self) -> tuple[Floats, Floats]:
        """Return the speeds towards east and north."""
        return self.columns[0].values("eastward"), self.columns[1].values("northward")


class Choice(NamedTuple):
    """The level to use, its height if the table settles that, and the shear that it shows."""

    level: Level
    height_m: float | None
    shear: float


def distances_km(places: Floats, near: tuple[float, float]) -> Floats:
    """Return how far each (longitude, latitude) is from the site."""
    east, north = ((places - near + 180) % 360 - 180).T
    return KM_PER_DEGREE * np.hypot(east * math.cos(math.radians(near[1])), north)


def nearest_place(places: Floats, near: tuple[float, float] | None) -> int:
    """Return which of several (longitude, latitude) is the nearest to the site."""
    if near is None:
        raise InputError(
            f"It holds the wind of {len(places):,} places. Cut it down to one, or give the site a "
            "`crs`, so that the nearest can be chosen."
        )
    km = np.nan_to_num(distances_km(places, near), nan=np.inf)
    k = int(km.argmin())
    longitude, latitude = places[k]
    least_km = km.min()
    where = f"longitude {longitude:g} and latitude {latitude:g}, {least_km:,.0f} km from the site"
    if least_km > FARTHEST_KM:
        raise InputError(f"The nearest of its places is at {where}; give the site's own wind.")
    remark(f"of its {len(places):,} places the nearest is used, at {where}.")
    return k


def keep_one_place(table: Table, near: tuple[float, float] | None) -> None:
    """Drop the rows of all places but the nearest."""
    if "longitude" in table and "latitude" in table:
        table.excuse("longitude", "latitude")
        given = np.column_stack([table[role].parsed for role in ("longitude", "latitude")])
        places = np.unique(given[np.isfinite(given).all(axis=1)], axis=0)
        if len(places) > 1 and np.ptp(places, axis=0).max() > DRIFT_DEG:
            table.keep((given == places[nearest_place(places, near)]).all(axis=1))


def choose_level(table: Table, wanted: Wanted) -> Choice:
    """Return the level that is nearest to the wanted height, or else to the hub."""
    levels = _levels(table)
    if "height" in table and len(levels) == 1:
        ((own_m, level),) = levels.items()
        if holds_levels(table):
            heights = heights_of_rows(table)
            if not (own_m and _is_repeated(level, heights)):
                return _choose_rows(table, level, heights, wanted)
            table.keep(heights == heights[0])
            table.excuse("height")
        table["height"].uses.clear()
    if len(levels) == 1:
        ((height_m, level),) = levels.items()
        return Choice(level, _lone_height(table, level, height_m, wanted), USUAL_SHEAR)
    columns = [column for level in levels.values() for column in level.columns]
    in_headings = all(re.search(r"\d", column.heading) for column in columns)
    if in_headings and len(columns) == len(levels) and not wanted.target_height_m:
        raise InputError(
            f"{' and '.join(repr(column.heading) for column in columns)} could each be the speed; "
            "give hub_height_m, or choose one with `columns`."
        )
    first, second = _nearest_two([height for height in levels if height], wanted)
    table.excuse("speed", "eastward", "northward", "direction")
    shear = USUAL_SHEAR
    if _needs_shear(first, wanted):
        pair = np.array([levels[height].speeds() for height in (first, second)])
        both = (pair > 0).all(axis=0)
        if both.any():  # a stuck anemometer reads 0
            shear = _fitted_shear((first, second), pair[:, both].mean(axis=1))
        for column in levels[second].columns:
            column.uses = {"shear": next(iter(column.uses.values()))}
    remark(f"of its {len(levels)} heights, the wind at {first:g} m is used.")
    return Choice(levels[first], first, shear)


def _levels(table: Table) -> dict[float | None, Level]:
    """Group the columns by their heights. A speed beside a direction comes before components."""
    east, north = (table.places.get(role, []) for role in ("eastward", "northward"))
    pairs = [(u, v) for u in east for v in north if u.height_m == v.height_m]
    if not pairs and len(east) == len(north) == 1 and table.chosen & {"eastward", "northward"}:
        pairs = [(east[0], north[0])]
    speeds = table.places.get("speed", [])
    if pairs:
        speeds = [column for column in speeds if column not in east + north]
        if not (speeds and "direction" in table) or table.chosen & {"eastward", "northward"}:
            if len({u.height_m for u, _ in pairs}) < len(pairs):
                table.require_one("eastward", "northward")
            return {u.height_m: Level([u, v], True) for u, v in pairs}
        table.excuse("eastward", "northward")
    if len(speeds) != 1 and not (speeds and all(column.height_m for column in speeds)):
        table.require_one("speed")
    heights = dict.fromkeys(column.height_m for column in speeds)
    return {h: Level([c for c in speeds if c.height_m == h], False) for h in heights}


def _nearest_two(heights: list[float], wanted: Wanted) -> tuple[float, float]:
    """Return the height to use, and the other one that is nearest to the hub."""
    top_m = wanted.hub_height_m or max(heights)
    first = min(heights, key=lambda h: abs(math.log(h / (wanted.height_m or top_m))))
    others = [h for h in heights if h != first] or [first]
    return first, min(others, key=lambda h: abs(math.log(h / top_m)))


def _needs_shear(height_m: float, wanted: Wanted) -> bool:
    return wanted.shear is None and height_m != wanted.hub_height_m


def _fitted_shear(heights: tuple[float, float], means_ms: Floats) -> float:
    if not means_ms.min() > 0:
        return USUAL_SHEAR
    shear = math.log(means_ms[0] / means_ms[1]) / math.log(heights[0] / heights[1])
    used = min(max(shear, 0.0), 1.0)
    clipped = "" if used == shear else f", which is taken as {used:g}"
    remark(
        f"the mean speeds at {min(heights):g} and {max(heights):g} m give a shear exponent of "
        f"{shear:.3f}{clipped}; give `shear` to use another."
    )
    if shear > MOST_USUAL_SHEAR:
        remark("so strong a shear is rare even over forest; check the anemometers.")
    return used


def _is_repeated(level: Level, heights: Floats) -> bool:
    """Return whether the rows of several heights all have the same wind, such as that at 10 m."""
    if np.ptp(heights) == 0:
        return False
    speeds = level.speeds()
    lowest, highest = (speeds[heights == height] for height in (heights.min(), heights.max()))
    return np.array_equal(lowest, highest, equal_nan=True)


def _choose_rows(table: Table, level: Level, heights: Floats, wanted: Wanted) -> Choice:
    """Choose from a table that has a row for each time and height."""
    table["height"].refuse(heights <= 0, "a height above the ground must be positive")
    distinct = np.unique(heights).tolist()
    first, second = _nearest_two(distinct, wanted)
    shear = USUAL_SHEAR
    if first != second:
        if _needs_shear(first, wanted):
            speeds = level.speeds()
            weight = table["probability"].parsed if "probability" in table else 1.0
            has_speed = np.isfinite(speeds)
            means = []
            for height in first, second:
                counted = ((heights == height) & has_speed) * weight
                means.append(counted @ np.nan_to_num(speeds) / (counted.sum() or 1))
            shear = _fitted_shear((first, second), np.array(means))
        remark(f"of its {len(distinct)} heights, the wind at {first:g} m is used.")
        table.keep(heights == first)
    return Choice(level, first, shear)


def _lone_height(
    table: Table, level: Level, height_m: float | None, wanted: Wanted
) -> float | None:
    """Return the height of a table's only level, or None to take its wind as that at the hub.

    A number in a speed's heading may only count instruments. It is taken as a height only if the
    user has given a height or a shear.
    """
    column = level.columns[0]
    in_heading = parse_header(column.heading).height_m == height_m
    if height_m and (level.is_vector or not in_heading or wanted.height_m or wanted.shear):
        return height_m
    note_unused_height(column, wanted)
    return None


def note_unused_height(column: Column, wanted: Wanted) -> None:
    """Say so if a heading or a title names a height, though the wind is taken to be at the hub."""
    height_m = column.height_m or next(iter(heights_named(column.prose)), None)
    if height_m and wanted.height_m is None and height_m != wanted.hub_height_m:
        remark(
            f"it speaks of {height_m:g} m, but {column.heading!r} is taken as wind at the hub; "
            "give its height to shear it there."
        )


def choose_directions(table: Table, choice: Choice) -> tuple[Floats, Column]:
    """Return where the wind comes from, with NaN for gaps, and the column that says so."""
    if choice.level.is_vector:
        east, north = choice.level.components()
        degrees = np.degrees(np.arctan2(-east, -north)) % 360
        return np.where(np.hypot(east, north) > 0, degrees, np.nan), choice.level.columns[0]
    column = direction_column(table, choice.level.columns[0].height_m)
    return column_directions(column), column


def direction_column(table: Table, height_m: float | None = None) -> Column:
    """Return the vane that is nearest to a height, or the angles beside sector labels."""
    vanes = table.places.get("direction", [])
    named = [column for column in table.columns if roles_of(column.heading.lower(), ("direction",))]
    if "direction" not in table.chosen:
        angles = [c for c in named if not is_sector_index(c) and np.isfinite(c.parsed).any()]
        vanes = [column for column in vanes if column in angles] or angles or vanes
        for column in named:
            column.is_excused |= column not in angles
    if height_m and len(vanes) > 1 and all(column.height_m for column in vanes):
        table.excuse("direction")
        vanes = [min(vanes, key=lambda column: abs((column.height_m or 0) - height_m))]
    table.places["direction"] = vanes
    column = table["direction"]
    if is_sector_index(column) and column.unit("direction") is None:
        raise InputError(
            f"{column.heading!r} numbers the sectors from {column.parsed.min():g} to "
            f"{column.parsed.max():g}; give the centre of each in degrees."
        )
    return column
