"""A file's raw cells, before it is known which row is the header."""

import csv
import io
import re
from abc import ABC, abstractmethod
from pathlib import Path

import pandas as pd

from windopt.errors import InputError
from windopt.io.files.access import MAX_TABLE_MB, read_text, remark, suffix_of
from windopt.io.tables import workbooks
from windopt.io.tables.comments import HASHED, HashedRows

HEADER_ROWS = 200  # how far down a header is looked for
LONGEST_HEADER = 100_000  # characters
DELIMITERS = ("\t", ";", ",", "|", " ")
_GAP = re.compile(r"(?:\t| [ \t])[ \t]*")  # between columns that are lined up


class Grid(ABC):
    """One way to see a file as rows of cells: a sheet, or its text cut at one delimiter.

    Attributes:
        top: The first rows.
        delimiter: Tells how likely a decimal comma is. It is empty for a DataFrame.
        sheet: The name of the sheet, in a workbook.
    """

    top: list[list[str]]
    delimiter: str
    sheet: str = ""

    @property
    def hides_gaps(self) -> bool:
        """Whether an empty cell leaves no trace, as between spaces."""
        return self.delimiter == " "

    @abstractmethod
    def body(self, skipped: int, width: int, hashed: HashedRows) -> pd.DataFrame:
        """Return the rows after the first `skipped`, indexed by their numbers in the file.

        `hashed` decides on those that begin with #.
        """

    def is_comment(self, k: int) -> bool:
        """Return whether one of the first rows begins with a # and a space."""
        return self.prose(k + 1)[k].startswith("# ")

    def prose(self, rows: int) -> list[str]:
        """Return the first rows as lines of text."""
        return [" ".join(row).strip() for row in self.top[:rows]]


def open_grids(source: Path | pd.DataFrame) -> list[Grid]:
    """Return all the ways to see a source as cells."""
    if isinstance(source, pd.DataFrame):
        return [FrameGrid(source)]
    if suffix_of(source) in workbooks.SUFFIXES:
        return [SheetGrid(name, rows) for name, rows in workbooks.read_sheets(source).items()]
    text = read_text(source, MAX_TABLE_MB)
    lines = [line[:LONGEST_HEADER] for line in text.split("\n", HEADER_ROWS)[:HEADER_ROWS]]
    grids: list[Grid] = [TextGrid(text, lines, delimiter) for delimiter in DELIMITERS]
    if any(_GAP.search(line) for line in lines):
        grids.append(LinedUpGrid(text, lines))
    return grids


class FrameGrid(Grid):
    """A DataFrame, whose column names are its first row."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.delimiter = ""
        self.top = [[str(name) for name in frame.columns]]

    def body(self, skipped: int, width: int, hashed: HashedRows) -> pd.DataFrame:
        """Return all rows, counted from 1."""
        frame = self.frame.set_axis(range(width), axis=1).set_axis(range(1, len(self.frame) + 1))
        return frame.astype(object).where(frame.notna(), "")


class SheetGrid(Grid):
    """A sheet of a workbook, held as its rows that are not empty."""

    def __init__(self, name: str, rows: workbooks.Rows) -> None:
        self.sheet = name
        self.rows = rows
        self.delimiter = ";"
        self.top = [list(map(str, rows.get(k + 1, ()))) for k in range(HEADER_ROWS)]

    def body(self, skipped: int, width: int, hashed: HashedRows) -> pd.DataFrame:
        """Return the rows after the first `skipped`, less any cells beside the table."""
        rows = {k: row for k, row in self.rows.items() if k > skipped}
        hashed.learn_names("\n".join(row[0] for row in rows.values() if isinstance(row[0], str)))
        for k in [k for k, row in rows.items() if isinstance(row[0], str) and HASHED.match(row[0])]:
            cells = list(map(str, rows[k]))
            if not hashed.is_data(k, " ".join(cells), [cells[0].lstrip("# "), *cells[1:]]):
                del rows[k]
        stray = next((k for k, row in rows.items() if len(row) > width), None)
        if stray:
            cell = workbooks.cell_name(stray, len(rows[stray]))
            remark(f"cells beside the table, such as {cell}, are not read.")
        padded = [row[:width] + [""] * (width - len(row)) for row in rows.values()]
        return pd.DataFrame(padded, index=list(rows), columns=range(width), dtype=object)


class TextGrid(Grid):
    """Text that is cut at a delimiter."""

    def __init__(self, text: str, lines: list[str], delimiter: str) -> None:
        self.text = text
        self.lines = lines
        self.delimiter = delimiter
        self.top = [self._split(line) for line in lines]

    def _cut(self, line: str) -> list[str]:
        cells = csv.reader([line.strip(" ")], delimiter=self.delimiter, skipinitialspace=True)
        try:
            return next(cells, [])
        except csv.Error:
            return []

    def _split(self, line: str) -> list[str]:
        """Return a line's cells, less the # of a header that is written as a comment."""
        return self._cut(line if re.match(r"#\d", line) else line.lstrip("#"))

    def _split_hashed(self, line: str) -> list[str]:
        """Return the cells of a line that begins with #, or none for a sentence with numbers."""
        if self.delimiter == " ":
            line = line.replace("\t", " ")
        cells = self._cut(line[:LONGEST_HEADER].lstrip("# "))
        has_words = any(re.fullmatch(r"[a-z]{2,}\W?", cell) for cell in cells[1:])
        has_numbers = any(cell[:1].isdigit() for cell in cells)
        is_sentence = (
            self.delimiter == " " and has_words and has_numbers and not line[1:2].isdigit()
        )
        return [] if is_sentence else cells

    def prose(self, rows: int) -> list[str]:
        """Return the first lines."""
        return [line.strip(" \t,;|") for line in self.lines[:rows]]

    def _below(self, skipped: int) -> str:
        return "".join(self.text.split("\n", skipped)[skipped:])

    def body(self, skipped: int, width: int, hashed: HashedRows) -> pd.DataFrame:
        """Return the rows after the first `skipped`. Comment lines become blank rows."""
        delimiter = self.delimiter
        rest = self._below(skipped)
        if "#" in rest:
            rest = hashed.blanked(rest, skipped + 1, self._split_hashed)
        padding = rf"[ {re.escape(delimiter)}]"
        rest = re.sub(rf"(?m)(?<!{padding}){padding}+$", "", rest)
        try:
            body = pd.read_csv(
                io.StringIO(delimiter.join(map(str, range(width))) + "\n\n" + rest),
                sep=r"\s+" if delimiter == " " else delimiter,
                header=None,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except pd.errors.ParserError as error:
            place = re.search(r"(line|row) (\d+)", str(error))
            where = "A row"
            if place:  # pandas counts lines from 1, but rows from 0
                where = f"Row {int(place[2]) + skipped - (2 if place[1] == 'line' else 1)}"
            raise InputError(f"{where} {_parser_fault(str(error), delimiter)}") from None
        body = body.iloc[2:].fillna("").set_axis(range(skipped + 1, skipped + len(body) - 1))
        if '"' in rest and len(body) < rest.count("\n") + (not rest.endswith("\n")):
            _refuse_swallowed_rows(body, delimiter)
        return body


class LinedUpGrid(TextGrid):
    """Text whose columns are lined up with several tabs or spaces. A cell may hold one space."""

    def __init__(self, text: str, lines: list[str]) -> None:
        super().__init__(text, [_GAP.sub("\t", line.strip()) for line in lines], "\t")

    @property
    def hides_gaps(self) -> bool:
        """Always true: a run of tabs is one delimiter."""
        return True

    def _split(self, line: str) -> list[str]:
        return super()._split(re.sub(r"^#\t", "", line))

    def _below(self, skipped: int) -> str:
        return re.sub(r"(?m)^[ \t]+", "", _GAP.sub("\t", super()._below(skipped)))


def _parser_fault(error: str, delimiter: str) -> str:
    if "EOF inside string" in error:
        return "opens a quote that is never closed; remove it, or close it."
    remedies = {
        ",": "If commas mark decimals, separate the columns with semicolons. Put text that holds "
        "a comma in quotes.",
        " ": "Put text that holds a space in quotes, or separate the columns with commas.",
    }
    remedy = remedies.get(delimiter, "Give each column a heading.")
    return f"has more cells than the header. {remedy}"


def _refuse_swallowed_rows(body: pd.DataFrame, delimiter: str) -> None:
    """Refuse a quoted cell that holds whole rows. An address may well have several lines."""
    numbers = rf"(?:{re.escape(delimiter)} ?-?\d[\d.,]{{0,30}}){{2}}[^\n]{{0,200}}\n"
    for k in body:
        is_swallowing = body[k].str.contains(numbers)
        if is_swallowing.any():
            raise InputError(
                f"Row {is_swallowing.idxmax()} opens a quote that only a later row closes; remove "
                "it, or close it."
            )
