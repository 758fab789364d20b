"""The default algorithm."""

from typing import Any

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import FitnessSurvival
from pymoo.core.individual import Individual
from pymoo.core.initialization import Initialization
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.util.optimum import filter_optimum

from windopt.operators.crossover import SpatialCrossover
from windopt.operators.defaults import default_operators
from windopt.problems.base import LayoutProblem


class Auto(NSGA2):
    """NSGA-II, or a GA for one objective, with the encoding's local search as its mutation.

    `best_by_count` keeps the best layout ever seen for each count, by the first objective.
    """

    def __init__(self, *, population: int = 100) -> None:
        super().__init__(pop_size=population)
        self.best_by_count: dict[int, Individual] = {}

    def _setup(self, problem: LayoutProblem, **kwargs: Any) -> None:
        operators = default_operators(problem, local_search=True)
        tidy = {name: operators[name] for name in ("repair", "eliminate_duplicates")}
        self.initialization = Initialization(operators["sampling"], **tidy)
        # Tournaments on crowding would starve the flat end of a front.
        selection = self.mating.selection if problem.n_obj == 1 else RandomSelection()
        crossover = SpatialCrossover(prob=0.3)
        self.mating: Mating = Mating(
            selection, crossover, operators["mutation"], n_max_iterations=2, **tidy
        )
        if problem.n_obj == 1:
            self.survival = FitnessSurvival()

    def _set_optimum(self, **kwargs: Any) -> None:
        for new in self.off if self.off is not None else []:
            old = self.best_by_count.setdefault(len(self.problem.decode(new.X)), new)
            if tuple(new.F) < tuple(old.F):
                self.best_by_count[len(self.problem.decode(new.X))] = new
        known = dict.fromkeys([*self.best_by_count.values(), *self.pop])
        self.opt = filter_optimum(Population.create(*known))
