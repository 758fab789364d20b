"""Simulated annealing on any metrics, under any limits.

Each round, the compiled search makes a batch of moves at the metrics' prices. The judge then
keeps the batch or undoes it. So a user's function, which takes as long as a hundred moves, is
called only on moves that have survived a screening. Batches grow while they are kept, and shrink
to one move where the prices explain little.
"""

import numpy as np

from windopt.algorithms.black_box.merit import Judge
from windopt.algorithms.black_box.transforms import reshaped
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import move_all, positions
from windopt.model.metrics.terms import depends_on_routing
from windopt.operators.local.anneal import COOLING, QUENCH, QUENCH_SHARE, patch_and_heat
from windopt.operators.search_budget import SearchBudget
from windopt.problems.annealer import Annealer

BATCH_GROWTH, BATCH_SHRINK = 1.3, 0.8  # these settle where about half of the batches are kept
LEAST_ROUNDS = 100  # a search is judged at least this often, so that penalties can adapt
RESHAPE_SHARE = 0.15  # of the rounds move many turbines at once
RESHAPE_SIZE = (3e-4, 0.1)  # the range of such a move, as a share of the layout's size
HOLD_SHARE = 0.5  # of the searches that refine a layout keep its routed links from the start
SURPRISE_MEMORY = 0.9  # how slowly a move that the prices misjudged is forgotten


class Annealing:
    """One search from one layout.

    Attributes:
        best: The best layout so far: the one nearest to the limits, or the best within them.
    """

    def __init__(self, judge: Judge, xy: Floats, budget: SearchBudget, *, whole: bool) -> None:
        self.judge = judge
        self.budget = budget
        self.space = judge.problem.space
        self.xy = xy
        self.farm = self.space.farm(xy)
        judge.calibrate(self.farm, budget)
        self.row = judge.row(self.farm)
        self.best, self.best_rank = xy, judge.rank(self.row)

        # The kernel heeds the objectives, and those limits that their sensitivities explain.
        sensitivities = judge.sensitivities(self.farm)
        self.compiled = judge.scales.is_explained[judge.limited]
        self.limit_sensitivities = sensitivities[judge.limited[self.compiled]]
        rows = np.vstack([judge.weights @ sensitivities, self.limit_sensitivities])
        self.annealer = Annealer(self.space, self.farm, rows, cables=judge.cables.model)
        self.is_routed = depends_on_routing(rows, self.space.scenario) and not judge.exact
        if self.is_routed:
            self._route(hold=not whole and budget.rng.random() < HOLD_SHARE)
        self.round_work = judge.work(len(xy))
        budget.spend(1, self.round_work * sensitivities.shape[1])

        self.moves = budget.left(self.annealer.move_work)
        self.chosen, self.heat = patch_and_heat(self.space, xy, self.moves, budget, whole=whole)
        self.batch = 1.0
        self.surprise = 0.0  # by how much the linearisation has lately misjudged a move

    def run(self, *, until_feasible: bool = False) -> Floats:
        """Cool down over the whole budget, and return the best layout."""
        budget, rotor_m = self.budget, self.space.scenario.turbine.diameter_m / 2
        is_quenching = False
        while (left := budget.left(self.annealer.move_work)) > 0 and not budget.is_cut_short():
            if until_feasible and self.best_rank[0] == 0:
                break
            late = left / self.moves / QUENCH_SHARE
            stage, rest = (
                (QUENCH, late) if late < 1 else (COOLING, (late - 1) / (1 / QUENCH_SHARE - 1))
            )
            if self.is_routed and stage is QUENCH and not is_quenching:
                self._route(hold=True)
            is_quenching = stage is QUENCH
            temperature = self.heat * stage.cold * (stage.hot / stage.cold) ** rest
            temperature = max(temperature, self.judge.impatience(self.row))
            if budget.rng.random() < RESHAPE_SHARE:
                self._reshape(temperature)
            else:
                self._single_moves(temperature, rotor_m * stage.step, left)
            self.judge.adapt(self.row)
        return self.best

    def _route(self, *, hold: bool) -> None:
        """Route the cables anew. Layouts before and after that cannot be compared."""
        self.judge.route(self.xy, self.budget, hold=hold)
        rows = self.annealer.sensitivities
        self.annealer = Annealer(self.space, self.farm, rows, cables=self.judge.cables.model)
        self.row = self.judge.row(self.farm)
        self.best, self.best_rank = self.xy, self.judge.rank(self.row)

    def _single_moves(self, temperature: float, least_step_m: float, left: int) -> None:
        judge, annealer = self.judge, self.annealer
        rng = self.budget.rng
        owed = judge.penalties * judge.excess(self.row)
        annealer.sensitivities[1:] = judge.penalties[self.compiled, None] * self.limit_sensitivities
        annealer.values[1:] = owed[self.compiled]
        # The kernel cannot see what a move gains by the user's metrics, so in every other round
        # it lets through moves that lose as much as they might gain there.
        slack = (owed[~self.compiled].clip(0).sum() + self.surprise) * (rng.random() < 0.5)
        most = min(
            left,
            int(max(self.moves / LEAST_ROUNDS, 3 * self.round_work / self.annealer.move_work)) + 1,
        )
        batch = 1 if slack > temperature else int(self.batch)
        schedule = Schedule(temperature, temperature, least_step_m, most, batch, float(slack))
        tried, accepted, predicted = annealer.run(self.chosen, schedule, kernel_seed(rng))
        self.budget.spend(tried, tried * self.annealer.move_work + self.round_work)
        if accepted:
            before = self.row
            row, kept = self._judge(temperature, max(predicted - slack, 0.0))
            if slack <= temperature:
                factor = BATCH_GROWTH if kept else BATCH_SHRINK
                self.batch = max(min(self.batch, accepted + 1.0) * factor, 1.0)
            if accepted == 1 and not self.compiled.any():
                missed = float(abs(judge.weights @ (row - before) - predicted))
                self.surprise = max(SURPRISE_MEMORY * self.surprise, missed)

    def _reshape(self, temperature: float) -> None:
        trial = reshaped(self.space, self.xy, self.budget.log_uniform(*RESHAPE_SIZE), self.budget)
        self.budget.spend(trial is not None, 2 * self.round_work + 3 * len(self.xy))
        if trial is not None:
            move_all(self.farm, trial, self.space.cells_of(trial))
            self._judge(temperature, 0.0)

    def _judge(self, temperature: float, granted: float) -> tuple[Floats, bool]:
        """Keep the farm as it is now, or put it back. A rise of `granted` was accepted already."""
        judge, row = self.judge, self.judge.row(self.farm)
        if (rank := judge.rank(row)) < self.best_rank:
            self.best, self.best_rank = positions(self.farm), rank
        allowed = granted + temperature * self.budget.rng.exponential()
        if kept := judge.cost(row) - judge.cost(self.row) <= allowed:
            self.xy, self.row = positions(self.farm), row
        else:
            move_all(self.farm, self.xy, self.space.cells_of(self.xy))
        return row, kept
