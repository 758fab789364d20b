"""What can be optimised: a figure with a direction."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from operator import attrgetter

from windopt.errors import InputError
from windopt.model.costs import Cost
from windopt.model.criterion import TAKEN, Criterion
from windopt.model.figures import FIGURES, find_figure


@dataclass(frozen=True)
class Objective(Criterion):
    """A figure to optimise. `function` takes an `Evaluation` and returns a number.

    `name` heads its column in a front, and `label` its axis in a plot. It is minimised, unless
    `maximize` is set.
    """

    _: KW_ONLY
    maximize: bool = False
    label: str = ""

    @property
    def sign(self) -> float:
        """What the figure is multiplied by for pymoo, which always minimises."""
        return -1.0 if self.maximize else 1.0


BY_COLUMN = {
    column: Objective(column, attrgetter(column), maximize=figure.maximize, label=figure.label)
    for column, figure in FIGURES.items()
}
Objectives = str | Objective | Iterable[str | Objective]


def find_objective(name: str, cost: Cost | None) -> Objective:
    """Return the built-in objective with that name or column, if the cost model allows it."""
    return BY_COLUMN[find_figure("objective", name, cost).column]


def as_objectives(given: Objectives, cost: Cost | None) -> tuple[Objective, ...]:
    """Return one to three different objectives from names, a comma-separated list or objects."""
    if isinstance(given, str):
        given = given.split(",")
    found = []
    for item in given if isinstance(given, Iterable) else [given]:
        if callable(item):
            raise InputError("Wrap your function: Objective(name, function, maximize=...).")
        if isinstance(item, Criterion) and not isinstance(item, Objective):
            raise InputError(f"{item.name} is a Constraint; give it as constraints=[...].")
        objective = item if isinstance(item, Objective) else find_objective(item, cost)
        if objective.name in TAKEN and not objective.built_in:
            raise InputError(f"The name {objective.name!r} is taken; give your objective another.")
        found.append(objective)
    names = [objective.name for objective in found]
    if not 1 <= len(names) <= 3 or len(set(names)) < len(names):
        raise InputError(f"Give one to three different objectives, not {names}.")
    return tuple(found)
