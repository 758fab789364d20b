"""Tells a table's rows of data from its comments, totals and rows of units.

A row that holds values is either read, or named in a note.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windopt.io.common.units import is_unit, words
from windopt.io.files.access import listed, remark
from windopt.io.tables.cells import decimal_mark, parse_numbers, tidy

MOST_HEADER_ROWS = 4  # below the names
MOST_ROWS_NAMED = 5  # in a note
SUM_TOLERANCE = 0.01  # a total of rounded numbers misses their sum by less
SAMPLING = r"avg|ave|average|mean|smp|wvc"  # a logger's third header row says how it samples
_NUMERIC = r"[-+−(]?[.,]?\d[\d.,\s'eE+-]*[%°)]?"
_COMPASS = r"[NESW]{1,3}"
_SHAPE = r"(?is)(?:SRID=\d+;)?(?:MULTI)?(?:POINT|LINESTRING|POLYGON)[ ZM]*\(.*"
_REMARK = (
    r"(?:source|notes?|units?) ?:.*|air density.*|(?:all )?(?:wind )?"
    r"(?:speed|direction|coordinate|depth|cost|price|power|value)s? (?:are |is )?(?:given )?in .*"
)
_FOOTER = rf"(?is)(?:total|sum|all(?: sectors)?):?|{_REMARK}"
_UNIT_LIKE = rf"(?i)[(\[].*[)\]]|{SAMPLING}|(?!n/a$)[a-z]+/[a-z]+"


@dataclass(frozen=True)
class RowForm:
    """What a row of data looks like.

    Attributes:
        width: How many columns the header has.
        values: The columns that hold numbers or shapes, with the most needed first.
        times: The columns that hold times.
    """

    width: int
    values: Sequence[int]
    times: Sequence[int] = ()

    @property
    def starts_with_label(self) -> bool:
        """Whether the first cell is a name, which may begin with any sign."""
        return 0 not in self.values and 0 not in self.times

    def holds_values(self, cells: Sequence[str]) -> bool:
        """Return whether a row has a shape, or two values, where the header expects them."""
        given = [cells[k].strip() for k in self.values if k < len(cells)]
        if any(re.fullmatch(_SHAPE, cell) for cell in given):
            return True
        return sum(bool(re.fullmatch(f"{_NUMERIC}|{_COMPASS}", cell)) for cell in given) >= 2


def rows_named(numbers: Sequence[int]) -> str:
    """Return "row 3", or "rows 3, 5"."""
    noun = "rows" if len(numbers) > 1 else "row"
    return f"{noun} {listed(list(map(str, numbers)), MOST_ROWS_NAMED)}"


def note_rows_above(rows: Sequence[Sequence[str]], form: RowForm) -> None:
    """Name the rows above the header that look like data, such as those of another table."""
    numbers = [
        k
        for k, cells in enumerate(rows, 1)
        if len(cells) <= form.width and form.holds_values(cells)
        if sum(not re.fullmatch(f"{_NUMERIC}|", cell.strip()) for cell in cells) <= 1
    ]
    if numbers:
        remark(f"the numbers above its header, in {rows_named(numbers)}, are not read.")


def without_blanks(body: pd.DataFrame, headings: list[str], known: list[int]) -> pd.DataFrame:
    """Drop empty rows, and repeats of the header. For speed, one column is looked at first."""
    first = body[known[0]].map(str).str.strip()
    doubtful = body[(first == "") | (first == headings[known[0]])].map(lambda c: str(c).strip())
    repeats = (doubtful[known] == [headings[k] for k in known]).all(axis=1)
    return body.drop(doubtful.index[(doubtful == "").all(axis=1) | repeats])


def split_footer(
    body: pd.DataFrame, form: RowForm, delimiter: str
) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows less any totals and remarks at their end, and those as lines of text."""
    lines = []
    while len(body):
        cells = [str(cell).strip() for cell in body.iloc[-1]]
        label = next(filter(None, cells), "")
        if not re.fullmatch(_FOOTER, label):
            break
        needed = form.values[:2]
        is_complete = RowForm(form.width, needed).holds_values(cells)
        sums = [is_complete and _ends_in_its_sum(body[k], delimiter) for k in needed]
        if is_complete and not any(sums):
            remark(f"row {body.index[-1]}, {label!r:.40}, holds no sums, so it is read as data.")
            break
        if is_complete and not all(sums):  # one number may be the sum of those above by chance
            remark(f"row {body.index[-1]}, {label!r:.40}, is taken as a total, and is not read.")
        lines.append(" ".join(cells).strip())
        body = body.iloc[:-1]
    return body, lines


def _ends_in_its_sum(column: pd.Series, delimiter: str) -> bool:
    cells = tidy(column.map(str))
    values = parse_numbers(cells, decimal_mark(cells, delimiter)).to_numpy()
    is_close = np.isclose(np.nansum(values[:-1]), values[-1], rtol=SUM_TOLERANCE)
    return len(values) > 2 and bool(is_close)  # one row may well share its x with the next


def further_header_rows(body: pd.DataFrame, form: RowForm, *, has_heights: bool) -> int:
    """Count the rows up to the last one of units, heights or remarks, before any data."""
    count = 0
    for k, row in enumerate(body.head(MOST_HEADER_ROWS).to_numpy().tolist(), 1):
        cells = [str(cell).strip() for cell in row]
        has_numbers = any(re.fullmatch(_NUMERIC, cells[j]) and cells[j] != "1" for j in form.values)
        if has_heights and gives_heights(cells, form):
            count = k
        elif has_numbers or any(cells[j][:1].isdigit() for j in form.times):
            break
        elif gives_units(cells, form) or re.fullmatch(_REMARK, cells[0], re.IGNORECASE):
            count = k
    return count


def gives_heights(cells: list[str], form: RowForm) -> bool:
    """Recognise a row that gives the height of each instrument."""
    in_metres = all(re.fullmatch(r"[\d.]+ ?m", cells[k]) for k in form.values)
    is_labelled = bool(re.fullmatch(r"(?i)(?:\w+ )?heights?\W*(?:m\W*)?", cells[0]))
    return is_labelled or (bool(form.times) and in_metres)


def is_only_units(cells: list[str], form: RowForm) -> bool:
    """Recognise a row that has a unit for every column of values, and so is no sentence."""
    if len(cells) != form.width:
        return False
    given = [cells[k].strip() for k in form.values]
    return any(map(words, given)) and all(
        cell == "-" or is_unit(words(cell)) or re.fullmatch(_UNIT_LIKE, cell) for cell in given
    )


def gives_units(cells: list[str], form: RowForm) -> bool:
    """Recognise a row of units, or of how a logger samples."""
    given = [cells[k] for k in form.values]
    is_named = form.starts_with_label and words(cells[0]) not in ("", "unit", "units")
    if "-" in given and not is_named:  # beside a name, a dash is a missing value
        return True
    if "W" in given and not any("/" in cell for cell in given):  # beside no speed, it is west
        given.remove("W")
    return any(
        re.fullmatch(_UNIT_LIKE, cell) or (cell != "1" and is_unit(words(cell))) for cell in given
    )
