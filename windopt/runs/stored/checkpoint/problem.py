"""A run's problem as plain data: the scenario, the encoding, the counts, objectives and limits."""

import dataclasses
from operator import attrgetter
from pathlib import Path
from typing import Any

from windopt.errors import InputError
from windopt.io.scenario.stored import (
    NEWEST_VERSION,
    needed_version,
    sources_to_data,
    stored_scenario,
    to_data,
)
from windopt.model.metrics.constraints import Constraint, built_in_constraints
from windopt.model.metrics.objectives import Objective
from windopt.model.wakes import BUILT_IN_WAKES
from windopt.problems.base import LayoutProblem
from windopt.problems.choose import PROBLEMS
from windopt.runs.stored.checkpoint.files import PROBLEM, read_json, write_json
from windopt.runs.stored.descriptions import (
    describe_constraint,
    describe_objective,
    stored_constraint,
)


def problem_to_data(problem: LayoutProblem) -> dict[str, Any]:
    """Return a problem, and the names of those of its parts that are the user's own code."""
    scenario = to_data(problem.scenario)
    return {
        "own_code": own_code(problem),
        "encoding": problem.encoding,
        "turbines": [int(count) for count in problem.turbines],
        "objectives": [describe_objective(goal) for goal in problem.objectives],
        "constraints": [describe_constraint(rule) for rule in added_constraints(problem)],
        "scenario_version": needed_version(scenario),
        "scenario": scenario,
        "sources": sources_to_data(problem.scenario),
    }


def problem_from_data(data: dict[str, Any]) -> LayoutProblem:
    """Return the problem again, which must have none of the user's own code."""
    return PROBLEMS[data["encoding"]](
        stored_scenario(data["scenario"], data["sources"]),
        turbines=tuple(data["turbines"]),
        objectives=[_built_in_objective(goal) for goal in data["objectives"]],
        constraints=[stored_constraint(rule) for rule in data["constraints"]],
    )


def write_problem(folder: Path, problem: LayoutProblem) -> None:
    """Save a problem in a run's folder."""
    write_json(folder / PROBLEM, problem_to_data(problem))


def read_problem(folder: Path) -> tuple[LayoutProblem | None, list[str]]:
    """Return the problem, and the names of the user's own code in it.

    The problem is None if it needs any such code, or if its file is damaged.
    """
    data = read_json(folder / PROBLEM)
    if data is None:
        return None, []
    if data.get("scenario_version", 1) > NEWEST_VERSION:
        raise InputError(
            f"The scenario in {folder / PROBLEM} has format version {data['scenario_version']}, "
            f"and this windopt reads up to {NEWEST_VERSION}; upgrade windopt."
        )
    if data["own_code"]:
        return None, data["own_code"]
    return problem_from_data(data), []


def added_constraints(problem: LayoutProblem) -> list[Constraint]:
    """Return the constraints that a problem has beyond those that follow from its scenario."""
    implied = [(rule.name, rule.limits) for rule in built_in_constraints(problem.scenario)]
    return [
        rule
        for rule in getattr(problem, "constraints", ())  # windopt 0.1.0 had none
        if not (rule.built_in and (rule.name, rule.limits) in implied)
    ]


def own_code(problem: LayoutProblem) -> list[str]:
    """Return, in words, the parts of a problem that plain data cannot hold."""
    found = [
        f"the {type(one).__name__.lower()} {one.name}"
        for one in (*problem.objectives, *problem.constraints)
        if not one.built_in
    ]
    if type(problem) not in PROBLEMS.values() or problem.overrides_evaluate:
        found.append(f"the problem {type(problem).__name__}")
    wake = problem.scenario.wake
    classes = _own_classes(problem.scenario)
    if type(wake) not in BUILT_IN_WAKES.values():
        classes.append(type(wake).__name__)
    return found + [f"the {name}" for name in dict.fromkeys(classes)]


def _own_classes(part: Any) -> list[str]:
    """Return the names of the user's subclasses among a scenario's parts, at any depth."""
    if isinstance(part, tuple):
        return [name for item in part for name in _own_classes(item)]
    if not hasattr(part, "stored_fields"):
        return []
    if not type(part).__module__.startswith("windopt."):
        return [type(part).__name__]
    return _own_classes(tuple(getattr(part, field.name) for field in dataclasses.fields(part)))


def _built_in_objective(data: dict[str, Any]) -> Objective:
    return Objective(function=attrgetter(data["name"]), **data)
