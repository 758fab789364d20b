"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import pandas as pd

from windopt.errors import InputError
from windopt.io.files import MAX_TABLE_MB, read_bytes

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def read_sheets(path: Path) -> Iterator[pd.DataFrame]:
    """Yield each sheet's cells, with the rows numbered as Excel numbers them."""
    data = io.BytesIO(read_bytes(path, MAX_TABLE_MB))
    try:
        with zipfile.ZipFile(data) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_TABLE_MB * 1e6:
                raise InputError(f"It unpacks to more than the limit of {MAX_TABLE_MB} MB.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which do not matter here
            options: dict[str, Any] = {"header": None, "dtype": object, "engine": "openpyxl"}
            sheets = pd.read_excel(data, sheet_name=None, **options)
    except InputError:
        raise
    except (zipfile.BadZipFile, LookupError, ValueError, OSError, ParseError):
        raise InputError("This is not a readable workbook; save it as .xlsx or CSV.") from None
    for sheet in sheets.values():
        yield sheet.set_axis(range(1, len(sheet) + 1))
