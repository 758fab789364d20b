"""Picks the problem class for an encoding."""

from windopt.errors import unknown
from windopt.model.checks import count_range
from windopt.model.objectives import Objectives
from windopt.model.scenario import ENCODINGS, Scenario
from windopt.problems.base import Count, LayoutProblem
from windopt.problems.free import ContinuousProblem, VariableProblem
from windopt.problems.grid import GridProblem

PROBLEMS = {kind.encoding: kind for kind in (GridProblem, ContinuousProblem, VariableProblem)}


def make_problem(
    scenario: Scenario,
    encoding: str | None,
    turbines: Count | None,
    objectives: Objectives | None,
    workers: int | None,
    suited: tuple[str, ...] = ENCODINGS,
) -> LayoutProblem:
    """Return the problem, with the scenario's usual settings wherever one is None.

    If the usual encoding is not `suited` to the algorithm, one that is takes its place.
    """
    if encoding is None:
        encoding = scenario.encoding or ("variable" if scenario.candidates is None else "grid")
        counts = scenario.turbines if turbines is None else count_range(turbines)
        if encoding not in suited:
            encoding = suited[0]
        if encoding != "grid" and counts:
            encoding = "variable" if counts[0] < counts[1] else "continuous"
    if encoding not in PROBLEMS:
        raise unknown("encoding", encoding, PROBLEMS)
    return PROBLEMS[encoding](scenario, turbines=turbines, objectives=objectives, workers=workers)
