"""Compares the sizes that a file states for its turbines with the type that they are taken as."""

import re
from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.io.files.access import remark
from windopt.io.gis.attributes import Attributes, heading_words
from windopt.io.tables.headers import FOOT_M
from windopt.model.turbines.turbine import Turbine, rated_kw

ALIKE = 0.02  # sizes are rounded, and a curve's peak may lie this far from the rated power
MOST_MW = 30  # a capacity of no unit is in MW up to this, and in W above `MOST_KW`
MOST_KW = 30_000
_OF_TURBINE = r"(?:(?:t|turbine|turb|wtg|wea) ?)?"
_UNIT = r"(?: der \w+| above ground)?(?: ?(?:in )?(?:m|metres|meters|ft|feet|[km]?w|agl))*"
_FACTORS = {"m": 1.0, "ft": FOOT_M, "feet": FOOT_M, "w": 1e-3, "kw": 1.0, "mw": 1e3}


class Size(NamedTuple):
    """A size, and a pattern for its headings. A shapefile cuts those after ten letters."""

    name: str
    unit: str
    headings: str


HUB = Size(
    "hub height",
    "m",
    r"hh|hub(?: ?(?:h|ht|hgt|hei\w*))?|height hub|h hub|naben ?h\w*|navh\w*|ashoogte"
    r"|hauteur m\w*(?: nacelle)?|ht mat|altura buj\w*",
)
ROTOR = Size(
    "rotor diameter",
    "m",
    r"r?d|rotor(?: ?(?:d|di\w*|du\w*|size))?|(?:rot )?dia(?:m\w*)?(?: rot\w*)?|durchmess\w*",
)
TIP = Size("tip height", "m", r"ttlh|(?:tip|total) ?(?:h|ht|hgt|hei\w*)|gesamth\w*|totalh\w*")
POWER = Size(
    "capacity",
    "kW",
    r"(?:(?:rated|nominal|installed|nameplate) ?)?(?:cap(?:a\w*)?|pow(?:er?)?|rating|[km]w)"
    r"|rated|p ?(?:nom|rated)|(?:brutto|netto|nenn|nettonenn)?leis\w*|nettonennl"
    r"|generator output electricity|kapacitet|puissance\w*(?: \w+)?|vermogen|potencia",
)
MODEL = r"model\w*|typenbez\w*|(?:anlagen)?typ|type|manufacturer type"
ANY_SIZE = "|".join(f"{_OF_TURBINE}(?:{size.headings}){_UNIT}" for size in (HUB, ROTOR, TIP, POWER))


def check_sizes(attributes: Attributes, turbine: Turbine, remedy: str) -> None:
    """Give a note if a file's turbines have other sizes than the one that stands for them."""
    own = {
        HUB: turbine.hub_height_m,
        ROTOR: turbine.diameter_m,
        TIP: turbine.hub_height_m + turbine.diameter_m / 2,
        POWER: rated_kw(turbine),
    }
    faults = []
    for size, expected in own.items():
        for heading in attributes.named(f"{_OF_TURBINE}(?:{size.headings}){_UNIT}"):
            values = _values(attributes.distinct(heading), heading, size)
            if expected is None or len(values) == 0:
                continue
            attributes.use([heading], f"a check of the {size.name}")
            if not np.allclose(values, expected, rtol=ALIKE, atol=0):
                span = " to ".join(f"{one:g}" for one in np.unique([values.min(), values.max()]))
                stated = f"a {size.name} of {span} {size.unit} ({heading!r})"
                faults.append(f"{stated}, not {expected:g} {size.unit}")
    for heading in attributes.named(f"{_OF_TURBINE}(?:{MODEL})"):
        if all(_is_same_model(name, turbine.name) for name in attributes.distinct(heading)):
            attributes.use([heading], "a check of the model")
    if faults:
        remark(
            f"its turbines are all taken to be of the type {turbine.name!r}, but it gives "
            f"{'; '.join(faults)}. {remedy}"
        )


def _is_same_model(stated: str, own: str) -> bool:
    """Return whether one name holds all words of the other, as "Vestas V80" and "V80" do."""
    first, second = (set(heading_words(name).split()) for name in (stated, own))
    return bool(first and second) and (first <= second or second <= first)


def _values(texts: list[str], heading: str, size: Size) -> Floats:
    """Return the sizes that are known. Registers write 0 or -9999 for those that are not."""
    titled = heading_words(heading).rpartition(" ")[2]
    values = []
    for text in texts:
        plain = re.sub(r"(?<=[1-9]),(?=\d00\b|\d50\b)", "", text.lower()).replace(",", ".")
        found = re.fullmatch(r"(\d+\.?\d*) ?([a-z]*)", plain)
        if found is None or float(found[1]) == 0:
            continue
        value = float(found[1])
        factor = _FACTORS.get(found[2] or titled)
        if factor is None and size is POWER and not MOST_MW < value <= MOST_KW:
            factor = _FACTORS["mw" if value <= MOST_MW else "w"]
        values.append(value * (factor or 1))
    return np.array(values)
