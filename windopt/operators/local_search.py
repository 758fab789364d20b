"""Mutations that run many compiled moves on each offspring, to raise its power."""

import math
from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.mutation import Mutation

from windopt.engine.farm import positions
from windopt.engine.gridsearch import new_patch, search_grid
from windopt.engine.jit import Floats
from windopt.engine.placing import kernel_seed
from windopt.engine.tda import TDARules, tda_moves
from windopt.engine.threads import thread_map
from windopt.errors import InputError
from windopt.model.checks import number, whole
from windopt.operators.legal import legalise, nearby_count, with_count
from windopt.problems.base import LayoutProblem
from windopt.problems.grid import GridProblem


def evaluations_left(algorithm: Algorithm | None) -> float:
    """Return what remains of an algorithm's budget in evaluations, if it has one."""
    if algorithm is None:
        return math.inf
    limit = getattr(algorithm.termination, "n_max_evals", None) or math.inf
    return max(limit - algorithm.evaluator.n_eval, 0)


def require_encoding(what: str, problem: Any, encodings: tuple[str, ...]) -> None:
    """Raise a clear error unless the problem has one of these encodings."""
    found = getattr(problem, "encoding", type(problem).__name__)
    if found not in encodings:
        raise InputError(f"{what} needs the {' or '.join(encodings)} encoding, not {found}.")


class LocalSearch(Mutation):
    """Improves each offspring by up to `moves` moves, which count as evaluations.

    Where the count is free, it first changes in a share `resize` of the offspring. Offspring run
    side by side on the problem's threads, each from a generator of its own.
    """

    encodings: ClassVar[tuple[str, ...]] = ("continuous", "variable")

    def __init__(self, *, moves: int = 1000, resize: float = 0.5) -> None:
        super().__init__()
        self.moves = whole("moves", moves)
        self.resize = number("resize", resize, zero=True, most=1)

    def _do(
        self,
        problem: LayoutProblem,
        X: np.ndarray,
        *,
        random_state: np.random.Generator,
        algorithm: Algorithm | None = None,
        **_: Any,
    ) -> np.ndarray:
        require_encoding(type(self).__name__, problem, self.encodings)
        moves = max(int(min(self.moves, evaluations_left(algorithm) / len(X) - 1)), 1)

        def search(job: tuple[np.ndarray, int]) -> tuple[Floats, int]:
            rng = np.random.default_rng(job[1])
            xy = legalise(problem, problem.decode(job[0]), rng)
            if rng.random() < self.resize:
                count = nearby_count(problem, len(xy), rng)
                xy = with_count(problem, rng.permutation(xy), count, rng)
            return self._improve(problem, xy, moves, rng)

        found = thread_map(search, [(x, kernel_seed(random_state)) for x in X], problem.workers)
        if algorithm is not None:
            algorithm.evaluator.n_eval += sum(spent for _xy, spent in found)
        return np.array([problem.encode(xy) for xy, _spent in found])

    @abstractmethod
    def _improve(
        self, problem: Any, xy: Floats, moves: int, rng: np.random.Generator
    ) -> tuple[Floats, int]:
        """Return the improved layout, and the evaluations spent on it."""


def tda_rules(neighbours: int, reversal: float) -> TDARules:
    """Return checked parameters of the TDA move."""
    return TDARules(
        whole("neighbours", neighbours), number("reversal", reversal, zero=True, most=1)
    )


class TDAMutation(LocalSearch):
    """Wagner, Day and Neumann's local search as a mutation.

    A random turbine steps away from its nearest `neighbours`, or towards them with probability
    `reversal`. The step is shortened until it is legal, and kept if the farm loses no power. Each
    turbine's step grows with success and shrinks with failure.
    """

    def __init__(
        self, *, moves: int = 1000, neighbours: int = 2, reversal: float = 0.2, resize: float = 0.5
    ) -> None:
        super().__init__(moves=moves, resize=resize)
        self.rules = tda_rules(neighbours, reversal)

    def _improve(
        self, problem: LayoutProblem, xy: Floats, moves: int, rng: np.random.Generator
    ) -> tuple[Floats, int]:
        site, farm = problem.scenario.site, problem._farm(xy)
        steps_m = site.min_spacing_m * 10 ** rng.uniform(-1.5, 0.5, len(xy))
        tda_moves(farm, site._region, self.rules, steps_m, moves, kernel_seed(rng))
        return positions(farm), moves


class GridSearchMutation(LocalSearch):
    """The counterpart of `TDAMutation` on a grid: turbines hop to near or far cells.

    One patch of the grid after another is annealed, and kept if it gains. The count stays as it
    is, unless power is the only objective.
    """

    encodings = ("grid",)

    def __init__(self, *, moves: int = 15_000, resize: float = 0.5) -> None:
        super().__init__(moves=moves, resize=resize)

    def _improve(
        self, problem: GridProblem, xy: Floats, moves: int, rng: np.random.Generator
    ) -> tuple[Floats, int]:
        power_only = {objective.name for objective in problem.objectives} <= {"power_kw", "aep_gwh"}
        fewest, most = problem.turbines if power_only else (len(xy), len(xy))
        farm, grid = problem._farm(xy, most - len(xy)), problem._grid
        turbine_kw, seed = problem.scenario._physics.free_kw, kernel_seed(rng)
        search_grid(farm, grid, new_patch(grid), fewest, most, turbine_kw, moves, seed)
        return positions(farm), moves
