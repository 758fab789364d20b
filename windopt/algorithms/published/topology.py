"""Pollini: layout optimisation as density-based topology optimisation."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from pymoo.core.population import Population
from scipy.optimize import Bounds, LinearConstraint, minimize

from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.published.densities import INTERPOLATIONS, Densities
from windopt.engine.runtime.jit import Floats
from windopt.errors import import_extra, unknown
from windopt.model.common.checks import number
from windopt.operators.legal import legalise
from windopt.operators.sampling import counts_in_turn
from windopt.operators.search_budget import count_evaluations, evaluations_left
from windopt.problems.watch import lateness

# The continuation of section 4: q rises by Q_STEP every Q_EVERY iterations, up to Q_MOST. The
# search may end once q has reached Q_ENOUGH.
Q_STEP = 0.5
Q_EVERY = 10
Q_ENOUGH = 3.0
Q_MOST = 10.0
MOST_ITERATIONS = 220  # of "mma", which leaves it twenty at Q_MOST
SQP_ITERATIONS = 10  # each has up to ten steps
SETTLED = 1e-3  # the largest change of a density in a last iteration
TURBINE_WORTH = 30.0  # the objective of one free turbine: about its GWh in the paper
DUAL_STEPS = 100  # the most evaluations that MMA spends on each dual subproblem


class Topology(LayoutAlgorithm):
    """Pollini's topology optimisation, named "topology", which follows gradients on a grid.

    Each candidate position holds a density ρ from 0 (empty) to 1 (a turbine). The method
    maximises power over the densities, within the limits on the number of turbines and with
    ρᵢ + ρⱼ ≤ 1 for each pair of candidates that are too close. A penalty q makes densities between
    0 and 1 a poor bargain, and at the end they are rounded at 0.5. Unless power is the only
    objective, the upper limit on the number is swept over its range, which gives a front.

    It needs a grid of up to 2,500 candidates, and it only raises power. Without a budget it
    runs until it ends by itself.

    Args:
        solver: "mma" is NLopt's method of moving asymptotes, during which q rises. It needs
            windopt's `mma` extra. "sqp" is SciPy's sequential quadratic programming, at q = 1.
        interpolation: How q weakens a density. "ramp" is ρ / (1 + q (1 − ρ)), and "simp" is ρ to
            the power of 1 + q.
        penalised: Whether the penalty applies. With False, q stays at 0.
        move_limit: The most that a density may change in one iteration of "mma", up to 1.
        initial: The density at which all candidates begin, up to 1. It is raised or lowered if
            the densities would not sum to an allowed number of turbines.
        greedy_rounding: Whether each final density is then set in turn to 0 or 1, whichever gives
            more power. That helps because the gradient at 0 overstates what a new wake would cost.

    Attributes:
        density: Each candidate's density in the latest iteration, from 0 to 1.
    """

    _raises_power = True
    encodings = ("grid",)

    def __init__(
        self,
        *,
        solver: str = "mma",
        interpolation: str = "ramp",
        penalised: bool = True,
        move_limit: float = 0.1,
        initial: float = 0.2,
        greedy_rounding: bool = True,
    ) -> None:
        super().__init__()
        if solver not in ("mma", "sqp"):
            raise unknown("solver", solver, ("mma", "sqp"))
        if interpolation not in INTERPOLATIONS:
            raise unknown("interpolation", interpolation, INTERPOLATIONS)
        self.solver = solver
        self.interpolation = interpolation
        self.penalised = penalised
        self.move_limit = number("move_limit", move_limit, most=1)
        self.greedy_rounding = greedy_rounding
        self.initial = number("initial", initial, most=1)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name != "_model"}

    @cached_property
    def _model(self) -> Densities:
        return Densities(self.problem)

    def _begin(self) -> Population:
        problem = self.problem
        fewest, most = problem.turbines
        upper_limits = [most] if problem.only_maximises_power else counts_in_turn(problem.space)
        self._limits = [(fewest, upper) for upper in upper_limits]
        self._solved = 0
        self._iteration = 0
        first = self._step()
        return Population.merge(first, self._scored(self._starts())[0]) if self.start else first

    def _step(self) -> Population:
        fewest, most = self._limits[self._solved]
        cells = self.problem.candidates
        if self._iteration == 0:
            self.density = np.full(
                len(cells), np.clip(self.initial, fewest / len(cells), most / len(cells))
            )
        if self.solver == "mma":
            solve = self._mma
            q = min(Q_STEP * (self._iteration // Q_EVERY), Q_MOST)
            may_settle = q >= Q_ENOUGH
            most_iterations = MOST_ITERATIONS
        else:
            solve = self._sqp
            q = 1.0
            may_settle = True
            most_iterations = SQP_ITERATIONS
        before = self.density
        self.density = solve(q if self.penalised else 0.0, fewest, most).clip(0, 1)
        self._iteration += 1
        settled = may_settle and np.abs(self.density - before).max() < SETTLED
        is_solved = settled or self._iteration == most_iterations
        if is_solved:
            self._solved += 1
            self._iteration = 0
        self.share_done = (self._solved + self._iteration / MOST_ITERATIONS) / len(self._limits)
        if self._solved == len(self._limits):
            self._finish()
        count = int(np.clip((self.density > 0.5).sum(), fewest, most))
        densest = cells[np.argsort(-self.density, kind="stable")]
        xy = legalise(self.problem.space, densest, self.random_state, count)
        if is_solved:
            if self.greedy_rounding:
                xy = self._rounded_greedily(xy, fewest, most)
            xy = self._towards_limits(xy)
        return self._scored([xy])[0]

    def _rounded_greedily(self, xy: Floats, fewest: int, most: int) -> Floats:
        problem = self.problem
        conflicts = self._model.conflicts
        is_late = lateness()
        on = problem.encode(xy)
        best_kw = self._model.power(on.astype(float))[0]
        for c in np.argsort(-self.density, kind="stable"):
            trial = on.copy()
            trial[c] = not on[c]
            if (
                fewest <= trial.sum() <= most
                and not trial[conflicts].all(axis=1).any()
                and evaluations_left(self) > 1
                and not is_late()
            ):
                count_evaluations(self, 1)
                power_kw = self._model.power(trial.astype(float))[0]
                if power_kw > best_kw:
                    on = trial
                    best_kw = power_kw
        return problem.decode(on)

    def _loss(self, density: Floats, q: float) -> tuple[float, Floats]:
        """Return minus the power at the penalised densities, and its gradient."""
        count_evaluations(self, 1)
        penalised, slope = INTERPOLATIONS[self.interpolation](density.clip(0, 1), q)
        power_kw, gradient = self._model.power(penalised)
        scale = -TURBINE_WORTH / (self.problem.scenario.model.free_kw or 1.0)
        return scale * power_kw, scale * gradient * slope

    def _rules(self, low: Floats, high: Floats, fewest: int, most: int) -> tuple[Floats, Floats]:
        """Return A and b of A ρ ≤ b, with only the rules that can be broken within the bounds."""
        pairs = self._model.conflicts[high[self._model.conflicts].sum(axis=1) > 1]
        A = np.zeros((len(pairs) + 2, len(high)))
        A[np.arange(len(pairs))[:, None], pairs] = 1
        weight = 1 / np.sqrt(len(high))  # keeps all rows about equally long
        A[-2] = weight
        A[-1] = -weight
        b = np.append(np.ones(len(pairs)), [most * weight, -fewest * weight])
        live = np.append(np.ones(len(pairs), bool), [high.sum() > most, low.sum() < fewest])
        return A[live], b[live]

    def _mma(self, q: float, fewest: int, most: int) -> Floats:
        """Take one step of the method of moving asymptotes."""
        nlopt = import_extra("nlopt", "mma", "The solver mma")
        low = (self.density - self.move_limit).clip(0)
        high = (self.density + self.move_limit).clip(max=1)
        # MMA cannot move between two limits that are close; rounding then sees to the lower one.
        A, b = self._rules(low, high, fewest if most > 1.5 * fewest else 0, most)
        visited = []

        def loss(density: Floats, gradient: Floats) -> float:
            visited.append(density.copy())
            value, slope = self._loss(density, q)
            gradient[:] = slope[: gradient.size]
            return value

        def rules(out: Floats, density: Floats, jacobian: Floats) -> None:
            out[:] = TURBINE_WORTH * (A @ density - b)
            if jacobian.size:
                jacobian[:] = TURBINE_WORTH * A

        solver = nlopt.opt(nlopt.LD_MMA, len(low))
        solver.set_min_objective(loss)
        solver.set_lower_bounds(low)
        solver.set_upper_bounds(high)
        if len(b):
            solver.add_inequality_mconstraint(rules, np.zeros(len(b)))
        solver.set_initial_step(np.full(len(low), 5 * self.move_limit))  # the asymptotes
        solver.set_param("rho_init", 1e-3)
        solver.set_param("dual_maxeval", DUAL_STEPS)
        solver.set_param("dual_algorithm", nlopt.LD_LBFGS)
        solver.set_maxeval(2)
        with suppress(nlopt.RoundoffLimited, nlopt.runtime_error):  # no step counts as settled
            solver.optimize(self.density)
        return visited[-1]

    def _sqp(self, q: float, fewest: int, most: int) -> Floats:
        """Take up to ten steps of sequential quadratic programming."""
        A, b = self._rules(np.zeros_like(self.density), np.ones_like(self.density), fewest, most)
        options = {"jac": True, "bounds": Bounds(0, 1), "options": {"maxiter": 10, "ftol": 1e-8}}
        rules = LinearConstraint(A, ub=b)
        return minimize(self._loss, self.density, (q,), "SLSQP", constraints=rules, **options).x
