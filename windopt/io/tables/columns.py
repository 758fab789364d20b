"""One column of a table: its cells, and the unit that they are in."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import (
    NOT_LINEAR,
    QUANTITIES,
    Unit,
    only_describes,
    without_qualifiers,
    words,
)
from windopt.io.files.access import remark
from windopt.io.tables.cells import parse_numbers, tidy
from windopt.io.tables.headers import parse_header

_NOT_IN_PROSE = ("height", "longitude", "latitude")  # a title's units are those of other things


@dataclass(eq=False)
class Column:
    """Cells, indexed by their row numbers in the file.

    Attributes:
        spellings: The units that its heading and a row of units give, as words.
        prose: The table's lines of text, such as its title, which may give the unit instead.
        mark: The table's decimal mark.
        below: Its cells in any rows of units, as they are written.
        uses: The roles that it has been read in, each with its unit.
        is_excused: Whether it may be skipped without a note, because it cannot change the result.
    """

    heading: str
    raw: pd.Series
    spellings: list[str]
    height_m: float | None
    prose: list[str]
    mark: str = "."
    below: list[str] = field(default_factory=list)
    uses: dict[str, str] = field(default_factory=dict)
    is_excused: bool = False

    @property
    def name(self) -> str:
        """The heading as lower-case words, without its unit."""
        return parse_header(self.heading).name

    @cached_property
    def cells(self) -> pd.Series:
        """The cells as text."""
        return self.raw.map(lambda cell: str(cell).strip().replace("\u00a0", " "))

    @cached_property
    def parsed(self) -> Floats:
        """The cells as they stand, with NaN where one is no number."""
        codes, distinct = pd.factorize(self.raw)
        text = tidy(pd.Series(list(map(str, distinct)), dtype=str))
        return parse_numbers(text, self.mark).to_numpy()[codes]

    def keep(self, rows: np.ndarray) -> None:
        """Drop all but some rows."""
        self.raw = self.raw[rows]
        for cached in "cells", "parsed":
            vars(self).pop(cached, None)

    def row(self, k: int) -> str:
        """Name the k-th data row as the file numbers it."""
        return f"row {self.raw.index[k]}"

    def refuse(self, bad: np.ndarray, remedy: str) -> None:
        """Raise an error for the first cell that is `bad`, if any is."""
        if bad.any():
            k = int(bad.argmax())
            cell = self.cells.iloc[k]
            raise InputError(f"In {self.row(k)}, {self.heading!r} is {cell!r:.80}; {remedy}.")

    def use(self, role: str, unit: str = "") -> "Column":
        """Record that the column plays a role, and return it."""
        self.uses[role] = unit
        return self

    def values(self, role: str) -> Floats:
        """Return the column in windopt's unit for a role, with NaN where a cell is no number."""
        unit = self.unit(role) or QUANTITIES[role].units[0]
        return self.use(role, unit.name).parsed * unit.factor

    def numbers(self, role: str, *, signed: bool = False) -> Floats:
        """Like `values`, but all must be numbers, and none negative unless they are `signed`."""
        self.require_numbers(signed=signed)
        return self.values(role)

    def require_numbers(self, *, signed: bool = False) -> Floats:
        """Like `numbers`, but without converting their unit."""
        self.refuse(~np.isfinite(self.parsed), "it must be a number")
        if not signed:
            self.refuse(self.parsed < 0, "it must not be negative")
        return self.parsed

    def unit(self, role: str) -> Unit | None:
        """Return the unit that the table states for this column, wherever it does so."""
        quantity = QUANTITIES[role]
        stated = list(dict.fromkeys(filter(None, map(quantity.find, self.spellings))))
        if len(stated) > 1:
            raise InputError(
                f"{self.heading!r} is in {stated[0].name} by its heading, but in {stated[1].name} "
                "by the row below; mend one of them."
            )
        titled = self._units_in_prose(role)
        if stated and titled and stated[0] not in titled:
            remark(
                f"{self.heading!r} is taken in its own unit, {stated[0].name}, though the text "
                f"around the table speaks of {next(iter(titled)).name}."
            )
        if not stated and len(titled) > 1:
            raise InputError(
                f"The text around the table speaks of {' and '.join(u.name for u in titled)}; "
                f"add the unit of {self.heading!r} to its heading, in brackets."
            )
        found = next(iter(stated or titled), None)
        if any(re.fullmatch(NOT_LINEAR, spelling) for spelling in self.spellings):
            raise InputError(f"{self.heading!r} is in Beaufort; give the speeds in m/s.")
        if not stated:
            self._refuse_unknown_units(role, found)
        if not stated and found and found != quantity.units[0]:
            remark(f"{self.heading!r} is taken in {found.name}, as {titled[found]!r:.80} says.")
        return found

    def _refuse_unknown_units(self, role: str, titled: Unit | None) -> None:
        """Raise an error if the heading or the title of a column with no known unit names one."""
        quantity = QUANTITIES[role]
        known = ", ".join(unit.name for unit in quantity.units)
        for spelling in self.spellings:
            if without_qualifiers(spelling):
                raise InputError(
                    f"The unit {self._as_written(spelling)!r} of {self.heading!r} is not known. "
                    f"Give one of: {known}. If it is no unit, remove it."
                )
            # The turbine's reader infers the unit of power.
            if role != "power" and not only_describes(spelling):
                taken = (titled or quantity.units[0]).name
                remark(f"{self.heading!r} names no unit, so its values are taken as {taken}.")
        for line in self.prose:
            if role not in _NOT_IN_PROSE and quantity.is_unknown_in(line):
                raise InputError(
                    f"The unit of {self.heading!r} in {line!r:.80} is not known. Add one of these "
                    f"to the heading, in brackets: {known}."
                )

    def _as_written(self, spelling: str) -> str:
        texts = [*re.findall(r"[(\[](.*?)[)\]]", self.heading), *self.below]
        return next((text for text in texts if words(text) == spelling), spelling)

    def _units_in_prose(self, role: str) -> dict[Unit, str]:
        """Return the units that the title may mean, each with its line."""
        quantity = QUANTITIES[role]
        if role in _NOT_IN_PROSE:
            return {}
        lines = [line for line in self.prose if quantity.named_in(line)]
        beaufort = rf"\b(?:in|units?) (?:{NOT_LINEAR})\b"
        stated = lines or self.spellings
        if role == "speed" and not stated and re.search(beaufort, words(" ".join(self.prose))):
            raise InputError("Its title gives the speeds in Beaufort; give them in m/s.")
        on_topic = [line for line in lines if re.search(f"(?i){quantity.topic}", line)]
        return {unit: line for line in on_topic or lines for unit in quantity.named_in(line)}
