"""The height that a wind table's title or comments give."""

import re
from collections.abc import Sequence

from windopt.io.files.access import listed, remark
from windopt.io.tables.headers import FOOT_M
from windopt.io.wind.mast import Wanted

TALLEST_M = 500  # no mast or hub is taller
MOST_NAMED = 4
_UNIT = r"m|met(?:re|er)s?|ft|feet|foot"
_VALUE = r"(?P<value>\d{1,4}(?:[.,]\d+)?)(?![\d:/]|[.,-]\d)"
_AFTER = rf"{_VALUE} ?(?P<unit>{_UNIT})(?![a-z]|/[sh])"
_ABOVE = r"(?: (?:above (?:the )?(?:ground|surface)(?: level)?|agl|of|is))*"
_KEYED = (
    rf"{_ABOVE}\W{{0,3}}(?:(?:in )?(?P<first>{_UNIT})\b)?[^\w-]{{0,6}}{_VALUE}"
    rf"(?: ?(?P<unit>{_UNIT})\b)?"
)
# These can only be the height of the wind.
_SURE = (
    r"(?:(?:hub|meas\w*\.?|sensor|anemometer|instrument|reference|ref\.?|wind|data)[ -]?height"
    rf"|(?:mess|naben)h(?:ö|oe)he){_KEYED}",
    rf"height(?= above (?:the )?ground|\W+(?:m )?agl){_KEYED}",
    rf"\b(?:wind|speeds?|rose|climate|measured|data|series) (?:at|@) ?(?:a height of )?{_AFTER}",
    rf"{_AFTER} (?:agl|a\.g\.l|above (?:the )?ground|(?:hub|measurement) height)",
)
# These may also be that of the mast's top, or of its ground.
_DOUBTFUL = (
    rf"(?<!wave )(?:height|h(?:ö|oe)he|\bhh|\b[zh](?= ?=)){_KEYED}",
    rf"(?:\bat|@) ?{_AFTER}",
    rf"{_AFTER} (?:height|high|mast|level|wind)",
)
_ABOVE_SEA = r"\W*(?:a\.?m?\.?s\.?l|above (?:mean )?sea)"


def titled_height(prose: Sequence[str], wanted: Wanted) -> float | None:
    """Return the height of the wind, if the text surely gives one. Any other gets a note."""
    lines = [" ".join(line.lower().replace("_", " ").split()) for line in prose]
    sure = _heights(lines, _SURE)
    if len(sure) == 1:
        if wanted.height_m is None and sure[0] != wanted.hub_height_m:
            remark(f"its title puts the wind at {sure[0]:g} m; give its height to use another.")
        return sure[0]
    named = sure or _heights(lines, _DOUBTFUL)
    if named and wanted.height_m is None and named != [wanted.hub_height_m]:
        heights = listed([f"{height_m:g} m" for height_m in named], MOST_NAMED)
        remark(
            f"it speaks of {heights}, but its wind is taken as that at the hub; give its height to "
            "shear it there."
        )
    return None


def _heights(lines: Sequence[str], patterns: Sequence[str]) -> list[float]:
    """Return the distinct heights above the ground that some patterns find, in metres."""
    found = []
    for line in lines:
        for match in (one for pattern in patterns for one in re.finditer(pattern, line)):
            unit = match["unit"] or match.groupdict().get("first") or "m"
            height_m = float(match["value"].replace(",", ".")) * (FOOT_M if unit[0] == "f" else 1)
            is_above_sea = re.match(_ABOVE_SEA, line[match.end() :])
            if 0 < height_m <= TALLEST_M and not (is_above_sea and patterns is _SURE):
                found.append(height_m)
    return list(dict.fromkeys(found))
