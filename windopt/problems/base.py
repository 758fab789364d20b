"""What the three encodings share: objectives, constraints and the turbine count."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from windopt.engine.geometry.spacing import spacing_violation
from windopt.engine.runtime.jit import Floats
from windopt.engine.runtime.threads import available_cores, thread_map
from windopt.errors import FunctionError, InputError, note
from windopt.model.common.checks import MAX_TURBINES, count_range, whole, without_cached
from windopt.model.economics.costs import LCOECost
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.constraints import (
    Constraints,
    Limits,
    as_constraints,
    built_in_constraints,
)
from windopt.model.metrics.objectives import Objective, Objectives, as_objectives
from windopt.model.metrics.terms import as_matrix, depends_on_routing
from windopt.problems.criteria import Criteria, apply_limits
from windopt.problems.space import SearchSpace
from windopt.problems.watch import watched
from windopt.scenarios import ScenarioLike, load_scenario

Count = int | tuple[int, int]
NOMINAL_EFFICIENCY = 0.85  # about that of a built farm
SITE_RULES = 3  # the first columns of G: the spacing, the outline and the count


def thread_count(workers: int | None) -> int:
    """Return a checked number of workers, by default one for each core."""
    return available_cores() if workers is None else whole("workers", workers)


class LayoutProblem(Problem):
    """A scenario as a vectorised pymoo problem.

    `F` holds the objectives, negated where they are maximised. Each column of `G` is 0 when its
    rule is kept. The first three are the spacing, the site's outline and the turbine count. Each
    limit adds a column, in the order of the attribute `constraints`, with the share of the limit
    by which it is passed.

    Args:
        scenario: A `Scenario`, a built-in name or a file.
        turbines: One count or (fewest, most). This and the next default to the scenario's.
        objectives: One to three names or `Objective`s.
        constraints: `Constraint`s of your own.
        at_most: Upper limits on metrics by their names, as in {"cable_length": 20_000}. They are
            added to the scenario's, and replace those on the same metric.
        at_least: Lower limits, likewise.
        workers: The number of threads, by default one for each core. It never changes a result.
    """

    encoding: ClassVar[str]
    space: SearchSpace

    def __init__(
        self,
        scenario: ScenarioLike,
        *,
        turbines: Count | None = None,
        objectives: Objectives | None = None,
        constraints: Constraints | None = None,
        at_most: Limits | None = None,
        at_least: Limits | None = None,
        workers: int | None = None,
    ) -> None:
        self.scenario = load_scenario(scenario)
        self.workers = thread_count(workers)
        fewest, most = self._count_limits(turbines)
        self.objectives = self._choose_objectives(objectives, fewest < most)
        own = as_constraints(constraints)
        self.scenario, more = apply_limits(self.scenario, self.objectives + own, at_most, at_least)
        self.constraints = (*own, *more, *built_in_constraints(self.scenario))
        self.criteria = Criteria(self.objectives, self.constraints, self.scenario)
        self.space = self._make_space(fewest, most)
        self.turbines = self.space.turbines
        if self.turbines[1] < most and turbines is not None:
            note(
                f"{most} turbines do not fit {self.scenario.name}: the densest layout found holds "
                f"{self.turbines[1]}. The search stops there."
            )
        rules = SITE_RULES + self.criteria.n_limits
        super().__init__(n_obj=len(self.objectives), n_ieq_constr=rules, **self._variables())

    def _count_limits(self, turbines: Count | None) -> tuple[int, int]:
        if turbines is not None:
            return count_range(turbines)
        if self.scenario.turbines is None and self.encoding != "grid":
            raise InputError(f"{self.scenario.name} has no usual turbine count; give `turbines`.")
        return self.scenario.turbines or (1, MAX_TURBINES)

    def _choose_objectives(self, given: Objectives | None, ranged: bool) -> tuple[Objective, ...]:
        """Fit the scenario's usual objectives to whether the count is free."""
        scenario = self.scenario
        if given is not None:
            return as_objectives(given, scenario)
        given = list(scenario.objectives or ["power_kw"])
        usually_ranged = scenario.turbines and scenario.turbines[0] < scenario.turbines[1]
        is_meant_for_range = usually_ranged and scenario.objectives
        if not ranged:
            given = [name for name in given if name != "n_turbines"]
            if not given:
                given = ["power_kw"]
        elif not scenario.objectives and isinstance(scenario.cost, LCOECost):
            given = ["aep_gwh", "lcoe"]
        elif given in (["power_kw"], ["aep_gwh"]) and not is_meant_for_range:
            given.append("n_turbines")
        return as_objectives(given, scenario)

    @abstractmethod
    def decode(self, x: ArrayLike) -> Floats:
        """Return the (n, 2) positions that a genome stands for."""

    @abstractmethod
    def encode(self, xy: ArrayLike) -> np.ndarray:
        """Return the genome for (n, 2) positions."""

    def genome_metrics(self, x: ArrayLike) -> dict[str, float]:
        """Return what a genome says beyond its positions, as further columns of a front."""
        return {}

    @abstractmethod
    def _variables(self) -> dict[str, Any]:
        """Return pymoo's description of the genome."""

    @abstractmethod
    def _make_space(self, fewest: int, most: int) -> SearchSpace:
        """Return the legal layouts of this encoding."""

    def __getstate__(self) -> dict[str, Any]:
        """Leave what is cached out of checkpoints."""
        return without_cached(self)

    @property
    def overrides_evaluate(self) -> bool:
        """Whether a subclass evaluates genomes in its own way, which then scores every layout."""
        return any(
            name in vars(self) or getattr(type(self), name) is not getattr(LayoutProblem, name)
            for name in ("_evaluate", "do", "evaluate")
        )

    @property
    def has_limits(self) -> bool:
        """Whether a layout can be infeasible although it keeps the site's rules."""
        return bool(self.constraints) or self.overrides_evaluate

    @cached_property
    def only_maximises_power(self) -> bool:
        """Whether the most powerful layout is the best, whatever its count.

        That is so if there are no limits, and each objective is in proportion to the power.
        """
        if self.has_limits or not self.criteria.is_explained.all():
            return False
        layouts = [self.nominal_layout(count) for count in (1, 2)]
        F = self.criteria.minimised(self.criteria.measure(layouts))
        return bool((F < 0).all() and np.allclose(F[1], 2 * F[0], atol=0))

    @cached_property
    def needs_routing(self) -> bool:
        """Whether a built-in objective or limit depends on routed cables."""
        if not self.scenario.cables:
            return False
        layout = self.nominal_layout(1)
        metrics = [one.built_in for one in self.criteria.metrics]
        rows = [one.sensitivities(layout) for one in metrics if one and one.sensitivities]
        return depends_on_routing(as_matrix(*rows), self.scenario)

    def nominal_layout(self, count: int) -> Evaluation:
        """Return a made-up layout in which all turbines are equally good. It costs no evaluation.

        It shows how the built-in metrics follow the count and the power.
        """
        free_kw = self.scenario.model.free_kw
        power_kw = np.full(count, NOMINAL_EFFICIENCY * free_kw)
        return Evaluation(self.scenario, self.space.packing[:count], power_kw, np.empty(0), free_kw)

    def _evaluate(self, X: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        layouts = [self.decode(x) for x in X]
        if not np.isfinite(np.concatenate(layouts)).all():
            raise InputError("A genome holds NaN or infinity; check the operator that made it.")
        out.update(self._outputs(self.scenario.evaluate_many(layouts, self.workers)))

    def _outputs(self, evaluations: Sequence[Evaluation]) -> dict[str, Floats]:
        """Return `F`, `G`, and the `metrics` that they come from, which pymoo keeps beside them."""
        layouts = [layout.xy for layout in evaluations]
        counts = np.array([len(xy) for xy in layouts])
        owner = np.repeat(np.arange(len(layouts)), counts)
        site = self.scenario.site
        fewest, most = self.turbines
        outside_m = np.bincount(owner, site.distance_outside(np.concatenate(layouts)), len(layouts))
        if self.needs_routing:  # side by side, where the metrics would do it in turn
            thread_map(attrgetter("network"), evaluations, self.workers)
        metrics = self.criteria.measure(evaluations)
        F, limits = self.criteria.F_and_G(metrics)
        G = [
            spacing_violation(layouts, self.scenario.fixed, site.spacing),
            outside_m / site.min_spacing_m,
            np.abs(counts - counts.clip(fewest, most)),
            limits,
        ]
        return {"F": F, "G": np.column_stack(G), "metrics": metrics}

    def do(self, X: np.ndarray, return_values_of: Any, *args: Any, **kwargs: Any) -> Any:
        """Evaluate genomes for pymoo. If a subclass's `_evaluate` fails, the error names it."""
        return watched(
            self, X, lambda batch: self._evaluate_batch(batch, return_values_of, *args, **kwargs)
        )

    def _evaluate_batch(
        self, X: np.ndarray, return_values_of: Any, *args: Any, **kwargs: Any
    ) -> Any:
        if not self.overrides_evaluate:
            return super().do(X, return_values_of, *args, **kwargs)
        method = f"{type(self).__name__}._evaluate"
        try:
            with self.criteria.turns.lock:
                out = super().do(X, return_values_of, *args, **kwargs)
        except InputError:
            raise
        except Exception as error:
            if "can not be set" in str(error.args[:1]):
                raise FunctionError(
                    f"{method} does not fit the problem ({error.args[0]}). For each column that "
                    "you add to G or F, add 1 to n_ieq_constr or n_obj."
                ) from error
            raise FunctionError(f"{method} raised {type(error).__name__}: {error}") from error
        if np.shape(out.get("metrics")) != (len(X), len(self.criteria.metrics)):
            out.pop("metrics", None)  # the subclass had other genomes evaluated
        if self.replace_nan_values_by is not None:
            return out
        for name in "FGH":
            if np.isnan(np.asarray(out.get(name, 0.0), float)).any():
                raise FunctionError(f"{method} gave NaN in {name}; it must give numbers.")
        return out

    def evaluate_layouts(
        self, layouts: Sequence[Floats]
    ) -> tuple[list[Evaluation], dict[str, np.ndarray]]:
        """Return the layouts' evaluations, and what pymoo keeps of each: `X`, `F`, `G` and more."""
        X = np.array([self.encode(xy) for xy in layouts])
        out = watched(self, X, self._with_evaluations)
        return out.pop("evaluations"), {"X": X, "H": np.empty((len(X), 0))} | out

    def _with_evaluations(self, X: np.ndarray) -> dict[str, Any]:
        evaluations = self.scenario.evaluate_many([self.decode(x) for x in X], self.workers)
        if self.overrides_evaluate:
            out = self.evaluate(X, return_values_of=list("FGH"), return_as_dictionary=True)
        else:
            out = self._outputs(evaluations)
        return out | {"evaluations": evaluations}

    def __repr__(self) -> str:
        names = ", ".join(objective.name for objective in self.objectives)
        limits = "".join(f"; {rule.describe()}" for rule in self.constraints)
        kind = type(self).__name__
        return f"{kind}({self.scenario.name!r}, turbines={self.turbines}: {names}{limits})"

    __str__ = __repr__
