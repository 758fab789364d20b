"""A table of what a foundation costs at each depth."""

import re
from pathlib import Path

import numpy as np

from windopt.errors import InputError
from windopt.io.files.access import naming, remark
from windopt.io.tables.header_search import TableKind
from windopt.io.tables.table import read_table

FOUNDATIONS = TableKind(
    roles=("depth", "cost"), example="depth_m,cost", harmless=r"^(?:id|no|type)$"
)
_MULTIPLE = (
    r"(?i)\b(?:[km] ?(?:eur|usd|gbp|dkk)|mio|mill\w*|thousand\w*)\b|\b[km] ?[€$£]|[€$£] ?[km]\b"
)


def read_foundations(path: Path) -> list[tuple[float, float]]:
    """Return (depth in metres, price) pairs. Depths that are all negative count as positive."""
    with naming(path), read_table(path, FOUNDATIONS) as table:
        depth_m = table["depth"].numbers("depth", signed=True)
        prices = table["cost"].use("cost")
        if re.search(_MULTIPLE, " ".join([prices.heading.replace("_", " "), *prices.spellings])):
            raise InputError(
                f"{prices.heading!r} seems to be in thousands or millions; give whole units of the "
                "currency, like the scenario's other costs."
            )
        if (depth_m <= 0).all():
            remark("its depths are negative, so their sign is turned.")
            depth_m = np.abs(depth_m)
        return list(zip(depth_m.tolist(), prices.require_numbers().tolist(), strict=True))
