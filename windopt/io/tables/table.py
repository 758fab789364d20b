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
from windopt.io.common.units import is_unit, words
from windopt.io.files.access import counted, current_suffix, listed, remark, understood
from windopt.io.tables.cells import decimal_mark, tidy
from windopt.io.tables.columns import Column
from windopt.io.tables.header_search import Found, HeaderSearch, TableKind
from windopt.io.tables.headers import parse_header
from windopt.io.tables.sheets import open_grids
from windopt.model.common.checks import number

SAMPLE_CELLS = 5_000  # of each column tell the decimal mark
MOST_NAMED = 8  # skipped columns in a note
_MEAN = r"avg|ave|average|mean|smp|wvc"  # a logger's third header row says how it samples
_FOOTER = r"(?is)(?:total|sum|all(?: sectors)?):?|(?:source|notes?|units?) ?:.*|air density.*"
_NUMERIC = r"[-+−(]?[.,]?\d[\d.,\s'eE+-]*[%°)]?"
MOST_HEADER_ROWS = 4  # below the names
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

    def __contains__(self, role: str) -> bool:
        return bool(self.places.get(role))

    def __len__(self) -> int:
        return len(self.columns[0].raw)

    def __getitem__(self, role: str) -> Column:
        """Return the one column that plays a role."""
        found = self.places.get(role, [])
        if not found:
            known = ", ".join(repr(column.heading) for column in self.columns[:MOST_NAMED])
            message = (
                f"There is no {role} column beside {known}; add one, or name it with `columns`."
            )
            if role == "ct":
                message += " A constant, such as `ct: 0.8`, will also do."
            raise InputError(message)
        if len(found) > 1:
            names = " and ".join(repr(column.heading) for column in found)
            raise InputError(
                f"{names} could each be the {role}; keep one, or choose it with `columns`."
            )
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

    def keep(self, rows: np.ndarray) -> None:
        """Drop all but some rows."""
        for column in self.columns:
            column.keep(rows)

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
    source: Path | pd.DataFrame, kind: TableKind, columns: Mapping[str, str] | None = None
) -> Iterator[Table]:
    """Open a table for a reader. `columns` gives roles to headings that are not recognised."""
    search = HeaderSearch(kind, columns)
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
    body = _without_blanks(found.grid.body(found.skipped, len(headings)), headings, known)
    prose = found.grid.prose(max(found.skipped - 1, 0))
    while len(body) and re.fullmatch(_FOOTER, _first_text(body.iloc[-1])):
        prose.append(" ".join(map(str, body.iloc[-1])).strip())
        body = body.iloc[:-1]

    parsed = [parse_header(heading) for heading in headings]
    spellings = [[h.unit] if h.unit else [] for h in parsed]
    heights = [h.height_m for h in parsed]
    times = places.get("time", [])
    for _ in range(_further_header_rows(body, known, times)):
        cells = [str(cell).strip() for cell in body.iloc[0]]
        body = body.iloc[1:]
        if _gives_heights(cells, known, times):
            heights = [parse_header(f"x {cell}").height_m for cell in cells]
        elif _gives_units(cells, known, times):
            for given, cell in zip(spellings, map(words, cells), strict=True):
                if cell and not re.fullmatch(_MEAN, cell):
                    given.append(cell)
        else:
            prose.append(" ".join(cells))
    if len(body) and _is_row_of_heights(body.iloc[0], headings, spellings):
        heights = _heights_in(body.iloc[0], headings)
        body = body.iloc[1:]
    if body.empty:
        raise InputError("There are no rows below the header.")

    sample = pd.concat([body[k].drop_duplicates().head(SAMPLE_CELLS).map(str) for k in known])
    mark = decimal_mark(tidy(sample.str.slice(0, 50)), found.grid.delimiter)
    columns = [
        Column(heading, body[k], spellings[k], heights[k], prose, mark)
        for k, heading in enumerate(headings)
    ]
    by_role = {role: [columns[k] for k in some] for role, some in places.items()}
    table = Table(search.kind, columns, by_role, prose, set(search.chosen), found.grid.sheet)
    yield table
    table.report_use()


def _heights_in(row: pd.Series, headings: list[str]) -> list[float | None]:
    """Read a row that gives the height of each column."""
    heights: list[float | None] = []
    for heading, cell in zip(headings, row.map(str).str.replace(",", "."), strict=True):
        what = f"In row {row.name}, the height of {heading!r}"
        heights.append(number(what, cell, zero=True) if heading else None)
    return heights


def _without_blanks(body: pd.DataFrame, headings: list[str], known: list[int]) -> pd.DataFrame:
    """Drop empty rows, and repeats of the header. For speed, one column is looked at first."""
    first = body[known[0]].map(str).str.strip()
    doubtful = body[(first == "") | (first == headings[known[0]])].map(lambda c: str(c).strip())
    repeats = (doubtful[known] == [headings[k] for k in known]).all(axis=1)
    return body.drop(doubtful.index[(doubtful == "").all(axis=1) | repeats])


def _first_text(row: pd.Series) -> str:
    texts = (str(cell).strip() for cell in row)
    return next(filter(None, texts), "")


def _further_header_rows(body: pd.DataFrame, known: list[int], times: list[int]) -> int:
    """Count the rows up to the last one of units or heights, before any data."""
    count = 0
    for k, row in enumerate(body.head(MOST_HEADER_ROWS).to_numpy().tolist(), 1):
        cells = [str(cell).strip() for cell in row]
        has_numbers = any(re.fullmatch(_NUMERIC, cells[j]) and cells[j] != "1" for j in known)
        if _gives_heights(cells, known, times):
            count = k
        elif has_numbers or any(cells[j][:1].isdigit() for j in times):
            break
        elif _gives_units(cells, known, times):
            count = k
    return count


def _gives_heights(cells: list[str], known: list[int], times: list[int]) -> bool:
    in_metres = all(re.fullmatch(r"[\d.]+ ?m", cells[k]) for k in known if k not in times)
    is_labelled = bool(re.fullmatch(r"(?i)(?:\w+ )?heights?\W*(?:m\W*)?", cells[0]))
    return is_labelled or (bool(times) and in_metres)


def _gives_units(cells: list[str], known: list[int], times: list[int]) -> bool:
    """Recognise a row of units, or of how a logger samples."""
    return any(
        re.fullmatch(rf"(?i)[(\[].*[)\]]|-|{_MEAN}", cells[k])
        or (cells[k] != "1" and is_unit(words(cells[k])))
        for k in known
        if k not in times
    )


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
