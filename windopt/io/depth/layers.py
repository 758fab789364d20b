"""Tells from its names what a variable, a band or a column holds, and picks the depth."""

import re
from dataclasses import dataclass

from windopt.errors import InputError, unknown
from windopt.io.common.units import DEPTH, Quantity, Unit, words
from windopt.io.files.access import listed, remark

MOST_NAMED = 12  # layers in a message
_DOWN = r"depth|deptho|tiefe|sounding|diepte|dybde|profondeur"
_UP = r"elev|altitude|height|höhe"
_EITHER = r"bathy|sea ?(?:bed|floor)|topo|relief|^(?:z|h|dem|dtm|dep)(?: |$)"
_NO_NAME = r"(?:gdal )?(?:band|layer|column|field)(?: number)? ?\d*|data|grid|values?|xarray.*|"
_STATISTIC = r"\b(?:min|max|minimum|maximum|smooth|smoothed)\b"
# What is published beside depths, on the same grid.
_NO_DEPTH = (
    r"\b(?:[tsf]id|objectid|cdi|identifiers?|codes?|flags?|mask|class|index|count|contributor"
    r"|quality|uncertainty|error|st ?dev|std|standard deviation|number of|level number"
    r"|hillshade|backscatter)\b"
    r"|^(?:data )?(?:source|slope)|\b(?:source|slope|id)s?$"
)
_HOW_MADE = r" (?:with|without|from|after|using|based on|incl|including)\b.*"
_UNITS = Quantity(
    (
        *DEPTH.units,
        Unit("dm", 0.1, r"dm|decimet(?:re|er)s?"),
        Unit("mm", 0.001, r"mm|millimet(?:re|er)s?"),
    ),
    DEPTH.topic,
)
_NO_UNIT = r"1|none|unknown|unspecified|unitless|n a|"
# The level from which depths count, which often follows their unit.
_DATUM = (
    r"(?:^| |(?<=^m))(?:above|below|rel|relative|ref|wrt|w r t|from|to|positive|[ab]?msl|[ab]sl"
    r"|lat|cd|[ab] (?:m )?s l|[ab]?od|ahd|chart datum|mllw|mlw|nap|nhn|nn|odn|dvr ?90|navd ?88)\b.*"
)


@dataclass(frozen=True)
class Layer:
    """One of a file's variables, bands or columns.

    Attributes:
        keys: What the user may call it, under `variable`.
        label: What messages call it.
        names: What the file calls it, the surest name first.
        positive: "up" or "down", if the file says that in so many words.
        has_codes: Whether the file gives meanings or colours to its values.
    """

    keys: tuple[str, ...]
    label: str
    names: tuple[str, ...] = ()
    unit: str = ""
    positive: str = ""
    has_codes: bool = False

    @property
    def holds(self) -> str:
        """One of "depth", "other" and "unknown", or "unnamed" if no name says anything."""
        plain = [words(name.partition("(")[0]) for name in self.names]
        names = [name for name in plain if not re.fullmatch(_NO_NAME, name)]
        for name in names:
            if re.search(_NO_DEPTH, re.sub(_HOW_MADE, "", name)):
                return "other"
            if re.search(f"{_DOWN}|{_UP}", name):
                return "depth"
        if self.has_codes:
            return "other"
        if any(re.search(_EITHER, name) for name in names):
            return "depth"
        return "unknown" if names else "unnamed"

    @property
    def named_sense(self) -> str:
        """Whether its names speak of heights ("up"), of depths ("down"), or of neither ("")."""
        for name in map(words, self.names):
            stated = re.search(r"positive (up|down)", name)
            if stated:
                return stated[1]
            is_up = bool(re.search(_UP, name))
            if is_up != bool(re.search(_DOWN, name)):
                return "up" if is_up else "down"
        return ""

    @property
    def is_standard_depth(self) -> bool:
        """Whether it has one of the standard names that CF gives to the depth of the sea."""
        return any(name.startswith("sea_floor_depth") for name in self.names)

    def metres_per_unit(self) -> float:
        """Return the length of its unit, which may also stand in a name, as in "depth_ft"."""
        spelling = re.sub(_DATUM, "", words(self.unit))
        if not re.fullmatch(_NO_UNIT, spelling):
            known = _UNITS.find(spelling)
            if not known:
                raise InputError(
                    f"{self.label} is in {self.unit!r:.60}, which is no known unit of depth; give "
                    "it in metres, feet or fathoms."
                )
            return known.factor
        for name in map(words, self.names):
            for unit in _UNITS.units:
                # After a number it is the size of the cells, as in "Bathymetry 1 km".
                if re.search(rf"(?<!\d )\b(?:{unit.spellings})\b", name):
                    return unit.factor
        return 1.0


def choose(layers: list[Layer], variable: object, noun: str) -> int:
    """Return which layer the user has chosen, or else the one that holds the depth."""
    if variable is None:
        k = _likeliest(layers, noun)
        others = [layer.label for layer in layers if layer is not layers[k]]
        if others:
            remark(f"the depth is {layers[k].label}; not used: {listed(others, MOST_NAMED)}.")
        if layers[k].holds == "unknown":
            remark(f"{layers[k].label} is taken as the depth, though its name does not say so.")
        return k
    for k, layer in enumerate(layers):
        if str(variable) in layer.keys:
            if layer.holds == "other":
                remark(f"{layer.label} is taken as the depth, though it seems to hold codes.")
            return k
    raise unknown(noun, variable, [key for layer in layers for key in layer.keys])


def _likeliest(layers: list[Layer], noun: str) -> int:
    possible = [k for k, layer in enumerate(layers) if layer.holds != "other"]
    if not possible:
        labels = listed([layer.label for layer in layers], MOST_NAMED)
        raise InputError(
            f"It has only {labels}, which holds codes or other facts about a survey, and not "
            "depths; give the grid of depths instead. To use this one all the same, write "
            f"{{file: …, variable: {layers[0].keys[0]}}}."
        )
    named = [k for k in possible if layers[k].holds == "depth"]
    plain = [k for k in named if not re.search(_STATISTIC, words(layers[k].label))]
    likely = plain or named or possible
    if len(likely) > 1:
        labels = listed([layers[k].label for k in likely], MOST_NAMED)
        raise InputError(
            f"It has {len(likely)} {noun}s that could be the depth: {labels}; choose one, as in "
            f"{{file: …, variable: {layers[likely[0]].keys[0]}}}."
        )
    return likely[0]
