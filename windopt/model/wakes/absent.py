"""What is left of a user's own wake in a run folder."""

from dataclasses import dataclass
from typing import Any, NoReturn

from windopt.errors import InputError
from windopt.model.wakes.base import PythonWake


@dataclass(frozen=True)
class AbsentWake(PythonWake):
    """Stands in for the user's own model in an opened run folder, which holds no code."""

    label: str

    def describe(self) -> str:
        """Return what a report calls the model."""
        return self.label

    def power(self, *_: Any, **__: Any) -> NoReturn:
        """Say how to put the real model back."""
        raise InputError(
            f"This run used {self.label}, which a run folder cannot hold. To evaluate new "
            "layouts, put it back with scenario.replace(wake=...)."
        )

    deficit = adds_linearly = power
