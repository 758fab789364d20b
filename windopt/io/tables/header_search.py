"""Finds the row of a file that names its columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from windopt.errors import InputError, unknown
from windopt.io.files.access import listed, remark
from windopt.io.tables.headerless import implied_headings, why_no_header
from windopt.io.tables.headers import roles_of
from windopt.io.tables.sheets import FrameGrid, Grid, LinedUpGrid, SheetGrid

MAX_COLUMNS = 2_000
LEAST_ROLES = 2  # that a row must name to be a header
FITS_THE_ROWS = 10  # is added to the score of a row that splits as the numbers below it do
MOST_SHEETS_NAMED = 8
NO_CHOICE: Mapping[str, str] = MappingProxyType({})  # for a reader that takes no `columns`


class Found(NamedTuple):
    """A header, and how many of the grid's rows come before the data.

    It `is_implied` if the file has no header, but needs none.
    """

    score: int
    grid: Grid
    skipped: int
    headings: list[str]
    is_implied: bool = False


@dataclass(frozen=True)
class TableKind:
    """What a reader looks for in a table.

    Attributes:
        roles: The columns that it can use.
        example: A header to suggest.
        harmless: A pattern for the names of columns that cannot change the result. Any other
            column that is skipped gets a note.
        headerless: A file with so many columns of numbers, and perhaps one of names, needs no
            header. It is read in this order.
    """

    roles: tuple[str, ...]
    example: str
    harmless: str
    headerless: tuple[str, ...] = ()


class HeaderSearch:
    """Gives roles to columns by their headings, or as the user has `chosen`."""

    def __init__(self, kind: TableKind, chosen: Mapping[str, str] | None) -> None:
        if not isinstance(chosen or {}, Mapping):
            raise InputError("columns must map roles to headers, as in {speed: WS80}.")
        self.kind = kind
        self.can_choose = chosen is not NO_CHOICE
        self.chosen = dict(chosen or {})
        for role in self.chosen:
            if role not in kind.roles:
                raise unknown("column role", role, kind.roles)

    def places(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """Return for each role the columns that have the surest name for it."""
        ranked: dict[str, list[tuple[int, int]]] = {}
        named = {str(name).strip().lower(): role for role, name in self.chosen.items()}
        free = tuple(role for role in self.kind.roles if role not in self.chosen)
        for k, heading in enumerate(headings[:MAX_COLUMNS]):
            key = heading.strip().lower()
            if key in named:
                ranks = {named[key]: 0}
            elif re.search(r"[^\d\s.,:+-]", key):
                ranks = roles_of(key, free)
            else:
                continue  # a number or a time names nothing
            for role, rank in ranks.items():
                ranked.setdefault(role, []).append((rank, k))
        places = {}
        for role, found in ranked.items():
            surest = min(rank for rank, _ in found)
            places[role] = [k for rank, k in found if rank == surest]
        return places

    def _score(self, headings: Sequence[str]) -> int:
        """Count the roles that a row names. A column of shapes is a table by itself."""
        places = self.places(headings)
        columns = {k for found in places.values() for k in found}
        score = min(len(places), len(columns))
        return score + 1 if "wkt" in places else score

    def best(self, grids: Sequence[Grid]) -> Found:
        """Return the likeliest header of all grids; the first, if several are as likely."""
        options = [self._best_row(grid) for grid in grids]
        plain = [option for option in options if not isinstance(option.grid, LinedUpGrid)]
        best = max(plain, key=lambda option: option.score)
        if len(plain) < len(options) and _is_lined_up(options[-1], best):
            return options[-1]
        return best

    def _best_row(self, grid: Grid) -> Found:
        rows = grid.top
        if isinstance(grid, FrameGrid):
            return Found(self._score(rows[0]), grid, 1, rows[0])
        widths = [len(row) for row in rows if any(re.search(r"\d", cell) for cell in row)]
        usual = np.median(widths[len(widths) // 2 :] or [MAX_COLUMNS])
        # A title may name columns too, but it does not split as the rows of numbers do.
        scores = []
        for row in rows:
            score = 0 if _is_padded_title(row) else self._score(row)
            if score >= LEAST_ROLES and len(row) == usual:
                score += FITS_THE_ROWS
            scores.append(score)
        if max(scores, default=0) >= LEAST_ROLES:
            k = int(np.argmax(scores))
            below = next((j for j in range(k + 1, len(rows)) if any(rows[j])), k)
            if scores[below] == scores[k] and all(" in " in cell for cell in rows[k]):
                k = below  # under a title such as "Depth in m, cost in EUR"
            return Found(scores[k], grid, k + 1, list(rows[k]))
        implied = implied_headings(grid, self.kind.headerless)
        return Found(1, grid, *implied, is_implied=True) if implied else Found(0, grid, 0, [])

    def require(self, found: Found, grids: Sequence[Grid]) -> None:
        """Raise an error unless this is a header."""
        if self._score(found.headings) < LEAST_ROLES:
            advice = " Rename the columns, or give their roles with `columns`."
            raise InputError(
                why_no_header(grids, self.kind.example, advice if self.can_choose else "")
            )
        for role, name in self.chosen.items():
            if role not in self.places(found.headings):
                raise unknown("column", name, found.headings)
        note_other_sheets(found.grid, grids)


def note_other_sheets(used: Grid, grids: Sequence[Grid]) -> None:
    """Name a workbook's other sheets that hold numbers. One of mere text cannot matter."""
    others = [
        repr(grid.sheet)
        for grid in grids
        if grid is not used and isinstance(grid, SheetGrid) and _holds_numbers(grid)
    ]
    if others:
        remark(
            f"of its several sheets, {used.sheet!r} is used, and not "
            f"{listed(others, MOST_SHEETS_NAMED)}. To use another, save it as a file of its own."
        )


def _holds_numbers(grid: SheetGrid) -> bool:
    """Return whether some row has two numbers, or a shape."""
    number = r"[-+−]?\d[\d.,\s%°]*"
    return any(
        sum(bool(re.fullmatch(number, str(cell).strip())) for cell in row) > 1
        or any(re.match(r"[A-Z]+ ?\(+-?\d", str(cell)) for cell in row)
        for row in grid.rows.values()
    )


def _is_lined_up(lined: Found, plain: Found) -> bool:
    """Return whether runs of tabs or spaces part the columns, rather than leave cells empty."""
    rows = [row for row in lined.grid.top[lined.skipped :] if _has_digits(row)]
    if not lined.score or np.median([len(row) for row in rows] or [0]) > len(lined.headings):
        return False
    rows = [row for row in plain.grid.top[plain.skipped :] if _has_digits(row)]
    if not plain.score or plain.grid.delimiter == " ":
        has_spaced_cells = any(len(row) > len(plain.headings) for row in rows)
        return lined.score > plain.score or (lined.score == plain.score and has_spaced_cells)
    if plain.grid.delimiter != "\t":
        return False
    headed = {k for k, heading in enumerate(plain.headings) if heading.strip()}
    astray = sum(
        any(cell.strip() and k not in headed for k, cell in enumerate(row)) for row in rows
    )
    # A spreadsheet gives all rows as many tabs, and a few may have a remark under no heading.
    is_even = all(len(row) == len(plain.headings) for row in rows)
    return astray > (len(rows) / 2 if is_even else 0)


def _has_digits(row: list[str]) -> bool:
    """Tell rows of data from blank lines and sentences."""
    return len(row) > 1 and any(re.search(r"\d", cell) for cell in row)


def _is_padded_title(row: list[str]) -> bool:
    """Recognise a spreadsheet's title that was cut at its spaces: its empty cells remain."""
    return bool(row) and row[-1].endswith((",,", ";;"))
