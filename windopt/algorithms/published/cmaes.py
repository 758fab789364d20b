"""The CMA-ES baseline of Wagner, Day and Neumann (2013), driven by ask and tell."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
from pymoo.core.population import Population

from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.published.starts import widest_grid
from windopt.engine.geometry.placing import pull_inside, push_apart
from windopt.engine.runtime.jit import Floats
from windopt.model.common.checks import number, whole
from windopt.operators.legal import legalise

FULL_COVARIANCE_TURBINES = 200  # beyond this the matrix is kept diagonal


@dataclass
class _Normal:
    """Makes cma draw from pymoo's generator."""

    rng: np.random.Generator

    def __call__(self, *shape: int) -> Floats:
        return self.rng.standard_normal(shape)


class CMAES(LayoutAlgorithm):
    """Hansen's CMA-ES, named "cmaes", as the baseline of Wagner, Day and Neumann (2013).

    This evolution strategy draws layouts from a normal distribution, which it adapts to the best
    of them. It starts from the widest regular grid that holds the turbines. A sample is scored
    after it has been repaired to keep the site's rules, and is ranked a little lower the further
    the repair had to move it. One that breaks a limit ranks below all that do not.

    It needs one objective, and a fixed number of turbines in the continuous encoding. The usual
    budget is 200,000 evaluations.

    Args:
        population: How many layouts are drawn in each generation. With 2 or 3, it draws 4.
        step: The first standard deviation of each coordinate, as a share of the site's least
            spacing.
    """

    encodings = ("continuous",)
    _single_objective = True
    usual_budget = ("evaluations", 200_000)

    def __init__(self, *, population: int = 20, step: float = 0.3) -> None:
        super().__init__()
        self.population, self.step = whole("population", population, least=2), number("step", step)

    def _begin(self) -> Population:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cma

        count = self.problem.turbines[0]
        (self._origin, *_) = self._starts() or [
            widest_grid(self.problem.space, count, self.random_state)
        ]
        self._origin = self._towards_limits(self._origin)
        options = {
            "popsize": max(self.population, 4),
            "randn": _Normal(self.random_state),
            "seed": np.nan,
            "verbose": -9,
            "signals_filename": "",
            "CMA_diagonal": count > FULL_COVARIANCE_TURBINES,
        }
        self._strategy = cma.CMAEvolutionStrategy(np.zeros(2 * count), self.step, options)
        return self._scored([self._origin])[0]

    def _step(self) -> Population:
        samples = self._strategy.ask()
        spacing_m = self.problem.scenario.site.min_spacing_m
        wanted = self._origin + spacing_m * np.reshape(samples, (len(samples), -1, 2))
        layouts = [self._repaired(xy) for xy in wanted]
        population = self._scored(layouts)[0]
        F = population.get("F")[:, 0]
        moved = ((wanted - layouts) ** 2).sum(axis=(1, 2))
        penalty = 0.5 * F.std() * moved / (moved.std() + (0.01 * spacing_m) ** 2)
        order = np.lexsort([F + penalty, population.get("CV")[:, 0]])
        ranks = order.argsort() if self.problem.has_limits else F + penalty
        self._strategy.tell(samples, (1.0 * ranks).tolist())
        if self._strategy.stds.max() < 1e-7:
            self._finish()
        return population

    def _repaired(self, xy: Floats) -> Floats:
        scenario, region = self.problem.scenario, self.problem.scenario.site.region
        xy = push_apart(region, pull_inside(region, xy), scenario.fixed, 60)
        kept = len(self.problem.space.thin(xy, len(xy)))
        return xy if kept == len(xy) else legalise(self.problem.space, xy, self.random_state)
