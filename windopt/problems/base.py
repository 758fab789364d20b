"""What the three encodings share: objectives, constraints and the turbine count."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from windopt.engine.farm import Farm, new_farm
from windopt.engine.geometry import crowding
from windopt.engine.jit import Floats
from windopt.engine.placing import thin
from windopt.engine.threads import available_cores
from windopt.errors import InputError, note
from windopt.model.checks import MAX_TURBINES, count_range, whole
from windopt.model.costs import LCOECost
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import Objective, Objectives, as_objectives
from windopt.problems.terrain import Terrain, survey
from windopt.scenarios import ScenarioLike, load_scenario

Count = int | tuple[int, int]


def thread_count(workers: int | None) -> int:
    """Return a checked number of workers, by default one for each core."""
    return available_cores() if workers is None else whole("workers", workers)


class LayoutProblem(Problem):
    """A scenario as a vectorised pymoo problem.

    `F` holds the objectives, negated where they are maximised. `G` has three columns, each 0
    when its rule is kept: the spacing, the site's outline, and the turbine count.

    `turbines` and `objectives` default to the scenario's. `workers` is the number of threads,
    by default one for each core; it never changes a result.
    """

    encoding: ClassVar[str]

    def __init__(
        self,
        scenario: ScenarioLike,
        *,
        turbines: Count | None = None,
        objectives: Objectives | None = None,
        workers: int | None = None,
    ) -> None:
        self.scenario = load_scenario(scenario)
        self.workers = thread_count(workers)
        fewest, most = self._count_limits(turbines)
        self.objectives = self._choose_objectives(objectives, fewest < most)
        self._packing = self._pack(fewest, most)
        room = len(self._packing)
        if room < most:
            message = (
                f"{fewest if room < fewest else most} turbines do not fit {self.scenario.name}: "
                f"the densest layout found holds {room}."
            )
            if room < fewest:
                raise InputError(f"{message} Ask for fewer, or lessen the spacing.")
            if turbines is not None:
                note(f"{message} The search stops there.")
        self.turbines = (fewest, min(most, room))
        super().__init__(n_obj=len(self.objectives), n_ieq_constr=3, **self._variables())

    def _count_limits(self, turbines: Count | None) -> tuple[int, int]:
        if turbines is not None:
            return count_range(turbines)
        if self.scenario.turbines is None and self.encoding != "grid":
            raise InputError(f"{self.scenario.name} has no usual turbine count; give `turbines`.")
        return self.scenario.turbines or (1, MAX_TURBINES)

    def _choose_objectives(self, given: Objectives | None, ranged: bool) -> tuple[Objective, ...]:
        """Fit the scenario's usual objectives to whether the count is free."""
        scenario = self.scenario
        if given is None:
            given = list(scenario.objectives or ["power_kw"])
            usually_ranged = scenario.turbines and scenario.turbines[0] < scenario.turbines[1]
            if not ranged:
                given = [name for name in given if name != "n_turbines"] or ["power_kw"]
            elif given in (["power_kw"], ["aep_gwh"]) and not (
                usually_ranged and scenario.objectives
            ):
                given.append("n_turbines")
            if ranged and not scenario.objectives and isinstance(scenario.cost, LCOECost):
                given = ["aep_gwh", "lcoe"]
        return as_objectives(given, scenario.cost)

    @abstractmethod
    def decode(self, x: ArrayLike) -> Floats:
        """Return the (n, 2) positions that a genome stands for."""

    @abstractmethod
    def encode(self, xy: ArrayLike) -> np.ndarray:
        """Return the genome for (n, 2) positions."""

    @abstractmethod
    def _variables(self) -> dict[str, Any]:
        """Return pymoo's description of the genome."""

    @abstractmethod
    def _pack(self, fewest: int, most: int) -> Floats:
        """Return a legal layout of at least `most` turbines, or else the densest one found."""

    @abstractmethod
    def _random_spots(self, wanted: int, rng: np.random.Generator) -> Floats:
        """Return enough random positions on the site to choose `wanted` more turbines from."""

    def _thin(self, xy: Floats, most: int) -> Floats:
        """Keep, in order, up to `most` positions that respect the spacing."""
        return thin(xy, self.scenario.fixed, self.scenario.site.min_spacing_m, most)

    def _farm(self, xy: Floats, room: int = 0) -> Farm:
        """Return a layout in the form that compiled searches work on."""
        return new_farm(self.scenario._physics.guide, self.scenario.fixed, xy, room)

    def __getstate__(self) -> dict[str, Any]:
        """Leave what is cached out of checkpoints."""
        cached = [
            n for n in self.__dict__ if isinstance(getattr(type(self), n, None), cached_property)
        ]
        return {name: value for name, value in self.__dict__.items() if name not in cached}

    @property
    def _power_only(self) -> bool:
        return {objective.name for objective in self.objectives} <= {"power_kw", "aep_gwh"}

    @cached_property
    def _terrain(self) -> Terrain:
        return survey(self.scenario, self._packing, self.turbines)

    def _evaluate(self, X: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        _, out["F"], out["G"] = self._score(X)

    def _score(self, X: np.ndarray) -> tuple[list[Evaluation], Floats, Floats]:
        """Return the genomes' evaluations, `F` and `G`."""
        layouts = [self.decode(x) for x in X]
        everyone = np.concatenate(layouts)
        if not np.isfinite(everyone).all():
            raise InputError("A genome holds NaN or infinity; check the operator that made it.")
        evaluations = self.scenario._evaluate(layouts, self.workers)
        counts = np.array([len(xy) for xy in layouts])
        owner = np.repeat(np.arange(len(X)), counts)
        site, (fewest, most) = self.scenario.site, self.turbines
        G = np.column_stack(
            [
                crowding(layouts, self.scenario.fixed, site.min_spacing_m),
                np.bincount(owner, site._trespass(everyone), len(X)) / site.min_spacing_m,
                np.abs(counts - counts.clip(fewest, most)),
            ]
        )
        return evaluations, self._objective_values(evaluations), G

    def _objective_values(self, evaluations: Sequence[Evaluation]) -> Floats:
        """Return `F`. An infinite cost becomes a huge one, which pymoo can still sort."""
        values = np.empty((len(evaluations), self.n_obj))
        for k, objective in enumerate(self.objectives):
            values[:, k] = [objective.sign * objective.function(e) for e in evaluations]
            if np.isnan(values[:, k]).any():
                raise InputError(f"The objective {objective.name} gave NaN; it must be a number.")
        return values.clip(-1e30, 1e30)

    def __repr__(self) -> str:
        names = ", ".join(objective.name for objective in self.objectives)
        return f"{type(self).__name__}({self.scenario.name!r}, turbines={self.turbines}: {names})"

    __str__ = __repr__
