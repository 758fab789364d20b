"""Objective values as pymoo holds them, and the axes on which a reader sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from pymoo.core.population import Population

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import array
from windopt.model.metrics.objectives import Objective
from windopt.plots.fonts import legible
from windopt.plots.front import front_axes, label_axes
from windopt.plots.style import literal


@dataclass(frozen=True)
class ObjectiveSpace:
    """Turns two minimised columns of `F` into the metrics that they stand for."""

    goals: tuple[Objective, ...]

    @staticmethod
    def of(owner: Any, columns: int = 2) -> "ObjectiveSpace":
        """Return the space of a problem or a result. Any other problem has plain f1 and f2."""
        goals = getattr(owner, "objectives", ())
        if len(goals) != columns:
            goals = [Objective(f"f{k + 1}", float) for k in range(columns)]
        return ObjectiveSpace(tuple(goals))

    def shown(self, F: Floats) -> Floats:
        """Return rows of `F` as (x, y) points."""
        order = [self.goals.index(goal) for goal in front_axes(self.goals)]
        return (np.asarray(F) * [goal.sign for goal in self.goals])[..., order]

    def label(self, ax: Axes) -> None:
        """Name the axes."""
        label_axes(ax, *front_axes(self.goals))

    def name_points(self, F: Floats, names: Sequence[object] | None, ax: Axes) -> None:
        """Write a name beside each point."""
        for name, point in zip(checked_names(F, names), self.shown(F), strict=False):
            ax.annotate(literal(name), point, (-5, 5), textcoords="offset points", ha="right")
        ax.margins(0.1 if names is not None else 0.05)
        legible(ax)


def checked_names(F: Floats, names: Sequence[object] | None) -> list[object]:
    """Return a name for each row, or none at all."""
    if names is not None and len(names) != len(F):
        raise InputError(f"There are {len(F)} points, but {len(names)} names.")
    return [] if names is None else list(names)


def two_objectives(points: Any, problem: Any) -> tuple[Floats, ObjectiveSpace]:
    """Return `F` and its space, from an array, a pymoo population or a `Result`."""
    if hasattr(points, "layouts"):
        problem = points
        points = np.column_stack([goal.sign * points.values(goal) for goal in points.objectives])
    elif isinstance(points, Population):
        points = points.get("F")
    F = array("The objective values", points, signed=True)
    if F.ndim != 2 or F.shape[1] != 2 or not len(F):
        raise InputError(
            f"This picture needs a row for each layout and two objectives, not the shape {F.shape}."
        )
    return F, ObjectiveSpace.of(problem)
