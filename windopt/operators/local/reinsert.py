"""Remove and reinsert as a mutation."""

from __future__ import annotations

from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import delete_turbine, farm_power, positions
from windopt.operators.local.anneal import annealed
from windopt.operators.local.base import LocalSearch
from windopt.operators.local.gradient import polished
from windopt.operators.local.resize import insert_well, remove_weak
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.space import SearchSpace


class ReinsertMutation(LocalSearch):
    """A local search that takes a few turbines out, and puts them back in the best spots found.

    Then it lets all turbines settle. Such rounds are repeated while there are moves left, and
    each is kept if it gains power. That can free a layout which small steps no longer improve.
    It suits the continuous and the variable encoding.

    Args:
        moves: The most moves for each offspring, over all rounds. Each counts as one evaluation.
        resize: The share of the offspring, from 0 to 1, that first lose weak turbines or gain some
            in good spots. It has no effect if the number of turbines is fixed.
    """

    def __init__(self, *, moves: int = 5000, resize: float = 0.5) -> None:
        super().__init__(moves=moves, resize=resize)

    def _improve(self, problem: LayoutProblem, xy: Floats, budget: SearchBudget) -> Floats:
        return reinserted(problem.space, xy, budget)


def surrogate_power(space: SearchSpace, xy: Floats, budget: SearchBudget) -> float:
    """Return a layout's power by the surrogate, as one evaluation."""
    budget.spend(1, len(xy) / 2 + tuning.NEW_FARM_WORK)
    return farm_power(space.farm(xy))


def reinserted(space: SearchSpace, xy: Floats, budget: SearchBudget) -> Floats:
    """Return a layout that is at least as good as `xy`, by the surrogate."""
    rng = budget.rng
    best_kw = surrogate_power(space, xy, budget)
    while budget.left() > tuning.REINSERT_LEAST_ROUND:
        farm = space.farm(xy)
        taken = min(int(rng.geometric(tuning.REINSERT_ONLY_ONE)), len(xy))
        for _ in range(taken):
            if rng.random() < tuning.REINSERT_WEAK_SHARE:
                remove_weak(farm, budget.part(tuning.REINSERT_REMOVE_SHARE))
            else:
                budget.spend(1)
                delete_turbine(farm, int(rng.integers(farm.fixed, farm.n[0])))
        if not all(insert_well(space, farm, _spots(budget)) for _ in range(taken)):
            continue
        if space.profile.has_gradients:
            trial = polished(space, positions(farm), budget)
        else:
            settling = budget.up_to(
                tuning.REINSERT_SETTLING_SWEEPS * len(xy), 1, tuning.REINSERT_SETTLE_SHARE
            )
            trial = annealed(space, positions(farm), settling, whole=True)
        power_kw = surrogate_power(space, trial, budget)
        if power_kw > best_kw:
            xy = trial
            best_kw = power_kw
    return xy


def _spots(budget: SearchBudget) -> SearchBudget:
    return budget.up_to(budget.log_uniform(*tuning.REINSERT_SPOTS), 1, tuning.REINSERT_INSERT_SHARE)
