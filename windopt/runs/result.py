"""The outcome of a run: a front of layouts."""

import html
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from windopt.engine.threads import thread_map
from windopt.errors import InputError, note
from windopt.model.checks import require, whole
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import Objective, find_objective
from windopt.model.scenario import Scenario
from windopt.problems.base import LayoutProblem
from windopt.problems.dominance import non_dominated
from windopt.runs.realism import direction_check, direction_warning

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Layout(Evaluation):
    """One point of a front: an `Evaluation` that can draw itself."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the layout on its site."""
        from windopt.plots import plot_layout

        return plot_layout(self, ax)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The distinct non-dominated layouts that a run found, fewest turbines first.

    Row k of `front` describes `layouts[k]`. Every layout is feasible, and every figure comes from
    the exact model. `settings` says how the run was made. `direction_check` compares one layout's
    gain over random ones on the searched wind directions and on finer ones.
    """

    scenario: Scenario
    objectives: tuple[Objective, ...]
    layouts: tuple[Layout, ...]
    settings: dict[str, Any]
    evaluations: int
    seconds: float
    direction_check: dict[str, float]
    _rows: list[dict[str, Any]] = field(kw_only=True)
    _snapshots: list[dict[str, Any]] = field(kw_only=True)

    @classmethod
    def from_pymoo(cls, res: Any) -> "Result":
        """Return the result of `pymoo.optimize.minimize` on one of windopt's problems."""
        if not isinstance(getattr(res, "problem", None), LayoutProblem):
            raise InputError("from_pymoo needs what `minimize` returns for a windopt problem.")
        algorithm = res.algorithm
        settings = {
            "algorithm": type(algorithm).__name__,
            "seed": algorithm.seed if algorithm.seed is None else int(algorithm.seed),
        }
        return collect(algorithm, settings, res.exec_time, [])

    @cached_property
    def front(self) -> pd.DataFrame:
        """A row for each layout, with the columns of front.csv."""
        return pd.DataFrame(self._rows)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The best value of each objective as the run went on, at up to 200 of its generations."""
        rows = [
            {key: snapshot[key] for key in ("generation", "evaluations", "seconds")}
            | {
                goal.name: goal.sign * least
                for goal, least in zip(self.objectives, np.min(snapshot["F"], axis=0), strict=True)
            }
            for snapshot in self._snapshots
        ]
        return pd.DataFrame(rows)

    def _goal(self, name: str) -> Objective:
        own = {goal.name: goal for goal in self.objectives}
        return own.get(name) or find_objective(name, self.scenario.cost)

    def _values(self, goal: Objective) -> np.ndarray:
        pairs = zip(self._rows, self.layouts, strict=True)
        return np.array(
            [row[goal.name] if goal.name in row else goal.function(e) for row, e in pairs]
        )

    def best(
        self, objective: str | None = None, *, at_most: Mapping[str, float] | None = None
    ) -> Layout:
        """Return the layout that is best in one figure, by default the first objective.

        `at_most` sets budgets, as in {"cost": 30} or {"count": 40}.
        """
        goal = self.objectives[0] if objective is None else self._goal(objective)
        allowed = np.arange(len(self))
        require({} if at_most is None else at_most, Mapping, 'at_most={"cost": 30}')
        for name, most in (at_most or {}).items():
            values = self._values(self._goal(name))[allowed]
            if not (values <= most).any():
                raise InputError(
                    f"No layout has {name} up to {most:g}; the least is {values.min():g}."
                )
            allowed = allowed[values <= most]
        return self.layouts[allowed[np.argmin(goal.sign * self._values(goal)[allowed])]]

    def with_count(self, turbines: int) -> Layout:
        """Return the most powerful layout that has this many turbines."""
        turbines = whole("turbines", turbines)
        found = [layout for layout in self.layouts if layout.n_turbines == turbines]
        if not found:
            nearest = min(
                (layout.n_turbines for layout in self.layouts), key=lambda n: abs(n - turbines)
            )
            raise InputError(
                f"The front has no layout of {turbines} turbines; the nearest has {nearest}."
            )
        return found[-1]

    def knee(self) -> Layout:
        """Return the layout where the front bulges most: its objectives, scaled, sum to least."""
        F = np.column_stack([goal.sign * self._values(goal) for goal in self.objectives])
        return self.layouts[
            int(((F - F.min(axis=0)) / (np.ptp(F, axis=0) + 1e-300)).sum(axis=1).argmin())
        ]

    def plot_front(self, ax: "Axes | None" = None) -> "Axes":
        """Plot the front."""
        from windopt.plots import plot_front

        return plot_front(self, ax)

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write a run folder, and return its path. An earlier run is replaced only if asked."""
        from windopt.runs.folder import save_result

        return save_result(self, Path(folder), overwrite)

    def __len__(self) -> int:
        return len(self.layouts)

    def _repr_html_(self) -> str:
        table = self.front.drop(columns="layout").to_html(max_rows=10, float_format="{:.6g}".format)
        effort = f"{self.evaluations:,} evaluations in {self.seconds:.1f} s"
        return f"<p><b>{html.escape(repr(self))}</b><br>{effort}</p>{table}"

    def __repr__(self) -> str:
        names = ", ".join(objective.name for objective in self.objectives)
        return f"Result({self.scenario.name!r}: {len(self)} layouts on the front of {names})"


def showpiece(result: Result) -> Layout:
    """Return the layout to show first: the most economical, if there is a cost model."""
    cost = result.scenario.cost
    return result.best(cost.figures[-1] if cost else None)


def front_of(problem: LayoutProblem, genomes: Sequence[np.ndarray]) -> list[Evaluation]:
    """Return the feasible, distinct, non-dominated layouts among some genomes."""
    fewest, most = problem.turbines
    layouts = [xy for x in genomes if fewest <= len(xy := problem.decode(x)) <= most]
    feasible = [e for e in problem.scenario._evaluate(layouts, problem.workers) if e.feasible]
    if not feasible:
        raise InputError(
            "The run found no feasible layout. Give it a larger budget, fewer turbines, or "
            "operators that keep layouts feasible, such as windopt.default_operators."
        )
    kept = non_dominated(problem._objective_values(feasible))
    return sorted(np.array(feasible)[kept], key=lambda e: (e.n_turbines, e.power_kw))


def collect(
    algorithm: Any, settings: dict[str, Any], seconds: float, snapshots: list[dict[str, Any]]
) -> Result:
    """Return the front that an algorithm holds now."""
    problem = algorithm.problem
    groups = [group for group in (algorithm.opt, algorithm.pop) if group is not None]
    individuals = [one for group in groups for one in group if one.feas]
    F = np.array([one.F for one in individuals]).reshape(-1, problem.n_obj)
    if len(F):
        individuals = list(np.array(individuals)[non_dominated(F)])
    front = front_of(problem, [one.X for one in individuals])
    layouts = tuple(
        Layout(e.scenario, e.xy, e.turbine_power_kw, e.direction_power_kw, e.free_power_kw)
        for e in front
    )
    thread_map(lambda layout: layout.aep_fine_gwh, layouts, problem.workers)
    result = Result(
        scenario=problem.scenario,
        objectives=problem.objectives,
        layouts=layouts,
        settings={"encoding": problem.encoding, "turbines": list(problem.turbines)} | settings,
        evaluations=int(algorithm.evaluator.n_eval),
        seconds=seconds,
        direction_check={},
        _snapshots=snapshots,
        _rows=[_row(k, layout, problem.objectives) for k, layout in enumerate(layouts)],
    )
    result.direction_check.update(direction_check(problem, showpiece(result)))
    if warning := direction_warning(result.direction_check):
        note(warning)
    return result


def _row(k: int, layout: Layout, objectives: tuple[Objective, ...]) -> dict[str, Any]:
    figures = layout.to_dict()
    del figures["feasible"], figures["violations"]
    own = {
        goal.name: float(goal.function(layout)) for goal in objectives if goal.name not in figures
    }
    return {"layout": f"layouts/{k:04d}.csv"} | figures | own
