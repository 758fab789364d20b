"""A problem's objectives and constraints: their values, and what pymoo sees of them."""

import math
import threading
from collections.abc import Sequence
from functools import partial

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import FunctionError, InputError
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.constraints import Constraint, Limits, as_mapping
from windopt.model.metrics.criterion import Criterion
from windopt.model.metrics.metric import sensitivities_by_differences
from windopt.model.metrics.objectives import Objective
from windopt.model.metrics.terms import as_matrix
from windopt.model.scenario.scenario import Scenario

HUGE = 1e30  # stands for infinity, which pymoo cannot sort


class Turns:
    """A lock that can be copied and pickled; a copy is a new lock."""

    def __init__(self) -> None:
        self.lock = threading.RLock()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Turns, ()


class Criteria:
    """Turns layouts into values, and values into `F` and the limits' columns of `G`.

    Attributes:
        metrics: One criterion for each name, objectives first. They are the columns of `measure`.
        is_explained: For each objective and then each limit, whether its sensitivities explain
            all that a move does to it. For a user's function they do not.
        turns: Held while the user's code runs. That may keep state, so threads take turns.
    """

    def __init__(
        self, objectives: Sequence[Objective], constraints: Sequence[Constraint], scenario: Scenario
    ) -> None:
        self.objectives = tuple(objectives)
        self.constraints = tuple(constraints)
        named: dict[str, Criterion] = {}
        for one in *objectives, *constraints:
            first = named.setdefault(one.name, one)
            if first.function != one.function and not (first.built_in and one.built_in):
                raise InputError(
                    f"Two different metrics are named {one.name!r}; rename one. To limit an "
                    f"objective, give at_most={{{one.name!r}: ...}} or at_least."
                )
        self.metrics = tuple(named.values())
        names = list(named)
        rows = [(names.index(goal.name), goal.sign, 0.0) for goal in objectives]
        rows += [(names.index(c.name), *limit) for c in constraints for limit in c.limits]
        self._columns, self._signs, self._limits = map(np.array, zip(*rows, strict=True))
        self.n_limits = len(rows) - len(objectives)
        explained = [_is_explained(one, scenario) for one in self.metrics]
        self.is_explained = np.array(explained)[self._columns]
        self._own = [not one.built_in for one in self.metrics]
        self.turns = Turns()

    def measure(self, layouts: Sequence[Evaluation]) -> Floats:
        """Return the value of each metric for each layout, [layout, metric]."""
        values = np.empty((len(layouts), len(self.metrics)))
        for k, (one, own) in enumerate(zip(self.metrics, self._own, strict=True)):
            function = partial(self._call, one) if own else one.function
            values[:, k] = [function(layout) for layout in layouts]
        return values

    def minimised(self, values: Floats) -> Floats:
        """Return the objectives as `F`, and after them how far each limit is passed.

        A limit that is kept gives 0 or less. All are in their metrics' own units.
        """
        return (self._signs * (values[..., self._columns] - self._limits)).clip(-HUGE, HUGE)

    def F_and_G(self, values: Floats) -> tuple[Floats, Floats]:
        """Return `F`, and for each limit 0 or else the share of it by which it is passed."""
        both = self.minimised(values)
        n_obj = len(self.objectives)
        size = np.abs(self._limits[n_obj:])
        return both[:, :n_obj], both[:, n_obj:].clip(0) / np.where(size > 0, size, 1.0)

    def sensitivities(self, layout: Evaluation) -> Floats:
        """Return those of each column of `minimised` near a layout, [column, quantity]."""
        found = []
        for one in self.metrics:
            metric = one.built_in
            if metric and metric.sensitivities:
                found.append(metric.sensitivities(layout))
            else:
                found.append(sensitivities_by_differences(partial(self._call, one), layout))
        return self._signs[:, None] * as_matrix(*found)[self._columns]

    def _call(self, criterion: Criterion, layout: Evaluation) -> float:
        with self.turns.lock:
            return checked_call(criterion, layout)


def _is_explained(criterion: Criterion, scenario: Scenario) -> bool:
    metric = criterion.built_in
    return bool(metric and metric.sensitivities and metric.is_explained(scenario))


def checked_call(criterion: Criterion, layout: Evaluation) -> float:
    """Return the value of a user's function, or raise an error that names it."""
    try:
        found = criterion.function(layout)
    except Exception as error:
        raise _fault(criterion, layout, f"raised {type(error).__name__}: {error}") from error
    try:
        value = float(found if isinstance(found, float) else np.asarray(found).item())
    except (TypeError, ValueError):
        many = f"{np.size(found)} values" if isinstance(found, np.ndarray) else f"{found!r:.40}"
        raise _fault(criterion, layout, f"gave {many}; it must return one number") from None
    if math.isnan(value):
        raise _fault(criterion, layout, "gave NaN; it must be a number for every layout")
    return value


def _fault(criterion: Criterion, layout: Evaluation, what: str) -> FunctionError:
    kind = type(criterion).__name__.lower()
    first_line = what.strip().partition("\n")[0]
    error = FunctionError(
        f"The {kind} {criterion.name} {first_line.rstrip('.')}. That was on a layout of "
        f"{layout.n_turbines} turbines, which is this error's `layout`."
    )
    error.layout = layout
    return error


def apply_limits(
    scenario: Scenario, own: Sequence[Criterion], at_most: Limits | None, at_least: Limits | None
) -> tuple[Scenario, list[Constraint]]:
    """Return the scenario with the limits on built-in metrics, and the others as constraints.

    A limit replaces the scenario's on that metric. A name of the user's `own` comes before a
    built-in one.
    """
    theirs = {one.name: one for one in own if not one.built_in}
    built_in = {
        "at_most": as_mapping("at_most", at_most),
        "at_least": as_mapping("at_least", at_least),
    }
    constraints = []
    for name, one in theirs.items():
        limits = {side: given.pop(name) for side, given in built_in.items() if name in given}
        if limits:
            constraints.append(
                Constraint(
                    name,
                    one.function,
                    at_most=limits.get("at_most"),
                    at_least=limits.get("at_least"),
                )
            )
    return scenario.with_limits(**built_in), constraints
