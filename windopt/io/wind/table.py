"""Wind tables: Weibull sectors, bins with their probabilities, and time series."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.io.files.access import remark
from windopt.io.tables.columns import Column
from windopt.io.tables.table import Table
from windopt.io.wind.labels import between, bin_middles, column_directions
from windopt.io.wind.mast import (
    Choice,
    Wanted,
    choose_directions,
    choose_level,
    direction_column,
    keep_one_place,
    note_unused_height,
)
from windopt.io.wind.series import series_rose
from windopt.io.wind.shares import as_probabilities, bins_rose
from windopt.io.wind.titles import titled_height
from windopt.io.wind.turbulence import turbulence_column
from windopt.model.common.checks import MAX_DIRECTIONS
from windopt.model.wind.rose import WindRose

# The air's pressure at any wind farm, in bar or atm, kPa, hPa and Pa.
PRESSURES = [(0.55 * unit, 1.1 * unit) for unit in (1, 100, 1000, 100_000)]
_WEIGHT = r"weight|prob|freq|share"


def table_rose(table: Table, wanted: Wanted) -> WindRose:
    """Return the rose of a table, whose columns tell its kind."""
    keep_one_place(table, wanted.near)
    _drop_false_probability(table)
    roles = ("speed", "eastward", "weibull_a")
    columns = [column for role in roles for column in table.places.get(role, [])]
    if "height" in table or any(column.height_m for column in columns):
        return _rose(table, wanted)
    height_m = titled_height(table.prose, wanted.height_m, wanted.hub_height_m)
    # With a height to go by, nothing else looks for one in the title.
    settled_m = wanted.height_m or height_m or wanted.hub_height_m or 0.0
    return _rose(table, replace(wanted, height_m=settled_m)).replace(height_m=height_m)


def _rose(table: Table, wanted: Wanted) -> WindRose:
    has_a = "weibull_a" in table
    has_k = "weibull_k" in table
    if (has_a and has_k) or ((has_a or has_k) and "time" not in table):
        return _weibull(table, wanted)
    choice = choose_level(table, wanted)
    directions, vane = choose_directions(table, choice)
    if "time" in table or "probability" not in table or len(set(directions)) > MAX_DIRECTIONS:
        rose = series_rose(table, choice.level, directions, vane, wanted)
    else:
        rose = _bins(table, choice, _centres(table, vane, directions), vane, wanted)
    return rose.replace(height_m=choice.height_m, shear=choice.shear)


def _drop_false_probability(table: Table) -> None:
    """Ignore a column that is named like a probability but is something else, such as pressure."""
    if "probability" not in table or "probability" in table.chosen:
        return
    first = table.places["probability"][0]
    values = first.parsed[first.parsed > 0]
    is_pressure = first.name == "p" and len(values) > 1 and np.isfinite(values).all()
    if is_pressure and any(((low < values) & (values < high)).all() for low, high in PRESSURES):
        remark(
            f"{first.heading!r} looks like air pressure, so it is not used. If it is a "
            f"probability, say so with `columns: {{probability: {first.heading}}}`."
        )
        table.excuse("probability")
    elif "time" not in table or re.search(_WEIGHT, first.name):
        return
    del table.places["probability"]


def _upper_ends(table: Table, column: Column) -> Column | None:
    """Return the column of upper ends, if this one holds the lower ends of ranges."""
    if "from" not in column.name.split():
        return None
    names = ("to", re.sub(r"\bfrom\b", "to", column.name))
    later = table.columns[table.columns.index(column) + 1 :]
    return next((other for other in later if other.name in names), None)


def _centres(table: Table, vane: Column, directions: Floats) -> Floats:
    vane.refuse(~(np.abs(directions) <= 360), "give degrees up to 360, or a compass point")
    ends = _upper_ends(table, vane)
    return directions if ends is None else np.array(between(directions, ends.numbers("direction")))


def _distinct_rows(
    vane: Column, directions: Floats, keys: list[Floats], values: list[Floats]
) -> np.ndarray:
    """Return which rows to keep. North may be given as both 0° and 360°, if the rows agree."""
    bins = pd.DataFrame(np.column_stack([directions.round(6) % 360, *keys, *values]))
    place = list(range(1 + len(keys)))
    repeated = bins.duplicated(place).to_numpy()
    repeated_as_written = bins[place].assign(given=directions).duplicated().to_numpy()
    second_north = bins.duplicated().to_numpy() & ~repeated_as_written
    vane.refuse(
        repeated & ~second_north,
        "an earlier row is for the same wind (0° and 360° are the same); keep one, or add them up",
    )
    if second_north.any():
        remark(
            f"0° and 360° are the same direction, so {vane.row(int(second_north.argmax()))} is not "
            "counted again."
        )
    return ~second_north


def _weibull(table: Table, wanted: Wanted) -> WindRose:
    columns = table["weibull_a"], table["weibull_k"]
    vane = direction_column(table)
    note_unused_height(columns[0], wanted)
    is_calm = vane.cells.str.fullmatch("(?i)calms?").to_numpy(bool)
    calm = table["probability"].require_numbers()[is_calm].sum()
    table.keep(~is_calm)
    directions = _centres(table, vane, column_directions(vane))
    frequency = table["probability"].require_numbers()
    shape = []
    for role, column in zip(("weibull_a", "weibull_k"), columns, strict=True):
        values = np.where(frequency > 0, column.values(role), 1.0)
        shape.append(values)
        column.refuse(~(values > 0) | np.isinf(values), "a sector with wind needs a positive value")
    table.excuse("speed")  # a sector's mean, which follows from the other two
    kept = _distinct_rows(vane, directions, [], [frequency, *shape])
    share = _shares(table["probability"], np.append(frequency[kept], calm), scaled=True)
    order = np.argsort(directions[kept] % 360)
    a, k = (values[kept][order] for values in shape)
    rose = WindRose.from_weibull(directions[kept][order], share[order], a, k)
    turbulence = turbulence_column(table, wanted, frequency > 0)
    if turbulence is None:
        return rose
    filled = np.nan_to_num(turbulence, nan=float(np.nanmean(turbulence)))  # in sectors without wind
    return rose.replace(turbulence_intensity=filled[kept][order])


def _bins(
    table: Table, choice: Choice, directions: Floats, vane: Column, wanted: Wanted
) -> WindRose:
    speeds = _bin_speeds(table, choice)
    probability = table["probability"].require_numbers()
    # Rows may be states that differ in something else, such as turbulence.
    states = [
        pd.factorize(column.cells)[0].astype(float)
        for column in table.columns
        if column.heading and not column.uses and column is not table["probability"]
    ]
    if {0, 360} <= set(directions):  # a column that numbers the rows would hide a second north
        states = [codes for codes in states if codes.max() < len(codes) - 1]
    kept = _distinct_rows(vane, directions, [speeds, *states], [probability])
    heading = choice.level.columns[0].heading
    if len(set(directions)) == len(table) and re.search("(?i)mean|avg|average", heading):
        remark(
            f"the wind is taken to blow at exactly {heading!r}, which misjudges the energy of a "
            "wind that varies; give each sector's weibull_a and weibull_k instead."
        )
    share = _shares(table["probability"], probability[kept])
    turbulence = turbulence_column(table, wanted, probability > 0)
    return bins_rose(
        directions[kept], speeds[kept], share, None if turbulence is None else turbulence[kept]
    )


def _bin_speeds(table: Table, choice: Choice) -> Floats:
    """Return each row's speed: a number, or the middle of a range."""
    column = choice.level.columns[0]
    if len(choice.level.columns) > 1:
        speeds = choice.level.speeds()
        column.refuse(np.isnan(speeds), "it must be a wind speed")
        return speeds
    if np.isnan(column.parsed).any():
        codes, labels = pd.factorize(column.cells)
        column.parsed[:] = np.where(
            np.isnan(column.parsed), bin_middles(list(labels))[codes], column.parsed
        )
    speeds = column.numbers("speed")
    ends = _upper_ends(table, column)
    if ends is not None:
        ends.spellings = ends.spellings or column.spellings
        speeds = (speeds + ends.numbers("speed")) / 2
    return speeds


def _shares(column: Column, values: Floats, *, scaled: bool = False) -> Floats:
    share, unit = as_probabilities(
        values, column.heading, column.unit("probability"), scaled=scaled
    )
    column.use("probability", unit)
    return share
