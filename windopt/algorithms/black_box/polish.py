"""The last small moves of a layout, each scored by the exact wake model.

The surrogate sees only pairs of turbines. It misses that a turbine in a wake brakes the wind
harder, which matters just above the rated speed. So its best places lie some tens of metres from
the true ones. Here it only screens the moves.
"""

import numpy as np

from windopt.algorithms.black_box.merit import MeritFunction
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import move_all, positions
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.annealer import Annealer


def polished_exactly(merit: MeritFunction, xy: Floats, budget: SearchBudget) -> Floats:
    """Return a layout that is at least as good by an exact merit function."""
    space = merit.problem.space
    rng = budget.rng
    if space.scenario.cables:
        merit.route(xy, budget, hold=True)
    farm = space.farm(xy)
    work = merit.work(len(xy))
    row = merit.row(farm)
    sensitivities = merit.weights @ merit.sensitivities(farm)
    annealer = Annealer(space, farm, sensitivities[None], cables=merit.cables.model)
    least_m = tuning.POLISH_STEP_RADII * space.scenario.turbine.diameter_m / 2
    slack = 0.0
    while budget.left(work) and not budget.is_cut_short():
        # A move may lose as much by the surrogate as that has lately been wrong by.
        schedule = Schedule(
            tuning.POLISH_TEMPERATURE,
            tuning.POLISH_TEMPERATURE,
            least_m,
            tuning.POLISH_MOST_SCREENED,
            1,
            slack,
        )
        chosen = rng.integers(len(xy), size=1)
        tried, _, predicted = annealer.run(chosen, schedule, kernel_seed(rng))
        budget.spend(tried, tried + work * tuning.SCREENING_WORK)
        trial = positions(farm)
        if np.abs(trial - xy).max() > least_m / 2:  # else it was pushed back by the boundary
            budget.spend(1, work)
            found = merit.row(farm)
            error = float(abs(merit.weights @ (found - row) - predicted))
            slack += (1 - tuning.ERROR_MEMORY) * (error - slack)
            if merit.rank(found) < merit.rank(row):
                xy = trial
                row = found
        move_all(farm, xy, space.cells_of(xy))
    return xy
