"""Pareto fronts."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from windopt.model.objectives import BY_COLUMN, Objective
from windopt.plots.style import BLUE, axes, literal


def front_axes(objectives: tuple[Objective, ...]) -> list[Objective]:
    """Order objectives as x, y and colour: what is paid across, and what is gained upwards."""
    ordered = sorted(objectives, key=lambda o: (o.name != "n_turbines", o.maximize))
    if len(ordered) == 1:
        return [
            BY_COLUMN["power_kw" if ordered[0].name == "n_turbines" else "n_turbines"],
            *ordered,
        ]
    return [ordered[0], ordered[-1], *ordered[1:-1]]


def plot_front(result: Any, ax: Axes | None = None) -> Axes:
    """Plot a result's front. A third objective is shown by colour."""
    ax = axes(ax)
    x, y, *third = front_axes(result.objectives)
    front = result.front
    colour = {"c": front[third[0].name], "cmap": "viridis"} if third else {"color": BLUE}
    dots = ax.scatter(front[x.name], front[y.name], s=18, zorder=3, **colour)
    if third:
        ax.figure.colorbar(dots, ax=ax, label=literal(third[0].label or third[0].name))
    if x.name == "n_turbines":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel=literal(x.label or x.name), ylabel=literal(y.label or y.name))
    ax.set_title(literal(result.scenario.name))
    ax.grid(alpha=0.3)
    return ax
