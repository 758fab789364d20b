"""ESRI's ASCII grids: a few lines such as `ncols 120`, and then the rows from north to south."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.depth.layers import Layer, choose
from windopt.io.depth.raster import Raster
from windopt.io.depth.sidecars import read_prj
from windopt.io.depth.text import LONGEST_HEAD, as_numbers, title_layer

CHUNK = 1_000_000  # characters that are parsed at once
SINGLE_ERROR = 1e-6  # relative; the header may give the no-data value to more digits than the rows
_KEY = r"n(?:cols|rows)|[xy]ll(?:corner|cent(?:er|re))|[xy]?cell_?size|d[xy]|nodata(?:_?value)?"
_LINE = re.compile(rf'(?im)^[ \t"]*({_KEY})\b[ \t;,|=:"]*([^\n]*?)[ \t;,|"]*$')


def is_esri_ascii(text: str) -> bool:
    """Return whether a text has the header of such a grid."""
    return any(
        line[1].lower() in ("ncols", "nrows") for line in _LINE.finditer(text[:LONGEST_HEAD])
    )


def esri_raster(path: Path, text: str, variable: object) -> Raster:
    """Read a grid. Its values may be broken into lines anywhere."""
    lines = list(_LINE.finditer(text[:LONGEST_HEAD]))
    header = {
        line[1].lower().replace("_", "").replace("centre", "center"): line[2] for line in lines
    }
    width = _count(header, "ncols", len(text))
    height = _count(header, "nrows", len(text))
    x = _axis(header, "x", width)
    y = _axis(header, "y", height)[::-1]
    values = _values(text, lines[-1].end(), width, height)
    declared = header.get("nodatavalue", header.get("nodata", "nan"))
    no_data = as_numbers(pd.Series([declared.replace(",", ".")]), ".")[0]

    def read(rows: slice, columns: slice) -> Floats:
        part = values[rows, columns]
        return np.where(np.isclose(part, no_data, rtol=SINGLE_ERROR, atol=0), np.nan, part)

    prj = read_prj(path)
    layer = title_layer(Layer(("1",), "the grid", unit=prj.unit), text[: lines[0].start()])
    choose([layer], variable, "band")
    return Raster(x, y, read, prj.crs, layer, has_cells=True)


def _number(header: dict[str, str], *keys: str) -> float:
    """Return the value of the first of some keys that the header has."""
    key = next((key for key in keys if key in header), None)
    if key is None:
        raise InputError(f"Its header lacks {keys[-1]}, which an ESRI ASCII grid must have.")
    cell = pd.Series([header[key]])
    is_decimal_comma = re.fullmatch(r"[^,]*,[^,.]*", header[key])
    value = float(as_numbers(cell, "," if is_decimal_comma else ".")[0])
    if not np.isfinite(value):
        raise InputError(f"Its {key} is {header[key]!r:.40}; it must be a number.")
    return value


def _count(header: dict[str, str], key: str, most: int) -> int:
    count = _number(header, key)
    if not (count.is_integer() and 0 < count < most):
        raise InputError(f"Its {key} is {header[key]!r:.40}, which does not fit the file.")
    return int(count)


def _axis(header: dict[str, str], which: str, count: int) -> Floats:
    """Return the centres of the cells, in rising order."""
    size = _number(header, f"d{which}", f"{which}cellsize", "cellsize")
    if size <= 0:
        raise InputError(f"Its cellsize is {size:g}; it must be positive.")
    first = _number(header, f"{which}llcenter", f"{which}llcorner")
    if f"{which}llcenter" not in header:
        first += size / 2
    return first + size * np.arange(count)


def _values(text: str, start: int, width: int, height: int) -> Floats:
    # Commas mark decimals if something else stands between the numbers.
    sample = text[start : start + LONGEST_HEAD]
    is_decimal_comma = "." not in sample and re.search(r'\d"?[ \t;|]+"?[-−\d]', sample)
    mark = "," if is_decimal_comma else "."
    parts = [_parsed(chunk, mark, text, at) for at, chunk in _chunks(text, start)]
    found = sum(map(len, parts))
    if found != width * height:
        raise InputError(
            f"Its header announces {width:,} × {height:,} values, but {found:,} follow; export "
            "the grid again."
        )
    return np.concatenate(parts).reshape(height, width)


def _chunks(text: str, start: int) -> Iterator[tuple[int, str]]:
    """Yield pieces of whole lines, each with its place in the text."""
    while start < len(text):
        end = text.find("\n", start + CHUNK) + 1 or len(text)
        yield start, text[start:end]
        start = end


def _parsed(chunk: str, mark: str, text: str, start: int) -> Floats:
    plain = re.sub(r"(?m)^#.*", "", chunk) if "#" in chunk else chunk
    plain = plain.replace(",", "." if mark == "," else " ").replace("−", "-")
    for delimiter in ';|"':
        plain = plain.replace(delimiter, " ")
    try:
        return np.array(plain.split(), float)
    except ValueError as error:
        cell = str(error).partition(": ")[2]
        place = max(chunk.find(cell.strip("'")), 0)
        line = text.count("\n", 0, start + place) + 1
        raise InputError(f"Line {line} has {cell:.40}, which is no number.") from None
