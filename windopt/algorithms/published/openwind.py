"""The OpenWind baseline of Wagner, Day and Neumann (2013), from their description of it."""

from __future__ import annotations

import math

import numpy as np
from pymoo.core.population import Population

from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.published.single_moves import violation
from windopt.algorithms.published.starts import widest_grid
from windopt.engine.geometry.particles import shift_where_legal
from windopt.engine.runtime.jit import plain
from windopt.engine.search.farm import farm_power
from windopt.model.common.checks import number, whole
from windopt.operators.search_budget import count_evaluations, evaluations_left

GENERATION_TRIALS = 50


class OpenWind(LayoutAlgorithm):
    """The OpenWind baseline of Wagner, Day and Neumann (2013), named "openwind".

    From the widest regular grid that holds the turbines, it shakes all of them at random, and
    keeps the result if that has more power. Nothing adapts as the run goes on.

    It needs a fixed number of turbines in the continuous encoding, and it only raises power.
    Each shake is one evaluation, and the usual budget is 200,000.

    Args:
        step_diameters: The standard deviation of a shake in x and in y, in rotor diameters.
        stall: The run ends after this many evaluations without a gain. With None, only the budget
            ends it.
    """

    _raises_power = True
    encodings = ("continuous",)
    usual_budget = ("evaluations", 200_000)

    def __init__(self, *, step_diameters: float = 0.5, stall: int | None = 1000) -> None:
        super().__init__()
        self.step_diameters = number("step_diameters", step_diameters)
        self.stall = math.inf if stall is None else whole("stall", stall)
        self._idle = 0

    def _begin(self) -> Population:
        count = self.problem.turbines[0]
        starts = self._starts() or [widest_grid(self.problem.space, count, self.random_state)]
        return self._scored([self._towards_limits(starts[0])])[0]

    def _step(self) -> Population:
        problem, scenario = self.problem, self.problem.scenario
        xy, fixed = problem.decode(self.pop[0].X), scenario.fixed
        best_kw, least = farm_power(problem.space.farm(xy)), self.pop[0].CV[0]
        for _ in range(
            int(min(GENERATION_TRIALS, evaluations_left(self), self.stall - self._idle))
        ):
            steps = self.random_state.normal(
                0, self.step_diameters * scenario.turbine.diameter_m, xy.shape
            )
            trial = plain(np.concatenate([fixed, xy]).T)
            shift_where_legal(scenario.site.region, trial[0], trial[1], len(fixed), steps)
            power_kw = farm_power(problem.space.farm(trial.T[len(fixed) :]))
            count_evaluations(self, 1)
            self._idle += 1
            if power_kw > best_kw and (found := violation(problem, trial.T[len(fixed) :])) <= least:
                xy, best_kw, least, self._idle = trial.T[len(fixed) :], power_kw, found, 0
        if self._idle >= self.stall:
            self._finish()
        return self._scored([xy], counted=False)[0]
