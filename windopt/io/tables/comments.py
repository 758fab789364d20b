"""Lines that begin with #: comments, rows that are switched off, and names like "#1 Mill Lane"."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from windopt.io.files.access import remark
from windopt.io.tables.rows import RowForm, is_only_units, rows_named

# Excel's #N/A and #DIV/0! are cells, and so is the #### of a column that is too narrow.
HASHED = re.compile(r'(?m)^ *"?#(?!N/A|[A-Z/0]+[!?]|#+[,;\t] ?-?\d).*$')
MOST_COMMENTS = 1_000  # that are searched for units and heights
SAMPLE_LETTERS = 100_000  # from the start of a table show how its rows are named
_SERIES = r"([^\W\d]+[ _-]?)\d"  # the T of T1, T2 and T3


@dataclass
class HashedRows:
    """Sorts the rows below a header that begin with #.

    Attributes:
        comments: The lines that are only text.
        units: The cells of a row of units that is written as a comment.
        switched_off: The numbers of the rows that hold values, but are left out.
        doubtful: The numbers of the rows that are read, though they may have been switched off.
        series: The letters before the numbers, in the names of rows that have no #.
    """

    form: RowForm
    comments: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    switched_off: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)
    series: set[str] = field(default_factory=set)

    def learn_names(self, lines: str) -> None:
        """See how the rows are named, since #T2 among T1 and T3 has been switched off."""
        self.series = set(re.findall(rf'(?m)^ *"?{_SERIES}', lines[:SAMPLE_LETTERS]))

    def _may_be_name(self, start: str) -> bool:
        """Return whether a line's # may belong to a name, rather than begin a comment."""
        numbered = re.match(f"#{_SERIES}", start)
        if numbered and numbered[1] in self.series:
            return False
        return not re.match(r"# (?!\d)|#[a-z]+ [a-z]", start)

    def is_data(self, number: int, line: str, cells: list[str]) -> bool:
        """Return whether a row is to be read. Its `cells` may lack the #."""
        if line.lstrip().startswith('"') and line.count('"') == 1:
            return True  # a quoted name that goes on in the next line
        start = line.lstrip(' "')
        has_values = self.form.holds_values(cells)
        if self.form.starts_with_label and has_values and self._may_be_name(start):
            if not re.match(r"#\d", start):
                self.doubtful.append(number)
            return True
        is_faulty_row = re.match(r"#\d", start) and len(cells) >= self.form.width
        if has_values or is_faulty_row:
            self.switched_off.append(number)
        elif len(self.comments) < MOST_COMMENTS:
            self.comments.append(line.strip(' \t,;|"'))
            if not self.units and is_only_units(cells, self.form):
                self.units = [cell.strip() for cell in cells]
        return False

    def blanked(self, text: str, first: int, split: Callable[[str], list[str]]) -> str:
        """Return text with blank lines for those that are no data. It starts at row `first`."""
        self.learn_names(text)
        number = first
        counted_to = 0

        def replacement(match: re.Match[str]) -> str:
            nonlocal number, counted_to
            number += text.count("\n", counted_to, match.start())
            counted_to = match.start()
            return match[0] if self.is_data(number, match[0], split(match[0])) else ""

        return HASHED.sub(replacement, text)

    def report(self) -> None:
        """Give notes on the rows whose # may mean either."""
        if self.switched_off:
            remark(
                f"the values in {rows_named(self.switched_off)} follow a #, so they are not read."
            )
        if self.doubtful:
            remark(
                f"the # in {rows_named(self.doubtful)} is taken as part of a name. To leave a row "
                "out, delete it."
            )
