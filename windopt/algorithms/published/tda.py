"""Wagner, Day and Neumann (2013): the Turbine Distribution Algorithm."""

from __future__ import annotations

import math

import numpy as np
from pymoo.core.population import Population
from scipy.spatial import KDTree

from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.published.single_moves import violation
from windopt.algorithms.published.starts import widest_grid
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.search.farm import Farm, move_all, positions
from windopt.engine.search.tda import tda_moves
from windopt.engine.search.tuning import TDA_LEAST_STEP_M
from windopt.model.common.checks import whole
from windopt.operators.local.tda import tda_rules
from windopt.operators.search_budget import count_evaluations, evaluations_left

GENERATION_MOVES = (20, 5000)  # few at first, so that the history shows the early gains
CHECKED_MOVES = 500  # a generation under limits, whose moves take far longer


class TDA(LayoutAlgorithm):
    """The Turbine Distribution Algorithm of Wagner, Day and Neumann (2013), named "tda".

    This is Algorithm 2 of the paper. It starts from the widest regular grid that holds the
    turbines, and improves that one layout by the move of `TDAMutation`: a random turbine steps
    away from its nearest neighbours, and stays there if the farm loses no power.

    It needs a fixed number of turbines in the continuous encoding, and it only raises power.
    Each move is one evaluation, and the usual budget is 200,000.

    Args:
        neighbours: How many of its nearest neighbours a turbine steps away from.
        reversal: The probability, from 0 to 1, that it steps towards them instead.
        stall: The run ends after this many evaluations without a gain; the paper uses 1,000. By
            default only the budget ends it.
    """

    _raises_power = True
    encodings = ("continuous",)
    usual_budget = ("evaluations", 200_000)

    def __init__(
        self, *, neighbours: int = 2, reversal: float = 0.2, stall: int | None = None
    ) -> None:
        super().__init__()
        self.rules = tda_rules(neighbours, reversal)
        self.stall = math.inf if stall is None else whole("stall", stall)
        self._idle = 0

    def _begin(self) -> Population:
        problem = self.problem
        count = problem.turbines[0]
        starts = self._starts() or [widest_grid(problem.space, count, self.random_state)]
        xy = self._towards_limits(starts[0])
        spacing_m = problem.scenario.site.min_spacing_m
        # The cap is for a lone turbine, whose nearest neighbour is infinitely far away.
        closest_m = min(KDTree(xy).query(xy, [2])[0].min(), 100 * spacing_m)
        self._steps_m = np.full(len(xy), max((closest_m - spacing_m) / 3, TDA_LEAST_STEP_M))
        return self._scored([xy])[0]

    def _step(self) -> Population:
        farm = self.problem.space.farm(self.problem.decode(self.pop[0].X))
        usual = np.clip(self.evaluator.n_eval / 4, *GENERATION_MOVES)
        if self.problem.has_limits:
            usual = min(usual, CHECKED_MOVES)
        moves = int(min(usual, evaluations_left(self), self.stall - self._idle))
        try_moves = self._checked_moves if self.problem.has_limits else self._moves
        last_gain = try_moves(farm, moves)
        self._idle = moves - last_gain if last_gain else self._idle + moves
        if self._idle >= self.stall:
            self._finish()
        return self._scored([positions(farm)], counted=False)[0]

    def _moves(self, farm: Farm, moves: int) -> int:
        """Try some moves, and return the number of the last that gained, or 0."""
        region = self.problem.space.region
        seed = kernel_seed(self.random_state)
        count_evaluations(self, moves)
        return tda_moves(farm, region, self.rules, self._steps_m, moves, seed)

    def _checked_moves(self, farm: Farm, moves: int) -> int:
        """Like `_moves`, but undo each one that adds to the violation of the limits."""
        xy = positions(farm)
        least = self.pop[0].CV[0]
        last_gain = 0
        for done in range(1, moves + 1):
            steps_m = self._steps_m.copy()
            gained = self._moves(farm, 1)
            found = violation(self.problem, positions(farm)) if gained else math.inf
            if gained and found <= least:
                xy = positions(farm)
                least = found
                last_gain = done
            else:
                move_all(farm, xy, self.problem.space.cells_of(xy))
                np.minimum(
                    self._steps_m, steps_m, out=self._steps_m
                )  # an undone move earns no longer step
        return last_gain
