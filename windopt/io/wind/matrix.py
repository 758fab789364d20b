"""Frequency matrices: directions across and speeds down, or the other way round."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import ANGLE, SHARE, SPEED, words
from windopt.io.files.access import remark, understood
from windopt.io.tables.cells import decimal_mark, tidy
from windopt.io.tables.columns import Column
from windopt.io.tables.comments import HashedRows
from windopt.io.tables.header_search import note_other_sheets
from windopt.io.tables.rows import RowForm
from windopt.io.tables.sheets import Grid
from windopt.io.wind.labels import bin_middles, direction_of, speed_range
from windopt.io.wind.mast import Wanted
from windopt.io.wind.shares import as_probabilities, bins_rose
from windopt.io.wind.titles import titled_height
from windopt.model.wind.rose import WindRose

FEWEST_SECTORS = 4
SUM_TOLERANCE = 0.02  # rounded shares miss their whole by less
_TOTAL = r"(?i)\s*(?:totals?|sum|all(?: sectors)?|mean.*|average.*|(?:source|notes?) ?:.*)\W*"
_FREQUENCY = r"(?i)\s*(?:sector )?(?:f|freq|frequency)\W*"


class _Matrix(NamedTuple):
    """Labels and cells. The last line of `prose` is the corner cell."""

    grid: Grid
    across: list[str]
    down: list[str]
    cells: pd.DataFrame
    prose: list[str]
    hashed: HashedRows


def find_matrix(grids: Sequence[Grid], wanted: Wanted) -> WindRose | None:
    """Return the rose of the first matrix in some grids, if there is one."""
    matrix = next(filter(None, map(_matrix_in, grids)), None)
    if matrix is None:
        return None
    note_other_sheets(matrix.grid, grids)
    matrix.hashed.report()
    rose = _rose(matrix)
    return rose.replace(height_m=titled_height(matrix.prose, wanted.height_m, wanted.hub_height_m))


def _matrix_in(grid: Grid) -> _Matrix | None:
    for k, row in enumerate(grid.top):
        labels = _trimmed(row)
        below = _trimmed(next(iter(grid.top[k + 1 :]), []))
        if grid.hides_gaps and len(labels) + 1 == len(below):
            labels = ["", *labels]  # between spaces, an empty corner leaves no trace
        if grid.delimiter == "\t" and len(below) > len(labels) and "" in below:
            continue  # several tabs line it up, which another grid allows for
        first = next((j for j, cell in enumerate(labels) if cell), 0)
        for corner in dict.fromkeys([max(first - 1, 0), first]):
            across = labels[corner + 1 :]
            if _is_axis(across):
                hashed = HashedRows(RowForm(len(labels), range(len(labels))))
                body = grid.body(k + 1, len(labels), hashed).iloc[:, corner:].map(str)
                body = body[(body != "").any(axis=1)]
                down = [label.strip() for label in body.iloc[:, 0]]
                if down and (_is_circle(across) or _is_circle(down)):
                    prose = [*grid.prose(k), *hashed.comments, labels[corner]]
                    return _Matrix(grid, across, down, body.iloc[:, 1:], prose, hashed)
    return None


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _counted(labels: Sequence[str]) -> list[str]:
    """Return the labels of bins, less totals and the like."""
    other = f"{_TOTAL}|{_FREQUENCY.removeprefix('(?i)')}|calms?"
    return [label for label in labels if not re.fullmatch(other, label)]


def _is_circle(labels: Sequence[str]) -> bool:
    """Return whether labels go once round the compass in even steps."""
    degrees = np.array([direction_of(label) for label in _counted(labels)])
    if len(degrees) < FEWEST_SECTORS or not (np.abs(degrees) <= 360).all():
        return False
    steps = np.unique(degrees % 360)
    even = np.ptp(np.diff(steps, append=steps[0] + 360)) <= 1  # 22.5° may be rounded
    return bool(even and len(steps) >= max(len(degrees) - 1, FEWEST_SECTORS))


def _is_axis(labels: Sequence[str]) -> bool:
    counted = _counted(labels)
    if len(counted) < 2 or np.isnan([speed_range(counted[0])[0], direction_of(counted[0])]).all():
        return False
    # Speeds must rise. The sum of a bin's ends orders it, once an open end is made finite.
    sums = np.array([min(sum(speed_range(label)), 1e9) for label in counted])
    return _is_circle(labels) or bool((np.diff(sums) > 0).all())


def _rose(matrix: _Matrix) -> WindRose:
    grid, across, down, cells, prose, _ = matrix
    mark = decimal_mark(tidy(pd.concat([cells[k] for k in cells])), grid.delimiter)
    counted = np.array([not re.fullmatch(_TOTAL, label) for label in down])
    down = [label for label, counts in zip(down, counted, strict=True) if counts]
    columns = [
        Column(
            label, cells[k][counted].str.strip().replace({"": "0", "-": "0"}), [], None, [], mark
        )
        for label, k in zip(across, cells, strict=True)
        if not re.fullmatch(_TOTAL, label)
    ]
    across = [column.heading for column in columns]
    values = np.array([column.require_numbers() for column in columns])
    if _is_circle(across):
        sectors = across
        bins = down
    else:
        sectors = down
        bins = across
        values = values.T
    is_percent = any(column.cells.str.contains("%").any() for column in columns)
    return _from_values(sectors, bins, values, prose, is_percent)


def _from_values(
    sectors: list[str], bins: list[str], values: Floats, prose: list[str], is_percent: bool
) -> WindRose:
    """`values` are [sector, bin]. Either axis may hold calms, and the bins a sector's frequency."""
    is_calm = np.array([label.lower().startswith("calm") for label in sectors])
    calm = values[is_calm].sum()
    values = values[~is_calm]
    directions = np.array([direction_of(s) for s, c in zip(sectors, is_calm, strict=True) if not c])
    if len(np.unique(directions % 360)) < len(directions):
        north = np.flatnonzero(directions % 360 == 0)
        if len(north) != 2 or not np.array_equal(*values[north]):
            raise InputError("A direction stands twice (0° and 360° are the same); keep one.")
        remark("0° and 360° are the same direction, so it is not counted again.")
        directions = np.delete(directions, north[1])
        values = np.delete(values, north[1], axis=0)

    is_frequency = np.array([bool(re.fullmatch(_FREQUENCY, label)) for label in bins])
    frequency = values[:, is_frequency].sum(axis=1)
    values = values[:, ~is_frequency]
    bins = [label for label, skip in zip(bins, is_frequency, strict=True) if not skip]
    sums = values.sum(axis=1, keepdims=True)
    if is_frequency.any():
        values = values / sums.clip(1e-300) * frequency[:, None]
    elif any(np.allclose(sums, whole, rtol=SUM_TOLERANCE) for whole in (1, 100, 1000)):
        raise InputError(
            f"Each direction sums to about {sums.mean():.0f}, so the matrix does not say how often "
            "each blows; add a line named frequency, or give shares of the whole."
        )
    speeds = bin_middles(bins)
    if np.isnan(speeds).any():
        label = bins[int(np.isnan(speeds).argmax())]
        raise InputError(f"{label!r} is no speed; label the bins as in 5, 4-6 or >20.")

    corner = prose[-1] or "the speeds"
    spellings = [words(text) for text in re.findall(r"[(\[](.*?)[)\]]", corner)]
    # The corner may also give the units of the directions and the frequencies.
    of_speed = [text for text in spellings if text and not (ANGLE.find(text) or SHARE.find(text))]
    axis = Column(corner, pd.Series(), of_speed, None, prose)
    speed_unit = axis.unit("speed") or SPEED.units[0]
    share_unit = SHARE.find("pct") if is_percent or "%" in "".join(prose) else None
    share, name = as_probabilities(np.append(values, calm), "The matrix", share_unit)
    understood(
        f"a matrix of {name} for {len(directions)} directions and {len(bins)} speeds in "
        f"{speed_unit.name}; each label stands for the middle of its bin, and a blank for 0."
    )
    speeds = np.tile(speeds * speed_unit.factor, len(directions))
    return bins_rose(directions.repeat(len(bins)), speeds, share[:-1])
