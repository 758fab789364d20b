"""Recognises columns by the names that people give them."""

import re
from functools import lru_cache
from typing import NamedTuple

from windopt.io.common.units import NOT_LINEAR, PRESSURE, SPEED, is_unit, words

FOOT_M = 0.3048
LONGEST_HEADING = 200  # characters that are read; the patterns below are slow on more
LOWEST_MAST_M = 10  # a smaller number without a unit counts the instruments, as in "Speed 2"

# In a name, @ stands for a number such as a height. A letter after it names a mast's boom.
_BEFORE = r"(?:ch ?@ )?(?:@ )?(?:(?:mean|avg|average|hub|height|horizontal) ?)*(?:wind ?)?"
_AFTER = (
    r"(?: ?(?:at )?@(?: [nsewab][ew]?)?"
    r"| ?(?:at )?(?:mean|avg|ave|average|bins?|centre|center|from"
    r"|hub|height|agl|true|(?:[sd] ?(?:@ )?)?wvt))*"
)
_AXIS = r"(?:utm |pos |position |turbine |wt )?(?:{})(?: ?coord(?:inate)?s?| pos| position| utm)?"
_LOOSE_AXIS = (
    r"(?:(?:utm|point|coord|coordinate|layout|grid|proj|wtg|gk|etrs|bng) ?(?:@ )?[ns]? ?)?(?:{})"
    r"(?: ?(?:utm|etrs|epsg|wgs|bng|osgb|zone|wert|proj|\d+n?|@(?: n)?))*"
)
_DEGREES = r"(?:[xy] ?|decimal |wgs ?@ )?(?:{})(?: (?:wgs ?@|dd|decimal|[en]))?"
_COMPONENT = (
    _BEFORE + r"(?:{0}|{0}(?:grd|a|as|wnd| ?wind| comp(?:onent)?(?: of wind)?)|{1})" + _AFTER
)
_SHARE = r"(?:sector |relative |rel )?(?:{})(?: of occurrence)?"

# For each role, the surest names first. Of several columns, those with the surest name count.
NAMES: dict[str, tuple[str, ...]] = {
    "x": (
        _AXIS.format("x|xc|east|easting|eastings|rechtswert"),
        _LOOSE_AXIS.format("x|east|easting|e|ost|rechts"),
    ),
    "y": (
        _AXIS.format("y|yc|north|northing|northings|hochwert"),
        _LOOSE_AXIS.format("y|north|northing|nord|hoch"),
        _LOOSE_AXIS.format("n"),
    ),
    "longitude": ("lon|long|lng|longitude", _DEGREES.format("lon|long|lng|longitude")),
    "latitude": ("lat|latitude", _DEGREES.format("lat|latitude")),
    "local_x": ("local x",),
    "local_y": ("local y",),
    "wkt": ("wkt(?: geom(?:etry)?)?|(?:the )?geom|geometry(?: wkt)?",),
    "part": ("part|polygon|ring|zone|area|region",),
    "direction": (
        _BEFORE + "(?:direction|directions|dir|wd|wdir|bearing|theta)" + _AFTER,
        _BEFORE + "(?:sector )?(?:angle|azimuth|vane|richtung|from direction|dd|drct)" + _AFTER,
        "(?:sector |direction )?(?:cent(?:re|er)|mid(?:dle|point)?)(?: angle| direction)?",
        _BEFORE + "(?:direction )?sectors?" + _AFTER + "|deg|degrees",
    ),
    "speed": (
        _BEFORE + "(?:speed|speeds|spd|ws|wspd|wsp|velocity|v|u|wind)" + _AFTER,
        _BEFORE + "(?:anem|anemometer|geschwindigkeit|vel|ff)" + _AFTER,
    ),
    "eastward": (_COMPONENT.format("u", "(?:eastward|zonal)(?: wind)?"),),
    "northward": (_COMPONENT.format("v", "(?:northward|meridional)(?: wind)?"),),
    "probability": (
        _SHARE.format(
            "probability|prob|frequency|freq|f|count|counts|hours|records|weight|share|occurrence"
            "|occurrences|percent|percentage"
        ),
        _SHARE.format("(?:freq|frequency|prob) ?(?:val|values?|table)|frequencies|probabilities")
        + "|weights|häufigkeit|pct",
        "p",
    ),
    "weibull_a": (r"(?:weibull ?)?(?:a|c|scale)(?: parameter| factor)?(?: (?:at )?@)?",),
    "weibull_k": (r"(?:weibull ?)?(?:k|shape)(?: parameter| factor)?(?: (?:at )?@)?",),
    "power": (
        r"(?:electrical |electric |active )?(?:power|p|output)(?: output| curve)?"
        r"(?: (?:at )?@ kg m @)?",
        "leistung",
    ),
    "time": (
        r"(?:date ?|valid |local )?time(?: ?stamp)?(?: utc| local)?|date(?: and time)?"
        r"|datum|zeit|valid|mess datum",
        "year|month|day|hour|yr|mo|dy|hr|yy|yyyy|hh|yyyymmdd(?:hh)?|hhmm",
    ),
    "height": ("height|heights|z|h|measurement height",),
    "turbulence_intensity": (
        r"(?:mean |avg |ambient )?(?:ti|turbulence(?: intensit(?:y|ies))?|turb int)" + _AFTER,
    ),
    "limit": (
        r"(?:(?:noise|sound|max|maximum|own|house) )*(?:limit|at most|threshold)"
        r"(?: ?db ?a?| noise| level)*",
        r"(?:(?:noise|sound|night|day|evening|time|nighttime|daytime) )*"
        r"(?:limit|grenzwert|(?:immissions)?richtwert|irw)(?: \w+){0,2}"
        r"|max(?:imum)?(?: noise| level| db ?a?)+|noise (?:demand|criteri(?:on|a))",
    ),
    "name": ("name|house|house name|label|receptor|receiver|dwelling", "address|id|house id"),
    "depth": (r"(?:water )?(?:depth|wassertiefe|tiefe)",),
    "cost": (r"(?:\w+ )?(?:costs?|price|capex)(?: \w+){0,2}",),
    "ct": (r"ct|c t|cts|thrust(?: coefficient| coeff| coef)?(?: ct)?",),
}
_BRACKET = re.compile(r"[(\[]([^)\]]*)[)\]]")
_NUMBER = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)(?!\d)(?: ?(min|m(?:et(?:re|er)s?)?|ft))?")
_STATISTIC = "mean|avg|ave|average|std|sd|min|max|gust"
_SPEEDS = "|".join(unit.spellings for unit in SPEED.units)
_GLUED_UNIT = re.compile(r"(?<=[a-z]{2})(mph|kmh|kph|knots|kts)(?![a-z])")
_HEIGHT_AFTER_UNIT = re.compile(r"[a-z] (\d{2,3}) ?m\b(?! s\b)")  # as in (m/s at 80 m)
_SCALE = re.compile(r"[)\]] ?([x×*/]) ?(10+)$")  # as in (m/s)*10, which belongs to the unit
_BARE_RATE = re.compile(r"(?<=[ _,])(?!w/s)[a-z]{1,8}/(?:s|sec|min|h|hr|hour|d|day)$")
_INNER_UNIT = re.compile(rf" (?:in )?({_SPEEDS}|{NOT_LINEAR})(?= |$)")
_LAST_UNIT = re.compile(
    rf" (?:in )?([km]?w|degs?|degrees?|rad|radians|pct|km|ft|feet|m|metres|meters|{PRESSURE})$"
)


class Header(NamedTuple):
    """What a column's heading says: "WS_80m (km/h)" has the name "ws @", "km h" and 80 m."""

    name: str
    unit: str
    height_m: float | None


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Take a heading apart. A unit stands in brackets, or as words of its own."""
    units = []
    heights = []

    def bracket(match: re.Match[str]) -> str:
        inside = words(match[1])
        if re.fullmatch(rf"{_STATISTIC}|(?:at )?(?!1 ?000 )[\d ]+ ?(?:m|ft)(?: agl)?", inside):
            return f" {match[1]} "
        height = _HEIGHT_AFTER_UNIT.search(inside)
        if height:
            heights.append(float(height[1]))
        units.append(inside)
        return " "

    def number(match: re.Match[str]) -> str:
        if match[2] == "min":
            return " "
        is_channel = match.string[: match.start()].rstrip(" _").endswith("ch")
        if not is_channel and (match[2] or float(match[1]) >= LOWEST_MAST_M):
            heights.append(float(match[1]) * (FOOT_M if match[2] == "ft" else 1))
        return " ǂ "  # a letter, which `words` keeps

    text = text[:LONGEST_HEADING].lower().replace("sknt", "speed knots")  # as ASOS stations write
    spaced = _GLUED_UNIT.sub(r" \1", _SCALE.sub(r" \1 \2)", text))
    rate = _BARE_RATE.search(spaced)
    if rate and not is_unit(words(rate[0])):  # an unknown unit without brackets, such as mp/h
        spaced = f"{spaced[: rate.start()]}({rate[0]})"
    name = words(_NUMBER.sub(number, _BRACKET.sub(bracket, spaced))).replace("ǂ", "@")
    for pattern in _INNER_UNIT, _LAST_UNIT:
        if any(map(is_unit, units)):
            break
        found = pattern.search(name)
        if found:
            name = name[: found.start()] + name[found.end() :]
            units.append(found[1])
    unit = max(reversed(units), key=is_unit, default="")  # the last known one, or else the last
    return Header(name, unit, heights[0] if heights else None)


@lru_cache(maxsize=4096)
def roles_of(text: str, roles: tuple[str, ...]) -> dict[str, int]:
    """Return those of `roles` that a heading names, each with its rank in `NAMES`."""
    name, unit, _ = parse_header(text)
    if name == "time" and unit in ("pct", "h", "hours"):
        name = "share"
    if (name == "thrust" and unit in ("n", "kn", "mn")) or re.fullmatch(PRESSURE, unit):
        return {}  # a force is not its coefficient, and p in hPa is no probability
    ranks = {}
    for role in roles:
        for rank, pattern in enumerate(NAMES[role]):
            if re.fullmatch(pattern, name or unit):
                ranks[role] = rank
                break
    return ranks
