"""A table of what a foundation costs at each depth."""

from pathlib import Path

import numpy as np

from windopt.io.files.access import naming, remark
from windopt.io.tables.header_search import TableKind
from windopt.io.tables.money import amounts
from windopt.io.tables.table import read_table

FOUNDATIONS = TableKind(
    roles=("depth", "cost"), example="depth_m,cost", harmless=r"^(?:id|no|type)$"
)
LEAST_LIKELY_COST = 1_000  # no foundation costs less in any currency


def read_foundations(path: Path) -> list[tuple[float, float]]:
    """Return (depth in metres, price) pairs. Depths that are all negative count as positive."""
    with naming(path), read_table(path, FOUNDATIONS) as table:
        depth_m = table["depth"].numbers("depth", signed=True)
        prices = amounts(table["cost"])
        if 0 < prices.max() < LEAST_LIKELY_COST:
            remark(
                f"its dearest foundation costs only {prices.max():g}. If the costs are in "
                "thousands or millions, say so in their heading, as in `cost (million EUR)`."
            )
        if (depth_m <= 0).all():
            remark("its depths are negative, so their sign is turned.")
            depth_m = np.abs(depth_m)
        return list(zip(depth_m.tolist(), prices.tolist(), strict=True))
