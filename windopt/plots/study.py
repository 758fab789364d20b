"""Many runs in one figure."""

import itertools
from collections.abc import Mapping, Sequence

import moocore
import numpy as np
from matplotlib.axes import Axes

from windopt.engine.runtime.jit import Floats
from windopt.model.metrics.objectives import Objective
from windopt.plots.fonts import legible
from windopt.plots.front import front_axes
from windopt.plots.style import COLOURS, axes, literal

Runs = Mapping[str, Sequence[Floats]]


def _finish(ax: Axes, title: str, x: str, y: str) -> Axes:
    ax.set(title=literal(title), xlabel=literal(x), ylabel=literal(y))
    ax.grid(alpha=0.3)
    ax.legend()
    return legible(ax)


def plot_bands(curves: Runs, label: str, title: str, ax: Axes | None) -> Axes:
    """Plot the quartiles of step curves, each an array of (evaluations, value) rows."""
    ax = axes(ax)
    for (name, runs), colour in zip(curves.items(), itertools.cycle(COLOURS)):
        first = max(run[0, 0] for run in runs)
        last = max(run[-1, 0] for run in runs)
        at = np.linspace(first, last, 300)
        values = [run[np.searchsorted(run[:, 0], at, "right") - 1, 1] for run in runs]
        low, median, high = np.percentile(values, [25, 50, 75], axis=0)
        ax.plot(at, median, color=colour, label=literal(name), marker="o", markevery=[-1])
        ax.fill_between(at, low, high, color=colour, alpha=0.2, linewidth=0)
    return _finish(ax, title, "Evaluations", label)


def plot_attainment(
    fronts: Runs, goals: tuple[Objective, ...], title: str, ax: Axes | None
) -> Axes:
    """Plot the median attainment surface of each set of fronts, between the best and the worst."""
    ax = axes(ax)
    x, y = front_axes(goals)
    for (name, runs), colour in zip(fronts.items(), itertools.cycle(COLOURS)):
        points = np.concatenate(runs)[:, [goals.index(x), goals.index(y)]]
        sets = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
        for k, percent in enumerate((100 / len(runs), 50, 100)):
            surface = moocore.eaf(points, sets=sets, percentiles=[percent])
            across, up = surface[surface[:, 0].argsort(), :2].T
            style = {"label": literal(name)} if k == 1 else {"linewidth": 0.7, "linestyle": ":"}
            ax.step(x.sign * across, y.sign * up, where="post", color=colour, **style)
    return _finish(
        ax, f"{title}: median, best and worst attainment", x.label or x.name, y.label or y.name
    )
