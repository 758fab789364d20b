"""Turns objectives and limits into the one cost that a search minimises."""

from typing import NamedTuple

import numpy as np

from windopt.algorithms.black_box.scales import Scales, row_of, sensitivities_of, surrogate_layout
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import Farm, farm_power, positions
from windopt.model.evaluation import Evaluation
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning
from windopt.problems.base import SITE_RULES, LayoutProblem
from windopt.problems.cabling import held_cables, loose_cables


class Aim(NamedTuple):
    """What one search is after: the least weighted sum of `F`, while no column passes its cap."""

    weights: Floats
    caps: Floats  # infinite for none


class MeritFunction:
    """Scores layouts for one search. Costs are in units of what a typical move changes.

    A layout's power comes from the surrogate, which a compiled search keeps up to date, unless
    the merit function is `exact`.

    Attributes:
        weights: For each column of a row.
        limited: The columns that have a limit or a cap, and `penalties` what each costs a unit.
        own_limits: Which of those are limits of the user's.
    """

    def __init__(
        self, problem: LayoutProblem, scales: Scales, aim: Aim, *, exact: bool = False
    ) -> None:
        self.problem = problem
        self.scales = scales
        self.exact = exact
        typical = scales.typical
        n_obj = len(aim.weights)
        self.weights = np.zeros(len(typical))
        self.weights[:n_obj] = aim.weights / (aim.weights @ typical[:n_obj])
        self.weights[-1] = tuning.TIE_BREAK / typical[-1]
        caps = np.concatenate([aim.caps, np.zeros(len(typical) - n_obj - 1), [np.inf]])
        self.limited = np.flatnonzero(np.isfinite(caps))
        self._caps = caps[self.limited]
        self._typical = typical[self.limited]
        # A subclass's G starts with the site's rules, which are not the user's.
        first_own = n_obj + SITE_RULES if problem.overrides_evaluate else n_obj
        self.own_limits = self.limited >= first_own
        self.penalties = tuning.FIRST_PENALTY / self._typical
        self._penalty_range = np.outer(tuning.PENALTY_RANGE, self.penalties)
        self._scale = 1.0
        self.cables = scales.cables
        self._holds_cables = False

    def work(self, count: int) -> float:
        """Return the work of scoring one layout, in moves."""
        profile = self.problem.space.profile
        seconds = self.scales.round_s
        if self.exact:
            routing_s = profile.routing_seconds(count) if self._holds_cables else 0.0
            seconds += profile.exact_seconds(count) - routing_s
        return seconds / profile.move_seconds(count + len(self.problem.scenario.fixed))

    def calibrate(self, farm: Farm, budget: SearchBudget) -> None:
        """Scale the surrogate's power to be exact for this farm, if any limit may depend on it."""
        problem = self.problem
        count = int(farm.n[0]) - farm.fixed
        matters = len(self.limited) > 0 or not self.scales.is_explained.all()
        if matters and not problem.scenario.model.pairwise:
            exact_kw = problem.scenario.evaluate_many([positions(farm)])[0].power_kw
            self._scale = exact_kw / farm_power(farm) if farm_power(farm) > 0 else 1.0
            profile = problem.space.profile
            budget.spend(1, profile.exact_seconds(count) / profile.move_seconds(count))

    def route(self, xy: Floats, budget: SearchBudget, *, hold: bool) -> None:
        """Route this layout's cables, and estimate those of the next ones from that network."""
        scenario = self.problem.scenario
        profile = self.problem.space.profile
        self.cables = held_cables(scenario, xy) if hold else loose_cables(scenario, xy)
        self._holds_cables = hold
        budget.spend(1, profile.routing_seconds(len(xy)) / profile.move_seconds(len(xy)))

    def layout(self, farm: Farm) -> Evaluation:
        """Return the farm as users' functions see it."""
        if self.exact:
            layout = self.problem.scenario.evaluate_many([positions(farm)])[0]
            return self.cables.applied(layout) if self._holds_cables else layout
        return self.cables.applied(surrogate_layout(self.problem, farm, self._scale))

    def row(self, farm: Farm) -> Floats:
        """Return the farm's objectives and limits. This calls the user's functions."""
        return row_of(self.problem, self.layout(farm))

    def sensitivities(self, farm: Farm) -> Floats:
        """Return those of each column of a row near this farm, [column, quantity]."""
        return sensitivities_of(self.problem, self.layout(farm), len(self.weights))

    def excess(self, row: Floats) -> Floats:
        """Return how far each limit and cap is passed; 0 or less where it is kept."""
        return row[self.limited] - self._caps

    def cost(self, row: Floats) -> float:
        """Return the weighted objectives plus the penalties."""
        return float(self.weights @ row + self.penalties @ np.maximum(self.excess(row), 0))

    def rank(self, row: Floats) -> tuple[float, float]:
        """Return a key that sorts by violation first, and then by the weighted objectives."""
        return float(self._passed(row).sum()), float(self.weights @ row)

    def _passed(self, row: Floats) -> Floats:
        """Return how far each limit and cap is passed, in typical moves."""
        return np.maximum(self.excess(row), 0) / self._typical

    def violation(self, row: Floats) -> float:
        """Return how far the problem's own limits are passed, in typical moves."""
        return float(self._passed(row)[self.own_limits].sum())

    def impatience(self, row: Floats) -> float:
        """Return a temperature that grows while a limit stays passed.

        In the end the objectives no longer count, and the search wanders over any plateau in the
        violation, such as that of a metric which counts turbines.
        """
        return tuning.IMPATIENCE * float((self.penalties * self._typical) @ (self.excess(row) > 0))

    def adapt(self, row: Floats) -> None:
        """Raise the penalties of the limits that the search is passing now, and lower the rest."""
        factors = np.where(self.excess(row) > 0, tuning.PENALTY_RISE, 1 / tuning.PENALTY_FALL)
        low, high = self._penalty_range
        self.penalties = np.minimum(np.maximum(self.penalties * factors, low), high)
