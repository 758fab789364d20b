"""Directions and speeds as people label them: numbers, compass points and ranges."""

import re
from collections.abc import Sequence

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.io.common.units import ANGLE, words
from windopt.io.files.access import remark
from windopt.io.tables.columns import Column

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
COMPASS_DEG = {point: 22.5 * k for k, point in enumerate(_POINTS.split())}
_NUMBER = r"(\d+(?:[.,]\d*)?(?:e[-+]?\d+)?)"
_RANGE = re.compile(rf"[(\[]?(-?{_NUMBER[1:]}\s*(?:-|–|—|to|\.\.|;|, )\s*<?\s*{_NUMBER}[)\]]?")
_UNIT = re.compile(r"°|\s*(?:deg|m/s)\b")
_TOWARDS = r"\b(?:towards?|(?:blowing|blows|going) to|to direction)\b"
MOST_SECTORS = 72
FULL_TURN_RAD = 6.3  # rounded up


def _plain(label: str) -> str:
    return _UNIT.sub("", label.strip().lower()).strip()


def _numbers(texts: Sequence[str]) -> list[float]:
    return [float(text.replace(",", ".")) for text in texts]


def direction_of(label: str) -> float:
    """Return the degrees that a label such as 30, NNE or 345-15 stands for, or else NaN."""
    text = _plain(label)
    degrees = re.fullmatch(rf"(-?{_NUMBER})(?: \(?[nesw]{{1,3}}\)?)?", text)
    if degrees:
        return _numbers([degrees[1]])[0]
    ends = _RANGE.fullmatch(text)
    if ends:
        return float(between(*_numbers(ends.groups())))
    return COMPASS_DEG.get(re.sub(r"orth|ast|outh|est|[\s-]", "", text), np.nan)


def between(start: Floats | float, end: Floats | float) -> Floats | float:
    """Return the middle of a sector that runs clockwise from one direction to another."""
    return (start + (end - start) % 360 / 2) % 360


def speed_range(label: str) -> tuple[float, float]:
    """Return the ends of a bin such as 5, 4-6, <4, >20 or calm. They are NaN for other text."""
    text = _plain(label)
    ends = _RANGE.fullmatch(text)
    if ends:
        low, high = _numbers(ends.groups())
        return (low, high) if 0 <= low < high else (np.nan, np.nan)
    end = re.fullmatch(rf"(<=?|≤|>=?|≥)?\s*{_NUMBER}\s*(\+)?", text)
    if end:
        (speed,) = _numbers([end[2]])
        sign, plus = end.group(1, 3)
        if plus or sign in (">", ">=", "≥"):
            return speed, np.inf
        return (0.0, speed) if sign else (speed, speed)
    return (0.0, 0.0) if text in ("calm", "calms") else (np.nan, np.nan)


def bin_middles(labels: Sequence[str]) -> Floats:
    """Return the middle of each bin. One with no upper end is as wide as the widest other."""
    low, high = np.array([speed_range(label) for label in labels]).reshape(-1, 2).T
    is_open = np.isinf(high)
    if is_open.any():
        widths = (high - low)[np.isfinite(high)]
        high = np.where(is_open, low + widths.max(initial=0), high)
        k = int(is_open.argmax())
        remark(f"the bin {labels[k]!r} is taken at {(low[k] + high[k]) / 2:g}.")
    return (low + high) / 2


def column_directions(column: Column) -> Floats:
    """Return a column in degrees, with NaN for what is no direction."""
    is_towards = bool(re.search(_TOWARDS, " ".join([words(column.heading), *column.spellings])))
    column.spellings = [text for text in column.spellings if not re.search(_TOWARDS, text)]
    unit = column.unit("direction")
    degrees = column.use("direction", (unit or ANGLE.units[0]).name).parsed
    degrees = degrees * (unit.factor if unit else 1.0)
    angles = np.unique(degrees[np.abs(degrees) <= 360])
    if unit is None and len(angles) > 3 and np.abs(angles).max() < FULL_TURN_RAD:
        column.refuse(
            degrees % 1 > 0, "the column looks like radians, so add (rad) or (deg) to its header"
        )
    labels = column.raw[np.isnan(degrees)].map(str)
    degrees[np.isnan(degrees)] = labels.map({k: direction_of(k) for k in labels.unique()})
    if is_towards:
        remark(f"{column.heading!r} is where the wind goes, so it is turned by 180°.")
        return np.where(np.abs(degrees) <= 360, (degrees + 180) % 360, degrees)
    if any(re.search(rf"\bdirections?\b.*{_TOWARDS}", words(line)) for line in column.prose):
        remark(
            f"{column.heading!r} is taken as where the wind comes from. If its title means the "
            "opposite, add (towards) to that heading."
        )
    return degrees


def is_sector_index(column: Column) -> bool:
    """Return whether a column counts sectors from 0 or 1, rather than giving their angles."""
    steps = np.unique(column.parsed)
    return 3 < len(steps) <= MOST_SECTORS and steps[0] in (0, 1) and (np.diff(steps) == 1).all()
