"""Tells turbines from the substations, masts and other points that share their files."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from windopt.io.files.access import listed, remark
from windopt.io.gis.attributes import FOLDER, Attributes, heading_words
from windopt.io.tables.table import MOST_NAMED

TURBINE = "turbine"
SUBSTATION = "substation"
MAST = "mast"
KINDS = {
    TURBINE: r"(?:wind ?)?turbines?|wtgs?|wt|weas?|wka|wec|generator|wind(?:energie|kraft)anlagen?"
    r"|[eé]oliennes?|aerogenerador(?:es)?|vindm[øo]ller?|vindkraftverk",
    SUBSTATION: r"sub ?stations?|oss|osp|onss|ohvs|transformer|trafo(?:station)?|switchyard"
    r"|(?:converter|switching|collector) (?:station|platform)|umspann(?:werk|station|plattform)"
    r"|grid connection|point of (?:inter)?connection|poste de livraison|subestaci[oó]n",
    MAST: r"(?:met ?|meteo ?|(?:wind)?mess)?masts?|met(?:eorological)? (?:tower|station)"
    r"|anemometer|lidar|sodar|buoy|monitoring station|meteo(?: object)?",
    "house": r"houses?|dwellings?|receptors?|residences?|wohnhaus|immissionsort"
    r"|noise sensitive (?:area|point)",
    "structure": r"buildings?|platform|pylon|crane pad|hardstand(?:ing)?|compound|borehole"
    r"|junction|viewpoint|gate|entrance|bess|battery",
}
# Headings of the attributes that give a point's kind, and of those that name it.
KIND = (
    r"(?:(?:feat|feature|object|obj|point|asset|struct|structure|infra|node|site|unit) ?)?"
    r"(?:type?|kind|class|cat|category|role)|feature|object|asset|structure|component|function"
    r"|layer|folder|power|man made|art|objektart|kategorie|tipo|seamark type"
)
NAME = (
    r"(?:(?:turbine|wtg|wt|wea|point|asset|location|loc|position|pos|unit|structure|struct|object"
    r"|feature|foundation|item|node|user) ?)?(?:name|label|id|ref|tag|no|number|code)"
    r"|designation|identifier"
    r"|turbine|wtg|point|title|bezeichnung|nom|navn|naam|desc|descriptio|description|column \d+"
)
_NUMBERING = r"(?: (?:no|\d+|[a-z]|i+|north|south|east|west|alpha|beta))*"
# Where in a value the word for a kind may stand.
_WHOLE = "(?:offshore |onshore )?{}" + _NUMBERING
_LAST = "(?:.* )?{}" + _NUMBERING
_ANYWHERE = "(?:.* )?{} .*"
_LAYERS = ("layer", FOLDER)
_ONE_DIGIT = str.maketrans("023456789", "1" * 9)
# Words come apart in a vocabulary, so a phrase is sought by its last word.
_ANY_WORD = "|".join([*KINDS.values(), r"station|tower|connection|livraison|pad|sensitive"])
_NOT_TURBINE = "|".join(pattern for kind, pattern in KINDS.items() if kind != TURBINE)


def turbines_among(attributes: Attributes) -> np.ndarray:
    """Return which points are turbines, with a note on the others."""
    stated = _stated_kinds(attributes)
    if (stated == TURBINE).all():  # as from a layer's name; it tells no point from another
        stated[:] = ""
    named, hinted = _named_kinds(attributes)
    # A turbine may well be named after a house or a gate, and so may a whole farm after a mast.
    by_name = (stated == "") & np.isin(named, (SUBSTATION, MAST))
    if 2 * by_name.sum() > len(named):
        by_name[:] = False
    others = by_name | ~np.isin(stated, ("", TURBINE))
    if others.all():
        remark(f"all its points count, though none is a turbine: {_points(attributes, others)}.")
        return others
    if others.any():
        remark(f"these points are not turbines, and are left out: {_points(attributes, others)}.")
    doubtful = hinted & ~others
    if doubtful.all():
        doubtful[:] = False
    if TURBINE in stated:  # then the file would have said so of the others too
        doubtful |= (stated == "") & ~others & (named != TURBINE)
    if doubtful.any():
        remark(f"these points count as turbines, but may be none: {_points(attributes, doubtful)}.")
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
    equipment = (TURBINE, SUBSTATION, MAST)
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


def _kind(spaced: str, forms: Sequence[str]) -> str:
    """Return the kind whose word stands in the first form of words that fits, or else nothing."""
    if all(re.search(rf"\b(?:{pattern})\b", spaced) for pattern in (KINDS[TURBINE], _NOT_TURBINE)):
        return ""  # as in "turbine with lidar"
    for form in forms:
        for kind, pattern in KINDS.items():
            if re.fullmatch(form.format(f"(?:{pattern})"), spaced):
                return kind
    return ""


def _distinct(values: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Return the different values, whatever their digits, and which of them each value is.

    If none holds the word for a kind, as in most attributes, the list is empty.
    """
    joined = "\0".join([str(value).replace("\0", "") for value in values.tolist()])
    codes, texts = pd.factorize(np.array(joined.translate(_ONE_DIGIT).split("\0"), object))
    vocabulary = dict.fromkeys(re.findall(r"[^\W\d_]+", " ".join(texts).lower()))
    has_kinds = re.search(_ANY_WORD, " ".join(vocabulary))
    return codes, list(map(_words, texts)) if has_kinds else []


def _stated_kinds(attributes: Attributes, *, whole: bool = False) -> np.ndarray:
    """Return each point's kind by attributes such as "type", or "" where they give none."""
    found = np.full(len(attributes), "", object)
    known = attributes.named(KIND)
    headings = [one for one in attributes.fields if one in known or _lists_kinds(attributes, one)]
    # A point's own attribute is surer than the layer that it lies in.
    headings.sort(key=lambda one: heading_words(one) in _LAYERS)
    for heading in headings:
        codes, texts = _distinct(attributes.fields[heading])
        if texts:
            forms = [_WHOLE] if whole else [_LAST, _ANYWHERE]
            if heading_words(heading) in _LAYERS:  # it may be named after a place
                forms = forms[:1]
            kinds = np.array([_kind(text, forms) for text in texts], object)[codes]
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
        codes, texts = _distinct(attributes.fields[heading])
        if not texts:
            continue
        if heading_words(heading).startswith("desc"):  # it may tell what stands nearby
            kinds = [_kind(text, [_WHOLE]) for text in texts]
        else:
            kinds = list(map(_kind_of_name, texts))
            hints = np.array([bool(re.search(rf"\b(?:{_NOT_TURBINE})\b", one)) for one in texts])
            doubtful |= (hints & (np.array(kinds) != TURBINE))[codes]
        found = np.where(found == "", np.array(kinds, object)[codes], found)
    return found, doubtful


def _kind_of_name(name: str) -> str:
    if re.search(rf"\b(?:{KINDS[TURBINE]}|t \d+)\b", name):  # as in "T3 by the gate"
        return TURBINE
    if re.search(r"\b(?:by|near|beside|behind|opposite|next to|close to) ", name):
        return ""  # it tells what stands nearby
    if re.search(r"\d(?: [a-z])? \d+$", name):  # "OSS1-A01" is a turbine that feeds a substation
        return ""
    return _kind(name, [_LAST])


def _points(attributes: Attributes, chosen: np.ndarray) -> str:
    """Name some points by their place in the file, and by what it calls them."""
    headings = attributes.named(f"{KIND}|{NAME}") + list(attributes.uses)
    names = [""] * int(chosen.sum())
    for place, k in enumerate(np.flatnonzero(chosen)[:MOST_NAMED]):
        said = ", ".join(f"{text!r:.40}" for text in attributes.of(k, headings))
        names[place] = f"{attributes.place(k)} ({said})" if said else attributes.place(k)
    return listed(names, MOST_NAMED)
