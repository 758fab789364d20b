"""Time series of wind."""

import re

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import SPEED
from windopt.io.files.access import remark, understood
from windopt.io.tables.columns import Column
from windopt.io.tables.headers import parse_header
from windopt.io.tables.table import Table
from windopt.io.wind.mast import Level, Wanted
from windopt.io.wind.turbulence import turbulence_column
from windopt.model.common.checks import MAX_WIND_BINS
from windopt.model.wind.rose import WindRose
from windopt.model.wind.turbulence import means_by_speed

WHOLES = (1, 100, 1000, 8760)  # what a column of shares or hours sums to
WHOLE_TOLERANCE = 0.02
FASTEST_MEAN_MS = 15.0  # hardly any site has more, so a series that does is likely in another unit
CHANGED_STEP = 1.5  # the ratio of two quarters' time steps that is worth a note
NO_DIRECTION = -99  # a logger's mark for a gap, which is not 99° west of north
MOST_GAP_MARKS = 100  # distinct cells without a speed that are checked for being a heading
MINUTES_PER_DAY = 1440
_WEATHER = r"temp|pres|dens|rho|^t(?: @)?$"


def series_rose(
    table: Table, level: Level, directions: Floats, vane: Column, wanted: Wanted
) -> WindRose:
    """Return the rose of records, in which gaps are expected."""
    speeds = level.speeds()
    first = level.columns[0]
    if len(level.columns) > 1 and not level.is_vector:
        names = " and ".join(repr(column.heading) for column in level.columns)
        remark(f"the mean of {names} is used; choose one with `columns`.")
    weights = np.ones(len(table))
    if "probability" in table:
        weights = table["probability"].use("weight").require_numbers()
        remark(f"its records are weighted by {table['probability'].heading!r}.")
    elif "time" in table:
        _check_times(table)
    else:
        _refuse_weights(table, directions, speeds)
    table.excuse("time")

    has_direction = _is_direction(directions)
    good = ~np.isnan(speeds)
    if not (good & has_direction).any():
        first.refuse(~good, "no row has a usable speed and direction")
        vane.refuse(~has_direction, "no row has a usable speed and direction")
    if not good.all():
        _refuse_second_unit(first, ~good)
        remark(
            f"dropped {(~good).sum():,} of {len(good):,} records with a missing or impossible "
            f"speed; the first is {first.row(int(good.argmin()))}."
        )
    lacks_direction = good & ~has_direction & (speeds > 0)
    if lacks_direction.any():  # a calm has no direction to miss
        remark(
            f"{lacks_direction.sum():,} of {len(good):,} records have a speed but no direction; "
            f"the first is {first.row(int(lacks_direction.argmax()))}. They count towards the "
            "energy, and are shared among the directions of the records that are nearest in speed."
        )
    mean_ms = speeds[good].mean()
    if mean_ms > FASTEST_MEAN_MS and not first.spellings:
        remark(f"{first.heading!r} averages {mean_ms:.3g} m/s, which is very high; check its unit.")
    directions = np.where(has_direction, directions, np.nan)
    rose = WindRose.from_series(directions[good], speeds[good], weights[good])
    turbulence = turbulence_column(table, wanted, None)
    if turbulence is None:
        return rose
    return rose.replace(turbulence_intensity=means_by_speed(speeds, turbulence, weights) or None)


def _refuse_second_unit(column: Column, is_gap: np.ndarray) -> None:
    """Refuse the header of a second table among the records, if it has another unit of speed."""
    gaps = column.raw[is_gap].drop_duplicates().head(MOST_GAP_MARKS)
    own = column.uses.get("speed")
    for row, cell in gaps.map(str).items():
        unit = SPEED.find(parse_header(cell).unit)
        if own and unit and unit.name != own:
            raise InputError(
                f"Row {row} begins records in {unit.name}, after others in {own}; give all in one."
            )


def _is_direction(degrees: Floats) -> np.ndarray:
    """Return which records have a direction. A series runs from 0 to 360, or from -180 to 180."""
    has_negative = ((degrees < -1) & (degrees >= -180) & (degrees != NO_DIRECTION)).any()
    passes_180 = ((degrees > 180) & (degrees <= 360)).any()
    lowest = -180 if has_negative and not passes_180 else 0
    return (degrees >= lowest) & (degrees <= 360)


def _refuse_weights(table: Table, directions: Floats, speeds: Floats) -> None:
    """Refuse rows that seem to be bins, with a probability under a name that is not known."""
    if len(table) > MAX_WIND_BINS:
        return
    on_a_grid = _is_grid(directions, speeds)
    for column in table.skipped:
        values = column.parsed
        is_weather = re.search(_WEATHER, column.name)
        if not is_weather and np.isfinite(values).all() and values.min() >= 0 and len(table) > 1:
            sums_up = np.isclose(values.sum(), WHOLES, rtol=WHOLE_TOLERANCE).any()
            if on_a_grid or sums_up:
                raise InputError(
                    f"This looks like a table of wind bins, but {column.heading!r} is not known "
                    "as their probability; rename that column, or choose it with `columns`. If "
                    "the rows are records that count equally, remove it."
                )


def _is_grid(directions: Floats, speeds: Floats) -> bool:
    """Return whether no two rows have the same wind, though they fill much of an even grid."""
    steps = np.unique(directions)
    levels = np.unique(speeds)
    pairs = len(np.unique(np.column_stack([directions, speeds]), axis=0))
    gaps = np.diff(steps)
    is_even = len(steps) > 1 and np.ptp(gaps) < 0.1 and len(speeds) == pairs > 3
    one_for_each_sector = is_even and pairs == len(steps) and gaps[0] * pairs > 359
    return bool(is_even and (one_for_each_sector or 3 * pairs > len(steps) * len(levels)))


def _check_times(table: Table) -> None:
    """Records count equally, so say if their time stamps show that they should not."""
    columns = table.places["time"]
    if len(columns) > 1 or len(table) < 2:
        return
    stamps = columns[0].cells
    if not stamps.iloc[:2].str.match(r"\d{4}-\d\d-\d\d[ T]\d\d:").all():
        return
    times = pd.to_datetime(stamps, format="ISO8601", errors="coerce", utc=True).dropna()
    minutes = np.diff(np.sort((times - times.min()).dt.total_seconds().to_numpy())) / 60
    days = minutes.sum() / MINUTES_PER_DAY
    understood(f"its records span {days:,.1f} days, which stand for a usual year.")
    repeats = int((minutes == 0).sum())
    if repeats:
        remark(f"{repeats:,} records repeat the time of another; all of them count.")
    steps = [np.median(part) for part in np.array_split(minutes[minutes > 0], 4) if len(part) > 10]
    if steps and max(steps) > CHANGED_STEP * min(steps):
        remark(
            f"its time step changes from {min(steps):g} to {max(steps):g} minutes, but all records "
            "count equally; give them a `weight` column."
        )
