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
LEAST_POPULATION = 4  # cma needs so many samples to adapt
REPAIR_PENALTY = 0.5  # standard deviations of the objective, for one of the squared repair
SMALL_REPAIR = 0.01  # of the spacing; repairs that differ by less are hardly told apart
CONVERGED_STEP = 1e-7  # of the spacing
REPAIR_SWEEPS = 60  # of pushing turbines apart, before those still too close are placed anew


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
        self.population = whole("population", population, least=2)
        self.step = number("step", step)

    def _begin(self) -> Population:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import cma

        count = self.problem.turbines[0]
        starts = self._starts() or [widest_grid(self.problem.space, count, self.random_state)]
        self._origin = self._towards_limits(starts[0])
        options = {
            "popsize": max(self.population, LEAST_POPULATION),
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
        spread_m2 = moved.std() + (SMALL_REPAIR * spacing_m) ** 2
        fitness = F + REPAIR_PENALTY * F.std() * moved / spread_m2
        if self.problem.has_limits:  # rank by the violation first
            fitness = np.lexsort([fitness, population.get("CV")[:, 0]]).argsort().astype(float)
        self._strategy.tell(samples, fitness.tolist())
        if self._strategy.stds.max() < CONVERGED_STEP:
            self._finish()
        return population

    def _repaired(self, xy: Floats) -> Floats:
        scenario = self.problem.scenario
        region = scenario.site.region
        xy = push_apart(region, pull_inside(region, xy), scenario.fixed, REPAIR_SWEEPS)
        kept = len(self.problem.space.thin(xy, len(xy)))
        return xy if kept == len(xy) else legalise(self.problem.space, xy, self.random_state)
