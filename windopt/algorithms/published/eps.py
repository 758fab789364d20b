"""Du Pont and Cagan (2012): the extended pattern search."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import Polynomial
from pymoo.core.population import Population

from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.published.single_moves import SingleMoves
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import whole
from windopt.model.site.areas import as_polygon
from windopt.operators.legal import with_count
from windopt.operators.sampling import counts_in_turn
from windopt.operators.search_budget import count_evaluations, evaluations_left
from windopt.problems.grid import GridProblem

PATTERN = np.array([(0, -1), (-1, 0), (0, 1), (1, 0)])
FIRST_STEPS = 5  # so many of the first size span the site
FIT_DEGREE = 4


class EPS(LayoutAlgorithm):
    """The extended pattern search of Du Pont and Cagan (2012), named "eps".

    From a random start, turbines in random order step along the x and y axes while that gains
    power. When none can, the weakest turbine is "popped": it tries random spots until one gains
    power. If that gains nothing either, the step is halved. On a grid, turbines keep to the
    candidates.

    It takes any encoding, and it only raises power. Each allowed number of turbines is searched
    in turn, and without a budget the run goes on until all are done.

    Args:
        step_sizes: How many sizes of step a search goes through. The first is a fifth of the
            site's length, so the default gives 400 m down to 3.125 m on the paper's site.
        pops: How many times the weakest turbine is popped whenever no turbine can step. With 0
            there is no popping.
        pop_tries: The most random spots that one pop tries.
        runs: How many times each allowed number of turbines is searched.

    Attributes:
        sweep: The final layout of each finished search, as (n, 2) positions in metres.
    """

    _raises_power = True

    def __init__(
        self, *, step_sizes: int = 8, pops: int = 5, pop_tries: int = 1000, runs: int = 1
    ) -> None:
        super().__init__()
        self.step_sizes = whole("step_sizes", step_sizes)
        self.runs = whole("runs", runs)
        self.pops = whole("pops", pops, least=0)
        self.pop_tries = whole("pop_tries", pop_tries)
        self.sweep: list[Floats] = []

    def _begin(self) -> Population:
        self._counts = counts_in_turn(self.problem.space) * self.runs
        self._given = {len(xy): xy for xy in self._starts()}
        return self._restart()

    def _restart(self) -> Population:
        count = self._counts[len(self.sweep)]
        self._halvings = 0
        xy = self._given.pop(count, np.empty((0, 2)))
        xy = with_count(self.problem.space, xy, count, self.random_state)
        return self._scored([self._towards_limits(xy)])[0]

    def _step(self) -> Population:
        """Give every turbine its turn, and pop if none moved."""
        if self._halvings == self.step_sizes:
            return self._restart()
        xy = self.problem.decode(self.pop[0].X)
        trials = SingleMoves(self.problem, xy, evaluations_left(self))
        try:
            if not self._pattern_moves(trials):
                popped = [self._pop_weakest(trials) for _ in range(self.pops)]
                if not any(popped):
                    self._halvings += 1
        finally:  # the generation may be cut short
            count_evaluations(self, trials.made)
        if self._halvings == self.step_sizes:
            self.sweep.append(trials.xy)
            if len(self.sweep) == len(self._counts):
                self._finish()
        within = self._halvings % self.step_sizes / self.step_sizes
        self.share_done = (len(self.sweep) + within) / len(self._counts)
        return self._scored([trials.xy], counted=False)[0]

    def _pattern_moves(self, trials: SingleMoves) -> bool:
        west, south, east, north = as_polygon(self.problem.scenario.site.boundary).bounds
        step_m = max(east - west, north - south) / FIRST_STEPS / 2**self._halvings
        if isinstance(self.problem, GridProblem):
            step_m = max(step_m, self.problem.space.grid.cell_m)
        order = self.random_state.permutation(len(trials.xy))
        moved = [trials.first_gain(i, trials.xy[i] + step_m * PATTERN) for i in order]
        return any(moved)

    def _pop_weakest(self, trials: SingleMoves) -> bool:
        # `random_spots` gives about twenty for each turbine that it is asked for.
        spots = self.problem.space.random_spots(self.pop_tries // 20, self.random_state)
        return trials.first_gain(int(trials.turbine_power_kw().argmin()), spots[: self.pop_tries])

    def fit(self, objective: str = "cost_per_power") -> Polynomial:
        """Return the paper's quartic of a metric against the number of turbines.

        It is fitted to the most powerful layout in `sweep` for each number. A run works on a copy
        of the algorithm, so call this on the `algorithm` of what pymoo's `minimize` returns.

        Args:
            objective: The metric, by the name of its attribute of `Evaluation`.

        Raises:
            InputError: Searches have finished for fewer than five numbers of turbines.
        """
        layouts = sorted(
            self.problem.scenario.evaluate_many(self.sweep, 1), key=lambda e: e.power_kw
        )
        best = {layout.n_turbines: getattr(layout, objective) for layout in layouts}
        if len(best) <= FIT_DEGREE:
            raise InputError("A fit needs finished searches for five or more counts.")
        return Polynomial.fit(list(best), list(best.values()), FIT_DEGREE)
