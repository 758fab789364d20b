"""Wagner, Day and Neumann's local search as a mutation."""

from __future__ import annotations

from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import positions
from windopt.engine.search.tda import TDARules, tda_moves
from windopt.model.common.checks import number, whole
from windopt.operators.local.base import LocalSearch
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem


def tda_rules(neighbours: int, reversal: float) -> TDARules:
    """Return checked parameters of the TDA move."""
    return TDARules(
        whole("neighbours", neighbours), number("reversal", reversal, zero=True, most=1)
    )


class TDAMutation(LocalSearch):
    """The local search of Wagner, Day and Neumann (2013), as a mutation.

    A random turbine steps away from its nearest neighbours. The step is shortened until it is
    legal, and is kept if the farm loses no power. Each turbine's step grows with success and
    shrinks with failure. It suits the continuous and the variable encoding.

    Args:
        moves: The most moves for each offspring. Each counts as one evaluation.
        neighbours: How many of its nearest neighbours a turbine steps away from.
        reversal: The probability, from 0 to 1, that it steps towards them instead.
        resize: The share of the offspring, from 0 to 1, that first lose weak turbines or gain some
            in good spots. It has no effect if the number of turbines is fixed.
    """

    def __init__(
        self, *, moves: int = 1000, neighbours: int = 2, reversal: float = 0.2, resize: float = 0.5
    ) -> None:
        super().__init__(moves=moves, resize=resize)
        self.rules = tda_rules(neighbours, reversal)

    def _improve(self, problem: LayoutProblem, xy: Floats, budget: SearchBudget) -> Floats:
        site = problem.scenario.site
        farm = problem.space.farm(xy)
        rng = budget.rng
        steps_m = site.min_spacing_m * 10 ** rng.uniform(*tuning.TDA_FIRST_STEP, len(xy))
        tda_moves(farm, site.region, self.rules, steps_m, budget.take_moves(), kernel_seed(rng))
        return positions(farm)
