"""The report's chart: the front, or with one objective the way to its best value."""

import math
from typing import Any

import numpy as np

from windopt.model.metrics.objectives import Objective
from windopt.plots.front import caption, front_axes, near_limits
from windopt.runs.front import Front
from windopt.runs.report.decision import joined, limit_words, phrase

NEAR = 0.02  # of an objective's range; nearer points of a chart overlap, and are no real choice
START_REACH = 1.0  # of the front's range; a start further off would squeeze the front into a corner


def thinned(result: Front, first: int) -> list[int]:
    """Return which layouts to show, from left to right.

    A layout is left out if one that is shown has its count, and is near it in every objective.
    The layout `first` and the best in each objective are always shown.
    """
    F = np.column_stack([goal.sign * result.values(goal) for goal in result.objectives])
    kept = list(dict.fromkeys([first, *F.argmin(axis=0).tolist()]))
    F = np.nan_to_num(F, posinf=np.nan, neginf=np.nan)
    reach = NEAR * np.nan_to_num(np.fmax.reduce(F) - np.fmin.reduce(F))
    counts = np.array([layout.n_turbines for layout in result.layouts])
    for k in range(len(result)):
        is_near = (np.abs(F[kept] - F[k]) <= reach).all(axis=1) & (counts[kept] == counts[k])
        if k not in kept and not is_near.any():
            kept.append(k)
    across = result.values(front_axes(result.objectives)[0])
    return sorted(kept, key=lambda k: across[k])


def chart(result: Front, shown: list[int]) -> dict[str, Any] | None:
    """Return the chart's data, or None if there is nothing to draw."""
    if len(result.objectives) == 1:
        return _convergence(result) if result.snapshots else None
    if len(result) == 1:
        return None
    goals = front_axes(result.objectives)
    text = (
        "Each dot is a layout that no other beats in every objective, so a gain in one costs "
        "something in another. The ring marks the layout that this page shows."
    )
    if result.constraints:
        rules = [f"{phrase(rule)} {limit_words(rule)}" for rule in result.constraints]
        text += f" All keep the limits: {joined(rules)}."
    left_out = len(result) - len(shown)
    if left_out:
        text += (
            f" Layouts that would lie within {NEAR:.0%} of an axis's length from a dot are left "
            f"out ({left_out:,} in all); the run's front.csv lists them."
        )
    axes = [_axis(result, goal, result.values(goal)[shown]) for goal in goals]
    if result.start and not all(map(_is_start_near, axes[:2])):
        axes[0]["start"] = None
        text += " The starting layout lies off this chart."
    return {
        "kind": "front",
        "heading": "The trade-off",
        "text": text,
        "axes": axes,
    }


def _is_start_near(axis: dict[str, Any]) -> bool:
    values = [value for value in axis["values"] if value is not None]
    if axis["start"] is None or not values:
        return False
    reach = START_REACH * (max(values) - min(values))
    return bool(min(values) - reach <= axis["start"] <= max(values) + reach)


def _convergence(result: Front) -> dict[str, Any]:
    (goal,) = result.objectives
    history = result.history
    effort = {"label": "Layouts and moves tried", "values": history["evaluations"].tolist()}
    return {
        "kind": "convergence",
        "heading": "How the search went",
        "text": (
            f"The line is the best {phrase(goal)} so far, at the end of each generation. If it "
            "has not levelled off, a longer search will probably find a better layout."
        ),
        "axes": [
            effort | {"limits": [], "start": None, "whole": True},
            _axis(result, goal, history[goal.name].to_numpy()),
        ],
    }


def _axis(result: Front, goal: Objective, values: np.ndarray) -> dict[str, Any]:
    def finite(value: float | None) -> float | None:
        return float(value) if value is not None and math.isfinite(value) else None

    return {
        "label": caption(goal),
        "values": list(map(finite, values)),
        "limits": near_limits(result, goal),
        "start": finite(result.start_figures.get(goal.name)),
        "whole": goal.name == "n_turbines",
    }
