"""The top of the report: which layout, why, and what it yields and costs."""

import math
from typing import Any, NamedTuple

import numpy as np

from windopt.model.economics.costs import HOURS_PER_YEAR, LCOECost
from windopt.model.metrics.constraints import Constraint
from windopt.model.metrics.objectives import BY_COLUMN, Objective
from windopt.model.parts import ScenarioParts
from windopt.model.turbines.turbine import rated_kw
from windopt.plots.front import caption
from windopt.plots.maps.layers import neighbour_gaps_m
from windopt.runs.front import Front, deciding_cost
from windopt.runs.layout import Layout

DIGITS = 4  # that are shown of a figure; no wake model is good for more
MOST_VIOLATIONS = 3  # of a starting layout, that are listed
# The table gives these under other names.
_COVERED = ("n_turbines", "aep_gwh")
_MONEY = ("cable_cost", "foundation_cost")
# These are shown whenever the front has them.
_PARTS = ("loss_from_neighbours_gwh", "loss_to_neighbours_gwh", "noise_db", "cable_length", *_MONEY)
_LATTICE = {
    "row_bearing_deg": "Bearing of the rows (°)",
    "row_spacing_m": "Spacing within a row (m)",
    "column_bearing_deg": "Bearing of the columns (°)",
    "column_spacing_m": "Spacing within a column (m)",
}


def other_losses(scenario: ScenarioParts) -> float | None:
    """Return the share of energy that is lost to other causes than wakes, if that is known."""
    return scenario.cost.losses if isinstance(scenario.cost, LCOECost) else None


def phrase(metric: Objective | Constraint) -> str:
    """Return a metric's name as it stands within a sentence."""
    if not metric.built_in:
        return f"“{caption(metric)}”"
    if metric.name == "n_turbines":
        return "number of turbines"
    text = caption(metric).partition(" (")[0]
    return text[0].lower() + text[1:]


def limit_words(rule: Constraint) -> str:
    """Return a constraint's limits without its name, as in "at most 40"."""
    return rule.describe().removeprefix(rule.name).strip()


def joined(parts: list[str]) -> str:
    """Return "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def title(layout: Layout) -> str:
    """Return a layout's size in a few words."""
    count, rating_kw = layout.n_turbines, rated_kw(layout.scenario.turbine)
    megawatts = (
        f", {round(count * rating_kw / 1000, 1):,g}\N{NO-BREAK SPACE}MW" if rating_kw else ""
    )
    return f"{count:,} turbine{'s' * (count != 1)}{megawatts}"


def reason(result: Front) -> str:
    """Say why the recommended layout was chosen."""
    goals, cost = result.objectives, deciding_cost(result)
    wishes = [f"the {'highest' if goal.maximize else 'lowest'} {phrase(goal)}" for goal in goals]
    if len(result) == 1:
        return f"Of all the feasible layouts that the search found, it has {joined(wishes)}."
    opening = f"The search looked for {joined(wishes)}, and found {len(result):,} trade-offs."
    if cost:
        return f"{opening} This one has the lowest {phrase(BY_COLUMN[cost])} among them."
    return (
        f"{opening} This one is their knee, the best compromise if each objective counts equally "
        "over its range. Your own priorities may favour another."
    )


def cautions(result: Front) -> list[str]:
    """Return what a reader should know before acting on the recommendation."""
    found, count = [], result.recommended().n_turbines
    if result.settings.get("interrupted"):
        found.append("The search was stopped early, so better layouts are likely to exist.")
    fewest, most = result.settings.get("turbines", (count, count))
    if fewest < most and count in {fewest, most} - {1}:
        found.append(
            f"The recommended layout has the {'most' if count == most else 'fewest'} turbines "
            f"that the search could use, so a count outside {fewest} to {most} might do better."
        )
    largest = max(layout.n_turbines for layout in result.layouts)
    wants_energy = {"power_kw", "aep_gwh"} & {goal.name for goal in result.objectives}
    if result.constraints and wants_energy and largest < most:
        found.append(
            f"Up to {most} turbines were allowed, but the search found no layout of more than "
            f"{largest} that keeps the limits and yields more."
        )
    scenario, layout = result.scenario, result.recommended()
    if isinstance(scenario.cost, LCOECost) and (
        defaults := scenario.cost.default_prices(routed=bool(scenario.cables))
    ):
        found.append(f"The costs use round defaults, not quotations, for {joined(defaults)}.")
    to_substations = np.linalg.norm(layout.xy[:, None] - scenario.substations, axis=2)
    if to_substations.min(initial=math.inf) < scenario.turbine.diameter_m:
        found.append(
            f"Turbine {to_substations.min(axis=1).argmin() + 1} stands {to_substations.min():.0f} "
            "m from a substation, as no exclusion keeps turbines away from it."
        )
    if result.start and result.start.n_turbines != count:
        found.append(
            f"The starting layout has {result.start.n_turbines:,} turbines and the recommended one "
            f"{count:,}, so compare their percentages rather than their totals."
        )
    if result.start and (broken := result.start.violations):
        more = "; and more" * (len(broken) > MOST_VIOLATIONS)
        found.append(
            "The starting layout does not keep the rules that the others keep: "
            f"{'; '.join(broken[:MOST_VIOLATIONS])}{more}."
        )
    return found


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
        numbers = result.front.drop(columns="layout")
        self._counted = set(numbers.columns[(numbers == numbers.round()).all()])
        first = result.layouts.index(result.recommended())
        self._model = self._lines(result.layouts[first], result.rows[first])
        self._start = result.start and self._lines(result.start, result.start_figures)

    def frame(self) -> dict[str, Any]:
        """Return what stays the same whichever layout is chosen."""
        if (losses := other_losses(self._result.scenario)) is None:
            note = (
                "Other losses, such as downtime and those in the cables, were not given. So the "
                "net energy is too high by that much, which is often about a tenth."
            )
        else:
            note = (
                f"Other losses take {losses:.1%} of the energy after wakes. The capacity factor "
                "and the cost of energy use the net energy. Costs are in the inputs' currency."
            )
        ours = ", so the wake loss includes the neighbours'" * (
            len(self._result.scenario.fixed) > 0
        )
        return {
            "labels": [line.label for line in self._model],
            "key": [line.is_key for line in self._model],
            "start": self._start and self._cells(self._start),
            "note": f"Energies are for a year. Gross energy is without any wakes{ours}. {note}",
        }

    def column(self, layout: Layout, row: dict[str, Any]) -> dict[str, Any]:
        """Return a layout's cells, and their changes from the start."""
        lines = self._lines(layout, row)
        pairs = zip(lines, self._start or (), self._model, strict=False)
        return {
            "cells": self._cells(lines),
            "changes": [_change(new, old, m.digits_of or m.value) for new, old, m in pairs],
        }

    def _cells(self, lines: list[Line]) -> list[str]:
        return [
            _cell(line.value, model.digits_of or model.value)
            for line, model in zip(lines, self._model, strict=True)
        ]

    def _lines(self, layout: Layout, row: dict[str, Any]) -> list[Line]:
        result, count = self._result, layout.n_turbines
        rating_kw, losses = rated_kw(result.scenario.turbine), other_losses(result.scenario)
        gross_gwh = count * layout.free_power_kw * HOURS_PER_YEAR / 1e6
        size_gwh = min(
            gross_gwh, 999.0
        )  # keeps a decimal place for the small losses of a large farm
        net_gwh = layout.aep_gwh * (1 - (losses or 0))
        lines = [Line("Turbines", count, is_amount=False)]
        if rating_kw:
            lines.append(Line("Installed power (MW)", count * rating_kw / 1000, 100.0))
        lines += [
            Line("Gross energy (GWh)", gross_gwh, size_gwh),
            Line("Wake loss (GWh)", gross_gwh - layout.aep_gwh, size_gwh),
            Line("Wake loss (% of gross)", 100 * (1 - layout.efficiency), 10.0, is_amount=False),
            Line("Energy after wakes (GWh)", layout.aep_gwh, size_gwh),
            Line("Other losses (GWh)", losses and layout.aep_gwh - net_gwh, size_gwh),
            Line("Net energy (GWh)", net_gwh, size_gwh, is_key=True),
        ]
        if rating_kw:
            full_gwh = count * rating_kw * HOURS_PER_YEAR / 1e6
            percent = 100 * net_gwh / (full_gwh or 1)
            lines.append(Line("Net capacity factor (%)", percent, 100.0, is_amount=False))
        closest = (
            neighbour_gaps_m(layout.xy).min(initial=math.inf) / result.scenario.turbine.diameter_m
        )
        lines.append(Line("Closest spacing (rotor diameters)", closest, 100.0, is_amount=False))
        limits = {rule.name: f", {limit_words(rule)}" for rule in result.constraints}
        costs = result.scenario.cost.figures if result.scenario.cost else ()
        parts = [name for name in _PARTS if name in result.rows[0]]
        asked: list[Objective | Constraint] = [BY_COLUMN[name] for name in (*parts, *costs)]
        asked += [*result.constraints, *result.objectives]
        key = {*costs[-1:], *(goal.name for goal in result.objectives)}
        for name, metric in {one.name: one for one in asked if one.name not in _COVERED}.items():
            label, value, limit = caption(metric), row.get(name), limits.get(name, "")
            if metric.built_in and (name in _MONEY or (name == "cost" and losses is not None)):
                label = ("Capital cost" if name == "cost" else label) + " (millions)" * (not limit)
                value = value if limit or value is None else value / 1e6
            if not metric.built_in and value is not None and name in self._counted:
                value = round(value) if math.isfinite(value) and value == round(value) else value
            size = size_gwh if name.endswith("_neighbours_gwh") and metric.built_in else None
            size = 1000.0 if name == "cable_length" else size  # whole metres
            is_level = bool(metric.built_in) and name.endswith("_db")
            size, is_amount = 10.0 if is_level else size, bool(metric.built_in) and not is_level
            lines.append(Line(label + limit, value, size, name in key, is_amount))
        for name, label in _LATTICE.items():
            lines += [Line(label, row.get(name), 100.0, is_amount=False)] * (name in result.rows[0])
        return lines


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
    return f"{'−' if rise < 0 else '+'}{text}" if text.strip("0.%") else ""
