"""Changes a layout's count without breaking the limits that it keeps."""

from windopt.algorithms.black_box.merit import MeritFunction
from windopt.engine.runtime.jit import Floats
from windopt.operators.legal import with_count
from windopt.operators.local.resize import resized
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning


def resized_within_limits(
    merit: MeritFunction, xy: Floats, count: int, budget: SearchBudget
) -> Floats:
    """Add or remove one turbine after another, but stop short where a limit is in the way.

    The first step is always taken, even if later moves must repair it.
    """
    if not merit.own_limits.any():
        return resized(merit.problem.space, xy, count, budget)
    for k, left in enumerate(range(abs(count - len(xy)), 0, -1)):
        step = len(xy) + (1 if count > len(xy) else -1)
        violation, trial = _best_step(merit, xy, step, budget.part(1 / left))
        if violation > 0:
            return trial if k == 0 else xy
        if budget.evaluations < 1 or budget.is_cut_short():
            return trial
        xy = trial
    return xy


def _best_step(
    merit: MeritFunction, xy: Floats, count: int, budget: SearchBudget
) -> tuple[float, Floats]:
    """The first try goes by power alone. If that breaks a limit, random ones follow."""
    space = merit.problem.space
    rng = budget.rng
    work = merit.work(count)
    trial = resized(space, xy, count, budget.part(tuning.LIMITED_RESIZE_POWER_SHARE))
    found = []
    while True:
        budget.spend(1, work)
        found.append((merit.violation(merit.row(space.farm(trial))), trial))
        has_tried_enough = (
            len(found) >= tuning.LIMITED_RESIZE_LEAST_TRIES and budget.left(work) == 0
        )
        is_spent = budget.evaluations < 1 or len(found) == tuning.LIMITED_RESIZE_MOST_TRIES
        if found[-1][0] == 0 or has_tried_enough or is_spent or budget.is_cut_short():
            return min(found, key=lambda pair: pair[0])
        trial = with_count(space, rng.permutation(xy), count, rng)
