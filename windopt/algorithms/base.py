"""What windopt's own algorithms share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.display.single import SingleObjectiveOutput

from windopt.algorithms.black_box.annealing import Annealing
from windopt.algorithms.black_box.merit import Aim, MeritFunction
from windopt.algorithms.black_box.scales import measure_scales
from windopt.algorithms.budget import Budget, Limit
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.evaluation import Evaluation
from windopt.model.parts import PLACED
from windopt.operators.legal import legalise_gently
from windopt.operators.pairing import require_encoding, require_one_objective
from windopt.operators.search_budget import SearchBudget, count_evaluations, evaluations_left
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.watch import best_of, watching


def scored(
    problem: LayoutProblem, layouts: Sequence[Floats]
) -> tuple[Population, list[Evaluation]]:
    """Return layouts as evaluated individuals, and their evaluations. Nothing is counted."""
    evaluations, outputs = problem.evaluate_layouts(layouts)
    population = Population.new(**{name: v for name, v in outputs.items() if v is not None})
    for one in population:
        one.evaluated.update("FGH")
    return population, evaluations


def feasibility_first(one: Individual) -> tuple[float, float]:
    """Return a key that sorts by violation, and then by the first objective."""
    return one.CV[0], one.F[0]


class LayoutAlgorithm(Algorithm):
    """The base class for a search method of your own. It is a pymoo algorithm.

    Subclass it and write `_step`, which does one generation and returns its population. Write
    `_begin` too if the first generation differs. Make their populations with
    `self._scored(layouts)`, which takes a list of (n, 2) positions in metres, counts the
    evaluations, and returns the population and a list of `Evaluation`s. Draw all random numbers
    from `self.random_state`, so that a seed fixes the run.

    The arguments are those of pymoo's `Algorithm`. None of them is needed.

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

    Attributes:
        problem: The problem that is being solved. Its `decode` turns a genome into positions.
        opt: The best layouts so far, as a pymoo population. Each member has its genome in `X`
            and its objectives in `F`.
        pop: The population of the latest generation.
        random_state: The run's NumPy generator.
        start: Layouts to begin from, each as (n, 2) positions in metres. Pass it to `minimize` or
            to `setup`.
        encodings: The encodings that the method can search, by default all of "grid",
            "continuous" and "variable". A subclass may narrow them.
        usual_budget: The budget of a run that is given none, such as ("evaluations", 2000). With
            None, the default, such a run goes on until the method calls `self._finish()`.

    Examples:
        A hill climber keeps changing the best layout so far.

        >>> class HillClimb(wo.algorithms.LayoutAlgorithm):
        ...     def _begin(self):
        ...         sampling = wo.operators.LayoutSampling()
        ...         return sampling.do(self.problem, 1, random_state=self.random_state)
        ...
        ...     def _step(self):
        ...         xy = self.problem.decode(self.opt[0].X)
        ...         trial = wo.operators.mutate(self.problem, xy, self.random_state)
        ...         return self._scored([trial])[0]
        >>> result = wo.optimize(
        ...     "iea37-16", algorithm=HillClimb(), evaluations=50, seed=1, progress=False
        ... )
        >>> energy_gwh = result.history["aep_gwh"]
        >>> print(f"from {energy_gwh.iloc[0]:.0f} to {energy_gwh.iloc[-1]:.0f} GWh")
        from 321 to 377 GWh
    """

    encodings: ClassVar[tuple[str, ...]] = PLACED
    problem: Any
    termination: Any
    opt: Any
    pop: Any
    random_state: np.random.Generator
    start: Sequence[Floats] = ()
    usual_budget: ClassVar[Limit] = None
    _single_objective: ClassVar[bool] = False
    _raises_power: ClassVar[bool] = False  # whether that is all that its moves do
    share_done = 0.0  # how far a method that ends by itself has come

    def setup(self, problem: LayoutProblem, **options: Any) -> Algorithm:
        """Prepare a run. `optimize` and `minimize` call this; call it yourself for ask and tell.

        Args:
            problem: A `GridProblem`, `ContinuousProblem` or `VariableProblem`.
            **options: These go to pymoo's `Algorithm.setup`, and include `seed`, `start` and
                `termination`. Without a termination, the method's usual budget holds.

        Returns:
            The algorithm itself.
        """
        options["termination"] = options.get("termination") or Budget(self.usual_budget)
        return super().setup(problem, **options)

    def _setup(self, problem: LayoutProblem, **kwargs: Any) -> None:
        require_encoding(type(self).__name__, problem, self.encodings)
        if not isinstance(problem, LayoutProblem):
            raise InputError(f"{type(self).__name__} needs one of windopt's problems.")
        if self._single_objective:
            require_one_objective(type(self).__name__, problem)
        if self._raises_power and not _gains_by_power(problem):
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
        self.opt = Population.create(*best_of(known))

    def _starts(self) -> list[Floats]:
        """Return the layouts to begin from, made feasible."""
        return [legalise_gently(self.problem.space, xy, self.random_state) for xy in self.start]

    def _scored(
        self, layouts: Sequence[Floats], *, counted: bool = True
    ) -> tuple[Population, list[Evaluation]]:
        """Score layouts exactly. Those that a search has paid for are not `counted` again."""
        if not counted:
            with watching(None):  # to stop here would lose that search
                return scored(self.problem, layouts)
        found = scored(self.problem, layouts)
        count_evaluations(self, len(layouts))
        return found

    @watching(None)  # it heeds the time itself
    def _towards_limits(self, xy: Floats) -> Floats:
        """Return a layout like `xy` that keeps the problem's limits, or comes nearer to them."""
        problem = self.problem
        rng = self.random_state
        if not problem.has_limits or scored(problem, [xy])[0][0].feas:
            return xy
        scales = measure_scales(problem, rng, timed=False)
        count_evaluations(self, scales.evaluations)
        budget = SearchBudget(
            rng,
            evaluations=evaluations_left(self) * tuning.START_REPAIR_SHARE,
            work=tuning.START_REPAIR_S / problem.space.profile.move_seconds(len(xy)),
            is_cut_short=lambda: getattr(self.termination, "seconds_left", 1) <= 0,
        )
        aim = Aim(1 / scales.typical[: problem.n_obj], np.full(problem.n_obj, np.inf))
        merit = MeritFunction(problem, scales, aim, exact=True)
        xy = Annealing(merit, xy, budget, whole=True).run(until_feasible=True)
        count_evaluations(self, budget.spent)
        return xy

    def __repr__(self) -> str:
        if self.opt is None:
            return f"{type(self).__name__}()"
        feasible = sum(one.feas for one in self.opt)
        effort = f"generation {self.n_gen}, {self.evaluator.n_eval:,} evaluations"
        return f"{type(self).__name__}({effort}, {feasible} on the front)"

    def _finish(self) -> None:
        """End the run after this generation."""
        self.termination.terminate()


def _gains_by_power(problem: LayoutProblem) -> bool:
    """Return whether more power improves any of the built-in objectives."""
    layout = problem.nominal_layout(1)
    for goal in problem.objectives:
        metric = goal.built_in
        if metric and metric.sensitivities:
            by_power = metric.sensitivities(layout).get("power_kw", 0.0)
            if goal.sign * by_power < 0:
                return True
    return False
