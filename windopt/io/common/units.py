"""The units that files use, and the factors that turn them into windopt's own."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace


def words(text: str) -> str:
    """Return text as lower-case words, so that "km/h" and "KM_H" are both "km h"."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    for sign, word in ("%", " pct "), ("‰", " permille "), ("°", " deg "):
        plain = plain.replace(sign, word)
    return " ".join(re.findall(r"[^\W_]+", plain))


@dataclass(frozen=True)
class Unit:
    """A unit, with a pattern for its spellings in `words`."""

    name: str
    factor: float
    spellings: str


@dataclass(frozen=True)
class Quantity:
    """What a column measures. Its first unit is the one that is assumed if none is given.

    Attributes:
        topic: A pattern for the words by which a title speaks of this quantity.
        stands_alone: Whether its unit in a title can mean nothing else. A title's "ft" may well
            be the height of a mast, but its "knots" must be a wind speed.
        foreign: A pattern for what, in a title, must be a unit even if it is not known.
    """

    units: tuple[Unit, ...]
    topic: str
    stands_alone: bool = False
    foreign: str = ""

    def find(self, spelling: str) -> Unit | None:
        """Return the unit that is spelt so, perhaps with a multiplier or words like "at 80 m"."""
        return self._spelt(spelling) or self._spelt(without_qualifiers(spelling))

    def _spelt(self, spelling: str) -> Unit | None:
        for unit in self.units:
            if re.fullmatch(unit.spellings, spelling):
                return unit
        for pattern, factor in _MULTIPLIERS.items():
            for unit in self.units:
                if re.fullmatch(rf"(?:{pattern})(?: of)?(?: a)? (?:{unit.spellings})", spelling):
                    return Unit(f"{factor:g} {unit.name}", factor * unit.factor, spelling)
        return None

    def is_unknown_in(self, line: str) -> bool:
        """Return whether a line of prose gives this quantity a unit or scale that is not known."""
        lead = rf"(?:\b(?:{self.topic})|^\W*units?)\W*(?:(?:{_FILLER})\b\W*){{0,4}}"
        text = line.lower().replace("_", " ")
        if re.search(rf"{lead}(?:{_SCALED})|{lead}[a-z/]{{1,6}} ?[x×*] ?10+\b", text):
            return True
        if self.named_in(line):
            return False
        foreign = re.search(rf"{lead}({self.foreign})\b", text) if self.foreign else None
        declared = re.search(rf"\b(?:{self.topic}) units? ?[:=] ?([^,;(]+)", text)
        found = foreign or declared
        return bool(
            found and not self.find(words(found[1])) and without_qualifiers(words(found[1]))
        )

    def named_in(self, line: str) -> list[Unit]:
        """Return the units that a line of prose names. An amount, such as "2 MW", names none."""
        text = words(line)
        if not (self.stands_alone or re.search(rf"\b(?:{self.topic})\b", text)):
            return []
        spellings = "|".join(unit.spellings for unit in self.units)
        text = re.sub(_AMOUNT, " ", text)
        text = re.sub(rf"\b(?:rated|nominal) power (?:in )?(?:{spellings}) (?=\d)", " ", text)
        text = re.sub(rf"\bconverted from (?:{spellings}) (?:in)?to\b", "in", text)
        found: list[Unit] = []
        multiple = rf"(?:{'|'.join(_MULTIPLIERS)})(?: of)?(?: a)? (?:{spellings})"
        for match in re.finditer(rf"\b(?:in|units?(?: of)?|{self.topic}) ({multiple})\b", text):
            found.extend(filter(None, [self.find(match[1])]))
            text = text.replace(match[1], " ")
        for unit in sorted(self.units, key=lambda unit: unit.factor not in _TENFOLD):
            # A very short spelling could be any word, unless a word like "in" leads up to it.
            for match in re.finditer(rf"(\d |\b(?:in|units?) )?\b({unit.spellings})\b", text):
                lead = match[1] or ""
                is_amount = lead[:1].isdigit()
                is_ambiguous = not lead and re.fullmatch(_AMBIGUOUS, match[2])
                if not (is_amount or is_ambiguous):
                    found.append(unit)
            text = re.sub(rf"\b(?:{unit.spellings})\b", " ", text)
        return list(dict.fromkeys(found))


def without_qualifiers(spelling: str) -> str:
    """Return the words in a heading's brackets, less those that only describe the column."""
    described = re.sub(rf"\b(?:{_UNSURE}|{_QUALIFIER}|{_TREATED})\b", " ", spelling)
    # A word with a number, such as ETRS89 or "mode 2", names a thing, unless the word is a unit.
    unnamed = re.sub(_NAME, lambda name: name[0] if _is_plain_unit(name[1]) else " ", described)
    return " ".join(re.sub(rf"\b(?:{_NUMBERED})\b", " ", unnamed).split())


def only_describes(spelling: str) -> bool:
    """Return whether the words in a heading's brackets surely have no bearing on its unit."""
    if re.search(rf"\b(?:{_UNSURE})\b", spelling):
        return False
    return not re.sub(rf"\b(?:{_QUALIFIER})\b", "", spelling).strip()


def _is_plain_unit(word: str) -> bool:
    units = (unit for quantity in QUANTITIES.values() for unit in quantity.units)
    return word in ("x", "s", "per", "times") or any(re.fullmatch(u.spellings, word) for u in units)


_NAME = r"\b([a-z]{3,}(?= \d)|[a-z]+(?=\d)) ?\d+[a-z]?\b"
_NUMBERED = r"zone|sensor|anem|anemometer|vane|mast|mode|tm|lambert|nad|etrs|wgs|utm|epsg"
_QUALIFIER = (
    r"(?<=[a-z] )\d+(?: \d)? ?(?:m|ft)(?! s\b)|^\d+ ?(?:m|ft)(?= a)|\d+ ?min|0 (?:to )?3(?:60|59)"
    r"|at|in(?= )|the|hub|height|agl|a g l|amsl|asl|msl|lat|cd|above|below|ground|sea|level|water"
    r"|mean|avg|average|hourly|annual|measured|corrected|calculated|modell?ed|horizontal|scalar"
    r"|vector|true|from|north|east|northing|easting|clockwise|cw|compass|cardinal"
    r"|meteorological|met|sector|bin|cent(?:re|er)|weibull|scale|shape"
    r"|si|metric|electrical|net|gross|n a|na|^[xyen]$|rechtswert|hochwert"
    r"|utm(?: zone)? ?\d+ ?[a-z]?|local|projected|grid"
    r"|british|irish|national|bng|osgb|itm|rd(?: new)?|gk|gau(?:ss|ß) kr\w+|nztm"
    r"|^(?:[ab]|[ns][ew])$|boom|(?:south|west)(?= boom)|top|upper|lower|primary|secondary|backup"
    r"|cup|sonic|ultrasonic|lidar|sodar|buoy|thies|nrg|vaisala|nacelle|free ?stream|ambient"
    r"|raw|clean|long term|ltc?|mcp|reanalysis|wrf|merra|newa|synthetic|daily|monthly"
    r"|wtg|turbine|site|new|old|existing|final|draft|design|actual|as built|rev(?:ision)? \w{1,2}"
    r"|standard|(?:[01] )?\d+ kg m ?3"
)
# These are no units either, but the values may not be what windopt takes them for.
_UNSURE = r"magnetic|normali[sz]ed|rel|relative|state plane"
_TREATED = r"(?!scaled|multiplied|divided|squared|cubed|hundred|packed|\w*coded)[a-z]{3,}ed"
_MULTIPLIERS = {
    r"0 1|1 10|tenths?": 0.1,
    r"0 01|1 100|hundredths?": 0.01,
    r"0 001|1 1000|thousandths?": 0.001,
    r"1 ?000|thousands?": 1000.0,
}
_AMOUNT = (
    r"\b(?:resolution|accuracy|precision|threshold|below|under|to|(?:bins?|steps?) of)"
    r"(?: of| is)? 0 0*1 m s|\b0 0*1 m s (?:steps?|bins?|resolution)"
)
_FILLER = r"are|is|given|measured|stored|values?|data|in|of|units?"
_SCALED = r"(?:[x×*]|times|(?:multiplied|scaled|divided) by|scal\w+ factor\W*) ?(?:10+|0\.0*1)\b"
_TENFOLD = (0.1, 10)  # these are spelt with another unit, and are looked for before it
_AMBIGUOUS = r"m|ms|w|kn|kt|h|p|1"
_PER_S = r"(?: per)? (?:s|sec|second)(?: ?1)?"
_PER_H = r"(?: per)? (?:h|hr|hour)(?: ?1)?"
_METRES = r"m|metres?|meters?"
SPEED = Quantity(
    (
        Unit("m/s", 1.0, rf"(?:{_METRES}){_PER_S}|ms(?: 1)?|mps"),
        Unit("km/h", 1 / 3.6, rf"(?:km|kilomet(?:re|er)s?){_PER_H}|kmh|kph|kmph"),
        Unit("knots", 1852 / 3600, r"knots?|kts?|kn|knoten"),
        Unit("mph", 0.44704, rf"(?:miles?|mi){_PER_H}|mph"),
        Unit("ft/s", 0.3048, rf"(?:ft|feet){_PER_S}|fps"),
        Unit("cm/s", 0.01, rf"cm{_PER_S}"),
        Unit("0.1 m/s", 0.1, r"(?:0 1|1 10|tenths of(?: a)?) m s|dm s"),
    ),
    topic="speeds?|ws|velocity",
    stands_alone=True,
    foreign=r"[a-z]+(?: ?/ ?| per )(?:s|sec|second|min|minute|h|hr|hour|d|day|fortnight)",
)
ANGLE = Quantity(
    (
        Unit(
            "degrees",
            1.0,
            r"(?:decimal )?(?:degs?|degrees?|grad)(?: (?:true|t|n|e|north|east|from north))?"
            r"|degt|dd|true|from|wgs ?84",
        ),
        Unit("radians", 180 / math.pi, r"rad|radians?"),
        Unit("tens of degrees", 10.0, r"(?:10s|tens)(?: of)? deg(?:rees)?"),
    ),
    topic="directions?|dir|wd|angles?|units?",
    foreign="gons?|gradians?|mils",
)
COORDINATE = replace(
    ANGLE,
    units=(*ANGLE.units, Unit("degrees west or south", -1.0, r"(?:deg\w* )?(?:w|s|west|south)")),
)
LENGTH = Quantity(
    (
        Unit("m", 1.0, rf"(?:{_METRES})|m ?[en]|utm(?!.* (?:km|ft|feet)).*"),
        Unit("km", 1000.0, r"km|kilomet(?:re|er)s?"),
        Unit("US survey feet", 1200 / 3937, r"us(?: survey)? ?(?:ft|feet|foot)|ft ?us"),
        Unit("ft", 0.3048, r"ft|feet|foot"),
    ),
    topic="coordinates?|positions?|eastings?|units?",
    foreign=r"(?:yards?|yd|(?:nautical )?miles?|nmi|chains|furlongs|inches|[cm]m)(?! ?/| per)",
)
DEPTH = Quantity(
    (
        *LENGTH.units,
        Unit("cm", 0.01, r"cm|centimet(?:re|er)s?"),
        Unit("fathoms", 1.8288, r"fathoms?|ftm"),
    ),
    topic="depths?|units?",
    foreign="yards?|yd|inches|mm",
)
POWER = Quantity(
    (
        Unit("kW", 1.0, r"kwe?|kilowatts?"),
        Unit("W", 1e-3, r"w|watts?"),
        Unit("MW", 1e3, r"mwe?|megawatts?"),
    ),
    topic="power|output",
    foreign="hp|horsepower|gw",
    stands_alone=True,
)
SHARE = Quantity(
    (
        Unit("fractions", 1.0, r"1|fractions?|0 1|none|unitless|dimensionless"),
        Unit("%", 0.01, r"pct|per ?cent|percentages?|pct of time"),
        Unit("‰", 0.001, r"per ?mill?e?|promille|per (?:1000|thousand)"),
        Unit(
            "counts",
            1.0,
            r"counts?|n|samples|records|h|hours|hrs|h (?:a|y|yr|year)|hours (?:per )?year",
        ),
    ),
    topic="frequency|frequencies|probability|probabilities",
)
NUMBER = Quantity((replace(SHARE.units[0], name="plain numbers"), SHARE.units[1]), topic="ct")
PRESSURE = r"[hk]?pa|mbar|mb|bar|atm|mm ?hg|in ?hg"
NOT_LINEAR = r"beaufort|bft|bf"

QUANTITIES = (
    dict.fromkeys(("speed", "weibull_a", "eastward", "northward"), SPEED)
    | dict.fromkeys(("longitude", "latitude"), COORDINATE)
    | dict.fromkeys(("x", "y", "height"), LENGTH)
    | dict.fromkeys(("ct", "weibull_k", "turbulence_intensity"), NUMBER)
    | {"depth": DEPTH, "direction": ANGLE, "power": POWER, "probability": SHARE}
)


def is_unit(spelling: str) -> bool:
    """Return whether some words are a known unit of anything."""
    if spelling in ("s", "west", "south"):  # in a cell, these are compass points
        return False
    if re.fullmatch(f"{PRESSURE}|{NOT_LINEAR}", spelling):
        return True
    return any(quantity.find(spelling) for quantity in QUANTITIES.values())
