"""Tables as CSV, Markdown and LaTeX, in which users' names stay plain text."""

import re
from typing import Any

import pandas as pd

_LATEX = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
}


def as_csv(table: pd.DataFrame) -> str:
    """Return CSV text. An apostrophe keeps spreadsheets from running a name as a formula."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell

    return table.map(inert).to_csv(index=False, lineterminator="\n")


def _cells(table: pd.DataFrame) -> list[list[str]]:
    def text(cell: Any) -> str:
        if pd.isna(cell):
            return ""
        if isinstance(cell, float):
            return f"{cell:.6g}"
        return " ".join(str(cell).split())

    return [[text(cell) for cell in row] for row in [table.columns, *table.itertuples(index=False)]]


def as_markdown(table: pd.DataFrame) -> str:
    """Return a Markdown table."""
    head, *body = (
        [re.sub(r"[\\|*`<>\[\]&$~]|\b_|_\b", r"\\\g<0>", cell) for cell in row]
        for row in _cells(table)
    )
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, ["---"] * len(head), *body])


def as_latex(table: pd.DataFrame) -> str:
    """Return a LaTeX tabular."""
    head, *body = (
        " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in row) + r" \\"
        for row in _cells(table)
    )
    columns = "".join("r" if pd.api.types.is_numeric_dtype(kind) else "l" for kind in table.dtypes)
    return "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", head, r"\hline", *body, r"\end{tabular}", ""]
    )
