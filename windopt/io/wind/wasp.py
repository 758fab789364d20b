"""WAsP's wind climates: observed (.tab) and generalised (.lib), as the Global Wind Atlas gives."""

import math
import re
from itertools import dropwhile
from pathlib import Path

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import read_text, remark, understood
from windopt.model.common.checks import array, number, whole
from windopt.model.wind.rose import WindRose

WATER_ROUGHNESS_M = 2e-4  # what WAsP's roughness of 0 stands for


def read_tab(path: Path) -> WindRose:
    """Read a .tab file.

    After a title come: latitude, longitude and height; the number of sectors, a speed factor, a
    direction offset and perhaps a type; each sector's frequency; and for each speed bin its upper
    limit and its share in each sector. The first bin starts at 0.
    """
    lines = _lines(path)
    if len(lines) < 4:
        raise InputError("A .tab file has a title, three lines of header, and then speed bins.")
    height = _values(lines[0], 3, more=True, signed=True)[2]
    count, factor, offset, *kind = _values(lines[1], 3, more=True, signed=True)
    if any(kind):
        raise InputError(
            f"Line {lines[1][0]} gives the file type {kind[0]:g} as its fourth value, and only "
            "type 0 is read; export it from WAsP as a table of speed bins."
        )
    sectors = whole(f"In line {lines[1][0]}, the number of sectors", count)
    frequency = np.array(_values(lines[2], sectors))
    bins = np.array(sorted(_values(line, sectors + 1) for line in lines[3:]))
    upper = bins[:, 0]
    counts = bins[:, 1:].T
    empty = (frequency > 0) & ~counts.any(axis=1)
    if empty.any() or not frequency.any():
        raise InputError(
            f"Sector {empty.argmax() + 1} has no wind in any speed bin; check its column."
        )
    within = counts / counts.sum(axis=1, keepdims=True).clip(1e-300)
    middles = number("The speed factor", factor) * (np.append(0, upper[:-1]) + upper) / 2
    where = f"{height:g} m" if height else "the hub"
    understood(
        f"{sectors} sectors, turned by {offset:g}°, and {len(upper)} speed bins in units of "
        f"{factor:g} m/s, at {where}."
    )
    directions = offset + np.arange(sectors) * 360 / sectors
    share = frequency[:, None] / frequency.sum() * within
    return WindRose(directions, middles, share, sectors=True, height_m=height or None)


def read_lib(path: Path, roughness_m: float | None, height_m: float | None) -> WindRose:
    """Read a .lib file, between its roughnesses and heights linearly in their logarithms.

    After a title come: the numbers of roughnesses, heights and sectors; the roughnesses; the
    heights; and for each roughness the sectors' frequencies, then Weibull A and k at each height.
    """
    lines = _lines(path)
    if len(lines) < 4:
        raise InputError("A .lib file has a title, three lines of header, and then its sectors.")
    sizes = [whole(f"Each value in line {lines[0][0]}", n) for n in _values(lines[0], 3)]
    classes, levels, sectors = sizes
    values = np.concatenate([_values(line, 1, more=True) for line in lines[1:]])
    due = classes + levels + classes * (1 + 2 * levels) * sectors
    if len(values) != due:
        raise InputError(
            f"Line {lines[0][0]} announces {classes} roughnesses, {levels} heights and {sectors} "
            f"sectors, which make {due:,} values, but {len(values):,} follow; fetch it again."
        )
    roughnesses = values[:classes]
    heights = values[classes : classes + levels]
    if roughness_m is None or height_m is None:
        lacks = "the ground's roughness length in metres, as in `roughness: 0.03`"
        raise InputError(
            f"Give {lacks if roughness_m is None else 'the hub height'}. It has roughnesses of "
            f"{_listed(roughnesses)} m, and heights of {_listed(heights)} m."
        )
    roughness_m = number("roughness", roughness_m, zero=True)
    blocks = values[classes + levels :].reshape(classes, 1 + 2 * levels, sectors)
    block = _between("roughness", roughnesses, roughness_m, blocks)
    a, k = _between("height", heights, height_m, block[1:].reshape(levels, 2, sectors))
    if not block[0].any():
        raise InputError("All its sectors have a frequency of 0; fetch it again.")
    understood(
        f"{sectors} Weibull sectors at {height_m:g} m, over a roughness of {roughness_m:g} m."
    )
    remark(
        "a generalised wind climate holds for flat, even ground; hills and shelter are left out."
    )
    directions = np.arange(sectors) * 360 / sectors
    rose = WindRose.from_weibull(directions, block[0] / block[0].sum(), a, k)
    return rose.replace(height_m=height_m)


def _listed(values: Floats) -> str:
    return ", ".join(f"{value:g}" for value in values)


def _between(what: str, steps: Floats, wanted: float, tables: Floats) -> Floats:
    logs = np.log(steps.clip(WATER_ROUGHNESS_M))
    at = math.log(max(wanted, WATER_ROUGHNESS_M))
    if (np.diff(logs) <= 0).any():
        raise InputError(f"Its {what} values, {_listed(steps)} m, must rise.")
    if not logs[0] - 1e-9 <= at <= logs[-1] + 1e-9:
        remedy = "; give one of those as `height`, and a `shear`" if what == "height" else ""
        raise InputError(f"A {what} of {wanted:g} m lies beyond its {_listed(steps)} m{remedy}.")
    weights = [np.interp(at, logs, unit) for unit in np.eye(len(steps))]
    return np.tensordot(weights, tables, 1)


def _lines(path: Path) -> list[tuple[int, list[str]]]:
    """Return the cells of each line below the title, whichever sign separates them."""
    numbered = list(enumerate(read_text(path).replace('"', " ").split("\n"), 1))[1:]
    trimmed = [(k, re.sub(r"^[\s;,|]+|[\s;,|]+$", "", line)) for k, line in numbered]
    texts = [(k, text) for k, text in trimmed if text and not re.match(r"#(?! ?\d)", text)]
    texts = list(dropwhile(lambda line: re.match(r"[^\W\d]{2}", line[1]), texts))  # more title
    # Commas mark decimals only if something else stands between all the numbers.
    cells = [cell for _, text in texts for cell in re.split(r"[\s;|]+", text)]
    decimal = all(re.fullmatch(r"[^,]*|[-+]?\d*,\d+(?:[eE][-+]?\d+)?", cell) for cell in cells)
    if decimal:
        return [(k, re.split(r"[\s;|]+", text.replace(",", "."))) for k, text in texts]
    return [(k, re.split(r"[\s;|,]+", text)) for k, text in texts]


def _values(
    line: tuple[int, list[str]], count: int, *, more: bool = False, signed: bool = False
) -> list[float]:
    """Return the `count` numbers of a line, or `more` if they are allowed."""
    k, cells = line
    if len(cells) < count or (len(cells) > count and not more):
        raise InputError(f"Line {k} has {len(cells)} values where the format has {count}.")
    for cell in cells:
        if not re.fullmatch(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", cell):
            raise InputError(f"Line {k} has {cell!r:.40} where the format has a number.")
    return array(f"Line {k}", cells, signed=signed).tolist()
