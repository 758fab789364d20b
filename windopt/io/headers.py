"""Recognises columns by the names that people give them."""

import re
import unicodedata

_WIND = r"(?:(?:mean|avg|average|hub) )?(?:wind ?)?"
_AT = r"(?: ?(?:at )?\d+ ?m?)?(?: (?:mean|avg|average|bin|centre|center|from))?"
_AXIS = r"(?:utm |pos |position |turbine |wt )?{}(?: ?coord(?:inate)?s?| pos| position| utm)?"
NAMES = {
    "x": _AXIS.format("(?:x|xc|east|easting|eastings|rechtswert)"),
    "y": _AXIS.format("(?:y|yc|north|northing|northings|hochwert)"),
    "longitude": r"lon|long|lng|longitude",
    "latitude": r"lat|latitude",
    "part": r"part|polygon|ring|zone|area|region",
    "direction": _WIND + r"(?:direction|directions|dir|wd|wdir|sector|bearing|theta)" + _AT,
    "speed": _WIND + r"(?:speed|speeds|spd|ws|wspd|wsp|velocity|v|u|wind)" + _AT,
    "probability": r"(?:sector |relative )?(?:probability|prob|p|frequency|freq|f|count|counts"
    r"|hours|records|weight|share|occurrence|occurrences|percent|percentage)(?: of occurrence)?",
    "weibull_a": r"(?:weibull ?)?(?:a|c|scale)(?: parameter| factor)?",
    "weibull_k": r"(?:weibull ?)?(?:k|shape)(?: parameter| factor)?",
    "power": r"(?:electrical |electric |active )?(?:power|p|output)(?: output| curve)?",
    "time": r"(?:date ?)?time(?: ?stamp)?(?: utc| local)?|date(?: and time)?|datum|zeit",
    "ct": r"ct|c t|cts|thrust(?: coefficient| coeff| coef)?(?: ct)?",
}
SPEED_UNITS = (
    dict.fromkeys(("km h", "km hr", "kmh", "kph", "km h 1"), 1 / 3.6)
    | dict.fromkeys(("knots", "knot", "kt", "kts", "kn"), 1852 / 3600)
    | dict.fromkeys(("mph", "miles h", "mi h"), 0.44704)
    | dict.fromkeys(("m s", "ms", "mps", "m sec", "m s 1", "ms 1"), 1.0)
    | {"ft s": 0.3048}
)
LENGTH_UNITS = {"km": 1000.0, "ft": 0.3048, "feet": 0.3048} | dict.fromkeys(
    ("m", "metres", "meters"), 1.0
)
_UNIT = re.compile(
    r" (?:in )?(m s|ms|mps|km h|kmh|kph|knots?|kts?|kn|mph|kw|mw|w|degs?|degrees?|rad|radians|"
    r"pct|km|ft|feet"
    r"|m|metres|meters)$"
)


def _words(text: str) -> str:
    return " ".join(
        re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower().replace("%", " pct "))
    )


def split_header(header: object) -> tuple[str, str]:
    """Return a column's name and unit in lower-case words: "Speed (m/s)" gives speed and m s."""
    text = str(header)
    if bracket := re.search(r"[(\[]([^)\]]*)[)\]]\W*$", text):
        return _words(text[: bracket.start()]), _words(bracket[1])
    words = _words(text)
    unit = _UNIT.search(words)
    return (words[: unit.start()], unit[1]) if unit else (words, "")


def roles_of(header: object, roles: tuple[str, ...]) -> list[str]:
    """Return those of `roles` that a header names."""
    name, unit = split_header(header)
    if name == "time" and unit in ("pct", "h", "hours"):
        name = "share"
    if name == "thrust" and unit in ("n", "kn", "mn"):
        return []  # a force, not its coefficient
    return [role for role in roles if re.fullmatch(NAMES[role], name)]
