"""A wind table's column of heights, which may give a row for each time and height."""

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import remark
from windopt.io.tables.table import Table

MOST_HEIGHTS = 40  # with more, a column holds something else, such as waves, unless times repeat
LEAST_SHARE = 0.5  # of the rows must have a height, or repeat a time, for a column to hold levels


def holds_levels(table: Table) -> bool:
    """Return whether the column of heights says at which height each row was measured."""
    heights = table["height"].parsed
    _, counts = np.unique(heights[np.isfinite(heights)], return_counts=True)
    if counts.sum() <= LEAST_SHARE * len(heights):
        return False
    if len(counts) <= MOST_HEIGHTS and counts.sum() == len(heights):
        return True
    if "time" not in table:
        return bool(counts.min() > LEAST_SHARE * counts.max() >= 1)
    stamps = pd.DataFrame({k: column.raw for k, column in enumerate(table.places["time"])})
    times = len(stamps.drop_duplicates())
    if times > LEAST_SHARE * len(heights):
        return False
    if counts.max() < LEAST_SHARE * times:
        raise InputError(
            f"It has several rows for each time, but {table['height'].heading!r} changes from "
            "one time to the next; interpolate the wind to fixed heights."
        )
    return True


def heights_of_rows(table: Table) -> Floats:
    """Return each row's height. The rows that have none are dropped."""
    column = table["height"]
    is_known = np.isfinite(column.parsed)
    if not is_known.all():
        remark(
            f"dropped {(~is_known).sum():,} of {len(is_known):,} rows with no height; the first "
            f"is {column.row(int(is_known.argmin()))}."
        )
        table.keep(is_known)
    return column.values("height")
