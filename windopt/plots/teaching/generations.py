"""One generation of a genetic algorithm: its parents, their offspring, and who survives."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from pymoo.core.callback import Callback

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import require, whole
from windopt.plots.fonts import legible
from windopt.plots.front import axis_label
from windopt.plots.style import BLUE, ORANGE, axes, legend_below
from windopt.plots.teaching.objective_space import ObjectiveSpace
from windopt.problems.criteria import HUGE


class Generation(NamedTuple):
    """The parents and then their offspring, a row each."""

    F: Floats
    is_offspring: np.ndarray
    survives: np.ndarray


class GenerationRecorder(Callback):
    """Records each generation's parents, offspring and survivors, for `plot_generation`.

    Give it as the `callback` of `optimize` or of pymoo's `minimize`. It suits algorithms that
    choose the next population from parents and offspring, such as GA, NSGA-II and SPEA2. A new
    run replaces the record of the one before.

    Attributes:
        problem: The problem of the run.
        generations: A record for each generation by its number. The first has no parents.

    Examples:
        >>> recorder = wo.plots.GenerationRecorder()
        >>> quick = {"population": 8, "generations": 3, "seed": 1, "progress": False}
        >>> result = wo.optimize("mosetti-a", algorithm="nsga2", callback=recorder, **quick)
        >>> wo.plots.plot_generation(recorder, 3).get_title()[:13]
        'Generation 3:'
    """

    def __init__(self) -> None:
        super().__init__()
        self.problem: Any = None
        self.generations: dict[int, Generation] = {}
        self._parents: list[Any] = []

    def notify(self, algorithm: Any) -> None:
        """Record the generation that has just ended. pymoo calls this.

        Args:
            algorithm: The running algorithm.
        """
        if algorithm.n_gen <= max(self.generations, default=0):
            self.generations = {}
            self._parents = []
        survivors = list(algorithm.pop)
        bred = () if algorithm.off is None else np.atleast_1d(algorithm.off)
        everyone = list(dict.fromkeys([*self._parents, *bred, *survivors]))
        kept = set(survivors)
        self.generations[algorithm.n_gen] = Generation(
            np.array([one.F for one in everyone]),
            np.arange(len(everyone)) >= len(self._parents),
            np.array([one in kept for one in everyone]),
        )
        self.problem = algorithm.problem
        self._parents = list(dict.fromkeys(survivors))


def plot_generation(recorder: GenerationRecorder, generation: int, ax: Axes | None = None) -> Axes:
    """Plot one generation's parents and offspring. Survivors are filled, and the others hollow.

    With one objective, the layouts stand in order from the best to the worst. The axes are the
    same for every generation of a run, so that pictures can be compared.

    Args:
        recorder: The `GenerationRecorder` that a run with one or two objectives was given.
        generation: The generation's number. Generation 1 is the first population.
        ax: The matplotlib axes to draw on. By default, those of a new figure.

    Returns:
        The axes.
    """
    require(recorder, GenerationRecorder, "wo.plots.GenerationRecorder()")
    records = recorder.generations
    number = whole("generation", generation)
    if not records:
        raise InputError("The record is empty; give the recorder to a run as its callback.")
    if number not in records:
        raise InputError(
            f"The record has generations {min(records)} to {max(records)}, not {generation}."
        )
    F, is_offspring, survives = records[generation]
    if F.shape[1] > 2:
        raise InputError(f"This picture shows one or two objectives, and the run has {F.shape[1]}.")
    ax = axes(ax)
    space = ObjectiveSpace.of(recorder.problem, F.shape[1])
    ax.update_datalim(np.vstack([_points(one.F, space) for one in records.values()]))
    points = _points(F, space)
    entries = {}
    for name, group, colour, marker in (
        ("Parent", ~is_offspring, BLUE, "o"),
        ("Offspring", is_offspring, ORANGE, "^"),
    ):
        for fate, chosen, fill in ("survives", survives, colour), ("dies", ~survives, "none"):
            x, y = points[group & chosen].T
            (entries[f"{name} that {fate}"],) = ax.plot(x, y, marker, mec=colour, mfc=fill)
    if F.shape[1] == 2:
        space.label(ax)
    else:
        ax.set(xlabel="Place, from the best to the worst", ylabel=axis_label(space.goals[0]))
        ax.grid(alpha=0.3)
    lucky = (is_offspring & survives).sum()
    ax.set_title(f"Generation {generation}: {lucky} of {is_offspring.sum()} offspring survive")
    legend_below(ax, entries)
    return legible(ax)


def _points(F: Floats, space: ObjectiveSpace) -> Floats:
    """Return where to draw each layout. One with an infinite objective is not drawn."""
    shown = np.where(np.abs(F) < HUGE, F, np.nan)
    if F.shape[1] == 2:
        return space.shown(shown)
    place = F[:, 0].argsort(kind="stable").argsort() + 1
    return np.column_stack([place, space.goals[0].sign * shown[:, 0]])
