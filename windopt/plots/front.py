"""Pareto fronts, and how a run got to them."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from windopt.errors import InputError
from windopt.model.metrics.constraints import Constraint
from windopt.model.metrics.objectives import BY_COLUMN, Objective
from windopt.plots.fonts import legible
from windopt.plots.style import COLOURS, INK, MARKERS, RED, axes, heading, literal
from windopt.problems.indicators import hypervolume_curves

LIMIT_REACH = 0.5  # of a front's range; a limit further off would squeeze the front


def front_axes(objectives: tuple[Objective, ...]) -> list[Objective]:
    """Order objectives as x, y and colour: a count or a cost is x, and a gain is y."""
    ordered = sorted(objectives, key=lambda o: (o.name != "n_turbines", o.maximize))
    if len(ordered) == 1:
        across = "power_kw" if ordered[0].name == "n_turbines" else "n_turbines"
        return [BY_COLUMN[across], ordered[0]]
    return [ordered[0], ordered[-1], *ordered[1:-1]]


def label_axes(ax: Axes, x: Objective, y: Objective) -> None:
    """Name the axes of a plot in objective space."""
    if x.name == "n_turbines":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    ax.set(xlabel=axis_label(x), ylabel=axis_label(y))
    for axis in ax.xaxis, ax.yaxis:
        if type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(_InMillions(useOffset=False))
    ax.grid(alpha=0.3)
    legible(ax)


class _InMillions(ScalarFormatter):
    """Writes 65,000,000 as "65 M", where matplotlib would put a 1e7 in the corner."""

    def format_ticks(self, values: list[float]) -> list[str]:
        self._is_large = 1e6 <= max(map(abs, values), default=0) < 1e12
        labels = super().format_ticks(values)
        return [f"{value / 1e6:,.9g} M" for value in values] if self._is_large else labels

    def get_offset(self) -> str:
        return "" if getattr(self, "_is_large", False) else super().get_offset()


def caption(metric: Objective | Constraint) -> str:
    """Return what a metric is called in a picture or a report."""
    if metric.name == "aep_gwh":  # stored runs and studies know it by its shorter label
        return "Annual energy after wakes (GWh)"
    return metric.label or metric.name


def axis_label(objective: Objective) -> str:
    """Return a caption as matplotlib needs it."""
    return literal(caption(objective))


def near_limits(result: Any, goal: Objective) -> list[float]:
    """Return the limits on a metric that lie near enough to the front to be drawn beside it."""
    values = result.values(goal)
    values = values[np.isfinite(values)]
    if not len(values):
        return []
    reach = LIMIT_REACH * (np.ptp(values) or abs(values[0]))
    limits = [at for rule in result.constraints if rule.name == goal.name for _, at in rule.limits]
    return [at for at in limits if values.min() - reach <= at <= values.max() + reach]


def labelled(results: Any) -> dict[str, Any]:
    """Return one result, a list of them or a mapping from labels as a mapping from labels."""
    if isinstance(results, Mapping):
        return {literal(label): result for label, result in results.items()}
    if not isinstance(results, list | tuple):
        return {"": results}
    return {f"{k}: {literal(r.settings['algorithm'])}": r for k, r in enumerate(results, 1)}


def plot_front(
    results: Any,
    ax: Axes | None = None,
    *,
    knee: bool = True,
    published: Mapping[str, Mapping[str, float]] | None = None,
    chosen: Any = None,
) -> Axes:
    """Plot the front of one result or of several.

    A third objective is shown by colour, and limits near the front by dashed lines.

    Args:
        results: A `Result`, a list of them, or a dictionary from labels to them.
        ax: The matplotlib axes to draw on. By default, those of a new figure.
        knee: Whether to ring the knee of a single front, where it bulges most.
        published: Further points to mark, each given by the front's columns, as in
            {"Grady": {"n_turbines": 30, "power_kw": 14310}}.
        chosen: One of the first result's layouts, to ring in place of the knee.

    Returns:
        The axes.

    Examples:
        >>> result = wo.optimize("mosetti-a", algorithm="random", evaluations=50, progress=False)
        >>> wo.plots.plot_front(result, chosen=result.recommended()).get_ylabel()
        'Mean power (kW)'
    """
    ax = axes(ax)
    runs = labelled(results)
    first = next(iter(runs.values()))
    x, y, *third = front_axes(first.objectives)
    scale = Normalize()
    if third:
        scale.autoscale(np.concatenate([result.values(third[0]) for result in runs.values()]))
        colours = ScalarMappable(scale, "viridis")
        legible(ax.figure.colorbar(colours, ax=ax, label=axis_label(third[0])).ax)
    for (label, result), colour, marker in zip(runs.items(), cycle(COLOURS), cycle(MARKERS)):
        paint: Any = {"c": result.values(third[0]), "norm": scale} if third else {"color": colour}
        ax.scatter(
            result.values(x), result.values(y), 16, marker=marker, label=label, zorder=3, **paint
        )
    if chosen is not None:
        _ring(first, chosen, "Chosen layout", ax)
    elif knee and len(runs) == 1 and len(first) > 2:
        _ring(first, first.knee(), "Knee", ax)
    limits: list[tuple[Any, float]] = [(ax.axvline, at) for at in near_limits(first, x)]
    limits += [(ax.axhline, at) for at in near_limits(first, y)]
    for k, (draw, at) in enumerate(limits):
        draw(at, color=INK, linestyle="--", linewidth=0.9, label=None if k else "Limit")
    for (label, point), marker in zip((published or {}).items(), cycle("*P^X")):
        place = point[x.name], point[y.name]
        ax.plot(*place, marker, ms=10, color="black", label=literal(label), zorder=5)
    label_axes(ax, x, y)
    ax.set_title(heading(first.scenario.name))
    if ax.get_legend_handles_labels()[0]:
        ax.legend()
    return legible(ax)


def _ring(result: Any, layout: Any, label: str, ax: Axes) -> None:
    if layout not in result.layouts:
        raise InputError("chosen must be one of the result's layouts, such as result.best().")
    k = result.layouts.index(layout)
    point = [result.values(goal)[k] for goal in front_axes(result.objectives)]
    ax.plot(*point[:2], "o", ms=11, mfc="none", mec=RED, mew=1.8, label=label, zorder=4)


def plot_convergence(results: Any, ax: Axes | None = None) -> Axes:
    """Plot progress against evaluations, for one run or several.

    With one objective that is its best value. With more it is the front's hypervolume, from one
    reference point for all the runs.

    Args:
        results: A `Result` of `optimize`, a list of them, or a dictionary from labels to them.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.
    """
    ax = axes(ax)
    runs = labelled(results)
    if any(result.history.empty for result in runs.values()):
        raise InputError("This result has no history; only `optimize` records one.")
    names = {tuple(goal.name for goal in result.objectives) for result in runs.values()}
    goal, *others = next(iter(runs.values())).objectives
    by_volume = bool(others) and len(names) == 1
    if by_volume:
        curves = hypervolume_curves([result.snapshots for result in runs.values()])
    else:
        curves = [result.history[result.objectives[0].name] for result in runs.values()]
    for (label, result), curve, colour in zip(runs.items(), curves, cycle(COLOURS)):
        style: Any = {"color": colour, "label": label, "marker": "o", "markevery": [-1]}
        ax.step(result.history["evaluations"], curve, where="post", **style)
    ax.set(
        xlabel="Evaluations", ylabel="Hypervolume" if by_volume else axis_label(goal), xscale="log"
    )
    ax.grid(alpha=0.3)
    if len(runs) > 1:
        ax.legend()
    return legible(ax)
