"""Text with a line of x, y and depth for each node of a grid, in any order."""

import io
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.grid_mapping import metres_per
from windopt.io.common.units import words
from windopt.io.depth.layers import Layer, choose
from windopt.io.depth.nodes import as_grid
from windopt.io.depth.raster import Raster
from windopt.io.depth.sidecars import read_prj
from windopt.io.depth.text import LONGEST_HEAD, as_numbers, title_layer
from windopt.io.files.access import remark
from windopt.io.tables.cells import decimal_mark, tidy
from windopt.io.tables.headers import parse_header, roles_of
from windopt.model.common.projection import LONLAT

SPACES = r"\s+"
DELIMITERS = (";", r"\|", "\t", SPACES, ",")
_NUMBER = r"[-+−]?[.,]?\d(?:[\d.,'’ \u00a0\u202f]*\d)?\.?(?:[eE][-+]?\d+)?"
_NO_DATA = r"(?i)[-+]?nan|n/?a|#n/a|null|none|no ?data|[-*]*"
_COMMENT = re.compile(r"(?m)^[ \t\"]*(?:#(?!\d)|[%!>]|//).*")


class Form(NamedTuple):
    """How a text is laid out. `skipped` lines stand before the first node."""

    delimiter: str
    mark: str
    skipped: int
    width: int


def xyz_raster(path: Path, text: str, variable: object) -> Raster:
    """Read the nodes. Without a header, the first three columns are x, y and the depth."""
    lines = text[:LONGEST_HEAD].split("\n")
    form = _form(lines)
    headings, title = _header(lines[: form.skipped], form)
    x_at, y_at, is_degrees = _axes(headings) or (0, 1, False)
    others = [k for k in range(form.width) if k not in (x_at, y_at)]
    layers = [_layer(k, headings) for k in others]
    if not headings and variable is None and len(others) > 1:
        remark(f"it has no header, so the first three of its {form.width} columns are used.")
        variable = 3
    k = choose(layers, variable, "column")
    x, y, depth = _columns(text, form, [x_at, y_at, others[k]], headings)
    x_nodes, y_nodes, read = as_grid(x, y, depth)
    code = re.search(r"(?i)\bEPSG\W{0,3}(\d{4,5})\b", title)
    crs = read_prj(path).crs or (f"EPSG:{code[1]}" if code else None)
    if is_degrees and not crs:
        crs = LONLAT
    unit_m = None if is_degrees or not headings else _axis_unit_m(headings[x_at])
    return Raster(x_nodes, y_nodes, read, crs, title_layer(layers[k], title), axis_unit_m=unit_m)


def _split(line: str, delimiter: str) -> list[str]:
    """Return a line's cells, less the empty ones at its end."""
    quoted = rf'(?:{delimiter})(?=(?:[^"]*"[^"]*")*[^"]*$)' if '"' in line else delimiter
    cells = [cell.strip(' \t"') for cell in re.split(quoted, line.strip(" "))]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _delimiter(line: str) -> str | None:
    """Return the delimiter that cuts a line into cells that are mostly numbers, if any does."""
    for delimiter in DELIMITERS:
        cells = _split(line, delimiter)
        numbers = [cell for cell in cells if re.fullmatch(_NUMBER, cell)]
        gaps = [cell for cell in cells if re.fullmatch(_NO_DATA, cell)]
        if len(numbers) >= 2 and 2 * (len(numbers) + len(gaps)) > len(cells):
            return delimiter
    return None


def _form(lines: list[str]) -> Form:
    """Find the delimiter of most lines of numbers, and the first line that has it."""
    found = [None if _COMMENT.match(line) else _delimiter(line) for line in lines]
    delimiter = max(DELIMITERS, key=found.count)
    nodes = [line for line, own in zip(lines, found, strict=True) if own == delimiter]
    skipped = found.index(delimiter) if nodes else 0
    if delimiter == "\t" and any(re.search(r"\d *\t\t+ *\S", line) for line in nodes):
        delimiter = SPACES  # the columns are lined up with tabs
    rows = [_split(line, delimiter) for line in nodes]
    width = max(map(len, rows), default=0)
    if width < 3:
        raise InputError(
            "It is no ESRI ASCII grid, which begins with ncols, and it has no lines of x, y and "
            "depth."
        )
    sample = tidy(pd.Series([cell for row in rows for cell in row], dtype=str))
    return Form(delimiter, _mark(sample, delimiter), skipped, width)


def _mark(cells: pd.Series, delimiter: str) -> str:
    may_be_grouped = delimiter == ";" and not cells.str.match(r"-?\d{4}").any()
    if not (may_be_grouped or cells.str.contains(r",|\..*\.").any()):
        return "."
    # Surveys often give three decimals, and only spreadsheets group thousands.
    return decimal_mark(cells, ";" if delimiter == SPACES else delimiter)


def _header(lines: list[str], form: Form) -> tuple[list[str], str]:
    """Return the headings if some line has them, and the other lines."""
    for k in reversed(range(len(lines))):
        line = lines[k].lstrip("#%!/ ")
        for delimiter in (form.delimiter, *DELIMITERS):
            # A unit in brackets belongs to the word before it.
            cells = _split(re.sub(r" +(?=[(\[])", "", line), delimiter)
            if len(cells) == form.width and _axes(cells):
                for below in lines[k + 1 :]:
                    cells = _with_units(cells, _split(below.lstrip("#%!/ "), delimiter))
                return cells, "\n".join(lines[:k] + lines[k + 1 :])
    return [], "\n".join(lines)


def _with_units(headings: list[str], cells: list[str]) -> list[str]:
    """Add a row of units to the headings above it."""
    units = [cell.strip("()[]") for cell in cells]
    is_units = any(metres_per(unit) or words(unit).startswith("deg") for unit in units)
    if len(units) != len(headings) or not is_units:
        return headings
    return [f"{heading} ({unit})" for heading, unit in zip(headings, units, strict=True)]


def _axes(headings: list[str]) -> tuple[int, int, bool] | None:
    """Return the columns of x and y, and whether they are degrees."""
    for pair in ("x", "y"), ("longitude", "latitude"):
        x, y = ([k for k, one in enumerate(headings) if roles_of(one, (role,))] for role in pair)
        if x and y:
            is_degrees = pair[0] == "longitude" or "deg" in parse_header(headings[x[0]]).unit
            return x[0], y[0], is_degrees
    return None


def _axis_unit_m(heading: str) -> float | None:
    unit = parse_header(heading).unit
    if re.fullmatch(
        r"(?:utm|etrs|epsg|wgs|ed ?50|osgb|bng|zone).*|", unit
    ):  # no unit, but a system
        return None
    metres = metres_per(unit)
    if metres is None:
        raise InputError(f"{heading!r} is in no known unit of length; give it in metres.")
    return metres


def _layer(k: int, headings: list[str]) -> Layer:
    if not headings:
        return Layer((str(k + 1),), f"column {k + 1}")
    heading = headings[k]
    return Layer((heading, str(k + 1)), repr(heading), (heading,), parse_header(heading).unit)


def _columns(text: str, form: Form, used: list[int], headings: list[str]) -> list[Floats]:
    """Return x, y and the depth of each line that is a node."""
    if any(sign in text for sign in "#%!>/"):
        text = _COMMENT.sub("", text)
    try:
        table = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=form.delimiter.replace(r"\|", "|"),
            names=range(form.width + 1),  # the spare column shows a line with too many cells
            index_col=False,
            skiprows=form.skipped,
            decimal=form.mark if form.mark != form.delimiter else ".",
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        line = re.search(r"line (\d+)", str(error))
        where = f"Line {line[1]}" if line else "A line"
        raise InputError(f"{where} has more cells than the first node, or an open quote.") from None
    table.index += form.skipped + 1
    x, y, depth = (_numbers(table[k], form.mark) for k in used)
    is_node = np.isfinite(x) & np.isfinite(y)
    odd = table[~(is_node & ~np.isnan(depth)) | table[form.width].notna()].dropna(how="all")
    _check_odd_lines(odd, used, form, headings)
    return [x[is_node], y[is_node], depth[is_node]]


def _numbers(cells: pd.Series, mark: str) -> Floats:
    return cells.to_numpy(float) if cells.dtype.kind in "fiu" else as_numbers(cells, mark)


def _check_odd_lines(odd: pd.DataFrame, used: list[int], form: Form, headings: list[str]) -> None:
    """Refuse a line that is neither a node, a gap nor text. Name the first line of text."""
    has_x, has_y = (np.isfinite(_numbers(odd[k], form.mark)) for k in used[:2])
    depth = odd[used[2]]
    is_gap = depth.isna().to_numpy(copy=True)
    is_gap[~is_gap] = [bool(re.fullmatch(_NO_DATA, str(cell).strip())) for cell in depth[~is_gap]]
    is_bad = (has_x | has_y) & ~(has_x & has_y & is_gap & odd[form.width].isna().to_numpy())
    if is_bad.any():
        raise InputError(
            f"Line {odd.index[is_bad][0]} is not x, y and a depth like the others; mend or "
            "remove it."
        )
    first = odd[0].map(lambda cell: str(cell).strip())
    is_text = ~(has_x | has_y) & ~first.isin(headings).to_numpy()
    if is_text.any():
        remark(f"lines of text are skipped, such as line {odd.index[is_text][0]}.")
