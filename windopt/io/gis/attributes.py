"""What a file says of each shape. Like a table's columns, attributes are used or named."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from windopt.io.common.units import words
from windopt.io.files.access import listed, remark, understood
from windopt.io.tables.table import MOST_NAMED

Picker = Callable[[str], object]  # tells by its heading whether an attribute is worth reading
BLANK = r"(?i)|-+|–|nan|none|null|n/?a|<na>|<null>"
FOLDER = "folder"  # the attribute that gives each shape's layer, if several are read


@lru_cache(maxsize=4096)
def heading_words(heading: str) -> str:
    """Return a heading as lower-case words, so that hubHeight and HUB_HEIGHT are the same."""
    return words(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-zA-Z])", " ", heading))


def picker(pattern: str) -> Picker:
    """Return a test of whether a heading's words hold a pattern."""
    return lambda heading: re.search(pattern, heading_words(heading))


def as_fields(features: Sequence[Mapping[str, Any]], picks: Picker) -> dict[str, np.ndarray]:
    """Turn each feature's attributes into an array for each attribute that is picked."""
    headings = filter(picks, dict.fromkeys(chain.from_iterable(features)))
    return {
        heading: np.fromiter((one.get(heading) for one in features), object, len(features))
        for heading in headings
    }


@dataclass
class Attributes:
    """Columns with a value for each shape or row.

    Attributes:
        numbers: The number in the file of each one's row or feature.
        noun: What the file has, such as "row".
        fields: The values by their headings.
        uses: The role of each heading that has been used.
    """

    numbers: np.ndarray
    noun: str = "feature"
    fields: dict[str, np.ndarray] = field(default_factory=dict)
    uses: dict[str, str] = field(default_factory=dict)

    @staticmethod
    def none(count: int, noun: str = "point") -> "Attributes":
        """Return the attributes of shapes that have none."""
        return Attributes(np.arange(1, count + 1), noun)

    def __len__(self) -> int:
        return len(self.numbers)

    def place(self, k: int | np.integer) -> str:
        """Name the k-th shape as the file numbers it."""
        return f"{self.noun} {self.numbers[k]}"

    def of(self, k: int, headings: Iterable[str]) -> list[str]:
        """Return the k-th shape's different values of some attributes, less blank ones."""
        texts = dict.fromkeys(str(self.fields[heading][k]).strip() for heading in headings)
        return [text for text in texts if not re.fullmatch(BLANK, text)]

    def named(self, pattern: str) -> list[str]:
        """Return the headings whose words are a pattern."""
        return [name for name in self.fields if re.fullmatch(pattern, heading_words(name))]

    def distinct(self, heading: str) -> list[str]:
        """Return an attribute's different values as text, less blank ones."""
        texts = dict.fromkeys(map(str, self.fields[heading].tolist()))
        return [text.strip() for text in texts if not re.fullmatch(BLANK, text.strip())]

    def keep(self, rows: np.ndarray) -> None:
        """Drop all but some shapes, which are given by a mask or by their indices."""
        self.numbers = self.numbers[rows]
        self.fields = {heading: values[rows] for heading, values in self.fields.items()}

    def use(self, headings: Iterable[str], role: str) -> None:
        """Record that some attributes play a role."""
        self.uses |= dict.fromkeys(headings, role)

    def report_use(self, matters: Picker) -> None:
        """Say which attributes were used, and give a note on others that might matter."""
        for heading, role in self.uses.items():
            understood(f"{role} from {heading!r}.")
        skipped = [
            repr(heading)
            for heading, values in self.fields.items()
            if heading not in self.uses and matters(heading)
            if not all(re.fullmatch(BLANK, str(value).strip()) for value in values)
        ]
        if skipped:
            remark(f"these attributes are not used: {listed(skipped, MOST_NAMED)}.")
