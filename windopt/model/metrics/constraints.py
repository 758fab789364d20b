"""What a layout must keep to, beside the site's rules: a metric with a limit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from operator import attrgetter
from typing import Any

from windopt.errors import InputError
from windopt.model.common.checks import finite
from windopt.model.metrics.built_in import METRICS, find_metric
from windopt.model.metrics.criterion import TAKEN, Criterion
from windopt.model.parts import ScenarioParts

Limits = Mapping[str, float]  # such as {"cable_length": 20_000}


@dataclass(frozen=True)
class Constraint(Criterion):
    """A rule of your own: a number that is computed from a layout, and a limit that it must keep.

    Give it to `optimize` or to a problem among the `constraints`. To limit a built-in metric you
    need none: give them `at_most={"cable_length": 20_000}` or `at_least` instead.

    Give `at_most`, `at_least` or both. A value that equals a limit keeps it, and there is no
    tolerance. Each argument is also an attribute.

    Args:
        name: The heading of its column in a front. It must start with a letter. Names such as
            "power" and "cost" are taken by built-in metrics.
        function: A function that takes an `Evaluation` and returns one number. Return an amount,
            such as metres or decibels, rather than just yes or no: the search can then tell which
            of two infeasible layouts is nearer.
        at_most: The greatest allowed value, in the function's unit. By default there is none.
        at_least: The least allowed value, in the function's unit. By default there is none.
        label: The text on its axis in a plot. By default that is the name.

    Examples:
        >>> south = wo.Constraint("mean_y_m", lambda layout: layout.xy[:, 1].mean(), at_most=600)
        >>> result = wo.optimize(
        ...     "mosetti-a", turbines=5, constraints=south, evaluations=500, seed=1, progress=False
        ... )
        >>> print(result.front["mean_y_m"].max() <= 600)
        True
        >>> south.violations(750)
        ['mean_y_m is 750, above its limit of 600']
    """

    _: KW_ONLY
    at_most: float | None = None
    at_least: float | None = None
    label: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        for side in "at_most", "at_least":
            limit = getattr(self, side)
            if limit is not None:
                object.__setattr__(self, side, finite(f"{side} of {self.name}", limit))
        if not self.limits:
            raise InputError(f"The constraint {self.name} needs a limit: at_most or at_least.")
        if self.at_most is not None and self.at_least is not None and self.at_least > self.at_most:
            raise InputError(f"No layout can have {self.describe()}; check the two limits.")

    @property
    def limits(self) -> list[tuple[float, float]]:
        """Each limit as (sign, limit). It is kept while sign × (value − limit) ≤ 0."""
        sides = [(1.0, self.at_most), (-1.0, self.at_least)]
        return [(sign, limit) for sign, limit in sides if limit is not None]

    def describe(self) -> str:
        """Return the rule in words."""
        sides = [f"at {'most' if sign > 0 else 'least'} {at:,.10g}" for sign, at in self.limits]
        return f"{self.name} {' and '.join(reversed(sides))}"

    def violations(self, value: float) -> list[str]:
        """Return a sentence for the limit that a value passes, or an empty list if it passes none.

        Args:
            value: A value of the function, in its unit.
        """
        found = []
        for sign, limit in self.limits:
            if sign * (value - limit) > 0:
                shown = f"{value:,.6g}" if f"{value:.6g}" != f"{limit:.6g}" else repr(value)
                side = "above" if sign > 0 else "below"
                found.append(f"{self.name} is {shown}, {side} its limit of {limit:,.10g}")
        return found


Constraints = Constraint | Iterable[Constraint]


def as_constraints(given: Constraints | None) -> tuple[Constraint, ...]:
    """Return checked constraints from one, several or none."""
    if given is None:
        return ()
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    items: Any = given if several else [given]
    found = tuple(items)
    for item in found:
        if not isinstance(item, Constraint):
            raise InputError(
                f"A constraint is Constraint(name, function, at_most=...), not {item!r:.60}. To "
                'limit a built-in metric, give at_most={"cable_length": 20000} or at_least.'
            )
        if item.name in TAKEN and not item.built_in:
            raise InputError(
                f"The name {item.name!r} is taken; give your constraint another. To limit the "
                "built-in metric, name it in at_most={...} or at_least={...}."
            )
    return found


def as_mapping(side: str, given: Limits | None, *, endless: bool = False) -> dict[str, float]:
    """Return limits as a dictionary of numbers. `side` is "at_most" or "at_least".

    With `endless`, infinity is allowed, and means no limit.
    """
    if given is not None and not isinstance(given, Mapping):
        raise InputError(
            f'{side} needs metrics and their limits, as in {{"cost": 30}}, not {given!r:.60}.'
        )
    found = {}
    for name, limit in (given or {}).items():
        is_no_limit = endless and limit in (math.inf, -math.inf)
        found[name] = limit if is_no_limit else finite(f"{side} of {name}", limit)
    return found


def as_limits(side: str, given: Limits | None, scenario: ScenarioParts) -> dict[str, float]:
    """Return checked limits on built-in metrics, by their columns."""
    found = {}
    for name, limit in as_mapping(side, given).items():
        column = find_metric("metric", name, scenario).column
        if column in found:
            raise InputError(f"{side} limits {column} twice; keep one.")
        found[column] = limit
    return found


def built_in_constraints(scenario: ScenarioParts) -> list[Constraint]:
    """Return the scenario's limits, with a constraint for each metric.

    Where houses have limits of their own, the general limit on noise holds only at the others.
    One constraint on the least margin then stands for all.
    """
    at_most = scenario.at_most
    at_least = scenario.at_least
    if METRICS["noise_margin_db"].is_defined(scenario):
        at_most = {column: limit for column, limit in at_most.items() if column != "noise_db"}
        at_least = {"noise_margin_db": 0.0} | at_least
    return [
        Constraint(
            column,
            attrgetter(column),
            at_most=at_most.get(column),
            at_least=at_least.get(column),
            label=METRICS[column].label,
        )
        for column in at_most | at_least
    ]
