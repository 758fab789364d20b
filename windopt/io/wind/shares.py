"""Frequencies as people give them, and the rose of bins that have one each."""

import re

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import Unit
from windopt.io.common.wind_notes import NOTED_MISS
from windopt.io.files.access import remark, understood
from windopt.model.common.checks import MAX_WIND_BINS
from windopt.model.wind.rose import WindRose

MOST_SUM = 1.05  # rounding may take shares this far past 1; a larger sum is of counts
PERCENT_SUMS = (90, 105)


def as_probabilities(
    values: Floats, heading: str, unit: Unit | None, *, scaled: bool = False
) -> tuple[Floats, str]:
    """Return fractions, percentages or counts as probabilities, and which of those they were.

    Shares that sum to less than 1 leave the rest calm, unless they are to be `scaled`.
    """
    total = values.sum()
    whole = (values == values.round()).all()
    if total == 0:
        raise InputError(f"{heading!r} is 0 in every row; some wind must blow.")
    name, factor = (unit.name, unit.factor) if unit else ("fractions", 1.0)
    names_counts = re.search("(?i)count|hours|occurrence|weight|records", heading)
    if name == "counts" or (factor == 1 and names_counts):
        return values / total, "counts"
    if factor == 1 and PERCENT_SUMS[0] <= total <= PERCENT_SUMS[1] and not whole:
        name = "%"
        factor = 0.01
    share = values * factor
    total = total * factor
    if total > MOST_SUM:
        if factor != 1 or not whole:
            remark(f"{heading!r} sums to {values.sum():.4g}, and is scaled to be 100% of the time.")
        return share / total, "%" if total == 100 else "counts"
    if abs(total - 1) > NOTED_MISS:
        if scaled:
            outcome = "it is scaled to 100%"
        elif total < 1:
            outcome = "the rest is taken as calm"
        else:
            outcome = "it is used as it is"
        remark(f"{heading!r} sums to {total:.1%} of the time, not 100%; {outcome}.")
    return share / total if scaled else share, name


def bins_rose(
    directions: Floats, speeds: Floats, share: Floats, turbulence: Floats | None = None
) -> WindRose:
    """Return the rose that has exactly these bins.

    Those for the same wind are added up, and get their mean turbulence.
    """
    pairs = np.column_stack([directions.round(6) % 360, speeds])
    _, first, group = np.unique(pairs, axis=0, return_index=True, return_inverse=True)
    _, start, row = np.unique(pairs[first, 0], return_index=True, return_inverse=True)
    column = np.arange(len(row)) - start[row]
    if len(first) < len(pairs):
        understood(f"{len(pairs) - len(first):,} rows are added to others that have the same wind.")
    if len(start) * (column.max() + 1) > MAX_WIND_BINS:
        raise InputError(f"The table has more than the limit of {MAX_WIND_BINS:,} wind bins.")
    speed_table, share_table = np.zeros((2, len(start), column.max() + 1))
    speed_table[row, column] = speeds[first]
    share_table[row, column] = np.bincount(group, share)
    rose = WindRose(directions[first][start] % 360, speed_table, share_table)
    if turbulence is None:
        return rose
    weighted = np.zeros(share_table.shape)
    weighted[row, column] = np.bincount(group, share * np.nan_to_num(turbulence))
    usual = weighted.sum() / share.sum()  # for the bins without wind
    means = np.where(share_table > 0, weighted / share_table.clip(1e-300), usual)
    return rose.replace(turbulence_intensity=means.clip(max=1))
