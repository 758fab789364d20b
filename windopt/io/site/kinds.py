"""Tells turbines from the substations, masts and other points that share their files."""

import re

import numpy as np
import pandas as pd

from windopt.io.files.access import listed, remark
from windopt.io.gis.attributes import Attributes, heading_words
from windopt.io.tables.table import MOST_NAMED

TURBINE = "turbine"
SUBSTATION = "substation"
HOUSE = "house"
KINDS = {
    TURBINE: r"(?:wind ?)?turbines?|wtgs?|wt|weas?|wka|wec|generator|wind(?:energie|kraft)anlagen?"
    r"|[eé]oliennes?|aerogenerador(?:es)?|vindm[øo]ller?|vindkraftverk",
    SUBSTATION: r"sub ?stations?|oss|osp|onss|ohvs|transformer|trafo(?:station)?|switchyard"
    r"|(?:converter|switching|collector) (?:station|platform)|umspann(?:werk|station|plattform)"
    r"|grid connection|point of (?:inter)?connection|poste de livraison|subestaci[oó]n",
    "mast": r"(?:met ?|meteo ?|(?:wind)?mess)?masts?|met(?:eorological)? (?:tower|station)"
    r"|anemometer|lidar|sodar|buoy|monitoring station",
    HOUSE: r"houses?|dwellings?|receptors?|residences?|wohnhaus|immissionsort",
    "structure": r"buildings?|platform|pylon|crane pad|hardstand(?:ing)?|compound|borehole"
    r"|junction|viewpoint|gate|entrance|bess|battery|cent(?:re|er|roid)|corner",
}
# Headings of the attributes that give a point's kind, and of those that name it.
KIND = (
    r"(?:(?:feat|feature|object|obj|point|asset|struct|structure|infra|node|site|unit) ?)?"
    r"(?:type?|kind|class|cat|category|role)|feature|object|asset|structure|component|function"
    r"|layer|folder|power|man made|art|objektart|kategorie|tipo|seamark type"
)
NAME = (
    r"(?:(?:turbine|wtg|point|asset|location|unit) ?)?(?:name|label|id|ref|tag|no|number|code)"
    r"|turbine|wtg|point|title|bezeichnung|nom|navn|naam|desc|descriptio|description|column \d+"
)
_NUMBERING = r"(?: (?:no|\d+|[a-z]|i+|north|south|east|west|alpha|beta))*"
_ANY_KIND = "|".join(KINDS.values())
_NOT_TURBINE = "|".join(pattern for kind, pattern in KINDS.items() if kind != TURBINE)


def turbines_among(attributes: Attributes) -> np.ndarray:
    """Return which points are turbines, with a note on the others."""
    stated = _stated_kinds(attributes)
    named, doubtful = _named_kinds(attributes)
    by_name = (stated == "") & ~np.isin(named, ("", TURBINE))
    if 2 * by_name.sum() > len(named):  # such a name, as in "Gate 1", is then the farm's
        doubtful |= by_name
        by_name[:] = False
    others = by_name | ~np.isin(stated, ("", TURBINE))
    if others.all():
        remark(f"all its points count, though none is a turbine: {_points(attributes, others)}.")
        return others
    if others.any():
        remark(f"these points are not turbines, and are left out: {_points(attributes, others)}.")
    doubtful &= ~others & (stated != TURBINE)
    if doubtful.any() and not doubtful.all():
        remark(
            f"these points count as turbines, despite their names: {_points(attributes, doubtful)}."
        )
    return ~others


def substations_among(attributes: Attributes) -> np.ndarray:
    """Return which points are substations. If the file does not tell, they all are."""
    stated = _stated_kinds(attributes)
    kinds = np.where(stated == "", _named_kinds(attributes)[0], stated)
    others = ~np.isin(kinds, ("", SUBSTATION, "structure"))
    if SUBSTATION in stated:
        others = kinds != SUBSTATION
    if others.all():
        remark(f"all its points count, though none is a substation: {_points(attributes, others)}.")
        return others
    if others.any():
        remark(
            f"these points are not substations, and are left out: {_points(attributes, others)}."
        )
    return ~others


def houses_among(attributes: Attributes, has_limit: np.ndarray) -> np.ndarray:
    """Return which points are houses. To lose one is grave, so a mere name never rules it out."""
    equipment = (TURBINE, SUBSTATION, "mast")
    stated = _stated_kinds(attributes, whole=True)
    others = np.isin(stated, equipment) & ~has_limit
    if others.all():
        others[:] = False
    if others.any():
        remark(f"these points are not houses, and are left out: {_points(attributes, others)}.")
    kinds = np.where(stated == "", _named_kinds(attributes)[0], stated)
    doubtful = np.isin(kinds, equipment) & ~others
    if doubtful.any():
        remark(f"these points count as houses, but may be none: {_points(attributes, doubtful)}.")
    return ~others


def _words(text: str) -> str:
    """Return a value as words, with numbers apart, so that OSS1 is "oss 1"."""
    return " ".join(re.findall(r"\d+|[^\W\d]+", heading_words(text[:200])))


def _kind(text: str, form: str) -> str:
    """Return the kind whose word stands in a `form` of words, or else nothing."""
    spaced = _words(text)
    for kind, pattern in KINDS.items():
        if re.fullmatch(form.format(f"(?:{pattern})"), spaced):
            return kind
    return ""


def _mentions(texts: pd.Series, pattern: str) -> bool:
    """Look through all values at once, since most attributes hold no word of interest."""
    letters = re.sub(r"[\W\d_]+", " ", " ".join(texts).lower())
    return bool(re.search(pattern, " ".join(dict.fromkeys(letters.split()))))


def _kinds_in(texts: pd.Series, *forms: str) -> np.ndarray:
    """Return for each value the kind that it gives in the first form that fits."""
    codes, distinct = pd.factorize(texts)
    kinds = [next(filter(None, (_kind(text, form) for form in forms)), "") for text in distinct]
    return np.array(kinds, object)[codes]


def _stated_kinds(attributes: Attributes, *, whole: bool = False) -> np.ndarray:
    """Return each point's kind by attributes such as "type", or "" where they give none."""
    found = np.full(len(attributes), "", object)
    # The last word tells most: a "turbine transformer" is no turbine.
    forms = ["(?:offshore |onshore )?{}"] if whole else ["(?:.* )?{}" + _NUMBERING, "(?:.* )?{} .*"]
    known = attributes.named(KIND)
    others = [
        one for one in attributes.fields if one not in known and _lists_kinds(attributes, one)
    ]
    for heading in sorted(
        known + others, key=lambda one: heading_words(one) in ("layer", "folder")
    ):
        texts = attributes.texts(heading)
        if _mentions(texts, _ANY_KIND):
            kinds = _kinds_in(texts, *forms)
            found = np.where(found == "", kinds, found)
            if (kinds != "").all():
                attributes.use([heading], "each point's kind")
    return found


def _lists_kinds(attributes: Attributes, heading: str) -> bool:
    """Recognise an attribute of kinds under any heading: some values are just "turbine"."""
    values = attributes.fields[heading]
    if values.dtype != object or re.fullmatch(NAME, heading_words(heading)):
        return False
    sample = {str(value).strip().lower() for value in values[:100]}
    return any(re.fullmatch(KINDS[TURBINE], text) for text in sample)


def _named_kinds(attributes: Attributes) -> tuple[np.ndarray, np.ndarray]:
    """Return each point's kind by a name like "OSS 2", and whether its name only hints at one."""
    found = np.full(len(attributes), "", object)
    doubtful = np.zeros(len(attributes), bool)
    for heading in attributes.named(NAME):
        texts = attributes.texts(heading)
        if not _mentions(texts, _ANY_KIND):
            continue
        is_prose = heading_words(heading).startswith("desc")
        kinds = _kinds_in(texts, ("{}" if is_prose else "(?:.* )?{}") + _NUMBERING)
        spaced = texts.map(_words)
        # "T3 by the gate" is a turbine, and "OSS1-A01" is one that feeds a substation.
        is_turbine = spaced.str.contains(rf"\b(?:{KINDS[TURBINE]}|t \d+)\b").to_numpy(bool)
        is_fed = spaced.str.contains(r"\d [a-z] \d+$|\d \d+$").to_numpy(bool)
        kinds[is_fed] = ""
        kinds[is_turbine] = TURBINE
        found = np.where(found == "", kinds, found)
        if not is_prose:
            hints = spaced.str.contains(rf"\b(?:{_NOT_TURBINE})\b").to_numpy(bool)
            doubtful |= hints & ~is_turbine
    return found, doubtful


def _points(attributes: Attributes, chosen: np.ndarray) -> str:
    """Name some points by their place in the file, and by what it calls them."""
    headings = attributes.named(f"{KIND}|{NAME}") + list(attributes.uses)
    names = [""] * int(chosen.sum())
    for place, k in enumerate(np.flatnonzero(chosen)[:MOST_NAMED]):
        said = ", ".join(f"{text!r:.40}" for text in attributes.of(k, headings))
        names[place] = f"{attributes.place(k)} ({said})" if said else attributes.place(k)
    return listed(names, MOST_NAMED)
