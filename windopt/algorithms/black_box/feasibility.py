"""The feasibility search: looks for any layout that keeps tight limits, whatever its objectives.

Ordinary annealing raises its penalties until it freezes, often just short of a tight limit. This
cools slowly on the violation alone. It is for limits that do not depend on the wakes, such as noise
or area, and skipping those makes its moves about ten times as fast.
"""

import numpy as np

from windopt.algorithms.black_box.merit import MeritFunction
from windopt.algorithms.black_box.scales import Scales
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import positions
from windopt.model.metrics.terms import as_matrix, depends_on_routing, quantities_in
from windopt.operators.local.anneal import cool_and_quench
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.annealer import Annealer
from windopt.problems.base import LayoutProblem


def can_search_feasibility(problem: LayoutProblem, scales: Scales) -> bool:
    """Return whether there are limits, and terms without wakes or routing explain them all."""
    limits = slice(problem.n_obj, -1)
    if problem.overrides_evaluate or not problem.constraints:
        return False
    if not scales.is_explained[limits].all():
        return False
    matrix = problem.criteria.sensitivities(problem.nominal_layout(2))[problem.n_obj :]
    quantities = quantities_in(matrix)
    if not quantities or "power_kw" in quantities:
        return False
    return not depends_on_routing(matrix, problem.scenario)


def search_feasibility(merit: MeritFunction, xy: Floats, budget: SearchBudget) -> Floats:
    """Cool again and again until the limits are kept, and return the layout that came nearest."""
    space = merit.problem.space
    limits = merit.limited[merit.own_limits]
    typical = merit.scales.typical[limits]
    farm = space.farm(xy)
    everyone = np.arange(len(xy), dtype=np.int64)
    rows = np.vstack([as_matrix({}), merit.sensitivities(farm)[limits] / typical[:, None]])
    annealer = Annealer(space, farm, rows, cables=merit.cables.model)
    work = annealer.move_work
    least = merit.violation(merit.row(farm))
    quench_hot, quench_cold = tuning.QUENCH
    while least > 0 and budget.left(work) > len(xy) and not budget.is_cut_short():
        left = budget.left(work)
        moves = left // max(round(left / tuning.FEASIBILITY_SWEEPS / len(xy)), 1)
        cooling = budget.log_uniform(*tuning.FEASIBILITY_HEAT), tuning.FEASIBILITY_COLD
        quench = tuning.FEASIBILITY_COLD, tuning.FEASIBILITY_COLD * quench_cold / quench_hot
        for schedule in cool_and_quench(space, moves, cooling, quench):
            annealer.values[1:] = merit.row(farm)[limits] / typical + tuning.FEASIBILITY_MARGIN
            annealer.run(everyone, schedule, kernel_seed(budget.rng))
        budget.spend(moves, moves * work + 3 * merit.work(len(xy)))
        violation = merit.violation(merit.row(farm))
        if violation < least:
            xy = positions(farm)
            least = violation
    return xy
