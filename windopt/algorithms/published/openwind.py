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
from windopt.problems.watch import lateness

GENERATION_TRIALS = 50  # shakes between two entries in the history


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
        problem = self.problem
        scenario = problem.scenario
        xy = problem.decode(self.pop[0].X)
        fixed = scenario.fixed
        best_kw = farm_power(problem.space.farm(xy))
        least_violation = self.pop[0].CV[0]
        step_m = self.step_diameters * scenario.turbine.diameter_m
        trials = int(min(GENERATION_TRIALS, evaluations_left(self), self.stall - self._idle))
        is_late = lateness()
        for _ in range(trials):
            if is_late():
                break
            steps = self.random_state.normal(0, step_m, xy.shape)
            everyone = plain(np.concatenate([fixed, xy]).T)
            shift_where_legal(scenario.site.region, everyone[0], everyone[1], len(fixed), steps)
            trial = everyone.T[len(fixed) :]
            power_kw = farm_power(problem.space.farm(trial))
            count_evaluations(self, 1)
            self._idle += 1
            if power_kw > best_kw:
                found = violation(problem, trial)
                if found <= least_violation:
                    xy = trial
                    best_kw = power_kw
                    least_violation = found
                    self._idle = 0
        if self._idle >= self.stall:
            self._finish()
        return self._scored([xy], counted=False)[0]
