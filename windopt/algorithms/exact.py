"""The true front of a grid whose cells fall into small groups that share no wakes."""

from __future__ import annotations

import itertools

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.constraints import built_in_constraints
from windopt.problems.grid import GridProblem
from windopt.scenarios import ScenarioLike, load_scenario

LARGEST_GROUP = 16
MOST_CELLS = 400


def exact_front(scenario: ScenarioLike) -> list[Evaluation]:
    """Return the true front of a small grid: the layout of most power for each number of turbines.

    Use it to see how near a search has come to the optimum. It works where the candidates fall
    into small groups that share no wakes. In `mosetti-a` no wake reaches the next column. So all
    1,024 patterns of each column are tried, and a knapsack algorithm shares the turbines out among
    the columns.

    Args:
        scenario: A `Scenario`, a built-in name or a file.

    Returns:
        An `Evaluation` for each number of turbines from 1 up, fewest first.

    Raises:
        InputError: The scenario has limits, or more than 400 candidates, or its wakes and its
            spacing join more than 16 candidates into one group.

    Examples:
        >>> front = wo.algorithms.exact_front("mosetti-a")
        >>> front[29]
        Evaluation(30 turbines, 14,311.7 kW, 92.03% efficient)
    """
    scenario = load_scenario(scenario)
    if built_in_constraints(scenario):
        raise InputError(f"{scenario.name} has limits, and the true front is known only without.")
    problem = GridProblem(scenario)
    best: dict[int, tuple[float, Floats]] = {0: (0.0, np.empty((0, 2)))}
    for group in _groups(problem):
        patterns = _best_patterns(problem, group)
        before = best
        best = {}
        for (power, xy), pattern in itertools.product(before.values(), patterns):
            count = len(xy) + pattern.n_turbines
            total = power + pattern.power_kw
            if count not in best or total > best[count][0]:
                best[count] = total, np.concatenate([xy, pattern.xy])
    return problem.scenario.evaluate_many([best[n][1] for n in sorted(best) if n > 0], 1)


def _groups(problem: GridProblem) -> list[Floats]:
    """Split the candidates so that no wake and no spacing conflict joins two groups."""
    cells = problem.candidates
    scenario = problem.scenario
    if len(cells) <= MOST_CELLS:
        pairs = np.column_stack(np.triu_indices(len(cells), 1))
        alone = np.array([e.power_kw for e in scenario.evaluate_many(list(cells[:, None]), 1)])
        together = scenario.evaluate_many(list(cells[pairs]), 1)
        lost = alone[pairs].sum(axis=1) - [e.power_kw for e in together]
        linked = pairs[(np.abs(lost) > 1e-9) | [e.spacing_violation > 0 for e in together]]
        graph = coo_array((np.ones(len(linked)), linked.T), shape=(len(cells),) * 2)
        count, label = connected_components(graph, directed=False)
        if np.bincount(label).max() <= LARGEST_GROUP:
            return [cells[label == group] for group in range(count)]
    raise InputError(
        f"{scenario.name} has too many layouts to enumerate: its wakes join more than "
        f"{LARGEST_GROUP} cells. The true front is known for mosetti-a."
    )


def _best_patterns(problem: GridProblem, cells: Floats) -> list[Evaluation]:
    """Return a group's best feasible layout for each count."""
    layouts = [cells[list(on)] for on in itertools.product([False, True], repeat=len(cells))]
    ranked = sorted(problem.scenario.evaluate_many(layouts, 1), key=lambda e: e.power_kw)
    return list({e.n_turbines: e for e in ranked if e.spacing_violation == 0}.values())
