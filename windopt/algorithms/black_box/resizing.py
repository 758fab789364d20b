"""Changes a layout's count without breaking the limits that it keeps."""

from windopt.algorithms.black_box.merit import Judge
from windopt.engine.runtime.jit import Floats
from windopt.operators.legal import with_count
from windopt.operators.local.resize import resized
from windopt.operators.search_budget import SearchBudget

BY_POWER_SHARE = 0.3  # of a step's budget goes to its first try
TRIES = (8, 60)  # for a step: so many however short the job, and so many at most


def resized_within_limits(judge: Judge, xy: Floats, count: int, budget: SearchBudget) -> Floats:
    """Add or remove one turbine after another, but stop short where a limit is in the way.

    The first step is always taken, for later moves to mend.
    """
    if not judge.own_limits.any():
        return resized(judge.problem.space, xy, count, budget)
    for k, left in enumerate(range(abs(count - len(xy)), 0, -1)):
        step = len(xy) + (1 if count > len(xy) else -1)
        violation, trial = _best_step(judge, xy, step, budget.part(1 / left))
        if violation > 0 or budget.evaluations < 1 or budget.is_cut_short():
            return xy if k and violation > 0 else trial
        xy = trial
    return xy


def _best_step(judge: Judge, xy: Floats, count: int, budget: SearchBudget) -> tuple[float, Floats]:
    """The first try goes by power alone. If that breaks a limit, random ones follow."""
    space, rng, work = judge.problem.space, budget.rng, judge.work(count)
    trial, found = resized(space, xy, count, budget.part(BY_POWER_SHARE)), []
    while True:
        budget.spend(1, work)
        found.append((judge.violation(judge.row(space.farm(trial))), trial))
        is_spent = budget.evaluations < 1 or (len(found) >= TRIES[0] and budget.left(work) == 0)
        if found[-1][0] == 0 or is_spent or len(found) == TRIES[1] or budget.is_cut_short():
            return min(found, key=lambda pair: pair[0])
        trial = with_count(space, rng.permutation(xy), count, rng)
