"""Objectives and constraints as JSON data. A user's own keep their names, but not their code."""

from operator import attrgetter
from typing import Any

from windopt.errors import InputError
from windopt.model.metrics.constraints import Constraint
from windopt.model.metrics.objectives import BY_COLUMN, Objective


def _not_stored(layout: Any) -> float:
    raise InputError("A run folder keeps the values of your own metric, but not its function.")


def describe_objective(goal: Objective) -> dict[str, Any]:
    """Return an objective as JSON data."""
    return {"name": goal.name, "maximize": goal.maximize, "label": goal.label}


def stored_objective(data: dict[str, Any]) -> Objective:
    """Return the objective that was described. A built-in name alone does not make it built in."""
    built_in = BY_COLUMN.get(data["name"])
    if built_in and describe_objective(built_in) == data:
        return built_in
    return Objective(function=_not_stored, **data)


def describe_constraint(rule: Constraint) -> dict[str, Any]:
    """Return a constraint as JSON data."""
    limits = {"at_most": rule.at_most, "at_least": rule.at_least}
    return {"name": rule.name, **limits, "label": rule.label, "built_in": bool(rule.built_in)}


def stored_constraint(data: dict[str, Any]) -> Constraint:
    """Return the constraint that was described."""
    function = attrgetter(data["name"]) if data["built_in"] else _not_stored
    limits = {side: data[side] for side in ("at_most", "at_least")}
    return Constraint(data["name"], function, label=data["label"], **limits)
