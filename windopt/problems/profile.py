"""What a search needs to know of a problem: what a move usually gains, and the time it takes."""

from typing import NamedTuple

import numpy as np

from windopt.engine.flow.pairs import list_wakes
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import OFF_GRID, move, new_farm
from windopt.engine.wakes.shapes import GAUSSIAN, SAMPLED
from windopt.model.cables.wiring import routing_effort
from windopt.model.scenario.scenario import Scenario
from windopt.model.wakes.base import PythonWake

SAMPLE_MOVES = 48
ROUTING_S = 2.5e-4  # for each turbine
BLIND_S, CLEAR_S = 2e-7, 1e-9  # for a move that skips the wakes, and for each turbine


class MoveProfile(NamedTuple):
    """Times are estimates for a typical core. They follow from the problem alone, never from a
    clock, so that runs repeat exactly.
    """

    has_gradients: bool  # whether they are known analytically
    typical_change_kw: (
        float  # how much moving a turbine by its own diameter usually changes the power
    )
    move_s: float  # for a move, with no other turbines
    pair_s: float  # and for each other turbine
    exact_pair_s: float  # for each pair of turbines in an exact evaluation
    exact_s: float  # and for each turbine
    routing_s: float  # for each turbine, to route its cables
    fixed: int  # the turbines that only cast wakes

    def move_seconds(self, turbines: int) -> float:
        """Return the time that a move takes."""
        return self.move_s + self.pair_s * turbines

    def move_work(self, turbines: int, extra_s: float, *, skips_wakes: bool) -> float:
        """Return how many times longer a move takes if its terms add `extra_s` to it."""
        own_s = BLIND_S + CLEAR_S * turbines if skips_wakes else self.move_seconds(turbines)
        return (own_s + extra_s) / self.move_seconds(turbines)

    def exact_seconds(self, turbines: int) -> float:
        """Return the time that an exact evaluation takes."""
        everyone = turbines + self.fixed
        wakes_s = everyone * (self.exact_s + everyone * self.exact_pair_s / 2)
        return 1e-4 + wakes_s + self.routing_seconds(turbines)

    def routing_seconds(self, turbines: int) -> float:
        """Return the time that routing a layout's cables takes."""
        return self.routing_s * turbines * routing_effort(turbines)


def profile_moves(scenario: Scenario, packing: Floats, turbines: tuple[int, int]) -> MoveProfile:
    """Try SAMPLE_MOVES moves in a layout of middling count."""
    model, rng = scenario.model, np.random.default_rng(0)
    xy = rng.permutation(packing)[: min((sum(turbines) + 1) // 2, 1000)]
    farm = new_farm(model.surrogate, scenario.fixed, xy)
    shape, winds, n = farm.surrogate.shape, farm.surrogate.winds, int(farm.n[0])
    changes, entries = [], 0
    for angle in rng.uniform(0, 2 * np.pi, SAMPLE_MOVES):
        i = farm.fixed + int(rng.integers(len(xy)))
        x, y = (
            farm.xs[i] + 2 * shape.rotor_m * np.cos(angle),
            farm.ys[i] + 2 * shape.rotor_m * np.sin(angle),
        )
        changes.append(abs(move(farm, i, x, y, OFF_GRID)))
        entries += list_wakes(shape, winds, farm.xs, farm.ys, n, i, x, y, farm.pairs)
    directions, speeds = model.climate.speeds_ms.shape
    on_map = scenario.wind_map is not None
    speeds = 2 * speeds if on_map else speeds  # its bins are narrower, and it needs more
    # These times were fitted to the kernels on the benchmark machine. Only their ratios matter.
    wakes = entries / SAMPLE_MOVES / n
    pair_s = exact_pair_s = 7e-9 + (1.2e-8 if shape.kind == SAMPLED else 6e-9) * wakes
    if isinstance(scenario.wake, PythonWake):
        exact_pair_s = 2e-8 * directions * speeds
    elif not model.pairwise:
        speed_s = 2e-8 if scenario.wake.needs_turbulence else 1e-9
        exact_pair_s = 5e-10 * directions + wakes * (2e-8 + speeds * speed_s)
    return MoveProfile(
        has_gradients=shape.kind == GAUSSIAN and not on_map,
        typical_change_kw=max(float(np.mean(changes)), 1e-5 * model.free_kw, 1e-9),
        move_s=6e-7 + (7e-9 if on_map else 3e-9) * directions,
        pair_s=pair_s,
        exact_pair_s=exact_pair_s,
        exact_s=(6e-9 if model.pairwise else 3e-9) * directions * speeds,
        routing_s=ROUTING_S * bool(scenario.cables),
        fixed=len(scenario.fixed),
    )
