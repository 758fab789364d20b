"""What can be optimised: a metric with a direction."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from operator import attrgetter

from windopt.errors import InputError
from windopt.model.metrics.built_in import METRICS, find_metric
from windopt.model.metrics.criterion import TAKEN, Criterion
from windopt.model.parts import ScenarioParts


@dataclass(frozen=True)
class Objective(Criterion):
    """An aim of your own: a number that is computed from a layout, to minimise or to maximise.

    Give it to `optimize` or to a problem among the `objectives`. Built-in metrics need no
    `Objective`, and are given there by name: "power", "aep", "efficiency", "count",
    "cable_length", "area", and those of the scenario's cost model. Each argument is also an
    attribute.

    Args:
        name: The heading of its column in a front. It must start with a letter. Names such as
            "power" and "cost" are taken by built-in metrics.
        function: A function that takes an `Evaluation` and returns one number, in any unit.
        maximize: Whether more is better. By default the number is minimised.
        label: The text on its axis in a plot. By default that is the name.

    Examples:
        >>> north = wo.Objective("north_m", lambda layout: layout.xy[:, 1].mean(), maximize=True)
        >>> result = wo.optimize(
        ...     "mosetti-a", turbines=5, objectives=north, evaluations=2000, seed=1, progress=False
        ... )
        >>> result.front["north_m"].tolist()  # all five stand in the northernmost row
        [1900.0]
    """

    _: KW_ONLY
    maximize: bool = False
    label: str = ""

    @property
    def sign(self) -> float:
        """What the metric is multiplied by for pymoo, which always minimises."""
        return -1.0 if self.maximize else 1.0


BY_COLUMN = {
    column: Objective(column, attrgetter(column), maximize=metric.maximize, label=metric.label)
    for column, metric in METRICS.items()
}
Objectives = str | Objective | Iterable[str | Objective]


def find_objective(name: str, scenario: ScenarioParts) -> Objective:
    """Return the built-in objective with that name or column, if the scenario has it."""
    return BY_COLUMN[find_metric("objective", name, scenario).column]


def as_objectives(given: Objectives, scenario: ScenarioParts) -> tuple[Objective, ...]:
    """Return one to three different objectives from names, a comma-separated list or objects."""
    if isinstance(given, str):
        given = given.split(",")
    found = []
    for item in given if isinstance(given, Iterable) else [given]:
        if callable(item):
            raise InputError("Wrap your function: Objective(name, function, maximize=...).")
        if isinstance(item, Criterion) and not isinstance(item, Objective):
            raise InputError(f"{item.name} is a Constraint; give it as constraints=[...].")
        objective = item if isinstance(item, Objective) else find_objective(item, scenario)
        if objective.name in TAKEN and not objective.built_in:
            raise InputError(f"The name {objective.name!r} is taken; give your objective another.")
        found.append(objective)
    names = [objective.name for objective in found]
    if not 1 <= len(names) <= 3 or len(set(names)) < len(names):
        raise InputError(f"Give one to three different objectives, not {names}.")
    return tuple(found)
