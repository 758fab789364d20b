"""Local search on a grid."""

from windopt.engine.farm import positions
from windopt.engine.gridsearch import new_patch, search_grid
from windopt.engine.jit import Floats
from windopt.engine.placing import kernel_seed
from windopt.operators.effort import Effort
from windopt.operators.local_search import LocalSearch
from windopt.problems.grid import GridProblem

MOVE_WORK = 1.6  # a move on a grid lifts a turbine for each trial


class GridSearchMutation(LocalSearch):
    """The counterpart of `TDAMutation` on a grid: turbines hop to near or far cells.

    One patch of the grid after another is annealed, and kept if it gains. The count stays as it
    is, unless power is the only objective.
    """

    encodings = ("grid",)

    def __init__(self, *, moves: int = 10_000, resize: float = 0.5) -> None:
        super().__init__(moves=moves, resize=resize)

    def _improve(self, problem: GridProblem, xy: Floats, effort: Effort) -> Floats:
        return grid_searched(problem, xy, effort)


def grid_searched(problem: GridProblem, xy: Floats, effort: Effort) -> Floats:
    """Return a layout that is at least as good as `xy`, by the guide."""
    fewest, most = problem.turbines if problem._power_only else (len(xy), len(xy))
    farm, grid = problem._farm(xy, most - len(xy)), problem._grid
    turbine_kw, moves = problem.scenario._physics.free_kw, effort.take_moves(MOVE_WORK)
    search_grid(
        farm, grid, new_patch(grid), fewest, most, turbine_kw, moves, kernel_seed(effort.rng)
    )
    return positions(farm)
