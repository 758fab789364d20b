"""What a search needs to know of a problem: how rough it is, and what a move costs."""

from typing import NamedTuple

import numpy as np

from windopt.engine.farm import OFF_GRID, move, new_farm
from windopt.engine.jit import Floats
from windopt.engine.pairs import list_wakes
from windopt.engine.shapes import GAUSSIAN
from windopt.model.plugins import PluginWake
from windopt.model.scenario import Scenario

SURVEY_MOVES = 48


class Terrain(NamedTuple):
    """Times are estimates for a typical core. They follow from the problem alone, never from a
    clock, so that runs repeat exactly.
    """

    smooth: bool  # whether there are analytic gradients
    roughness_kw: float  # how much moving a turbine by its own diameter usually changes the power
    move_s: float  # for a move, with no other turbines
    pair_s: float  # and for each other turbine
    exact_pair_s: float  # for each pair of turbines in an exact evaluation
    exact_s: float  # and for each turbine

    def move_seconds(self, turbines: int) -> float:
        """Return the time that a move takes."""
        return self.move_s + self.pair_s * turbines

    def exact_seconds(self, turbines: int) -> float:
        """Return the time that an exact evaluation takes."""
        return 1e-4 + turbines * (self.exact_s + turbines * self.exact_pair_s / 2)


def survey(scenario: Scenario, packing: Floats, turbines: tuple[int, int]) -> Terrain:
    """Try SURVEY_MOVES moves in a layout of middling count."""
    physics, rng = scenario._physics, np.random.default_rng(0)
    xy = rng.permutation(packing)[: min((sum(turbines) + 1) // 2, 1000)]
    farm = new_farm(physics.guide, scenario.fixed, xy)
    shape, compass, n = farm.guide.shape, farm.guide.compass, int(farm.n[0])
    changes, entries = [], 0
    for angle in rng.uniform(0, 2 * np.pi, SURVEY_MOVES):
        i = farm.fixed + int(rng.integers(len(xy)))
        x, y = (
            farm.xs[i] + 2 * shape.rotor_m * np.cos(angle),
            farm.ys[i] + 2 * shape.rotor_m * np.sin(angle),
        )
        changes.append(abs(move(farm, i, x, y, OFF_GRID)))
        entries += list_wakes(shape, compass, farm.xs, farm.ys, n, i, x, y, farm.pairs)
    directions, speeds = physics._climate.speeds_ms.shape
    wakes = entries / SURVEY_MOVES / n
    pair_s = exact_pair_s = 7e-9 + 6e-9 * wakes
    if isinstance(scenario.wake, PluginWake):
        exact_pair_s = 2e-8 * directions * speeds
    elif not physics.pairwise:
        exact_pair_s = 1.5e-9 * directions + wakes * (3e-8 + speeds * 4e-9)
    return Terrain(
        smooth=shape.kind == GAUSSIAN,
        roughness_kw=max(float(np.mean(changes)), 1e-5 * physics.free_kw, 1e-9),
        move_s=6e-7 + 3e-9 * directions,
        pair_s=pair_s,
        exact_pair_s=exact_pair_s,
        exact_s=6e-9 * directions * speeds,
    )
