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
from windopt.engine.search.farm import positions
from windopt.model.metrics.terms import as_matrix, depends_on_routing, quantities_in
from windopt.operators.local.anneal import QUENCH, cool_and_quench
from windopt.operators.search_budget import SearchBudget
from windopt.problems.annealer import Annealer
from windopt.problems.base import LayoutProblem

HEAT = (0.3, 3.0)  # the range of starting temperatures, in what a move typically does to a limit
COLD = 0.02  # at which the arrangement no longer changes, in the same unit
SWEEPS = 10_000  # moves for each turbine; several such coolings do better than one longer one
AIM_WITHIN = 0.2  # of a typical move, which leaves the objectives some room to move in


def can_mend(problem: LayoutProblem, scales: Scales) -> bool:
    """Return whether there are limits, and terms without wakes or routing explain them all."""
    limits = slice(problem.n_obj, -1)
    if (
        problem.overrides_evaluate
        or not problem.constraints
        or not scales.is_explained[limits].all()
    ):
        return False
    matrix = problem.criteria.sensitivities(problem.nominal_layout(2))[problem.n_obj :]
    quantities = quantities_in(matrix)
    if not quantities or "power_kw" in quantities:
        return False
    return not depends_on_routing(matrix, problem.scenario)


def mended(judge: Judge, xy: Floats, budget: SearchBudget) -> Floats:
    """Cool again and again until the limits are kept, and return the layout that came nearest."""
    space = judge.problem.space
    limits = judge.limited[judge.own_limits]
    typical = judge.scales.typical[limits]
    farm = space.farm(xy)
    everyone = np.arange(len(xy), dtype=np.int64)
    rows = np.vstack([as_matrix({}), judge.sensitivities(farm)[limits] / typical[:, None]])
    annealer = Annealer(space, farm, rows, cables=judge.cables.model)
    work = annealer.move_work
    least = judge.violation(judge.row(farm))
    while least > 0 and budget.left(work) > len(xy) and not budget.is_cut_short():
        left = budget.left(work)
        moves = left // max(round(left / SWEEPS / len(xy)), 1)
        cooling = budget.log_uniform(*HEAT), COLD
        quench = COLD, COLD * QUENCH.cold / QUENCH.hot
        for schedule in cool_and_quench(space, moves, cooling, quench):
            annealer.values[1:] = judge.row(farm)[limits] / typical + AIM_WITHIN
            annealer.run(everyone, schedule, kernel_seed(budget.rng))
        budget.spend(moves, moves * work + 3 * judge.work(len(xy)))
        violation = judge.violation(judge.row(farm))
        if violation < least:
            xy, least = positions(farm), violation
    return xy
