"""Simulated annealing on any metrics, under any limits.

Each round, the compiled search makes a batch of moves on the metrics' linearisation. The merit
function then keeps the batch or undoes it. So a user's function, which takes as long as a hundred
moves, is called only on moves that have survived a screening. Batches grow while they are kept, and
shrink to one move where the linearisation explains little.
"""

import numpy as np

from windopt.algorithms.black_box.merit import MeritFunction
from windopt.algorithms.black_box.transforms import reshaped
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import move_all, positions
from windopt.model.metrics.terms import depends_on_routing
from windopt.operators.local.anneal import patch_and_heat
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.annealer import Annealer


class Annealing:
    """One search from one layout.

    Attributes:
        best: The best layout so far: the one nearest to the limits, or the best within them.
    """

    def __init__(
        self, merit: MeritFunction, xy: Floats, budget: SearchBudget, *, whole: bool
    ) -> None:
        self.merit = merit
        self.budget = budget
        self.space = merit.problem.space
        self.xy = xy
        self.farm = self.space.farm(xy)
        merit.calibrate(self.farm, budget)
        self.row = merit.row(self.farm)
        self.best = xy
        self.best_rank = merit.rank(self.row)

        # The kernel heeds the objectives, and those limits that their sensitivities explain.
        sensitivities = merit.sensitivities(self.farm)
        self.compiled = merit.scales.is_explained[merit.limited]
        self.limit_sensitivities = sensitivities[merit.limited[self.compiled]]
        rows = np.vstack([merit.weights @ sensitivities, self.limit_sensitivities])
        self.annealer = Annealer(self.space, self.farm, rows, cables=merit.cables.model)
        self.is_routed = depends_on_routing(rows, self.space.scenario) and not merit.exact
        if self.is_routed:
            self._route(hold=not whole and budget.rng.random() < tuning.HOLD_CABLES_SHARE)
        self.round_work = merit.work(len(xy))
        budget.spend(1, self.round_work * tuning.LINEARISATION_SCORINGS)

        self.moves = budget.left(self.annealer.move_work)
        self.chosen, self.heat = patch_and_heat(self.space, xy, self.moves, budget, whole=whole)
        self.batch = 1.0
        self.surprise = 0.0  # how wrong the linearisation has lately been about a move

    def run(self, *, until_feasible: bool = False) -> Floats:
        """Cool down over the whole budget, and return the best layout."""
        budget = self.budget
        rotor_m = self.space.scenario.turbine.diameter_m / 2
        was_quenching = False
        while not budget.is_cut_short():
            left = budget.left(self.annealer.move_work)
            if left == 0 or (until_feasible and self.best_rank[0] == 0):
                break
            is_quenching, temperature = self._stage(left)
            if self.is_routed and is_quenching and not was_quenching:
                self._route(hold=True)
            was_quenching = is_quenching
            temperature = max(temperature, self.merit.impatience(self.row))
            if budget.rng.random() < tuning.RESHAPE_SHARE:
                self._reshape(temperature)
            else:
                step = tuning.QUENCH_STEP_RADII if is_quenching else tuning.COOLING_STEP_RADII
                self._single_moves(temperature, rotor_m * step, left)
            self.merit.adapt(self.row)
        return self.best

    def _stage(self, left: int) -> tuple[bool, float]:
        """Return whether the search is quenching with so many moves left, and its temperature."""
        quenches_left = left / self.moves / tuning.QUENCH_SHARE
        is_quenching = quenches_left < 1
        if is_quenching:
            hot, cold = tuning.QUENCH
            stage_left = quenches_left
        else:
            hot, cold = tuning.COOLING
            stage_left = (quenches_left - 1) / (1 / tuning.QUENCH_SHARE - 1)
        return is_quenching, self.heat * cold * (hot / cold) ** stage_left

    def _route(self, *, hold: bool) -> None:
        """Route the cables anew. Layouts before and after that cannot be compared."""
        self.merit.route(self.xy, self.budget, hold=hold)
        rows = self.annealer.sensitivities
        self.annealer = Annealer(self.space, self.farm, rows, cables=self.merit.cables.model)
        self.row = self.merit.row(self.farm)
        self.best = self.xy
        self.best_rank = self.merit.rank(self.row)

    def _single_moves(self, temperature: float, least_step_m: float, left: int) -> None:
        merit = self.merit
        annealer = self.annealer
        rng = self.budget.rng
        owed = merit.penalties * merit.excess(self.row)
        annealer.sensitivities[1:] = merit.penalties[self.compiled, None] * self.limit_sensitivities
        annealer.values[1:] = owed[self.compiled]
        # The kernel cannot see what a move gains by the user's metrics, so in some rounds
        # it lets through moves that lose as much as they might gain there.
        slack = 0.0
        if rng.random() < tuning.SLACK_SHARE:
            slack = owed[~self.compiled].clip(0).sum() + self.surprise
        worth_scoring = tuning.LEAST_ROUND_SCORINGS * self.round_work / annealer.move_work
        most = min(left, int(max(self.moves / tuning.LEAST_ROUNDS, worth_scoring)) + 1)
        batch = 1 if slack > temperature else int(self.batch)
        schedule = Schedule(temperature, temperature, least_step_m, most, batch, float(slack))
        tried, accepted, predicted = annealer.run(self.chosen, schedule, kernel_seed(rng))
        self.budget.spend(tried, tried * self.annealer.move_work + self.round_work)
        if accepted:
            before = self.row
            row, kept = self._keep_or_undo(temperature, max(predicted - slack, 0.0))
            if slack <= temperature:
                factor = tuning.BATCH_GROWTH if kept else tuning.BATCH_SHRINK
                self.batch = max(min(self.batch, accepted + 1.0) * factor, 1.0)
            if accepted == 1 and not self.compiled.any():
                missed = float(abs(merit.weights @ (row - before) - predicted))
                self.surprise = max(tuning.ERROR_MEMORY * self.surprise, missed)

    def _reshape(self, temperature: float) -> None:
        size = self.budget.log_uniform(*tuning.RESHAPE_SIZE)
        trial = reshaped(self.space, self.xy, size, self.budget)
        work = 2 * self.round_work + tuning.RESHAPE_WORK * len(self.xy)
        self.budget.spend(0 if trial is None else 1, work)
        if trial is not None:
            move_all(self.farm, trial, self.space.cells_of(trial))
            self._keep_or_undo(temperature, 0.0)

    def _keep_or_undo(self, temperature: float, granted: float) -> tuple[Floats, bool]:
        """Keep the farm as it is now, or put it back. A rise of `granted` was accepted already."""
        merit = self.merit
        row = merit.row(self.farm)
        rank = merit.rank(row)
        if rank < self.best_rank:
            self.best = positions(self.farm)
            self.best_rank = rank
        allowed = granted + temperature * self.budget.rng.exponential()
        kept = merit.cost(row) - merit.cost(self.row) <= allowed
        if kept:
            self.xy = positions(self.farm)
            self.row = row
        else:
            move_all(self.farm, self.xy, self.space.cells_of(self.xy))
        return row, kept
