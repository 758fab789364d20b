"""What objectives and constraints share: a name, and a function of a layout."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from windopt.errors import InputError
from windopt.model.metrics.built_in import METRICS
from windopt.model.metrics.metric import Metric

# Users cannot take these names. The list never grows: where a user's name has since become that
# of a built-in metric, such as `area`, the user's wins.
# fmt: off
TAKEN = frozenset({
    "power", "power_kw", "aep", "aep_gwh", "aep_fine_gwh", "efficiency", "count", "n_turbines",
    "cable_length", "cost", "cost_per_power", "cost_of_energy", "lcoe", "layout",
})
# fmt: on


@dataclass(frozen=True)
class Criterion:
    """A metric that a layout is scored by, built in or the user's own."""

    name: str
    function: Callable[[Any], float]

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name[:1].isalpha() and callable(self.function)):
            raise InputError(
                f"Each {type(self).__name__} needs a name that starts with a letter, and a "
                "function of an Evaluation."
            )

    @property
    def built_in(self) -> Metric | None:
        """The built-in metric that this stands for, or None if it is the user's own."""
        reads_its_column = repr(self.function) == repr(attrgetter(self.name))
        return METRICS.get(self.name) if reads_its_column else None
