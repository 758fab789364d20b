"""The three baselines of Nies and Zuidhof (2015)."""

from __future__ import annotations

import numpy as np
from pymoo.core.population import Population

from windopt.algorithms.base import LayoutAlgorithm, feasibility_first
from windopt.engine.geometry.spacing import stretching
from windopt.model.common.checks import whole
from windopt.model.site.packing import SQUARE, lattice_points
from windopt.operators.legal import legalise
from windopt.operators.sampling import spread_counts
from windopt.operators.search_budget import evaluations_left
from windopt.problems.grid import GridProblem

TOURNAMENT = 4  # layouts that compete to be a parent
FLIPS = 2  # bits that a child's mutation changes, on average


class RandomSearch(LayoutAlgorithm):
    """The baseline "random", which scores random layouts and keeps the best.

    For each layout it drops turbines at random, up to a random allowed number or until the site
    has no room left. It takes any encoding and objectives. The usual budget is 2,000 evaluations.

    Args:
        population: How many layouts are made in each generation.
    """

    usual_budget = ("evaluations", 2000)

    def __init__(self, *, population: int = 20) -> None:
        super().__init__()
        self.population = whole("population", population)

    def _step(self) -> Population:
        problem = self.problem
        rng = self.random_state
        size = int(min(self.population, evaluations_left(self)))
        counts = spread_counts(problem.space, size, rng)
        layouts = [legalise(problem.space, np.empty((0, 2)), rng, int(count)) for count in counts]
        if not self.is_initialized:
            layouts += self._starts()
        return self._scored(layouts)[0]


class Packing(LayoutAlgorithm):
    """The baseline "packing", which places as many turbines as are allowed and fit.

    It takes no notice of the wind, and ends after one evaluation. It takes any encoding and
    objectives. It has no parameters of its own: the arguments are those of pymoo's `Algorithm`,
    and none of them is needed.

    Args:
        termination (Termination | tuple | None): When to stop, such as ("n_gen", 50). It has no
            effect here: give the budget to `optimize`, or the termination to `minimize` or `setup`.
        output (Output | None): The columns that pymoo prints when it is verbose. By default they
            suit the number of objectives.
        display (Display | None): A pymoo `Display` that does the printing. By default one is made.
        callback (Callback | None): A pymoo `Callback` that is called after each generation. By
            default there is none.
        archive (Archive | None): A pymoo `Archive` that collects layouts during the run. By default
            there is none.
        return_least_infeasible (bool): Whether `minimize` returns the nearest layout when none is
            feasible. By default it returns none.
        save_history (bool): Whether pymoo keeps a copy of the algorithm from every generation.
        verbose (bool): It has no effect here. To print each generation, give it to `minimize`.
        seed (int | None): Fixes the random numbers. A seed that is given to `minimize` replaces it,
            and `optimize` always uses its own.
        evaluator (Evaluator | None): The pymoo `Evaluator` that counts the evaluations. By default
            one is made.
        **kwargs (Any): These go to pymoo's `Algorithm`, which ignores them.
    """

    def _step(self) -> Population:
        self._finish()
        most = self.problem.turbines[1]
        return self._scored([self.problem.space.packing[:most], *self._starts()])[0]


class GridGA(LayoutAlgorithm):
    """The baseline "grid-ga", a plain genetic algorithm with a bit for each point of a grid.

    The grid is square, and its points are the site's least spacing apart. In the grid encoding
    the problem's own candidates are used instead. The method has tournaments of four, uniform
    crossover and bit flips, and its one best layout always survives. Of two layouts, the one that
    breaks the limits less wins.

    It takes any encoding, and needs one objective. The usual budget is 2,000 evaluations.

    Args:
        population: How many layouts each generation holds, which must be 2 or more.
    """

    _single_objective = True
    usual_budget = ("evaluations", 2000)

    def __init__(self, *, population: int = 20) -> None:
        super().__init__()
        self.population = whole("population", population, least=2)

    def _begin(self) -> Population:
        problem = self.problem
        site = self.problem.scenario.site
        if isinstance(problem, GridProblem):
            self._cells = problem.candidates
        else:
            corner = np.array([site.region.west, site.region.south])
            steps = SQUARE @ stretching(site.spacing) * site.region.spacing.least_m
            self._cells = lattice_points(site, steps, corner)
        share = min(0.5, problem.turbines[1] / max(len(self._cells), 1))
        self._bits = self.random_state.random((self.population, len(self._cells))) < share
        population = self._score_bits(self._bits)
        self._keys = list(map(feasibility_first, population))
        if self.start:
            population = Population.merge(population, self._scored(self._starts())[0])
        return population

    def _score_bits(self, bits: np.ndarray) -> Population:
        """Score the legal layout that each row of bits stands for."""
        space = self.problem.space
        rng = self.random_state
        layouts = [legalise(space, rng.permutation(self._cells[on]), rng) for on in bits]
        return self._scored(layouts)[0]

    def _step(self) -> Population:
        rng = self.random_state
        size = int(min(self.population - 1, evaluations_left(self)))
        rivals = rng.integers(len(self._bits), size=(2, size, TOURNAMENT))
        ranks = np.unique(self._keys, axis=0, return_inverse=True)[1].ravel()
        winners = np.take_along_axis(rivals, ranks[rivals].argmin(axis=2)[..., None], 2)[..., 0]
        mothers, fathers = self._bits[winners]
        children = np.where(rng.random(mothers.shape) < 0.5, mothers, fathers)
        flip_rate = FLIPS / max(len(self._cells), 2 * FLIPS)  # at most a half
        children ^= rng.random(children.shape) < flip_rate
        population = self._score_bits(children)
        elite = int(ranks.argmin())
        self._bits = np.concatenate([self._bits[[elite]], children])
        self._keys = [self._keys[elite], *map(feasibility_first, population)]
        return population
