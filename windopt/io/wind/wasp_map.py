"""WAsP's resource grids: .wrg files, and .rsf files, which lack the first line.

That line is `nx ny xmin ymin cell`. Each further line is a point, in columns of fixed width: its
name, x, y, elevation, height, three all-direction values and the number of sectors, and then for
each sector its frequency × 1000, Weibull A × 10 and k × 100.
"""

import re
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.wind_notes import SAME_HEIGHT_M
from windopt.io.common.wind_points import WindPoints, on_grid, wind_from_points
from windopt.io.files.access import MAX_TABLE_MB, read_text, remark
from windopt.model.common.checks import number, whole
from windopt.model.wind.map_tables import check_map_size
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

SUFFIXES = (".wrg", ".rsf")
# The first and the end column of each value that is read.
X = (10, 20)
Y = (20, 30)
HEIGHT = (38, 43)
SECTORS = (69, 72)
SECTOR_WIDTHS = (4, 4, 5)
BEFORE_SECTORS = 8  # numbers, from x to the number of sectors
MOST_NAME_WORDS = 3  # that may stand before those
CHUNK = 20_000  # lines that are cut at once
CELL_ROUNDING_M = 1.0  # the header may give the cell's size in whole metres
_NUMBERED = re.compile(r"# ?\d")
OFF_NODE = 0.05  # of a cell; a point that is further from a node is not on the header's grid


def read_wasp_map(path: Path, height_m: float | None) -> WindRose | WindMap:
    """Read a file. If it has several heights, take the one that is nearest to `height_m`."""
    check_map_size(*_announced(path))
    grid, table = _read(path)
    heights = table[:, 2]
    height = heights[np.abs(heights - (height_m or heights[0])).argmin()]
    chosen = np.abs(heights - height) <= SAME_HEIGHT_M
    if not chosen.all():
        remark(
            f"it has heights from {heights.min():g} to {heights.max():g} m, and only its "
            f"{chosen.sum():,} points at {height:g} m are used."
        )
        table = table[chosen]
    points = _points(table)
    wind = _on_header(points, grid) if grid and min(grid[:2]) > 1 else wind_from_points(points)
    if not height > 0:
        remark("it gives no height, so its wind is taken to be that at the hub.")
    return wind.replace(height_m=float(height) if height > 0 else None)


def _announced(path: Path) -> tuple[int, int]:
    """Return the nodes and sectors that the first lines announce, or 0, without reading on."""
    with suppress(OSError, IndexError, ValueError, OverflowError), path.open("rb") as file:
        first, second = file.read(300).decode("latin-1").splitlines()[:2]
        grid = _header(first)
        if grid:
            return round(grid[0] * grid[1]), int(second[slice(*SECTORS)])
    return 0, 0


def _read(path: Path) -> tuple[list[float] | None, Floats]:
    """Return the header, and a row for each point: x, y, height and the sectors' numbers."""
    lines = read_text(path, MAX_TABLE_MB).split("\n")
    rows = [k for k, line in enumerate(lines) if line.strip(' \t;,"') and not _is_comment(line)]
    grid = _header(lines[rows[0]]) if rows else None
    if grid:
        rows = rows[1:]
    if not rows:
        raise InputError("It holds no points; export the resource grid again.")
    first_values = _values(lines[rows[0]], rows[0])
    sectors = _sectors_in(first_values)
    check_map_size(len(rows), sectors)
    table = np.empty((len(rows), len(first_values)))
    for first in range(0, len(rows), CHUNK):
        some = rows[first : first + CHUNK]
        try:
            table[first : first + CHUNK] = _cut([lines[k].rstrip() for k in some], sectors)
        except ValueError:
            table[first : first + CHUNK] = [_values_of(lines[k], k, sectors) for k in some]
    is_placed = np.isfinite(table[:, :3]).all(axis=1)
    if not is_placed.all():
        raise InputError(f"Line {rows[is_placed.argmin()] + 1} has no position or height.")
    return grid, table


def _is_comment(line: str) -> bool:
    """Return whether a line is a comment. A point's name may also begin with #."""
    if line[0] != "#":
        return False
    if _NUMBERED.match(line) and line[X[1] - 1 : X[1]].isdigit() and line[SECTORS[1] :].strip():
        return False  # this spares a large file the slower test
    try:
        _values(line, 0)
    except InputError:
        return True
    if not _NUMBERED.match(line):
        remark("lines that begin with # and hold a point are read as points, not as comments.")
    return False


def _sectors_in(values: list[float]) -> int:
    return len(values) // len(SECTOR_WIDTHS) - 1


def _values_of(line: str, k: int, sectors: int) -> list[float]:
    values = _values(line, k)
    found = _sectors_in(values)
    if found != sectors:
        raise InputError(
            f"Line {k + 1} has {found} sectors, but the first point has {sectors}; all must have "
            "the same."
        )
    return values


def _cells(line: str) -> list[str]:
    """Split a line that has lost its fixed widths. Commas mark decimals if they can."""
    line = line.replace('"', " ").strip(" \t;,|")
    cells = re.split(r"[\s;|]+", line)
    if len(cells) > 4 and all(re.fullmatch(r"[^,]*|-?\d+,\d+", cell) for cell in cells[1:]):
        return [cell.replace(",", ".") for cell in cells]
    return re.split(r"[\s;|,]+", line)


def _header(line: str) -> list[float] | None:
    with suppress(ValueError):
        cells = _cells(line)
        if len(cells) in (5, 6):  # some programs give the cell's size twice
            return list(map(float, cells))
    return None


def _spans(sectors: int) -> list[tuple[int, int]]:
    ends = SECTORS[1] + np.cumsum([0, *SECTOR_WIDTHS * sectors])
    return [X, Y, HEIGHT, *pairwise(ends.tolist())]


def _cut(lines: list[str], sectors: int) -> Floats:
    """Read lines that keep exactly to the format's columns, or raise a ValueError."""
    spans = _spans(sectors)
    if set(map(len, lines)) != {spans[-1][1]}:
        raise ValueError
    letters = np.frombuffer("".join(lines).encode("latin-1", "replace"), np.uint8)
    letters = letters.reshape(len(lines), -1)
    found = [letters[:, a:b].copy().view(f"S{b - a}").astype(float) for a, b in (SECTORS, *spans)]
    if (found[0] != sectors).any():
        raise ValueError
    return np.hstack(found[1:])


def _values(line: str, k: int) -> list[float]:
    """Read one line by its columns, or else by the gaps between its numbers."""
    with suppress(ValueError):
        sectors = int(line[slice(*SECTORS)])
        spans = _spans(sectors)
        if sectors > 0 and len(line.rstrip(" \t;,")) == spans[-1][1]:
            return [float(line[a:b].replace(",", ".")) for a, b in spans]
    cells = _cells(line)
    for sectors in range((len(cells) - BEFORE_SECTORS) // 3, 0, -1):
        with suppress(ValueError):
            x, y, _, height, *_, count = map(
                float, cells[-3 * sectors - BEFORE_SECTORS : -3 * sectors]
            )
            if count == sectors and len(cells) - 3 * sectors <= BEFORE_SECTORS + MOST_NAME_WORDS:
                return [x, y, height, *map(float, cells[-3 * sectors :])]
    raise InputError(
        f"Line {k + 1} is no point of a WAsP resource grid, or is cut short: {line.strip()!r:.60}. "
        "A point has 72 characters, and 13 more for each sector; export the file again."
    )


def _points(table: Floats) -> WindPoints:
    """A negative number marks a point without data, and so does a wind with no Weibull k."""
    share = table[:, 3::3]
    a = table[:, 4::3]
    k = table[:, 5::3]
    table[(table[:, 3:] < 0).any(axis=1) | ((share > 0) & (k == 0)).any(axis=1), 3:] = np.nan
    a /= 10
    k /= 100
    return WindPoints(table[:, :2], np.arange(a.shape[1]) * 360 / a.shape[1], share, a, k)


def _fitted(
    xy: Floats, corner: list[float], cell_m: Floats, counts: list[int]
) -> tuple[Floats, np.ndarray]:
    """Return a grid's first node, and which points are not on the grid."""
    low = xy.min(axis=0)
    # The header's corner is often rounded to whole metres, or is the corner of a cell.
    origin = low - np.floor((low - corner) / cell_m + OFF_NODE).clip(0) * cell_m
    steps = (xy - origin) / cell_m
    off = (np.abs(steps - steps.round()) > OFF_NODE) | (steps.round() >= counts)
    return origin, (off | (xy < corner - cell_m)).any(axis=1)


def _unrounded(cell_m: float, positions: Floats) -> float:
    """Return the size of the cells that the points show, if the header has only rounded that."""
    gaps = np.diff(np.unique(positions))
    steps = np.rint(gaps / cell_m).sum()
    own_m = gaps.sum() / steps if steps else cell_m
    return float(own_m) if abs(own_m - cell_m) < CELL_ROUNDING_M else cell_m


def _on_header(points: WindPoints, grid: list[float]) -> WindMap:
    counts = [whole("The first line's number of nodes", count) for count in grid[:2]]
    cell_m = np.broadcast_to([number("The first line's cell size", size) for size in grid[4:]], 2)
    check_map_size(counts[0] * counts[1], len(points.directions_deg))
    origin, off = _fitted(points.xy, grid[2:4], cell_m, counts)
    if off.any():
        cell_m = np.array(list(map(_unrounded, cell_m, points.xy.T)))
        origin, off = _fitted(points.xy, grid[2:4], cell_m, counts)
    if off.any():
        x, y = points.xy[off][0]
        raise InputError(
            f"The point at ({x:.9g}, {y:.9g}) is not on the grid that the first line describes; "
            "mend that line, or remove it."
        )
    if len(off) < counts[0] * counts[1]:
        remark(
            f"its first line announces {counts[0] * counts[1]:,} points, but only {len(off):,} "
            "follow, so the file may be cut short. The others have no data."
        )
    x, y = (
        at + size * np.arange(count) for at, size, count in zip(origin, cell_m, counts, strict=True)
    )
    return on_grid(points, x, y)
