"""Excel workbooks."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from windopt.errors import InputError
from windopt.io.files.access import MAX_TABLE_MB, read_bytes

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
MAX_CELLS = 25_000_000  # with the empty ones to the left of a filled one
MAX_ROWS = 1_048_576  # Excel's own limit
Rows = dict[int, list[Any]]  # by Excel's row numbers; empty cells are ""


def read_sheets(path: Path) -> dict[str, Rows]:
    """Return each sheet's filled rows. So one stray cell far away costs next to nothing."""
    import openpyxl

    data = io.BytesIO(read_bytes(path, MAX_TABLE_MB))
    try:
        with zipfile.ZipFile(data) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_TABLE_MB * 1e6:
                raise InputError(f"It unpacks to more than the limit of {MAX_TABLE_MB} MB.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which do not matter here
            book = openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)
            hidden_last = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            return _filled_rows(hidden_last)
    except InputError:
        raise
    except (zipfile.BadZipFile, LookupError, ValueError, OSError, ParseError):
        raise InputError("This is not a readable workbook; save it as .xlsx or CSV.") from None


def _filled_rows(sheets: list[Any]) -> dict[str, Rows]:
    found: dict[str, Rows] = {sheet.title: {} for sheet in sheets}
    cells = 0
    for sheet in sheets:
        sheet.reset_dimensions()  # or else every row is padded to the widest
        for k, row in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(row)
            if cells > MAX_CELLS or k > MAX_ROWS:
                raise InputError(
                    f"At cell {cell_name(k, len(row) or 1)} of {sheet.title!r} it passes the limit "
                    f"of {MAX_CELLS:,} cells or {MAX_ROWS:,} rows; copy the table to a new file."
                )
            values = ["" if value is None else value for value in row]
            while values and values[-1] == "":
                values.pop()
            if values:
                found[sheet.title][k] = values
    return found


def cell_name(row: int, column: int) -> str:
    """Return Excel's name of a cell, such as B7. Both count from 1."""
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column)}{row}"
