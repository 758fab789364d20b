"""The files that a GIS writes beside a grid."""

import re
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from windopt.errors import InputError, import_extra
from windopt.io.files.access import read_text, understood

_ANY_GRID = b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n"


class Prj(NamedTuple):
    """What a .prj file says: the coordinate system, and perhaps the unit of the values."""

    crs: str | None = None
    unit: str = ""


def first_beside(path: Path, *suffixes: str) -> Path | None:
    """Return the first file that has a path's name with one of some other endings."""
    stem = Path(path.name.removesuffix(".gz")).stem
    names = [stem + suffix for suffix in suffixes]
    capitals = [name.removesuffix(Path(name).suffix) + Path(name).suffix.upper() for name in names]
    files = map(path.with_name, names + capitals)
    return next((file for file in files if file.is_file()), None)


def read_world_file(path: Path) -> tuple[float, ...] | None:
    """Return GDAL's six numbers that place an image, from a file such as its .tfw."""
    world = first_beside(path, ".tfw", f"{path.suffix}w", ".wld")
    if world is None:
        return None
    cells = read_text(world).replace(",", ".").split()
    try:
        dx, y_skew, x_skew, dy, x, y = map(float, cells[:6])
    except ValueError:
        raise InputError(f"{world.name} must hold six numbers, one on each line.") from None
    # The file gives the centre of the first cell, and GDAL its corner.
    return x - dx / 2, dx, x_skew, y - dy / 2, y_skew, dy


def read_prj(path: Path) -> Prj:
    """Read the .prj file beside a grid, if there is one."""
    prj = first_beside(path, ".prj")
    text = read_text(prj).strip() if prj else ""
    if not (prj and text):
        return Prj()
    understood(f"its coordinate system is that of {prj.name}.")
    if not re.match(r"(?i)projection\s", text):
        return Prj(text)
    unit = re.search(r"(?im)^zunits\s+(?!no\b)([a-z]+)", text)
    return Prj(_from_keywords(text, prj.name), unit[1] if unit else "")


def _from_keywords(text: str, name: str) -> str:
    """Translate ArcInfo's lines such as "Projection UTM", which GDAL reads only beside a grid."""
    rasterio = import_extra("rasterio", "geo", "A .prj file in ArcInfo's form")
    folder = str(uuid4())
    with (
        rasterio.MemoryFile(text.encode(), dirname=folder, filename="grid.prj"),
        rasterio.MemoryFile(_ANY_GRID, dirname=folder, filename="grid.asc") as grid,
        grid.open(driver="AAIGrid") as data,
    ):
        if not data.crs:
            raise InputError(f"The system in {name} is not understood; write it there as WKT.")
        return str(data.crs.to_wkt())
