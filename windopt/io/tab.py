"""WAsP's observed wind climates (.tab)."""

import re
from pathlib import Path

import numpy as np

from windopt.errors import InputError
from windopt.io.files import read_text
from windopt.model.checks import array
from windopt.model.wind import WindRose


def read_tab(path: Path) -> WindRose:
    """Read a .tab file.

    After a title come: latitude, longitude and height; the number of sectors, a speed factor and
    a direction offset; each sector's frequency; and for each speed bin its upper limit and its
    share in each sector.
    """
    lines = [
        (k, line) for k, line in enumerate(read_text(path).split("\n"), 1) if k > 1 and line.strip()
    ]
    if len(lines) < 4:
        raise InputError("A .tab file has a title, three lines of header, and then speed bins.")
    height = _numbers(*lines[0], 3, more=True, signed=True)[2]
    count, factor, offset = _numbers(*lines[1], 3, more=True, signed=True)[:3]
    sectors = int(count)
    frequency = np.array(_numbers(*lines[2], sectors))
    bins = np.array(sorted(_numbers(*line, sectors + 1) for line in lines[3:]))
    upper, counts = bins[:, 0], bins[:, 1:].T
    if (empty := (frequency > 0) & ~counts.any(axis=1)).any() or not frequency.any():
        raise InputError(
            f"Sector {empty.argmax() + 1} has no wind in any speed bin; check its column."
        )
    # The first bin is as wide as the second, unless that would take it below zero.
    lower = np.append(max(2 * upper[0] - upper[:2][-1], 0) if len(upper) > 1 else 0, upper[:-1])
    share = (
        frequency[:, None]
        / frequency.sum()
        * counts
        / counts.sum(axis=1, keepdims=True).clip(1e-300)
    )
    directions = offset + np.arange(sectors) * 360 / sectors
    return WindRose(
        directions, factor * (lower + upper) / 2, share, sectors=True, height_m=height or None
    )


def _numbers(
    number: int, line: str, count: int, *, more: bool = False, signed: bool = False
) -> list[float]:
    """Return the `count` numbers of a line, or `more` if they are allowed."""
    cells = re.split(r"[\s;]+", line.strip(" \t;"))
    if len(cells) < count:
        cells = re.split(r"[\s;,]+", line.strip(" \t;,"))
    if len(cells) < count or (len(cells) > count and not more):
        raise InputError(f"Line {number} has {len(cells)} values where a .tab file has {count}.")
    return array(
        f"Line {number}", [cell.strip(",").replace(",", ".") for cell in cells], signed=signed
    ).tolist()
