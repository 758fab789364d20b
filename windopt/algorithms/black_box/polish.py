"""The last small moves of a layout, each judged by the exact wake model.

The surrogate sees only pairs of turbines. It misses that a turbine in a wake brakes the wind
harder, which matters just above the rated speed. So its best places lie some tens of metres from
the true ones. Here it only screens the moves.
"""

import numpy as np

from windopt.algorithms.black_box.merit import Judge
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import move_all, positions
from windopt.operators.search_budget import SearchBudget
from windopt.problems.annealer import Annealer

LEAST_STEP = 0.12  # rotor radii; a shorter move gains too little to be worth an exact evaluation
MOST_SCREENED = 200  # moves for each one that is judged
COLD = 1e-9
MEMORY = 0.9  # how slowly the surrogate's errors are forgotten


def polished_exactly(judge: Judge, xy: Floats, budget: SearchBudget) -> Floats:
    """Return a layout that an exact judge likes at least as well."""
    space = judge.problem.space
    rng = budget.rng
    if space.scenario.cables:
        judge.route(xy, budget, hold=True)
    farm = space.farm(xy)
    work = judge.work(len(xy))
    row = judge.row(farm)
    sensitivities = judge.weights @ judge.sensitivities(farm)
    annealer = Annealer(space, farm, sensitivities[None], cables=judge.cables.model)
    least_m = LEAST_STEP * space.scenario.turbine.diameter_m / 2
    slack = 0.0
    while budget.left(work) and not budget.is_cut_short():
        # A move may lose as much by the surrogate as that has lately been wrong by.
        schedule = Schedule(COLD, COLD, least_m, MOST_SCREENED, 1, slack)
        chosen = rng.integers(len(xy), size=1)
        tried, _, predicted = annealer.run(chosen, schedule, kernel_seed(rng))
        budget.spend(tried, tried + work / 20)
        trial = positions(farm)
        if np.abs(trial - xy).max() > least_m / 2:  # else it was pushed back by the boundary
            budget.spend(1, work)
            found = judge.row(farm)
            error = float(abs(judge.weights @ (found - row) - predicted))
            slack += (1 - MEMORY) * (error - slack)
            if judge.rank(found) < judge.rank(row):
                xy, row = trial, found
        move_all(farm, xy, space.cells_of(xy))
    return xy
