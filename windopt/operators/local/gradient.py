"""Gradient polish as a mutation."""

from __future__ import annotations

from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import positions
from windopt.engine.search.gradient import descend, new_history
from windopt.errors import InputError
from windopt.operators.legal import pushed_legal
from windopt.operators.local.base import LocalSearch
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.space import SearchSpace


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

    Springs stand in for the rules, and what they let through is repaired at the end.
    """
    typical_change_kw = space.profile.typical_change_kw
    farm = space.farm(xy)
    spring = typical_change_kw / space.scenario.turbine.diameter_m**2
    stages = [tuning.ROUGH_DESCENT, tuning.FINE_DESCENT] if fine else [tuning.ROUGH_DESCENT]
    for stiffness, enough in stages:
        most = min(tuning.DESCENT_STEPS, budget.left(len(xy)))
        if most > 0:
            enough_kw = enough * typical_change_kw
            history = new_history(farm)
            steps = descend(farm, space.region, history, stiffness * spring, enough_kw, most)
            budget.spend(steps, steps * len(xy) + tuning.DESCENT_WORK)
    repaired = pushed_legal(space, positions(farm), tuning.DESCENT_PUSH_SWEEPS)
    return xy if repaired is None else repaired
