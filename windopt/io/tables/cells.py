"""Numbers as people write them: decimal commas, grouped thousands, typographic signs."""

import pandas as pd

from windopt.errors import InputError
from windopt.io.files.access import remark

_PADDING = "[\\s\u00a0\u202f\u2009\u200b\ufeff'’%°]"
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"  # 12,345 or 12.345


def tidy(cells: pd.Series) -> pd.Series:
    """Strip spaces, unit signs and odd minus signs from text cells."""
    return (
        cells.str.normalize("NFKC")
        .str.replace(_PADDING, "", regex=True)
        .str.replace("[−–]", "-", regex=True)
        .str.replace(r"^\((\d[\d.,]*)\)$|^(\d[\d.,]*)-$", r"-\1\2", regex=True)  # as accountants do
    )


def decimal_mark(cells: pd.Series, delimiter: str) -> str:
    """Return "." or ",", judged from a table's tidy cells."""
    numeric = cells[cells.str.fullmatch(r"[+-]?[\d.,]*\d[\d.,]*(?:[eE][+-]?\d+)?")]
    commas = numeric[numeric.str.contains(",", regex=False)]
    points = numeric[numeric.str.contains(".", regex=False)]
    if commas.empty:
        only_group = points.str.fullmatch(_GROUPED.format(r"\.")).all()
        if only_group and (points.str.count(r"\.") > 1).any():
            return ","
        if only_group and len(points) and delimiter == ";":
            remark(
                f"the point in {points.iloc[0]!r} is taken to mark decimals. If it marks "
                "thousands, save the numbers without it."
            )
        return "."
    if commas.str.contains(r",.*\.").any():
        return "."
    if not commas.str.fullmatch(_GROUPED.format(",")).all():
        return ","
    if not points.str.fullmatch(_GROUPED.format(r"\.")).all() or (commas.str.count(",") > 1).any():
        return "."
    if delimiter == ";":
        return ","
    raise InputError(
        f"Row {commas.index[0]} has {commas.iloc[0]!r}, whose comma may mark decimals or "
        "thousands; save the numbers without thousands separators and with a decimal point."
    )


def parse_numbers(cells: pd.Series, mark: str) -> pd.Series:
    """Return tidy cells as floats, with NaN where a cell is no number."""
    group = "," if mark == "." else r"\."
    grouped = cells.str.fullmatch(_GROUPED.format(group) + rf"(?:\{mark}\d*)?")
    plain = cells.mask(grouped, cells.str.replace(group, "", regex=True))
    if mark == ",":
        plain = plain.str.replace(",", ".", regex=False)
    # `astype` rounds correctly, which keeps coordinates exactly as they were written.
    return plain.where(pd.to_numeric(plain, errors="coerce").notna(), "nan").astype(float)
