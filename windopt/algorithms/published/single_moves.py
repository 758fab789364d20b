"""Tries single moves on a layout from plain Python, for methods that read best that way."""

import numpy as np

from windopt.algorithms.base import scored
from windopt.engine.geometry.spacing import clear
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import OFF_GRID, move, turbine_power
from windopt.model.turbines.layout import Layout
from windopt.problems.base import LayoutProblem
from windopt.problems.grid import GridProblem
from windopt.problems.watch import lateness

QUICK_S = 4e-4  # an exact evaluation that takes less can be afforded for every move
LEAST_GAIN_KW = 1e-7  # a smaller gain may be a rounding error


class SingleMoves:
    """A layout, and the number of moves `made` on it, which stays within a `budget`.

    Moves are scored incrementally. If that is only an approximation, and the exact model is quick,
    the exact model scores them instead. No move may add to the violation of the limits, and one
    that lessens it is taken whatever it does to the power.
    """

    def __init__(self, problem: LayoutProblem, xy: Floats, budget: float) -> None:
        self.problem = problem
        self.xy = xy.copy()
        self.budget = budget
        self.made = 0
        self._is_late = lateness()
        self._farm = problem.space.farm(xy)
        model = problem.scenario.model
        quick = not model.pairwise and problem.space.profile.exact_seconds(len(xy)) < QUICK_S
        self._violation = violation(problem, xy)
        self._exact = self._exact_kw(xy) if quick else None

    def _exact_kw(self, xy: Floats) -> Floats:
        return self.problem.scenario.model.power([Layout.of(xy)])[0].by_turbine

    def turbine_power_kw(self) -> Floats:
        """Return each turbine's power."""
        return turbine_power(self._farm) if self._exact is None else self._exact

    def first_gain(self, i: int, spots: Floats) -> bool:
        """Move turbine i to the first legal spot that gains power; return whether there was one."""
        if self._is_late():
            return False
        problem = self.problem
        farm = self._farm
        site = problem.scenario.site
        spots = spots[site.distance_outside(spots) == 0]
        cells = np.full(len(spots), OFF_GRID)
        if isinstance(problem, GridProblem):
            cells = problem.space.cells_of(spots)
            spots = problem.candidates[cells]
        k = farm.fixed + int(i)
        home = self.xy[i].tolist()
        for spot, c in zip(spots.tolist(), cells.tolist(), strict=True):
            legal = clear(farm.xs, farm.ys, int(farm.n[0]), k, spot[0], spot[1], site.spacing)
            if legal and spot != home and self.made < self.budget:
                self.made += 1
                if self._gains(k, spot, c):
                    return True
        return False

    def _gains(self, k: int, spot: list[float], c: int) -> bool:
        farm = self._farm
        trial = self.xy.copy()
        trial[k - farm.fixed] = spot
        found = violation(self.problem, trial) if self._violation > 0 else np.inf
        if found < self._violation:
            move(farm, k, spot[0], spot[1], c)
            self._violation = found
            if self._exact is not None:
                self._exact = self._exact_kw(trial)
        elif self._exact is None:
            home = farm.xs[k], farm.ys[k], farm.cells[k]
            if move(farm, k, spot[0], spot[1], c) <= LEAST_GAIN_KW or not self._allowed(trial):
                move(farm, k, *home)
                return False
        else:
            power = self._exact_kw(trial)
            if power.sum() <= self._exact.sum() + LEAST_GAIN_KW or not self._allowed(trial):
                return False
            self._exact = power
            farm.xs[k] = spot[0]
            farm.ys[k] = spot[1]
        self.xy = trial
        return True

    def _allowed(self, trial: Floats) -> bool:
        found = violation(self.problem, trial)
        if found > self._violation:
            return False
        self._violation = found
        return True


def violation(problem: LayoutProblem, xy: Floats) -> float:
    """Return how badly a legal layout breaks the problem's limits; 0 if it keeps them."""
    return float(scored(problem, [xy])[0][0].CV[0]) if problem.has_limits else 0.0
