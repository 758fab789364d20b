"""The report's table of what a layout yields and costs."""

import math
from typing import Any, NamedTuple

from windopt.model.economics.costs import HOURS_PER_YEAR
from windopt.model.metrics.constraints import Constraint
from windopt.model.metrics.objectives import BY_COLUMN, Objective
from windopt.model.turbines.turbine import rated_kw
from windopt.plots.front import caption
from windopt.plots.maps.layers import neighbour_gaps_m
from windopt.runs.front import Front, cost_summary
from windopt.runs.layout import ResultLayout
from windopt.runs.report.decision import limit_words

DIGITS = 4  # that are shown of a number; no wake model is good for more
# A value of each of these sizes is shown with that many decimal places.
NO_DECIMALS = 1000.0
ONE_DECIMAL = 100.0
TWO_DECIMALS = 10.0
# The energy balance at the top of the table has these metrics already,
_IN_BALANCE = ("n_turbines", "aep_gwh")
# and these in another form, so they get a line only as an objective or a limit.
_IMPLIED_BY_BALANCE = ("power_kw", "efficiency")
_LATTICE = {
    "row_bearing_deg": "Bearing of the rows (°)",
    "row_spacing_m": "Spacing within a row (m)",
    "column_bearing_deg": "Bearing of the columns (°)",
    "column_spacing_m": "Spacing within a column (m)",
}


class Line(NamedTuple):
    """A line of the table. `digits_of` is the value whose size sets its decimal places."""

    label: str
    value: float | None
    digits_of: float | None = None
    is_key: bool = False
    is_amount: bool = True  # such as energy or money, of which a percentage makes sense


class Table:
    """The metrics of each layout, in the same lines and to the same decimal places."""

    def __init__(self, result: Front) -> None:
        self._result = result
        self._cost = cost_summary(result)
        self._metrics = _shown_metrics(result)
        numbers = result.front.drop(columns="layout")
        self._counted = set(numbers.columns[(numbers == numbers.round()).all()])
        first = result.layouts.index(result.recommended())
        self._model = self._lines(result.layouts[first], result.rows[first])
        self._start = self._lines(result.start, result.start_figures) if result.start else []

    def frame(self) -> dict[str, Any]:
        """Return what stays the same whichever layout is chosen."""
        note = "Energies are for a year. Gross energy is without any wakes"
        if len(self._result.scenario.fixed):
            note += ", so the wake loss includes the neighbours'"
        if self._cost.losses is None:
            note += (
                ". Other losses, such as downtime and those in the cables, were not given. So the "
                "net energy is too high by that much, which is often about a tenth."
            )
        else:
            note += (
                f". Other losses take {self._cost.losses:.1%} of the energy after wakes. The "
                "capacity factor and the cost of energy use the net energy. Costs are in the "
                "inputs' currency."
            )
        return {
            "labels": [line.label for line in self._model],
            "key": [line.is_key for line in self._model],
            "start": self._cells(self._start) if self._start else None,
            "note": note,
        }

    def column(self, layout: ResultLayout, row: dict[str, Any]) -> dict[str, Any]:
        """Return a layout's cells, and their changes from the start."""
        lines = self._lines(layout, row)
        pairs = zip(lines, self._start, self._model, strict=False)
        return {
            "cells": self._cells(lines),
            "changes": [_change(new, old, m.digits_of or m.value) for new, old, m in pairs],
        }

    def _cells(self, lines: list[Line]) -> list[str]:
        return [
            _cell(line.value, model.digits_of or model.value)
            for line, model in zip(lines, self._model, strict=True)
        ]

    def _lines(self, layout: ResultLayout, row: dict[str, Any]) -> list[Line]:
        gross_gwh = layout.n_turbines * layout.free_power_kw * HOURS_PER_YEAR / 1e6
        size_gwh = min(gross_gwh, ONE_DECIMAL)  # so that a large farm's small losses still show
        lines = self._balance(layout, gross_gwh, size_gwh)
        gap_m = neighbour_gaps_m(layout.xy).min(initial=math.inf)
        closest = gap_m / layout.scenario.turbine.diameter_m
        lines.append(
            Line("Closest spacing (rotor diameters)", closest, ONE_DECIMAL, is_amount=False)
        )
        lines += [self._line(metric, row.get(metric.name), size_gwh) for metric in self._metrics]
        lines += [
            Line(label, row.get(name), ONE_DECIMAL, is_amount=False)
            for name, label in _LATTICE.items()
            if name in self._result.rows[0]
        ]
        return lines

    def _balance(self, layout: ResultLayout, gross_gwh: float, size_gwh: float) -> list[Line]:
        """Return the lines from the number of turbines down to the net energy."""
        count = layout.n_turbines
        rating_kw = rated_kw(layout.scenario.turbine)
        net_gwh = layout.aep_gwh * (1 - (self._cost.losses or 0))
        other_gwh = None if self._cost.losses is None else layout.aep_gwh - net_gwh
        wake_percent = 100 * (1 - layout.efficiency)
        lines = [Line("Turbines", count, is_amount=False)]
        if rating_kw:
            lines.append(Line("Installed power (MW)", count * rating_kw / 1000, ONE_DECIMAL))
        lines += [
            Line("Gross energy (GWh)", gross_gwh, size_gwh),
            Line("Wake loss (GWh)", gross_gwh - layout.aep_gwh, size_gwh),
            Line("Wake loss (% of gross)", wake_percent, TWO_DECIMALS, is_amount=False),
            Line("Energy after wakes (GWh)", layout.aep_gwh, size_gwh),
            Line("Other losses (GWh)", other_gwh, size_gwh),
            Line("Net energy (GWh)", net_gwh, size_gwh, is_key=True),
        ]
        if rating_kw:
            full_gwh = count * rating_kw * HOURS_PER_YEAR / 1e6
            percent = 100 * net_gwh / (full_gwh or 1)
            lines.append(Line("Net capacity factor (%)", percent, ONE_DECIMAL, is_amount=False))
        return lines

    def _line(self, metric: Objective | Constraint, value: float | None, size_gwh: float) -> Line:
        """Return a metric's line. The end of a built-in metric's column tells its unit."""
        name = metric.name
        limits = {rule.name: f", {limit_words(rule)}" for rule in self._result.constraints}
        limit = limits.get(name, "")
        label = caption(metric)
        is_objective = any(goal.name == name for goal in self._result.objectives)
        is_key = is_objective or name == self._cost.per_output
        if not metric.built_in:
            if name in self._counted and value is not None and float(value).is_integer():
                value = round(value)
            return Line(label + limit, value, None, is_key, is_amount=False)
        if name.endswith("_db"):
            return Line(label + limit, value, TWO_DECIMALS, is_key, is_amount=False)
        is_capital = name == "cost" and self._cost.is_levelised
        if is_capital:
            label = "Capital cost"
        if (is_capital or name.endswith("_cost")) and not limit:  # a limit is not in millions
            return Line(f"{label} (millions)", None if value is None else value / 1e6, None, is_key)
        size = None
        if name.endswith("_gwh"):
            size = size_gwh
        elif name.endswith("_length"):
            size = NO_DECIMALS
        return Line(label + limit, value, size, is_key)


def _shown_metrics(result: Front) -> list[Objective | Constraint]:
    """Return the metrics that get a line: those that the front lists, and then its costs.

    A front has a column for each built-in metric that is listed, limited or an objective. Where
    the user's own metric has the name of a built-in one, it takes that one's line.
    """
    # The cable length is an input of the costs, so it stays among the other metrics.
    costs = [name for name in cost_summary(result).metrics if name != "cable_length"]
    listed = [
        name
        for name in BY_COLUMN
        if name in result.front and name not in (*costs, *_IMPLIED_BY_BALANCE)
    ]
    metrics: list[Objective | Constraint] = [result.metric(name) for name in (*listed, *costs)]
    metrics += [*result.constraints, *result.objectives]
    by_name = {metric.name: metric for metric in metrics if metric.name not in _IN_BALANCE}
    return list(by_name.values())


def _cell(value: float | None, size: float | None) -> str:
    """Return a value with the decimal places that suit `size`."""
    if value is None or not math.isfinite(value):
        return "–"
    if isinstance(value, int):
        return f"{value:,}"
    size = abs(size if size and math.isfinite(size) else value) or 1.0
    if not 1e-6 <= size < 1e15:
        return f"{value:.{DIGITS - 1}e}"
    return f"{value:z,.{max(DIGITS - 1 - math.floor(math.log10(size)), 0)}f}"


def _change(new: Line, old: Line, size: float | None) -> str:
    """Return the change from the start: in percent for an amount, and otherwise as it is."""
    if new.value is None or old.value is None or not math.isfinite(new.value - old.value):
        return ""
    rise = new.value - old.value
    text = f"{abs(rise / old.value):.2%}" if new.is_amount and old.value else _cell(abs(rise), size)
    if not text.strip("0.%"):  # it rounds to nothing
        return ""
    return f"−{text}" if rise < 0 else f"+{text}"
