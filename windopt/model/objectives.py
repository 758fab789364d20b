"""What can be optimised."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from operator import attrgetter

from windopt.errors import InputError, unknown
from windopt.model.costs import Cost
from windopt.model.evaluation import Evaluation


@dataclass(frozen=True)
class Objective:
    """A figure to optimise. `function` takes an `Evaluation` and returns a number.

    `name` heads its column in a front, and `label` its axis in a plot.
    """

    name: str
    function: Callable[[Evaluation], float]
    _: KW_ONLY
    maximize: bool = False
    label: str = ""

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name[:1].isalpha() and callable(self.function)):
            raise InputError(
                "An Objective needs a name that starts with a letter, and a function of an "
                "Evaluation."
            )

    @property
    def sign(self) -> float:
        """What the figure is multiplied by for pymoo, which always minimises."""
        return -1.0 if self.maximize else 1.0


def _figure(column: str, label: str, *, maximize: bool = False) -> Objective:
    return Objective(column, attrgetter(column), maximize=maximize, label=label)


_ALWAYS = {
    "power": _figure("power_kw", "Mean power (kW)", maximize=True),
    "aep": _figure("aep_gwh", "Annual energy (GWh)", maximize=True),
    "efficiency": _figure("efficiency", "Efficiency", maximize=True),
    "count": _figure("n_turbines", "Turbines"),
    "cable_length": _figure("cable_length", "Cable length (m)"),
}
BUILT_IN = _ALWAYS | {
    "cost": _figure("cost", "Cost"),
    "cost_per_power": _figure("cost_per_power", "Cost per kW"),
    "cost_of_energy": _figure("cost_of_energy", "Cost of energy (GECCO 2015)"),
    "lcoe": _figure("lcoe", "Levelised cost of energy (per MWh)"),
}
BY_COLUMN = {objective.name: objective for objective in BUILT_IN.values()}
Objectives = str | Objective | Iterable[str | Objective]


def find_objective(name: str, cost: Cost | None) -> Objective:
    """Return the built-in objective with that name or column, if the cost model allows it."""
    objective = (BY_COLUMN | BUILT_IN).get(str(name).strip().lower())
    if objective is None:
        raise unknown("objective", name, BUILT_IN)
    available = list(dict.fromkeys([*_ALWAYS, *(cost.figures if cost else ())]))
    if objective.name not in [BUILT_IN[key].name for key in available]:
        raise InputError(
            f"The objective {name} needs a cost model that gives it. "
            f"This scenario offers: {', '.join(available)}."
        )
    return objective


def as_objectives(given: Objectives, cost: Cost | None) -> tuple[Objective, ...]:
    """Return one to three different objectives from names, a comma-separated list or objects."""
    if isinstance(given, str):
        given = given.split(",")
    found = []
    for item in given if isinstance(given, Iterable) else [given]:
        if callable(item):
            raise InputError("Wrap your function: Objective(name, function, maximize=...).")
        objective = item if isinstance(item, Objective) else find_objective(item, cost)
        if objective.name in {*BUILT_IN, *BY_COLUMN, "layout", "aep_fine_gwh"} and not is_built_in(
            objective
        ):
            raise InputError(f"The name {objective.name!r} is taken; give your objective another.")
        found.append(objective)
    names = [objective.name for objective in found]
    if not 1 <= len(names) <= 3 or len(set(names)) < len(names):
        raise InputError(f"Give one to three different objectives, not {names}.")
    return tuple(found)


def is_built_in(objective: Objective) -> bool:
    """Tell windopt's objectives, and copies of them, from a user's."""
    return objective.name in BY_COLUMN and isinstance(objective.function, attrgetter)
