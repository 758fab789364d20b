"""Tables without a header: which can be read all the same, and why the others cannot."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from windopt.io.tables.sheets import HEADER_ROWS, Grid, TextGrid

_NUMBER = r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?"
_GROUPED = r"[-+−]?\d{1,3}(?:[\s']\d{3})+(?:[.,]\d*)?"
_OTHER_FORMATS = {
    r"<(?:!doctype )?html": "a web page, as a failed download leaves; fetch the table again",
    r"<\??\w": "XML, not a table; give it its format's ending, or export it as CSV",
    r'\{\s*"|\[\s*[\[{]': "JSON, not a table; give it its format's ending, or export it as CSV",
    r"version https://git-lfs": "only a Git LFS pointer to the table; fetch the file itself",
}


def _is_number(cell: str, grid: Grid) -> bool:
    # Between commas, "5 400" is likelier to be the halves of two numbers with decimal commas.
    pattern = _NUMBER if grid.delimiter == "," else f"{_NUMBER}|{_GROUPED}"
    return bool(re.fullmatch(pattern, unicodedata.normalize("NFKC", cell).strip()))


def first_data_row(grid: Grid) -> int | None:
    """Return the index of the first row of numbers, unless one above it could be their header."""
    widths = set()
    for k, row in enumerate(grid.top):
        cells = [cell for cell in row if cell.strip()]
        numbers = sum(_is_number(cell, grid) for cell in cells)
        if numbers >= max(2, len(cells) / 2):
            return None if len(cells) in widths else k
        if not numbers:
            widths.add(len(cells))
    return None


def implied_headings(grid: Grid, roles: Sequence[str]) -> tuple[int, list[str]] | None:
    """Return where the data starts and its headings, if it has just these roles, and names."""
    start = first_data_row(grid)
    if start is None or not roles:
        return None
    filled = [k for k, cell in enumerate(grid.top[start]) if cell.strip()]
    rows = [row for row in grid.top[start:] if len(row) > filled[-1] and row[filled[-1]].strip()]
    names = list(roles)
    if len(filled) == len(roles) + 1:
        if _are_labels([row[filled[0]] for row in rows], grid):
            names.insert(0, "name")
        elif not _is_number(rows[0][filled[-1]], grid):
            names.append("name")
    if len(names) != len(filled):
        return None
    headings = dict(zip(filled, names, strict=True))
    if not all(_is_number(rows[0][k], grid) for k in filled if headings[k] != "name"):
        return None
    # A row above that has one of its numbers is faulty data, and no title.
    places = [k for k in filled if headings[k] != "name"]
    for first, row in enumerate(grid.top[:start]):
        is_number = [k < len(row) and _is_number(row[k], grid) for k in places]
        if any(is_number) and len(row) <= len(rows[0]) and not grid.is_comment(first):
            start = first
            break
    return start, [headings.get(k, "") for k in range(filled[-1] + 1)]


def _are_labels(cells: list[str], grid: Grid) -> bool:
    """Recognise a column of text, or one that counts the rows."""
    if 2 * sum(_is_number(cell, grid) for cell in cells) <= len(cells):
        return True
    counts = [cell.strip().removeprefix("#") for cell in cells]
    if len(counts) < 2 or not all(re.fullmatch(r"[0-9]{1,9}", count) for count in counts):
        return False
    return bool((np.diff(list(map(int, counts))) == 1).all())


def why_no_header(grids: Sequence[Grid], example: str, advice: str) -> str:
    """Return the message for a file in which no row names the columns."""
    texts = ["\n".join(grid.prose(HEADER_ROWS)).strip() for grid in grids]
    if not any(texts):
        return "No header row was found: it is empty."
    for pattern, what in _OTHER_FORMATS.items():
        if isinstance(grids[0], TextGrid) and re.match(pattern, texts[0], re.IGNORECASE):
            return f"This is {what}."
    starts = [first_data_row(grid) for grid in grids]
    widest = max((_likeliest_header(grid) for grid in grids), key=len)
    for start in starts:
        if start is not None and (start == 0 or len(widest) < 2):
            return (
                f"No header row was found: row {start + 1} is numbers. Add a line above it that "
                f"names all the columns in their order, such as: {example}"
            )
    if any(map(_has_one_number_a_row, grids)):
        return (
            "It has no header, and only one column of numbers; the others are empty or text. "
            f"Fill in what is missing, below a header such as: {example}"
        )
    seen = ""
    if len(widest) > 1:
        seen = f" Its headings seem to be {', '.join(map(repr, widest[:8])):.200}."
    elif "\n" in texts[0] and not any(len(row) > 1 for grid in grids for row in grid.top[1:]):
        seen = " It seems to have only one column."
    elif len(grids[0].top) >= HEADER_ROWS and grids[0].top[-1]:
        seen = f" Only the first {HEADER_ROWS} rows are searched."
    return f"No header row was found, with names as in: {example}.{seen}{advice}"


def _has_one_number_a_row(grid: Grid) -> bool:
    """Recognise rows such as "T1,,400", in which a column has been left empty."""
    rows = [row for row in grid.top if any(cell.strip() for cell in row)]
    counts = {sum(_is_number(cell, grid) for cell in row) for row in rows}
    return counts == {1} and all(len(row) > 1 for row in rows)


def _likeliest_header(grid: Grid) -> list[str]:
    """Return the last row of text above the first one of numbers, if the two are as wide."""
    above: list[str] = []
    for row in grid.top:
        cells = [cell for cell in row if cell.strip()]
        if len(cells) > 1 and any(_is_number(cell, grid) for cell in cells):
            if len(cells) == len(above):
                return above
        elif cells:
            above = cells
    return above if len(grid.top) == 1 else []
