"""Makes the problem and the algorithm from a foreign pickle fit to run again.

Their inner state is that of other code, so they are set up anew from their public attributes. That
is done in place, which keeps the user's subclasses, their attributes and all references to them.
"""

import inspect
import math
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from windopt import algorithms
from windopt.problems.base import LayoutProblem
from windopt.problems.choose import PROBLEMS
from windopt.runs.stored.checkpoint.foreign import Shell, found_within, missing_code
from windopt.runs.stored.checkpoint.problem import added_constraints


class MissingCodeError(Exception):
    """A part of a pickled run needs code that cannot be had here."""


def renewed_problem(problem: Any) -> LayoutProblem:
    """Return a pickled problem, set up again by today's code."""
    _require_whole([type(problem), problem.scenario, problem.objectives])
    kind = next(kind for kind in PROBLEMS.values() if isinstance(problem, kind))
    # A subclass may have added genes, objectives or constraints to what pymoo knows of it.
    pymoos = {name: vars(problem)[name] for name in vars(Problem()) if name in vars(problem)}
    kind.__init__(
        problem,
        problem.scenario,
        turbines=problem.turbines,
        objectives=problem.objectives,
        constraints=added_constraints(problem),
    )
    if type(problem) is not kind or problem.overrides_evaluate:
        vars(problem).update(pymoos)
    _drop_inner_shells(problem)
    _require_whole(problem)
    return problem


def renewed_algorithm(search: Any) -> Algorithm:
    """Return a pickled algorithm with its parameters, as it was before its first generation."""
    if isinstance(search, Shell) and search.origin.endswith(".LatticeSearch"):
        return algorithms.Auto(population=vars(search)["population"])  # which it stood in for
    _require_whole(type(search))
    if isinstance(search, algorithms.LayoutAlgorithm):
        search = _renewed_layout_algorithm(search)
    search.is_initialized = False
    search.evaluator.n_eval = 0
    for name in "termination", "display", "n_iter", "pop", "off", "opt":
        setattr(search, name, None)
    for problem in found_within(search, lambda item: isinstance(item, LayoutProblem)):
        if problem is not search.problem:  # an operator's copy
            renewed_problem(problem)
    _require_whole(search)
    return search


def _renewed_layout_algorithm(search: Any) -> Algorithm:
    public = [getattr(algorithms, name) for name in algorithms.__all__]
    kind = next(base for base in type(search).__mro__ if base in public)
    callback = search.callback
    if type(search) is kind:
        search = kind(**_arguments(kind, search))
    elif kind is not algorithms.LayoutAlgorithm:
        kind.__init__(search, **_arguments(kind, search))  # type: ignore[misc]
    _drop_inner_shells(search)
    search.callback = callback
    search.start = ()
    return search


def _arguments(kind: type, search: Any) -> dict[str, Any]:
    """Return the arguments that one of windopt's algorithms was made with."""
    kept = dict(vars(search))
    if "rules" in kept:  # TDA keeps two of its arguments there
        _require_whole(kept["rules"])
        kept |= kept["rules"]._asdict()
    if kept.get("stall") == math.inf:
        kept["stall"] = None
    return {name: kept[name] for name in inspect.signature(kind).parameters if name in kept}


def _drop_inner_shells(owner: Any) -> None:
    """Remove the private attributes that an earlier windopt's base class left on an object."""
    for name, value in list(vars(owner).items()):
        if (
            name.startswith("_")
            and isinstance(value, Shell)
            and value.origin.startswith("windopt.")
        ):
            delattr(owner, name)


def _require_whole(part: Any) -> None:
    missing = missing_code(part)
    if missing:
        raise MissingCodeError(f"it needs {', '.join(missing)}, which cannot be imported here")
