"""Gradient polish as a mutation."""

from __future__ import annotations

from windopt.engine.geometry.placing import pull_inside, push_apart
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import positions
from windopt.engine.search.gradient import descend, new_history
from windopt.errors import InputError
from windopt.operators.local.base import LocalSearch
from windopt.operators.search_budget import SearchBudget
from windopt.problems.base import LayoutProblem
from windopt.problems.space import SearchSpace

MOST_STEPS = 200


class GradientMutation(LocalSearch):
    """A local search that slides all turbines at once to the nearest optimum of power.

    It runs L-BFGS on analytic gradients, so it needs a Gaussian wake, such as `GaussianWake` or
    `IEA37Wake`. With any other, or on a wind map, use `AnnealMutation`. It suits the continuous
    and the variable encoding.

    Args:
        moves: The most steps for each offspring. Each is one evaluation with its gradient.
        resize: The share of the offspring, from 0 to 1, that first lose weak turbines or gain some
            in good spots. It has no effect if the number of turbines is fixed.
    """

    def __init__(self, *, moves: int = 100, resize: float = 0.5) -> None:
        super().__init__(moves=moves, resize=resize)

    def _improve(self, problem: LayoutProblem, xy: Floats, budget: SearchBudget) -> Floats:
        if not problem.space.profile.has_gradients:
            lacks = (
                "the same wind all over the site, not a wind map"
                if problem.scenario.wind_map
                else "a Gaussian wake"
            )
            raise InputError(f"GradientMutation needs {lacks}; use AnnealMutation instead.")
        return polished(problem.space, xy, budget, fine=True)


def polished(space: SearchSpace, xy: Floats, budget: SearchBudget, *, fine: bool = False) -> Floats:
    """Return the nearest local optimum, or `xy` if that cannot be made feasible.

    Springs stand in for the rules, and what they let through is mended at the end.
    """
    scenario, region = space.scenario, space.region
    typical_change_kw, farm = space.profile.typical_change_kw, space.farm(xy)
    spring = typical_change_kw / scenario.turbine.diameter_m**2
    for stiffness, enough in [(40, 3e-3), (2000, 1e-4)][: 1 + fine]:
        if most := min(MOST_STEPS, budget.left(len(xy))):
            history = new_history(farm)
            steps = descend(
                farm, region, history, stiffness * spring, enough * typical_change_kw, most
            )
            budget.spend(steps, steps * len(xy) + 150)
    mended = push_apart(region, pull_inside(region, positions(farm)), scenario.fixed, 100)
    return mended if len(space.thin(mended, len(xy))) == len(xy) else xy
