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

HEADER_ROWS = 200  # how far down a header is looked for
LONGEST_HEADER = 100_000  # characters
DELIMITERS = ("\t", ";", ",", "|", " ")
_COMMENT = re.compile(r"(?m)^#(?!N/A|[A-Z/0]+[!?]).*$")  # but not Excel's #N/A or #DIV/0!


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

    @abstractmethod
    def body(self, skipped: int, width: int) -> pd.DataFrame:
        """Return the rows after the first `skipped`, indexed by their numbers in the file."""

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
    return [TextGrid(text, lines, delimiter) for delimiter in DELIMITERS]


class FrameGrid(Grid):
    """A DataFrame, whose column names are its first row."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.delimiter = ""
        self.top = [[str(name) for name in frame.columns]]

    def body(self, skipped: int, width: int) -> pd.DataFrame:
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

    def body(self, skipped: int, width: int) -> pd.DataFrame:
        """Return the rows after the first `skipped`, less any cells beside the table."""
        rows = {k: row for k, row in self.rows.items() if k > skipped}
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

    def _split(self, line: str) -> list[str]:
        cells = csv.reader(
            [line.lstrip("#").strip(" ")], delimiter=self.delimiter, skipinitialspace=True
        )
        try:
            return next(cells, [])
        except csv.Error:
            return []

    def prose(self, rows: int) -> list[str]:
        """Return the first lines, and the comments that stand further down."""
        comments = [line for line in self.lines[rows:] if _COMMENT.match(line)]
        return [line.strip(" \t,;|") for line in self.lines[:rows] + comments]

    def body(self, skipped: int, width: int) -> pd.DataFrame:
        """Return the rows after the first `skipped`. Comment lines become blank rows."""
        delimiter = self.delimiter
        rest = "".join(self.text.split("\n", skipped)[skipped:])
        if "#" in rest:
            rest = _COMMENT.sub("", rest)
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
            line = re.search(r"line (\d+)", str(error))
            where = f"Row {int(line[1]) + skipped - 2}" if line else "A row"
            raise InputError(
                f"{where} has more cells than the header, or an open quote. If commas mark "
                "decimals, separate the columns with semicolons."
            ) from None
        return body.iloc[2:].fillna("").set_axis(range(skipped + 1, skipped + len(body) - 1))
