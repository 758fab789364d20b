"""Picks the problem class for an encoding."""

import math
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from windopt.errors import InputError, unknown
from windopt.model.common.checks import count_range
from windopt.model.parts import ENCODINGS
from windopt.model.scenario.scenario import Scenario
from windopt.problems.base import Count, LayoutProblem, thread_count
from windopt.problems.free import ContinuousProblem, VariableProblem
from windopt.problems.grid import GridProblem
from windopt.problems.lattice import LatticeProblem
from windopt.scenarios import ScenarioLike, load_scenario

PROBLEMS = {
    kind.encoding: kind
    for kind in (GridProblem, ContinuousProblem, VariableProblem, LatticeProblem)
}


def as_problem(
    source: ScenarioLike | LayoutProblem,
    suited: tuple[str, ...] = ENCODINGS,
    workers: int | None = None,
    **posed: Any,
) -> LayoutProblem:
    """Return a problem as it is, or the one that is `posed` on a scenario.

    `posed` are an `encoding` and the problems' own arguments. Where one is None, the scenario's
    usual setting holds. If the usual encoding is not `suited` to the algorithm, one that is takes
    its place.
    """
    if isinstance(source, LayoutProblem):
        given = [name for name, value in posed.items() if value is not None]
        if given:
            raise InputError(
                f"A problem has its own {' and '.join(given)}; set that when you make the problem."
            )
        if workers is not None:
            source.workers = thread_count(workers)
        return source
    if isinstance(source, Problem):
        raise InputError(
            f"{type(source).__name__} is not one of windopt's problems; subclass GridProblem, "
            "ContinuousProblem or VariableProblem."
        )
    scenario = load_scenario(source)
    encoding = posed.pop("encoding")
    if encoding is None:
        encoding = _usual_encoding(scenario, suited, posed["turbines"])
    if encoding not in PROBLEMS:
        raise unknown("encoding", encoding, PROBLEMS)
    problem = PROBLEMS[encoding](scenario, workers=workers, **posed)
    allowed = _allowed_counts(problem)
    if allowed != problem.turbines:
        posed["turbines"] = allowed
        problem = PROBLEMS[encoding](scenario, workers=workers, **posed)
    return problem


def _usual_encoding(scenario: Scenario, suited: tuple[str, ...], turbines: Count | None) -> str:
    """Return the scenario's encoding, fitted to the algorithm and to whether the count is free."""
    encoding = scenario.encoding
    if encoding is None:
        encoding = "variable" if scenario.candidates is None else "grid"
    # A lattice is a rule that layouts must keep, so no other encoding can stand in for it.
    if encoding not in suited and encoding != "lattice":
        encoding = suited[0]
    counts = scenario.turbines if turbines is None else count_range(turbines)
    if encoding in ("continuous", "variable") and counts:
        return "variable" if counts[0] < counts[1] else "continuous"
    return encoding


def _allowed_counts(problem: LayoutProblem) -> tuple[int, int]:
    """Return the counts within any limits on the count, or else the one nearest to them."""
    fewest = math.ceil(problem.scenario.at_least.get("n_turbines", 0))
    most = math.floor(problem.scenario.at_most.get("n_turbines", problem.turbines[1]))
    low, high = np.clip([min(fewest, most), float(most)], *problem.turbines).astype(int).tolist()
    return low, high
