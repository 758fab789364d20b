"""A wind table's column of turbulence intensity."""

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import remark
from windopt.io.tables.columns import Column
from windopt.io.tables.table import Table
from windopt.io.wind.mast import Wanted

ROLE = "turbulence_intensity"


def turbulence_column(table: Table, wanted: Wanted, needed: np.ndarray | None) -> Floats | None:
    """Return each row's intensity as a share, or None if the table has no usable column.

    Rows that are not `needed` may lack a value, and get NaN. Most wakes need no turbulence, so a
    faulty column is only noted. Of a mast's columns, the one nearest to the hub is used.
    """
    if ROLE not in table:
        return None
    height_m = wanted.target_height_m
    found = table.places[ROLE]
    if height_m and all(one.height_m for one in found):
        table.places[ROLE] = [min(found, key=lambda one: abs((one.height_m or 0) - height_m))]
    try:
        return _shares(table[ROLE], needed)
    except InputError as error:
        table.excuse(ROLE)
        remark(f"its turbulence intensity is not used. {error}")
        return None


def _shares(column: Column, needed: np.ndarray | None) -> Floats:
    values = column.values(ROLE)
    if not column.spellings and (values > 1).sum() > (values <= 1).sum():
        values = values / 100
        column.use(ROLE, "%")
    is_known = (values > 0) & (values <= 1)
    # A series may have gaps, as long as some record has a value.
    needed_rows = np.full(len(values), not is_known.any()) if needed is None else needed
    lacking = needed_rows & ~is_known
    if lacking.any():
        del column.uses[ROLE]
    column.refuse(lacking, "it must be above 0 and at most 100%")
    impossible = (values < 0) | (values > 1)
    if needed is None and impossible.any():
        remark(
            f"{impossible.sum():,} of {len(values):,} records have an impossible turbulence "
            "intensity, which is left out of its means."
        )
    return np.where(is_known, values, np.nan)
