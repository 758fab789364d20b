"""The houses near a site, at which the effects of its turbines are judged."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, points
from windopt.model.common.keys import Converted, key

MAX_HOUSES = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Houses(Frozen):
    """Where houses stand, and what they are called.

    Args:
        xy: Their positions, as (n, 2) in metres, or a DataFrame with the columns x and y and
            perhaps name.
        names: A name for each. Those without one go by their number, from 1.
    """

    xy: Converted[Floats]
    names: Converted[tuple[str, ...] | None] = key(None)

    def __post_init__(self) -> None:
        names: Any = self.names
        column = column_like(self.xy, "names?")
        if names is None and column is not None:
            names = column.fillna("")
        self._set(xy=points("houses", self.xy, MAX_HOUSES))
        if names is not None:
            names = tuple(map(str, names)) if np.iterable(names) else ()
            self.check_one_each("names", names)
            self._set(names=names if any(names) else None)

    def __len__(self) -> int:
        return len(self.xy)

    def __repr__(self) -> str:
        return f"Houses({len(self):,})"

    def label(self, k: int) -> str:
        """Return what to call the k-th house."""
        return self.names[k] if self.names and self.names[k] else f"House {k + 1}"

    def check_one_each(self, name: str, values: Any) -> None:
        """Raise an error unless there is one value for each house, as of a limit."""
        if np.shape(values) != (len(self),):
            raise InputError(f"{name} needs one entry for each of the {len(self):,} houses.")


def column_like(table: Any, pattern: str) -> Any:
    """Return the first column of a DataFrame whose heading fits, or else None."""
    for label in getattr(table, "columns", ()):
        if re.fullmatch(pattern, str(label).strip().lower()):
            return table[label]
    return None
