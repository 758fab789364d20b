"""Tables as people really save them: any delimiter, encoding, title or spelling of a header.

Nothing that could change a result is skipped in silence. A reader gets numbers only through a
`Column`, which applies the unit that the table states anywhere, and records that it was used.
When the reader is done, the table reports what was used, and names what was not in a note.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windopt.errors import InputError
from windopt.io.common.units import words
from windopt.io.files.access import counted, current_suffix, listed, remark, understood
from windopt.io.tables import rows
from windopt.io.tables.cells import decimal_mark, tidy
from windopt.io.tables.columns import Column
from windopt.io.tables.comments import HashedRows
from windopt.io.tables.header_search import NO_CHOICE, Found, HeaderSearch, TableKind
from windopt.io.tables.headers import parse_header
from windopt.io.tables.sheets import open_grids
from windopt.model.common.checks import number

SAMPLE_CELLS = 5_000  # of each column tell the decimal mark
MOST_NAMED = 8  # skipped columns in a note
_LABELS = ("name", "part", "time")  # the roles whose cells need not be numbers
_SAM_NAMES = {"temperature", "pressure", "speed", "direction"}


@dataclass
class Table:
    """A table's columns, and for each role those that may play it."""

    kind: TableKind
    columns: list[Column]
    places: dict[str, list[Column]]
    prose: list[str]
    chosen: set[str]  # the roles that the user has given to a column
    sheet: str
    can_choose: bool = True  # whether the reader takes `columns`

    def __contains__(self, role: str) -> bool:
        return bool(self.places.get(role))

    def __len__(self) -> int:
        return len(self.columns[0].raw)

    def __getitem__(self, role: str) -> Column:
        """Return the one column that plays a role."""
        found = self.places.get(role, [])
        if not found:
            known = ", ".join(repr(column.heading) for column in self.columns[:MOST_NAMED])
            remedy = "add one, or name it with `columns`" if self.can_choose else "add one"
            message = f"There is no {role} column beside {known}; {remedy}."
            if role == "ct":
                message += " A constant, such as `ct: 0.8`, will also do."
            raise InputError(message)
        if len(found) > 1:
            names = " and ".join(repr(column.heading) for column in found)
            remedy = "keep one, or choose it with `columns`" if self.can_choose else "keep one"
            raise InputError(f"{names} could each be the {role}; {remedy}.")
        return found[0]

    def require_one(self, *roles: str) -> list[Column]:
        """Raise an error unless each role has exactly one column."""
        return [self[role] for role in roles]

    @property
    def skipped(self) -> list[Column]:
        """The columns that have not been used so far, and that might matter."""
        return [
            column
            for column in self.columns
            if column.heading and not (column.uses or column.is_excused)
            if not re.search(self.kind.harmless, column.name)
        ]

    def keep(self, kept: np.ndarray) -> None:
        """Drop all but some rows."""
        for column in self.columns:
            column.keep(kept)

    def excuse(self, *roles: str) -> None:
        """Declare that the columns of some roles cannot change the result."""
        for role in roles:
            for column in self.places.get(role, []):
                column.is_excused = True

    def report_use(self) -> None:
        """Say which columns were used, and give a note on those that were not."""
        used = []
        for column in self.columns:
            for role, unit in column.uses.items():
                in_unit = f" in {unit}" if unit else ""
                used.append(f"{role} from {column.heading!r}{in_unit}")
        sheet = f" of sheet {self.sheet!r}" if self.sheet else ""
        understood(f"{counted(len(self), 'row')}{sheet}; {', '.join(used)}.")
        names = [repr(column.heading) for column in self.skipped]
        if names:
            remark(f"these columns are not used: {listed(names, MOST_NAMED)}.")


@contextmanager
def read_table(
    source: Path | pd.DataFrame, kind: TableKind, columns: Mapping[str, str] | None = NO_CHOICE
) -> Iterator[Table]:
    """Open a table for a reader. `columns` gives roles to headings that are not recognised."""
    with searched_table(source, HeaderSearch(kind, columns)) as table:
        yield table


@contextmanager
def searched_table(source: Path | pd.DataFrame, search: HeaderSearch) -> Iterator[Table]:
    """Open the table whose header a search finds."""
    grids = open_grids(source)
    found = search.best(grids)
    search.require(found, grids)
    with table_at(found, search) as table:
        yield table


@contextmanager
def table_at(found: Found, search: HeaderSearch) -> Iterator[Table]:
    """Open the table below a header, less blank rows, repeated headers, units and a footer."""
    headings = [h.strip() for h in found.headings]
    places = search.places(found.headings)
    known = sorted({k for some in places.values() for k in some})
    value_roles = [role for role in search.kind.roles if role not in _LABELS]
    values = list(dict.fromkeys(k for role in value_roles for k in places.get(role, [])))
    form = rows.RowForm(len(headings), values, places.get("time", []))
    hashed = HashedRows(form)
    body, prose = _rows_and_prose(found, hashed, known)

    parsed = [parse_header(heading) for heading in headings]
    below = [hashed.units[k : k + 1] for k in range(len(headings))]
    heights = [h.height_m for h in parsed]
    has_heights = "height" in search.kind.roles
    for _ in range(rows.further_header_rows(body, form, has_heights=has_heights)):
        cells = [str(cell).strip() for cell in body.iloc[0]]
        body = body.iloc[1:]
        if has_heights and rows.gives_heights(cells, form):
            heights = [parse_header(f"x {cell}").height_m for cell in cells]
        elif rows.gives_units(cells, form):
            for given, cell in zip(below, cells, strict=True):
                if not re.fullmatch(rows.SAMPLING, words(cell)):
                    given.append(cell)
        else:
            prose.append(" ".join(cells))
    spellings = [
        list(filter(None, [header.unit, *map(words, given)]))
        for header, given in zip(parsed, below, strict=True)
    ]
    if len(body) and _is_row_of_heights(body.iloc[0], headings, spellings):
        heights = _heights_in(body.iloc[0], headings)
        body = body.iloc[1:]
    if body.empty:
        raise InputError("There are no rows below the header.")

    sample = pd.concat([body[k].drop_duplicates().head(SAMPLE_CELLS).map(str) for k in known])
    mark = decimal_mark(tidy(sample.str.slice(0, 50)), found.grid.delimiter)
    columns = [
        Column(heading, body[k], spellings[k], heights[k], prose, mark, below[k])
        for k, heading in enumerate(headings)
    ]
    by_role = {role: [columns[k] for k in some] for role, some in places.items()}
    chosen = set(search.chosen)
    table = Table(search.kind, columns, by_role, prose, chosen, found.grid.sheet, search.can_choose)
    yield table
    if found.grid.hides_gaps:
        _note_short_rows(table)
    table.report_use()


def _rows_and_prose(
    found: Found, hashed: HashedRows, known: list[int]
) -> tuple[pd.DataFrame, list[str]]:
    """Return the rows below a header, and the lines of text above, among and below them."""
    grid = found.grid
    form = hashed.form
    above = found.skipped if found.is_implied else found.skipped - 1
    rows.note_rows_above(grid.top[:above], form)
    headings = [heading.strip() for heading in found.headings]
    body = rows.without_blanks(grid.body(found.skipped, form.width, hashed), headings, known)
    hashed.report()
    body, footer = rows.split_footer(body, form, grid.delimiter)
    return body, [*grid.prose(above), *hashed.comments, *footer]


def _note_short_rows(table: Table) -> None:
    """Say so if a gap between spaces may have moved a row's cells to the left."""
    last = table.columns[-1]
    is_optional = "limit" in last.uses or re.search(table.kind.harmless, last.name)
    if not is_optional:
        short = last.raw.index[last.raw.to_numpy() == ""].tolist()
        if short:
            remark(
                f"cells are missing in {rows.rows_named(short)}. Spaces do not show which, so they "
                "are taken to be the last."
            )


def _heights_in(row: pd.Series, headings: list[str]) -> list[float | None]:
    """Read a row that gives the height of each column."""
    heights: list[float | None] = []
    for heading, cell in zip(headings, row.map(str).str.replace(",", "."), strict=True):
        what = f"In row {row.name}, the height of {heading!r}"
        heights.append(number(what, cell, zero=True) if heading else None)
    return heights


def _is_row_of_heights(row: pd.Series, headings: list[str], spellings: list[list[str]]) -> bool:
    """Recognise the row of heights in SAM's .srw format, even in a file with another ending.

    In a row of data, the pressure would be about 1 atm.
    """
    names = [words(heading) for heading in headings]
    if current_suffix() == ".srw":
        return True
    if not set(names) >= _SAM_NAMES:
        return False
    k = names.index("pressure")
    if spellings[k] != ["atm"]:
        return False
    return not re.fullmatch(r"0?[.,]\d+|1(?:[.,]\d*)?|\D*", str(row[k]).strip())
