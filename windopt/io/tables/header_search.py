"""Finds the row of a file that names its columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from windopt.errors import InputError, unknown
from windopt.io.files.access import remark
from windopt.io.tables.headers import roles_of
from windopt.io.tables.sheets import FrameGrid, Grid

MAX_COLUMNS = 2_000
LEAST_ROLES = 2  # that a row must name to be a header
FITS_THE_ROWS = 10  # is added to the score of a row that splits as the numbers below it do
_BARE = r"[-+\d.,eE ]+"


class Found(NamedTuple):
    """A header, and how many of the grid's rows come before the data."""

    score: int
    grid: Grid
    skipped: int
    headings: list[str]


@dataclass(frozen=True)
class TableKind:
    """What a reader looks for in a table.

    Attributes:
        roles: The columns that it can use.
        example: A header to suggest.
        harmless: A pattern for the names of columns that cannot change the result. Any other
            column that is skipped gets a note.
        headerless: A file of bare numbers with so many columns is read in this order.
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
        best = max(options, key=lambda option: option.score)
        if best.grid.sheet and best.score and [o.score for o in options].count(best.score) > 1:
            note_several_sheets(best.grid)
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
            return Found(scores[k], grid, k + 1, list(rows[k]))
        if _bare_numbers(grid) == len(self.kind.headerless) > 0:
            return Found(1, grid, 0, list(self.kind.headerless))
        return Found(0, grid, 0, [])

    def require(self, found: Found, grids: Sequence[Grid]) -> None:
        """Raise an error unless this is a header."""
        if self._score(found.headings) < LEAST_ROLES:
            if any(_bare_numbers(grid) > 1 for grid in grids):
                row = next(k for k, cells in enumerate(found.grid.top, 1) if "".join(cells).strip())
                raise InputError(
                    f"No header row was found: row {row} is numbers. Add a first line that names "
                    f"the columns in their order, such as: {self.kind.example}"
                )
            widest = max((row for grid in grids for row in grid.top[:1]), key=len, default=[])
            seen = ""
            if len(widest) > 1:
                seen = f" Its first row has {', '.join(map(repr, widest[:8])):.200}."
            raise InputError(
                f"No header row was found, with names as in: {self.kind.example}.{seen} "
                "Wind and turbine tables may instead map their headers with `columns`."
            )
        for role, name in self.chosen.items():
            if role not in self.places(found.headings):
                raise unknown("column", name, found.headings)


def note_several_sheets(first: Grid) -> None:
    """Say which of a workbook's like tables is read."""
    remark(
        f"several sheets hold such a table; the first, {first.sheet!r}, is used. To use another, "
        "move it to the front."
    )


def _is_padded_title(row: list[str]) -> bool:
    """Recognise a spreadsheet's title that was cut at its spaces: its empty cells remain."""
    return bool(row) and row[-1].endswith((",,", ";;"))


def _bare_numbers(grid: Grid) -> int:
    """Return how many cells the first row has, or 0 unless they are all numbers."""
    filled = ([cell for cell in row if cell.strip()] for row in grid.top)
    first = next(filter(None, filled), [])
    return len(first) if all(re.fullmatch(_BARE, cell) for cell in first) else 0
