"""The top of the report: which layout is recommended, why, and with what cautions."""

import math

import numpy as np

from windopt.model.economics.costs import LCOECost
from windopt.model.metrics.constraints import Constraint
from windopt.model.metrics.objectives import Objective
from windopt.model.turbines.turbine import rated_kw
from windopt.plots.front import caption
from windopt.runs.front import Front, deciding_cost
from windopt.runs.layout import ResultLayout

MOST_VIOLATIONS = 3  # of a starting layout, that are listed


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


def title(layout: ResultLayout) -> str:
    """Return a layout's size in a few words."""
    count = layout.n_turbines
    text = "1 turbine" if count == 1 else f"{count:,} turbines"
    rating_kw = rated_kw(layout.scenario.turbine)
    if rating_kw:
        text += f", {round(count * rating_kw / 1000, 1):,g}\N{NO-BREAK SPACE}MW"
    return text


def reason(result: Front) -> str:
    """Say why the recommended layout was chosen."""
    goals = result.objectives
    cost = deciding_cost(result)
    wishes = [f"the {'highest' if goal.maximize else 'lowest'} {phrase(goal)}" for goal in goals]
    if len(result) == 1:
        return f"Of all the feasible layouts that the search found, it has {joined(wishes)}."
    opening = f"The search looked for {joined(wishes)}, and found {len(result):,} trade-offs."
    if cost:
        return f"{opening} This one has the lowest {phrase(result.metric(cost))} among them."
    return (
        f"{opening} This one is their knee, the best compromise if each objective counts equally "
        "over its range. Your own priorities may favour another."
    )


def cautions(result: Front) -> list[str]:
    """Return what a reader should know before acting on the recommendation."""
    scenario = result.scenario
    layout = result.recommended()
    count = layout.n_turbines
    found = []
    if result.settings.get("interrupted"):
        found.append("The search was stopped early, so better layouts are likely to exist.")
    fewest, most = result.settings.get("turbines", (count, count))
    if fewest < most and count in {fewest, most} - {1}:
        found.append(
            f"The recommended layout has the {'most' if count == most else 'fewest'} turbines "
            f"that the search could use, so a count outside {fewest} to {most} might do better."
        )
    largest = max(other.n_turbines for other in result.layouts)
    wants_energy = {"power_kw", "aep_gwh"} & {goal.name for goal in result.objectives}
    if result.constraints and wants_energy and largest < most:
        found.append(
            f"Up to {most} turbines were allowed, but the search found no layout of more than "
            f"{largest} that keeps the limits and yields more."
        )
    if isinstance(scenario.cost, LCOECost):
        defaults = scenario.cost.default_prices(routed=bool(scenario.cables))
        if defaults:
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
    if result.start and result.start.violations:
        broken = result.start.violations
        more = "; and more" if len(broken) > MOST_VIOLATIONS else ""
        found.append(
            "The starting layout does not keep the rules that the others keep: "
            f"{'; '.join(broken[:MOST_VIOLATIONS])}{more}."
        )
    return found
