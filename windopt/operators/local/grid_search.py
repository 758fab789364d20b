"""Local search on a grid."""

from __future__ import annotations

from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import positions
from windopt.engine.search.grid import new_patch, search_grid
from windopt.operators.local.base import LocalSearch
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.grid import GridProblem
from windopt.problems.space import SearchSpace


class GridSearchMutation(LocalSearch):
    """A local search for the grid encoding, in which turbines hop to near or far candidates.

    It is the counterpart of `TDAMutation` on a grid. One patch of the grid after another is
    searched by simulated annealing, and the change is kept if it gains power. The search itself
    leaves the number of turbines as it is, unless power is the only objective.

    Args:
        moves: The most moves for each offspring. Each counts as one evaluation.
        resize: The share of the offspring, from 0 to 1, that first lose weak turbines or gain some
            in good spots. It has no effect if the number of turbines is fixed.
    """

    encodings = ("grid",)

    def __init__(self, *, moves: int = 10_000, resize: float = 0.5) -> None:
        super().__init__(moves=moves, resize=resize)

    def _improve(self, problem: GridProblem, xy: Floats, budget: SearchBudget) -> Floats:
        free_count = problem.only_maximises_power
        return grid_searched(problem.space, xy, budget, free_count=free_count)


def grid_searched(
    space: SearchSpace, xy: Floats, budget: SearchBudget, *, free_count: bool = False
) -> Floats:
    """Return a layout that has at least the power of `xy`, by the surrogate."""
    fewest, most = space.turbines if free_count else (len(xy), len(xy))
    farm = space.farm(xy, most - len(xy))
    grid = space.grid
    turbine_kw = space.scenario.model.free_kw
    moves = budget.take_moves(tuning.GRID_MOVE_WORK)
    search_grid(
        farm, grid, new_patch(grid), fewest, most, turbine_kw, moves, kernel_seed(budget.rng)
    )
    return positions(farm)
