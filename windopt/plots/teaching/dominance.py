"""Pictures for teaching how layouts are compared on two objectives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np
from matplotlib.axes import Axes
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import array
from windopt.plots.style import BLUE, COLOURS, GREY, INK, MARKERS, axes
from windopt.plots.teaching.objective_space import checked_names, two_objectives
from windopt.problems.dominance import non_dominated

MOST_NAMED_RANKS = 6  # each has a colour of its own; later ranks are grey
BOX_COLOURS = 3  # a box overlaps the next, and touches the one after that
MOST_LABELLED_BOXES = 12  # more numbers than these would cover each other


def plot_ranks(
    points: Any,
    ax: Axes | None = None,
    *,
    problem: Any = None,
    names: Sequence[object] | None = None,
) -> Axes:
    """Plot the layers into which non-dominated sorting peels a population.

    Rank 0 holds the layouts that no other dominates. Rank 1 holds those that only rank 0
    dominates, and so on. Constraints are not taken into account.

    Args:
        points: Objective values with a row for each layout, as in pymoo's `F`, where both
            columns are minimised. Or a pymoo population, or a `Result`.
        ax: The matplotlib axes to draw on. By default, those of a new figure.
        problem: The windopt problem that the values are from. It names the axes, and turns a
            maximised objective the right way up. Without it, they are plain f1 and f2.
        names: A text to write beside each point.

    Returns:
        The axes.

    Examples:
        >>> ax = wo.plots.plot_ranks([(1, 4), (2, 2), (3, 3)], names="ABC")
        >>> [(line.get_label(), len(line.get_xdata())) for line in ax.lines]
        [('Rank 0', 2), ('Rank 1', 1)]
    """
    F, space = two_objectives(points, problem)
    ax = axes(ax)
    for rank, members in enumerate(NonDominatedSorting().do(F)):
        x, y = space.shown(_in_order(F[members])).T
        if rank < MOST_NAMED_RANKS:
            ax.plot(x, y, marker=MARKERS[rank], color=COLOURS[rank], lw=1, label=f"Rank {rank}")
        else:
            label = "Later ranks" if rank == MOST_NAMED_RANKS else ""
            ax.plot(x, y, ".-", color=GREY, lw=0.6, label=label)
    space.name_points(F, names, ax)
    space.label(ax)
    ax.legend()
    return ax


def plot_crowding(
    points: Any,
    ax: Axes | None = None,
    *,
    problem: Any = None,
    names: Sequence[object] | None = None,
) -> Axes:
    """Plot NSGA-II's crowding boxes around the layouts that no other dominates.

    A layout's box reaches to its two neighbours on the front. Its crowding distance is the box's
    width plus its height, each as a share of the front's range, as Deb et al. (2002) define it.
    pymoo divides that by the number of objectives, which changes no comparison.

    Args:
        points: Objective values with a row for each layout, as in pymoo's `F`, where both
            columns are minimised. Or a pymoo population, or a `Result`.
        ax: The matplotlib axes to draw on. By default, those of a new figure.
        problem: The windopt problem that the values are from. It names the axes, and turns a
            maximised objective the right way up. Without it, they are plain f1 and f2.
        names: A text to write beside each point.

    Returns:
        The axes.
    """
    F, space = two_objectives(points, problem)
    ax = axes(ax)
    is_first = non_dominated(F)
    members = np.flatnonzero(is_first)[F[is_first, 0].argsort()]
    front = F[members]
    shown = space.shown(front)
    distances = 2 * calc_crowding_distance(front)
    for k in range(1, len(front) - 1):
        x0, y0 = shown[k - 1]
        x1, y1 = shown[k + 1]
        colour = COLOURS[(k - 1) % BOX_COLOURS]
        ax.fill([x0, x1, x1, x0], [y0, y0, y1, y1], facecolor=(colour, 0.15), edgecolor=colour)
    if len(front) <= MOST_LABELLED_BOXES:
        labels = [""] * len(F)
        if names is not None:
            labels = [f"{name}: " for name in checked_names(F, names)]
        distances[[0, -1]] = np.inf
        texts = [
            labels[k] + f"{distance:.2f}".replace("inf", "∞")
            for k, distance in zip(members, distances, strict=True)
        ]
        space.name_points(front, texts, ax)
    ax.plot(*shown.T, "o", color="black", label="Rank 0, with its crowding distance")
    if not is_first.all():
        ax.plot(*space.shown(F[~is_first]).T, ".", color=GREY, label="Other layouts")
    space.label(ax)
    ax.legend()
    return ax


def plot_hypervolume(
    points: Any,
    reference: Sequence[float],
    ax: Axes | None = None,
    *,
    problem: Any = None,
    names: Sequence[object] | None = None,
) -> Axes:
    """Shade the hypervolume: the area that some layouts dominate, up to a reference point.

    Args:
        points: Objective values with a row for each layout, as in pymoo's `F`, where both
            columns are minimised. Or a pymoo population, or a `Result`.
        reference: A point that is worse than all layouts of interest, given like a row of `F`.
            So a maximised objective has its sign turned here too.
        ax: The matplotlib axes to draw on. By default, those of a new figure.
        problem: The windopt problem that the values are from. It names the axes, and turns a
            maximised objective the right way up. Without it, they are plain f1 and f2.
        names: A text to write beside each point.

    Returns:
        The axes. The legend gives the area, in the product of the two objectives' units.

    Examples:
        >>> ax = wo.plots.plot_hypervolume([(1, 3), (2, 1)], reference=(4, 4))
        >>> ax.patches[0].get_label()
        'Hypervolume: 7'
    """
    F, space = two_objectives(points, problem)
    corner = array("reference", reference, signed=True)
    if corner.shape != (2,):
        raise InputError("reference needs one value for each of the two objectives.")
    counts = non_dominated(F) & (corner > F).all(axis=1)
    if not counts.any():
        raise InputError(
            "No layout is better than the reference point in both objectives. Give the point "
            "like a row of F, in which a maximised objective has its sign turned."
        )
    ax = axes(ax)
    front = _in_order(F[counts])
    first = np.append(front[:, 0], corner[0]).repeat(2)
    second = np.roll(np.append(front[:, 1], corner[1]).repeat(2), 1)
    label = f"Hypervolume: {moocore.hypervolume(front, ref=corner):,.7g}"
    outline = space.shown(np.column_stack([first, second]))
    ax.fill(*outline.T, facecolor=(BLUE, 0.2), edgecolor=BLUE, label=label)
    ax.plot(*space.shown(front).T, "o", ms=5, color=BLUE)
    others = "" if counts.all() else "Adds nothing"
    ax.plot(*space.shown(F[~counts]).T, ".", color=INK, label=others)
    ax.plot(*space.shown(corner), "X", ms=9, color="black", label="Reference point")
    space.name_points(F, names, ax)
    space.label(ax)
    ax.legend()
    return ax


def _in_order(F: Floats) -> Floats:
    return F[F[:, 0].argsort()]
