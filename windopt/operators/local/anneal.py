"""Simulated annealing as a mutation."""

from __future__ import annotations

import numpy as np

from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats, Ints
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import positions
from windopt.model.common.checks import number
from windopt.model.metrics.terms import as_matrix
from windopt.operators.local.base import LocalSearch
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.annealer import Annealer
from windopt.problems.base import LayoutProblem
from windopt.problems.space import SearchSpace


class AnnealMutation(LocalSearch):
    """A local search that improves each offspring by simulated annealing.

    It moves one turbine at a time, by steps whose lengths are log-uniform. It accepts some losses
    of power at first, while it is "hot", and ever fewer as it cools. The starting temperature is
    random. If there are too few moves for all turbines, only a patch of neighbours takes part.
    It suits any wake model, in the continuous and the variable encoding.

    Args:
        moves: The most moves for each offspring. Each counts as one evaluation.
        resize: The share of the offspring, from 0 to 1, that first lose weak turbines or gain some
            in good spots. It has no effect if the number of turbines is fixed.
        cable_price_kw: The power in kW that one metre less of cable is worth. By default the
            search takes no notice of cables.
    """

    def __init__(
        self, *, moves: int = 10_000, resize: float = 0.5, cable_price_kw: float = 0.0
    ) -> None:
        super().__init__(moves=moves, resize=resize)
        self.cable_price_kw = number("cable_price_kw", cable_price_kw, zero=True)

    def _improve(self, problem: LayoutProblem, xy: Floats, budget: SearchBudget) -> Floats:
        return annealed(problem.space, xy, budget, self.cable_price_kw)


def annealed(
    space: SearchSpace,
    xy: Floats,
    budget: SearchBudget,
    cable_price_kw: float = 0.0,
    *,
    whole: bool = False,
) -> Floats:
    """Return the layout after annealing a patch of it, or the `whole`. It may be worse."""
    farm = space.farm(xy)
    annealer = Annealer(space, farm, as_matrix({"power_kw": -1.0, "cable_length": cable_price_kw}))
    moves = budget.take_moves(annealer.move_work)
    chosen, heat = patch_and_heat(space, xy, moves, budget, whole=whole)
    hot_kw = heat * space.profile.typical_change_kw
    cooling = hot_kw * tuning.COOLING[0], hot_kw * tuning.COOLING[1]
    quench = hot_kw * tuning.QUENCH[0], hot_kw * tuning.QUENCH[1]
    for schedule in cool_and_quench(space, moves, cooling, quench):
        annealer.run(chosen, schedule, kernel_seed(budget.rng))
    return positions(farm)


def cool_and_quench(
    space: SearchSpace, moves: int, cooling: tuple[float, float], quench: tuple[float, float]
) -> tuple[Schedule, Schedule]:
    """Share out moves between the two stages. Each is given by its first and last temperature."""
    rotor_m = space.scenario.turbine.diameter_m / 2
    last_moves = int(tuning.QUENCH_SHARE * moves)
    return (
        Schedule(*cooling, rotor_m * tuning.COOLING_STEP_RADII, moves - last_moves),
        Schedule(*quench, rotor_m * tuning.QUENCH_STEP_RADII, last_moves),
    )


def patch_and_heat(
    space: SearchSpace, xy: Floats, moves: float, budget: SearchBudget, *, whole: bool
) -> tuple[Ints, float]:
    """Return the neighbouring turbines that some moves suffice for, and a starting temperature.

    The temperature is a share of the change that a move typically makes.
    """
    size = len(xy)
    if not whole:
        size = int(max(moves / budget.log_uniform(*tuning.PATCH_SWEEPS), tuning.SMALLEST_PATCH))
    centre = xy[budget.rng.integers(len(xy))]
    chosen = np.argsort(np.hypot(*(xy - centre).T))[:size].astype(np.int64)
    time_to_cool = min((moves + 1) / len(chosen) / tuning.FULL_COOLING_SWEEPS, 1)
    heat = budget.log_uniform(*(tuning.MAP_HEAT if space.scenario.wind_map else tuning.HEAT))
    return chosen, heat * time_to_cool
