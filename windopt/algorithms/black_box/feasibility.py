"""Looks for any layout that keeps tight limits, with no thought of the objectives.

Ordinary annealing raises its penalties until it freezes, often just short of a tight limit. This
cools slowly on the violation alone. It is for limits that do not depend on the wakes, such as noise
or area, and skipping those makes its moves about ten times as fast.
"""

import numpy as np

from windopt.algorithms.black_box.merit import Judge
from windopt.algorithms.black_box.scales import Scales
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.anneal import Schedule, anneal
from windopt.engine.search.farm import positions
from windopt.engine.search.merit import Price
from windopt.operators.local.anneal import COOLING, QUENCH, QUENCH_SHARE
from windopt.operators.search_budget import SearchBudget
from windopt.problems.base import LayoutProblem

HEAT = (0.3, 3.0)  # the range of starting temperatures, in what a move typically does to a limit
COLD = 0.02  # at which the arrangement no longer changes, in the same unit
SWEEPS = 10_000  # moves for each turbine; several such coolings do better than one longer one
AIM_WITHIN = 0.2  # of a typical move, which leaves the objectives some room to move in


def can_mend(problem: LayoutProblem, scales: Scales) -> bool:
    """Return whether there are limits, and all have prices that need no wakes and no routing."""
    limits = slice(problem.n_obj, -1)
    if problem.overrides_evaluate or not problem.constraints or not scales.is_priced[limits].all():
        return False
    prices = Price(*problem.criteria.prices(problem.nominal_layout(2))[problem.n_obj :].T)
    is_routed = problem.scenario.cables and np.any([prices.cable_m, prices.network_cost])
    return bool(np.any(prices) and not np.any(prices.power_kw) and not is_routed)


def mended(judge: Judge, xy: Floats, budget: SearchBudget) -> Floats:
    """Cool again and again until the limits are kept, and return the layout that came nearest."""
    space, limits = judge.problem.space, judge.limited[judge.own_limits]
    typical, rotor_m = judge.scales.typical[limits], space.scenario.turbine.diameter_m / 2
    farm, everyone = space.farm(xy), np.arange(len(xy), dtype=np.int64)
    rows = np.vstack([Price(), judge.prices(farm)[limits] / typical[:, None]])
    pricing = space.pricing(farm, rows, judge.cables.model)
    work, least = space.profile.move_work(len(xy), pricing), judge.violation(judge.row(farm))
    while least > 0 and budget.left(work) > len(xy) and not budget.is_cut_short():
        left = budget.left(work)
        moves = left // max(round(left / SWEEPS / len(xy)), 1)
        quench = int(QUENCH_SHARE * moves)
        for schedule in (
            Schedule(budget.log_uniform(*HEAT), COLD, COOLING.step * rotor_m, moves - quench),
            Schedule(COLD, COLD * QUENCH.cold / QUENCH.hot, QUENCH.step * rotor_m, quench),
        ):
            pricing.values[1:] = judge.row(farm)[limits] / typical + AIM_WITHIN
            anneal(
                farm, space.region, space.grid, pricing, everyone, schedule, kernel_seed(budget.rng)
            )
        budget.spend(moves, moves * work + 3 * judge.work(len(xy)))
        if (violation := judge.violation(judge.row(farm))) < least:
            xy, least = positions(farm), violation
    return xy
