"""Gathers the feasible, non-dominated layouts that an algorithm holds."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NoReturn

import numpy as np
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import Individual, calc_cv
from pymoo.core.population import Population

from windopt.engine.runtime.jit import Floats
from windopt.engine.runtime.threads import thread_map
from windopt.errors import FunctionError, InfeasibleError, InputError
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.objectives import Objective
from windopt.model.summary.noise import hopeless_house
from windopt.problems.base import LayoutProblem
from windopt.problems.dominance import non_dominated
from windopt.runs.layout import ResultLayout

MOST_VIOLATIONS = 4  # that an error lists


@dataclass
class Point:
    """A layout, with its `F`, its violation, and its value of each of the problem's metrics."""

    layout: Evaluation
    F: Floats
    violation: float
    metrics: dict[str, float]


def held_by(algorithm: Any) -> list[Individual]:
    """Return the individuals that an algorithm holds, each once and its best ones first."""
    groups = [getattr(algorithm, name, None) for name in ("opt", "pop", "archive")]
    held = [one for group in groups if group is not None for one in group if one.X is not None]
    return list(dict.fromkeys(held))


def positions(problem: LayoutProblem, one: Individual) -> Floats:
    """Return an individual's positions. A lattice from a saved front has them, but no genome."""
    return one.get("xy") if one.X is None else problem.decode(one.X)


def genome_columns(problem: LayoutProblem, one: Individual) -> dict[str, float]:
    """Return the columns that an individual's genome adds to a front."""
    return one.get("columns") if one.X is None else problem.genome_metrics(one.X)


def collect(
    problem: LayoutProblem, individuals: Sequence[Individual], *, trusted: bool
) -> dict[str, Any]:
    """Return the fields of a `Result` that describe the front.

    Unless the individuals are `trusted` to carry the problem's own values, they are evaluated
    again. A trusted run calls none of the user's functions here, so it can end after one failed.
    """
    if not individuals:
        raise InputError("The algorithm holds no layouts yet; run it for a generation first.")
    if not trusted:
        again = Population.new(X=np.array([one.X for one in individuals]))
        individuals = list(Evaluator().eval(problem, again))
    violation = np.array([calc_cv(one.G, one.H) for one in individuals])
    feasible = [one for one, broken in zip(individuals, violation, strict=True) if broken <= 0]
    if feasible and not problem.overrides_evaluate:
        feasible = _non_dominated(feasible)  # spares evaluating the rest
    points = _best_feasible(problem, feasible)
    if not points:
        _refuse(problem, *_points(problem, [individuals[int(violation.argmin())]]))
    points = sorted(_non_dominated(points), key=lambda p: (p.layout.n_turbines, p.layout.power_kw))

    layouts = tuple(ResultLayout.of(point.layout) for point in points)
    thread_map(
        ResultLayout.to_dict, layouts, problem.workers
    )  # computes the slow metrics side by side
    objectives = tuple(_objective(problem, k, points) for k in range(problem.n_obj))
    rows = [_row(k, *pair, problem) for k, pair in enumerate(zip(layouts, points, strict=True))]
    return {
        "objectives": objectives,
        "constraints": problem.constraints,
        "layouts": layouts,
        "rows": rows,
    }


def comparable_start(
    problem: LayoutProblem, starts: Sequence[Floats], layout: Evaluation
) -> dict[str, Any]:
    """Return the fields of a `Result` for the start that a layout is best compared with."""
    apart = [abs(len(xy) - layout.n_turbines) for xy in starts]
    nearest = [xy for xy, gap in zip(starts, apart, strict=True) if gap == min(apart)]
    start = max(problem.scenario.evaluate_many(nearest, problem.workers), key=lambda e: e.power_kw)
    metrics = {}
    with suppress(FunctionError):  # a start may break rules that the user's functions rely on
        (values,) = problem.criteria.measure([start])
        metrics = dict(
            zip((f.name for f in problem.criteria.metrics), values.tolist(), strict=True)
        )
    broken = [
        text
        for rule in problem.constraints
        if rule.name in metrics and not rule.built_in
        for text in rule.violations(metrics[rule.name])
    ]
    start = ResultLayout.of(start, tuple(broken))
    return {"start": start, "start_figures": _metrics(start, metrics, problem)}


def _non_dominated(some: list[Any]) -> list[Any]:
    kept = non_dominated(np.array([one.F for one in some]))
    return [one for one, keep in zip(some, kept, strict=True) if keep]


def _best_feasible(problem: LayoutProblem, individuals: list[Individual]) -> list[Point]:
    """Return the best that prove feasible. One is evaluated only when no other beats it."""
    points: dict[Individual, Point] = {}
    while individuals:
        best = _non_dominated(individuals)
        new = [one for one in best if one not in points]
        if new:
            points.update(zip(new, _points(problem, new), strict=True))
        failed = [one for one in new if _is_infeasible(problem, points[one])]
        if not failed:
            return [points[one] for one in best]
        individuals = [one for one in individuals if one not in failed]
    return []


def _points(problem: LayoutProblem, individuals: Sequence[Individual]) -> list[Point]:
    layouts = [positions(problem, one) for one in individuals]
    evaluations = problem.scenario.evaluate_many(layouts, problem.workers)
    thread_map(attrgetter("network"), evaluations, problem.workers)  # routes them side by side
    names = [one.name for one in problem.criteria.metrics]
    points = []
    for one, layout in zip(individuals, evaluations, strict=True):
        values = one.get("metrics")
        if values is None:  # a subclass did not call our `_evaluate`
            (values,) = problem.criteria.measure([layout])
        metrics = genome_columns(problem, one) | dict(zip(names, values.tolist(), strict=True))
        points.append(Point(layout, one.F, float(calc_cv(one.G, one.H)), metrics))
    return points


def _own_violations(problem: LayoutProblem, point: Point) -> list[str]:
    """Return what a layout breaks that its scenario knows nothing of."""
    fewest, most = problem.turbines
    count = point.layout.n_turbines
    found = [
        text for rule in problem.constraints for text in rule.violations(point.metrics[rule.name])
    ]
    found = [text for text in found if text not in point.layout.broken_limits]
    if not fewest <= count <= most:
        found.append(f"there are {count} turbines, not {fewest} to {most}")
    if point.violation > 0 and not found and point.layout.feasible:
        found.append(
            f"{type(problem).__name__}._evaluate finds a violation of {point.violation:.4g}"
        )
    return found


def _is_infeasible(problem: LayoutProblem, point: Point) -> bool:
    return bool(_own_violations(problem, point)) or not point.layout.feasible


def _refuse(problem: LayoutProblem, point: Point) -> NoReturn:
    layout = ResultLayout.of(point.layout, tuple(_own_violations(problem, point)))
    metrics = {"n_turbines": layout.n_turbines} | point.metrics
    listed = ", ".join(f"{name} {value:,.6g}" for name, value in metrics.items())
    error = InfeasibleError(
        f"The run found no feasible layout. The nearest has {listed}. In it, "
        f"{'; '.join(layout.violations[:MOST_VIOLATIONS])}. {_remedy(problem, layout)}"
    )
    error.layout = layout
    error.figures = metrics
    raise error


def _remedy(problem: LayoutProblem, nearest: ResultLayout) -> str:
    """Return what the user can do about a run that found no feasible layout."""
    too_loud = hopeless_house(problem.scenario)
    if too_loud:
        return too_loud
    if nearest.is_legal and problem.has_limits:
        counts = " to ".join(map(str, dict.fromkeys(problem.turbines)))
        return f"Loosen a limit, give the run a larger budget, or allow other counts than {counts}."
    return (
        "Give it a larger budget, fewer turbines, or operators that keep layouts feasible, "
        "such as windopt.default_operators."
    )


def _objective(problem: LayoutProblem, k: int, points: list[Point]) -> Objective:
    """Return what column k of `F` stands for. If a subclass changed it, it gets a name here."""
    if k < len(problem.objectives):
        goal = problem.objectives[k]
        declared = [goal.sign * point.metrics[goal.name] for point in points]
        if not problem.overrides_evaluate or np.allclose(
            declared, [p.F[k] for p in points], 1e-9, 0
        ):
            return goal
    name = f"objective_{k + 1}"
    for point in points:
        point.metrics[name] = float(point.F[k])
    return Objective(
        name, lambda layout: problem.evaluate(problem.encode(layout.xy), return_values_of=["F"])[k]
    )


def _row(k: int, layout: ResultLayout, point: Point, problem: LayoutProblem) -> dict[str, Any]:
    return {"layout": f"layouts/{k:04d}.csv"} | _metrics(layout, point.metrics, problem)


def _metrics(
    layout: ResultLayout, measured: dict[str, float], problem: LayoutProblem
) -> dict[str, Any]:
    """Return a layout's metrics. Where a user's has a built-in one's name, theirs wins."""
    totals = layout.to_dict()
    del totals["feasible"], totals["violations"]
    for name, value in totals.items():
        if isinstance(value, np.generic | np.ndarray):  # from the user's cost model; JSON has none
            totals[name] = value.item()
    built_in = {one.name for one in problem.criteria.metrics if one.built_in} & set(totals)
    return totals | {name: value for name, value in measured.items() if name not in built_in}
