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
from windopt.problems import tuning


class MoveProfile(NamedTuple):
    """What a move usually gains, and estimates of the time that it takes on a typical core.

    The times follow from the problem alone, never from a clock, so that runs repeat exactly.
    """

    has_gradients: bool  # whether they are known analytically
    typical_change_kw: float  # what moving a turbine by its own diameter does to the power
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
        own_s = self.move_seconds(turbines)
        if skips_wakes:
            own_s = tuning.WAKELESS_MOVE_S + tuning.SPACING_CHECK_S * turbines
        return (own_s + extra_s) / self.move_seconds(turbines)

    def exact_seconds(self, turbines: int) -> float:
        """Return the time that an exact evaluation takes."""
        everyone = turbines + self.fixed
        wakes_s = everyone * (self.exact_s + everyone * self.exact_pair_s / 2)
        return tuning.EXACT_S + wakes_s + self.routing_seconds(turbines)

    def routing_seconds(self, turbines: int) -> float:
        """Return the time that routing a layout's cables takes."""
        return self.routing_s * turbines * routing_effort(turbines)


def profile_moves(scenario: Scenario, packing: Floats, turbines: tuple[int, int]) -> MoveProfile:
    """Try some moves in a layout of middling count."""
    model = scenario.model
    rng = np.random.default_rng(0)
    xy = rng.permutation(packing)[: min((sum(turbines) + 1) // 2, tuning.PROFILE_TURBINES)]
    farm = new_farm(model.surrogate, scenario.fixed, xy)
    shape = farm.surrogate.shape
    winds = farm.surrogate.winds
    n = int(farm.n[0])
    changes = []
    entries = 0
    for angle in rng.uniform(0, 2 * np.pi, tuning.PROFILE_MOVES):
        i = farm.fixed + int(rng.integers(len(xy)))
        x = farm.xs[i] + 2 * shape.rotor_m * np.cos(angle)
        y = farm.ys[i] + 2 * shape.rotor_m * np.sin(angle)
        changes.append(abs(move(farm, i, x, y, OFF_GRID)))
        entries += list_wakes(shape, winds, farm.xs, farm.ys, n, i, x, y, farm.pairs)
    directions, speeds = model.climate.speeds_ms.shape
    on_map = scenario.wind_map is not None
    if on_map:
        speeds *= tuning.MAP_SPEEDS
    wakes = entries / tuning.PROFILE_MOVES / n
    wake_s = tuning.SAMPLED_WAKE_S if shape.kind == SAMPLED else tuning.WAKE_S
    pair_s = exact_pair_s = tuning.PAIR_S + wake_s * wakes
    if isinstance(scenario.wake, PythonWake):
        exact_pair_s = tuning.PYTHON_WAKE_BIN_S * directions * speeds
    elif not model.pairwise:
        speed_s = tuning.PROPAGATED_SPEED_S
        if scenario.wake.needs_turbulence:
            speed_s = tuning.TURBULENT_SPEED_S
        wakes_s = wakes * (tuning.PROPAGATED_WAKE_S + speeds * speed_s)
        exact_pair_s = tuning.PROPAGATED_DIRECTION_S * directions + wakes_s
    direction_s = tuning.MAP_MOVE_DIRECTION_S if on_map else tuning.MOVE_DIRECTION_S
    bin_s = tuning.PAIRWISE_BIN_S if model.pairwise else tuning.PROPAGATED_BIN_S
    least_change_kw = max(tuning.LEAST_TYPICAL_CHANGE * model.free_kw, 1e-9)
    return MoveProfile(
        has_gradients=shape.kind == GAUSSIAN and not on_map,
        typical_change_kw=max(float(np.mean(changes)), least_change_kw),
        move_s=tuning.MOVE_S + direction_s * directions,
        pair_s=pair_s,
        exact_pair_s=exact_pair_s,
        exact_s=bin_s * directions * speeds,
        routing_s=tuning.ROUTING_S if scenario.cables else 0.0,
        fixed=len(scenario.fixed),
    )
