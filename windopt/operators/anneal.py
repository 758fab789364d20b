"""Simulated annealing as a mutation."""

import numpy as np

from windopt.engine.anneal import anneal, new_wiring
from windopt.engine.farm import positions
from windopt.engine.jit import Floats
from windopt.engine.placing import kernel_seed
from windopt.model.checks import number
from windopt.operators.effort import Effort
from windopt.operators.local_search import LocalSearch
from windopt.problems.base import LayoutProblem

HEAT = (0.02, 0.4)  # the range of starting temperatures, as a share of the problem's roughness
SWEEPS = (60, 3000)  # the range of moves for each turbine that takes part


class AnnealMutation(LocalSearch):
    """Moves one turbine at a time by log-uniform steps, accepting losses while it is hot.

    The starting temperature is random. If the moves would not go round, only a patch of
    neighbours takes part. `cable_price_kw` is the power that a metre less of cable is worth.
    """

    def __init__(
        self, *, moves: int = 10_000, resize: float = 0.5, cable_price_kw: float = 0.0
    ) -> None:
        super().__init__(moves=moves, resize=resize)
        self.cable_price_kw = number("cable_price_kw", cable_price_kw, zero=True)

    def _improve(self, problem: LayoutProblem, xy: Floats, effort: Effort) -> Floats:
        return annealed(problem, xy, effort, self.cable_price_kw)


def annealed(
    problem: LayoutProblem,
    xy: Floats,
    effort: Effort,
    cable_price_kw: float = 0.0,
    *,
    whole: bool = False,
) -> Floats:
    """Return the layout after annealing a patch of it, or the `whole`. It may be worse."""
    scenario, terrain, rng = problem.scenario, problem._terrain, effort.rng
    tree_work = 8e-10 * len(xy) ** 2 / terrain.move_seconds(len(xy)) if cable_price_kw else 0.0
    moves = effort.take_moves(1 + tree_work)
    size = len(xy) if whole else int(np.clip(moves / effort.log_uniform(*SWEEPS), 3, None))
    chosen = np.argsort(np.hypot(*(xy - xy[rng.integers(len(xy))]).T))[:size].astype(np.int64)
    # A short run has no time to cool down from a high temperature.
    hot_kw = (
        terrain.roughness_kw * effort.log_uniform(*HEAT) * min(moves / len(chosen) / 300 + 1e-3, 1)
    )
    farm, rotor_m = problem._farm(xy), scenario.turbine.diameter_m / 2
    wiring = new_wiring(farm, cable_price_kw, scenario.substation)
    region, quench = scenario.site._region, moves // 7
    for hot, cold, least_m, count in (
        (hot_kw, hot_kw / 12, 0.15 * rotor_m, moves - quench),
        (hot_kw / 20, hot_kw / 1000, 0.02 * rotor_m, quench),
    ):
        anneal(farm, region, wiring, chosen, hot, cold, least_m, count, kernel_seed(rng))
    return positions(farm)
