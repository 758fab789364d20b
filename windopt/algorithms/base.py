"""What windopt's own algorithms share."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.display.single import SingleObjectiveOutput

from windopt.algorithms.budget import Budget, Limit
from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import is_built_in
from windopt.model.scenario import ENCODINGS
from windopt.operators.effort import count_evaluations
from windopt.operators.legal import legalise
from windopt.operators.local_search import require_encoding
from windopt.problems.base import LayoutProblem
from windopt.problems.dominance import non_dominated

UNPOWERED = ("cable_length", "cost", "n_turbines")


def require_one_objective(name: str, problem: LayoutProblem) -> None:
    """Raise a clear error if the problem has several objectives."""
    if problem.n_obj > 1:
        raise InputError(
            f"{name} handles one objective, not {problem.n_obj}; choose one, or use auto or nsga2."
        )


class LayoutAlgorithm(Algorithm):
    """A pymoo algorithm that does a generation's work in `_step`, its evaluations included.

    `start` holds layouts to begin from. Pass it to `minimize` or to `setup`.
    """

    encodings: ClassVar[tuple[str, ...]] = ENCODINGS
    problem: Any
    termination: Any
    opt: Any
    pop: Any
    random_state: np.random.Generator
    start: Sequence[Floats] = ()
    _usual_budget: ClassVar[Limit] = None
    _single_objective: ClassVar[bool] = False
    _raises_power: ClassVar[bool] = False  # whether that is all that its moves do
    _done = 0.0  # how far a method that ends by itself has come

    def setup(self, problem: LayoutProblem, **options: Any) -> Algorithm:
        """Prepare a run, by default with the method's usual budget."""
        options["termination"] = options.get("termination") or Budget(self._usual_budget)
        return super().setup(problem, **options)

    def _setup(self, problem: LayoutProblem, **kwargs: Any) -> None:
        require_encoding(type(self).__name__, problem, self.encodings)
        if not isinstance(problem, LayoutProblem):
            raise InputError(f"{type(self).__name__} needs one of windopt's problems.")
        if self._single_objective:
            require_one_objective(type(self).__name__, problem)
        if self._raises_power and not any(
            is_built_in(g) and g.name not in UNPOWERED for g in problem.objectives
        ):
            raise InputError(
                f"{type(self).__name__} only raises power; use auto for these objectives."
            )
        output = SingleObjectiveOutput() if problem.n_obj == 1 else MultiObjectiveOutput()
        self.display.output = self.display.output or output

    @abstractmethod
    def _step(self) -> Population:
        """Do one generation, and return the evaluated population."""

    def _begin(self) -> Population:
        """Do the first generation."""
        return self._step()

    def _initialize_infill(self) -> Population:
        return self._begin()

    def _infill(self) -> Population:
        return self._step()

    def _advance(self, infills: Population | None = None, **kwargs: Any) -> None:
        self.pop = infills

    def _set_optimum(self) -> None:
        """Keep the non-dominated layouts of all generations."""
        known = [one for group in (self.opt, self.pop) if group is not None for one in group]
        feasible = [one for one in known if one.feas]
        if feasible:
            kept = non_dominated(np.array([one.F for one in feasible]))
            self.opt = Population.create(
                *(one for one, keep in zip(feasible, kept, strict=True) if keep)
            )
        else:
            self.opt = Population.create(min(known, key=lambda one: one.CV[0]))

    def _starts(self) -> list[Floats]:
        """Return the layouts to begin from, made feasible."""
        return [legalise(self.problem, xy, self.random_state) for xy in self.start]

    def _scored(
        self, layouts: Sequence[Floats], *, counted: bool = True
    ) -> tuple[Population, list[Evaluation]]:
        """Score layouts exactly. Those that a search has paid for are not `counted` again."""
        X = np.array([self.problem.encode(xy) for xy in layouts])
        evaluations, F, G = self.problem._score(X)
        population = Population.new(X=X, F=F, G=G, H=np.empty((len(X), 0)))
        for one in population:
            one.evaluated.update("FGH")
        count_evaluations(self, len(X) * counted)
        return population, evaluations

    def _finish(self) -> None:
        """End the run after this generation."""
        self.termination.terminate()
