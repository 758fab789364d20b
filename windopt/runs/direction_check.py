"""Checks that a layout's gain is real, and not hidden between the wind rose's directions."""

import numpy as np

from windopt.engine.runtime.threads import thread_map
from windopt.model.evaluation import Evaluation
from windopt.operators.legal import with_count
from windopt.problems.base import LayoutProblem

RANDOM_LAYOUTS = 4
LARGE_FARM = 500  # turbines; from here on, one random layout is as good as the mean of several
LEAST_KEPT = 0.6  # of the gain
LEAST_LOST = 0.002  # of the energy; less is not worth a warning


def random_layouts(turbines: int) -> int:
    """Return how many random layouts one of this size is compared with."""
    return RANDOM_LAYOUTS if turbines < LARGE_FARM else 1


def direction_check(problem: LayoutProblem, layout: Evaluation) -> dict[str, float]:
    """Return a layout's gain over random ones, on the searched directions and on finer ones."""
    rng = np.random.default_rng(0)
    empty = np.empty((0, 2))
    count = random_layouts(layout.n_turbines)
    chance = [with_count(problem.space, empty, layout.n_turbines, rng) for _ in range(count)]
    others = problem.scenario.evaluate_many(chance, problem.workers)
    fine_gwh = thread_map(lambda other: other.aep_fine_gwh, others, problem.workers)
    return {
        "n_turbines": layout.n_turbines,
        "aep_gwh": layout.aep_gwh,
        "aep_fine_gwh": layout.aep_fine_gwh,
        "gain_gwh": layout.aep_gwh - float(np.mean([e.aep_gwh for e in others])),
        "gain_fine_gwh": layout.aep_fine_gwh - float(np.mean(fine_gwh)),
    }


def direction_warning(check: dict[str, float]) -> str | None:
    """Return a warning if much of the gain vanishes on the finer directions."""
    gain = check["gain_gwh"]
    kept = check["gain_fine_gwh"]
    if gain <= 0 or kept >= LEAST_KEPT * gain or gain - kept <= LEAST_LOST * check["aep_gwh"]:
        return None
    return (
        "Much of the gain vanishes between the wind's directions. The "
        f"{check['n_turbines']}-turbine layout gains "
        f"{gain:.4g} GWh over random ones, but only {kept:.4g} GWh on finer directions. That is "
        "fine for a benchmark; for a real site, give the wind as sectors."
    )
