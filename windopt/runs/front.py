"""A run's front, and the ways to pick a layout from it."""

from __future__ import annotations

import html
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from windopt.errors import InputError
from windopt.model.common.checks import whole
from windopt.model.metrics.constraints import Constraint, Limits, as_mapping
from windopt.model.metrics.objectives import BY_COLUMN, Objective, find_objective
from windopt.model.scenario.scenario import Scenario
from windopt.problems.indicators import hypervolume_curves
from windopt.runs.cost_summary import CostSummary
from windopt.runs.layout import ResultLayout

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """All that a `Result` holds. `Result` adds the ways to make one and to save it."""

    scenario: Scenario
    objectives: tuple[Objective, ...]
    layouts: tuple[ResultLayout, ...]
    settings: dict[str, Any]
    evaluations: int
    seconds: float
    direction_check: dict[str, float]
    constraints: tuple[Constraint, ...] = field(kw_only=True)
    rows: list[dict[str, Any]] = field(kw_only=True)  # of `front`
    snapshots: list[dict[str, Any]] = field(kw_only=True)  # of `History`
    start: ResultLayout | None = field(kw_only=True, default=None)
    start_figures: dict[str, float] = field(kw_only=True, default_factory=dict)  # like a row
    notes: list[str] = field(kw_only=True, default_factory=list)  # given as the run was set up
    own_cost: CostSummary | None = field(kw_only=True, default=None)  # if a folder lacks the model

    @cached_property
    def front(self) -> pd.DataFrame:
        """A row for each layout, with the columns of front.csv."""
        return pd.DataFrame(self.rows)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The best value of each objective as the run went on, at up to 200 of its generations.

        With several objectives there is also the front's `hypervolume`, in the product of their
        units. It is measured from a point a tenth of each objective's range beyond its worst
        value on any of these fronts, so it compares generations, not runs.
        """
        rows = [
            {key: snapshot[key] for key in ("generation", "evaluations", "seconds")}
            | {
                goal.name: goal.sign * least
                for goal, least in zip(self.objectives, np.min(snapshot["F"], axis=0), strict=True)
            }
            for snapshot in self.snapshots
        ]
        table = pd.DataFrame(rows)
        if rows and len(self.objectives) > 1 and "hypervolume" not in table:
            (table["hypervolume"],) = hypervolume_curves([self.snapshots])
        return table

    def metric(self, name: str) -> Objective:
        """Return a metric by its name, with the direction in which it is better."""
        limited = {
            rule.name: Objective(
                rule.name, rule.function, maximize=rule.at_most is None, label=rule.label
            )
            for rule in self.constraints
            if not rule.built_in
        }
        costs = {name: _cost_metric(name) for name in cost_summary(self).metrics}
        listed = {column: goal for column, goal in BY_COLUMN.items() if column in self.front}
        known = costs | listed | limited | {goal.name: goal for goal in self.objectives}
        return known.get(name) or find_objective(name, self.scenario)

    def values(self, goal: Objective) -> np.ndarray:
        """Return a metric's value for each layout."""
        pairs = zip(self.rows, self.layouts, strict=True)
        return np.array(
            [row[goal.name] if goal.name in row else goal.function(e) for row, e in pairs]
        )

    def best(
        self,
        objective: str | None = None,
        *,
        at_most: Limits | None = None,
        at_least: Limits | None = None,
    ) -> ResultLayout:
        """Return the layout that is best in one metric, by default the first objective.

        Args:
            objective: The metric's name or column, such as "aep" or "lcoe". It need not be one
                of the run's objectives. Of a metric that your own cost model adds, less is better.
            at_most: Upper limits that the layout must keep, as in {"cost": 30}.
            at_least: Lower limits, as in {"efficiency": 0.9}.

        Raises:
            InputError: No layout of the front keeps the limits.
        """
        goal = self.objectives[0] if objective is None else self.metric(objective)
        allowed = np.arange(len(self))
        for sign, side, limits in (1, "at_most", at_most), (-1, "at_least", at_least):
            for name, limit in as_mapping(side, limits, endless=True).items():
                values = self.values(self.metric(name))[allowed]
                kept = sign * values <= sign * limit
                if not kept.any():
                    raise InputError(
                        f"No layout has {name} up to {limit:g}; the least is {values.min():g}."
                        if sign > 0
                        else f"No layout has {name} of {limit:g} or more; "
                        f"the most is {values.max():g}."
                    )
                allowed = allowed[kept]
        return self.layouts[allowed[np.argmin(goal.sign * self.values(goal)[allowed])]]

    def with_count(self, turbines: int) -> ResultLayout:
        """Return the most powerful layout that has some number of turbines.

        Args:
            turbines: That number.
        """
        turbines = whole("turbines", turbines)
        found = [layout for layout in self.layouts if layout.n_turbines == turbines]
        if not found:
            nearest = min(
                (layout.n_turbines for layout in self.layouts), key=lambda n: abs(n - turbines)
            )
            raise InputError(
                f"The front has no layout of {turbines} turbines; the nearest has {nearest}."
            )
        return found[-1]

    def knee(self) -> ResultLayout:
        """Return the layout where the front bulges most, which is often a fair compromise.

        Each objective is scaled from 0 at its best on the front to 1 at its worst. The knee is
        the layout whose scaled objectives have the least sum.
        """
        F = np.column_stack([goal.sign * self.values(goal) for goal in self.objectives])
        rows = np.flatnonzero(np.isfinite(F).all(axis=1))
        if not len(rows):
            return self.layouts[0]
        scaled = (F[rows] - F[rows].min(axis=0)) / (np.ptp(F[rows], axis=0) + 1e-300)
        return self.layouts[int(rows[scaled.sum(axis=1).argmin()])]

    def recommended(self) -> ResultLayout:
        """Return the layout that the report opens with.

        If the scenario has a cost model that accounts for all the objectives, such as energy,
        count and cable, this is the layout with the least cost for its energy. Otherwise it is
        the `knee`. With one objective, the front has only its best layout.
        """
        metric = deciding_cost(self)
        return self.knee() if metric is None else self.best(metric)

    def plot_front(self, ax: Axes | None = None, *, chosen: ResultLayout | None = None) -> Axes:
        """Plot the front, and return the axes.

        Args:
            ax: The matplotlib axes to draw on. By default, those of a new figure.
            chosen: The layout to ring. By default, the knee.
        """
        from windopt.plots import plot_front

        return plot_front(self, ax, chosen=chosen)

    def __len__(self) -> int:
        return len(self.layouts)

    def _repr_html_(self) -> str:
        table = self.front.drop(columns="layout").to_html(max_rows=10, float_format="{:.6g}".format)
        effort = f"{self.evaluations:,} evaluations in {self.seconds:.1f} s"
        return f"<p><b>{html.escape(repr(self))}</b><br>{effort}</p>{table}"

    def __repr__(self) -> str:
        names = ", ".join(objective.name for objective in self.objectives)
        return f"Result({self.scenario.name!r}: {len(self)} layouts on the front of {names})"


def cost_summary(result: Front) -> CostSummary:
    """Return what is known of the cost model that a run had."""
    return result.own_cost or CostSummary.of(result.scenario.cost)


def deciding_cost(result: Front) -> str | None:
    """Return the name of the cost per output, if that weighs all objectives against each other."""
    cost = cost_summary(result)
    weighed = {"power_kw", "aep_gwh", "efficiency", "n_turbines"}
    # What a subclass adds to a built-in model need not be part of its cost per output.
    weighed.update(name for name in cost.metrics if name in BY_COLUMN or name == cost.per_output)
    if cost.is_levelised:
        weighed.update(["cable_cost", "foundation_cost"])
    return cost.per_output if all(goal.name in weighed for goal in result.objectives) else None


def _cost_metric(name: str) -> Objective:
    return Objective(name, lambda layout: layout.costs[name])
