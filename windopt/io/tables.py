"""Tables as people really save them: any delimiter, encoding, title or spelling of a header."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windopt.engine.jit import Floats
from windopt.errors import InputError, note, unknown
from windopt.io import workbooks
from windopt.io.cells import decimal_mark, parse_numbers, tidy
from windopt.io.files import MAX_TABLE_MB, read_text
from windopt.io.headers import roles_of, split_header

HEADER_ROWS = 200  # how far down a header is looked for
MAX_COLUMNS = 2_000
_DELIMITERS = ("\t", ";", ",", "|", " ")


@dataclass
class Table:
    """The recognised columns as text, indexed by their row numbers in the file."""

    cells: dict[str, pd.Series]
    headers: dict[str, str]
    units: dict[str, str]
    mark: str
    others: list[str]  # the headers that were not recognised

    def __contains__(self, role: str) -> bool:
        return role in self.cells

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    def row(self, k: int) -> str:
        """Name the k-th data row as the file numbers it."""
        return f"row {next(iter(self.cells.values())).index[k]}"

    def parsed(self, role: str) -> Floats:
        """Return a column, with NaN where a cell is no number."""
        if role not in self:
            found = ", ".join(map(repr, self.headers.values()))
            constant = " A constant, such as `ct: 0.8`, will also do." * (role == "ct")
            raise InputError(
                f"There is no {role} column beside {found}; add one, or name it with `columns`."
                + constant
            )
        codes, distinct = pd.factorize(self.cells[role])
        return parse_numbers(tidy(pd.Series(distinct, dtype=str)), self.mark).to_numpy()[codes]

    def numbers(self, role: str, *, signed: bool = False) -> Floats:
        """Return a column that must be all numbers, none of them negative unless `signed`."""
        values = self.parsed(role)
        self.refuse(role, ~np.isfinite(values), "it must be a number")
        if not signed:
            self.refuse(role, values < 0, "it must not be negative")
        return values

    def refuse(self, role: str, bad: np.ndarray, remedy: str) -> None:
        """Raise an error for the first cell of a column that is `bad`, if any is."""
        if bad.any():
            k = int(bad.argmax())
            cell = self.cells[role].iloc[k]
            raise InputError(f"In {self.row(k)}, {self.headers[role]!r} is {cell!r}; {remedy}.")

    def scale(self, role: str, factors: Mapping[str, float]) -> float:
        """Return the factor for a column's unit. `factors` that include 1 list all known units."""
        unit = self.units.get(role, "")
        if unit and unit not in factors and 1 in factors.values():
            note(
                f"The unit of {self.headers[role]!r} is not known, so its values are taken as "
                "they are."
            )
        return factors.get(unit, 1.0)


def read_table(
    source: Path | pd.DataFrame,
    roles: tuple[str, ...],
    *,
    columns: Mapping[str, str] | None = None,
    headerless: tuple[str, ...] = (),
) -> Table:
    """Read the columns that play `roles`. `columns` names those that are not recognised.

    A file of bare numbers with as many columns as `headerless` is read in that order.
    """
    if not isinstance(columns or {}, Mapping):
        raise InputError("columns must map roles to headers, as in {speed: WS80}.")
    finder = _Finder(roles, dict(columns or {}), headerless)
    if isinstance(source, pd.DataFrame):
        body = source.set_axis(range(source.shape[1]), axis=1).set_axis(range(1, len(source) + 1))
        return finder.table([str(name) for name in source.columns], body, "")
    if source.suffix.lower() in workbooks.SUFFIXES:
        return _from_sheets(source, finder)
    if source.suffix.lower() in (".kml", ".kmz", ".shp", ".gpkg", ".dxf"):
        raise InputError("This format is not read; export it as GeoJSON or CSV.")
    text = read_text(source, MAX_TABLE_MB)
    top = text.split("\n", HEADER_ROWS)[:HEADER_ROWS]
    options = [(finder.best_row([_split(line, d) for line in top]), d) for d in _DELIMITERS]
    (_, row, header), delimiter = max(options, key=lambda option: option[0][0])
    finder.require(header)
    return finder.table(header, _body(text, delimiter, row, len(header)), delimiter)


def _from_sheets(path: Path, finder: "_Finder") -> Table:
    """Read the sheet that has the likeliest header; the first, if several are as likely."""
    options = [
        (finder.best_row(sheet.head(HEADER_ROWS).fillna("").map(str).to_numpy().tolist()), sheet)
        for sheet in workbooks.read_sheets(path)
    ]
    (score, row, header), sheet = max(options, key=lambda option: option[0][0])
    if score and sum(option[0][0] == score for option in options) > 1:
        note(f"{path}: several sheets hold such a table; the first of them is used.")
    return finder.table(header, sheet.iloc[row:], ";")


def _split(line: str, delimiter: str) -> list[str]:
    line = line[:100_000].lstrip("#").strip(" ")
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _body(text: str, delimiter: str, skipped: int, width: int) -> pd.DataFrame:
    """Return the rows after the first `skipped`. Comment lines become blank rows."""
    rest = "".join(text.split("\n", skipped)[skipped:])
    if "#" in rest:
        rest = re.sub(r"(?m)^#(?!N/A|[A-Z/0]+[!?]).*$", "", rest)
    rest = re.sub(rf"(?m)[ {re.escape(delimiter)}]+$", "", rest)
    try:
        body = pd.read_csv(
            io.StringIO(delimiter.join(map(str, range(width))) + "\n\n" + rest),
            sep=r"\s+" if delimiter == " " else delimiter,
            header=None,
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        line = re.search(r"line (\d+)", str(error))
        where = f"Row {int(line[1]) + skipped - 2}" if line else "A row"
        raise InputError(
            f"{where} has more cells than the header, or an open quote. If commas mark decimals, "
            "separate the columns with semicolons."
        ) from None
    return body.iloc[2:].set_axis(range(skipped + 1, skipped + len(body) - 1))


@dataclass
class _Finder:
    """Finds the header row, and the column for each role."""

    roles: tuple[str, ...]
    chosen: dict[str, str]
    headerless: tuple[str, ...]

    def __post_init__(self) -> None:
        for role in self.chosen:
            if role not in self.roles:
                raise unknown("column role", role, self.roles)

    def places(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Return the columns that may play each role."""
        found: dict[str, list[int]] = {}
        named = {str(name).strip().lower(): role for role, name in self.chosen.items()}
        free = tuple(role for role in self.roles if role not in self.chosen)
        for k, name in enumerate(header[:MAX_COLUMNS]):
            key = name.strip().lower()
            for role in [named[key]] if key in named else roles_of(name, free):
                found.setdefault(role, []).append(k)
        # Beside a direction, "Sector" only labels the rows.
        if angles := [k for k in found.get("direction", []) if "sector" not in header[k].lower()]:
            found["direction"] = angles
        return found

    def best_row(self, rows: Sequence[Sequence[str]]) -> tuple[float, int, list[str]]:
        """Return the likeliest header's score, the number of rows up to the data, and its cells."""
        widths = [len(row) for row in rows if any(re.search(r"\d", cell) for cell in row)]
        usual = np.median(widths[len(widths) // 2 :] or [MAX_COLUMNS])
        # A title may name columns too, but it does not split as the rows of numbers do.
        scores = [len(self.places(row)) for row in rows]
        scores = [
            score + 10 * (score > 1 and len(row) == usual)
            for score, row in zip(scores, rows, strict=True)
        ]
        if max(scores, default=0) >= 2:
            k = int(np.argmax(scores))
            return scores[k], k + 1, list(rows[k])
        filled = [[cell for cell in row if cell.strip()] for row in rows if "".join(row).strip()]
        bare = filled and all(re.fullmatch(r"[-+\d.,eE ]+", cell) for cell in filled[0])
        if bare and len(filled[0]) == len(self.headerless):
            return 1, 0, list(self.headerless)
        return 0, 0, []

    def require(self, header: Sequence[str]) -> None:
        """Raise an error unless this is a header."""
        places = self.places(header)
        if len(places) < 2:
            raise InputError(
                f"No header row was found. Name the columns, from: {', '.join(self.roles)}. "
                "Wind and turbine tables may instead map their headers with `columns`."
            )
        for role, name in self.chosen.items():
            if role not in places:
                raise unknown("column", name, header)
        for role, found in places.items():
            if len(found) > 1 and role not in ("time", "part"):
                names = " and ".join(repr(header[k]) for k in found)
                raise InputError(
                    f"{names} could each be the {role}; keep one, or choose it with `columns`."
                )

    def table(self, header: Sequence[str], body: pd.DataFrame, delimiter: str) -> Table:
        """Return the recognised columns, less blank rows, repeated headers, units and a footer."""
        self.require(header)
        place = {role: found[0] for role, found in self.places(header).items()}
        headers = {role: header[k].strip() for role, k in place.items()}
        units = {role: split_header(name)[1] for role, name in headers.items()}
        text = body.astype(object).where(body.notna(), "")
        frame = pd.DataFrame({role: text[k].map(str).str.strip() for role, k in place.items()})
        blank = (text == "").all(axis=1) if delimiter else np.zeros(len(frame), bool)
        spaces = (frame == "").all(axis=1) & (text.shape[1] == len(place))
        frame = frame[~(blank | spaces | (frame == pd.Series(headers)).all(axis=1))]
        if len(frame) and frame.iloc[0].str.fullmatch(_UNIT_CELL).all():
            units |= {
                r: split_header(f"x ({c.strip('()[]')})")[1] for r, c in frame.iloc[0].items() if c
            }
            frame = frame.iloc[1:]
        while len(frame) and _is_footer(text.loc[frame.index[-1]]):
            frame = frame.iloc[:-1]
        if frame.empty:
            raise InputError("There are no rows below the header.")
        sample = pd.concat([frame[role].drop_duplicates().head(5000) for role in frame])
        others = [name for k, name in enumerate(header) if name.strip() and k not in place.values()]
        mark = decimal_mark(tidy(sample), delimiter)
        return Table({role: frame[role] for role in frame}, headers, units, mark, others)


def _is_footer(row: pd.Series) -> bool:
    """Tell a total or a source from data, such as a house named "All Saints"."""
    label = next((text for cell in row if (text := str(cell).strip())), "")
    return bool(
        re.fullmatch(r"(?is)(?:total|sum|all(?: sectors)?):?|(?:source|notes?) ?:.*", label)
    )


_UNIT_CELL = r"(?i)[(\[].*[)\]]|m/s|km/h|[km]?w|k?m|ft|deg(?:rees)?|°|%|-|"
