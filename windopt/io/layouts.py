"""Turbine positions in files."""

import os
from pathlib import Path

import numpy as np

from windopt.engine.jit import Floats
from windopt.io.files import naming
from windopt.io.tables import read_table
from windopt.model.checks import points


def read_layout(path: str | os.PathLike[str]) -> Floats:
    """Return the (n, 2) positions in a table with columns x and y."""
    with naming(path):
        table = read_table(Path(path), ("x", "y"), headerless=("x", "y"))
        return points("The layout", np.column_stack([table.numbers(c, signed=True) for c in "xy"]))


def layout_csv(xy: Floats) -> str:
    """Return positions as CSV text that reads back to the very same numbers."""
    return "x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in xy.tolist())
