"""The height that a wind table's title or comments give."""

import re
from collections.abc import Sequence

from windopt.io.files.access import listed, remark
from windopt.io.tables.headers import FOOT_M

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
    r"(?<!wave )(?<!roughness )(?<!displacement )(?<!layer )"
    rf"(?:height|h(?:ö|oe)he|\bhh|\b[zh](?= ?=)){_KEYED}",
    rf"(?:\bat|@) ?{_AFTER}",
    rf"{_AFTER} (?:height|high|mast|level|wind)",
)
# Wind that has been moved is no longer at the height where it was measured.
_MOVED = r"\b(?:extrapolated|interpolated|sheared|scaled|adjusted|corrected|converted)\b"
_MOVED_TO = rf"{_MOVED}[^,;]{{0,40}}? to (?:an? |the )?(?:(?:hub[ -])?height (?:of )?)?"
_OTHER_SENSOR = r"\b(?:temp\w*|pressure|humidity|baro\w+|thermo\w+|rain|radiation)\b"
_ABOVE_SEA = r"\W*(?:a\.?m?\.?s\.?l|above (?:mean )?sea)"


def titled_height(prose: Sequence[str], given_m: float | None, hub_m: float | None) -> float | None:
    """Return the height of the wind, if the text surely gives one. Any other gets a note."""
    lines = [_about_wind(line) for line in prose]
    if any(re.search(rf"{_MOVED_TO}(?:hub|{_AFTER})", line) for line in lines):
        sure = _heights(lines, [_MOVED_TO + _AFTER])
    else:
        sure = _heights(lines, _SURE)
    if len(sure) == 1:
        if given_m is None and sure[0] != hub_m:
            remark(f"its title puts the wind at {sure[0]:g} m; give its height to use another.")
        return sure[0]
    named = sure or heights_named(prose)
    if named and given_m is None and named != [hub_m]:
        heights = listed([f"{height_m:g} m" for height_m in named], MOST_NAMED)
        remark(
            f"it speaks of {heights}, but its wind is taken as that at the hub; give its height to "
            "shear it there."
        )
    return None


def heights_named(prose: Sequence[str]) -> list[float]:
    """Return all heights in the text that could be the wind's, the surest first."""
    return _heights([_about_wind(line) for line in prose], (*_SURE, *_DOUBTFUL))


def _about_wind(line: str) -> str:
    """Return a line in lower case, without the clauses that speak only of other instruments."""
    plain = " ".join(line.lower().replace("_", " ").split())
    clauses = re.split(r"([,;](?! ?\d))", plain)
    return "".join(
        clause
        for clause in clauses
        if re.search(r"wind|speed|anemo|hub", clause) or not re.search(_OTHER_SENSOR, clause)
    )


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
