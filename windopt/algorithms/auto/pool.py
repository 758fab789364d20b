"""The layouts that `Auto` keeps."""

from collections.abc import Iterable

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance

from windopt.problems.base import LayoutProblem
from windopt.problems.dominance import non_dominated

FAMILIES = 24


class Pool:
    """Individuals carry `count`, `power_kw`, `family` and `genes` beside pymoo's own fields.

    Attributes:
        by_count: The most powerful layout ever seen for each count.
        families: The best descendant of each of the best fresh starts, best first. Keeping one
            for each stops a single basin from taking over. Only kept for a single objective.
        front: The non-dominated layouts.
    """

    def __init__(self, problem: LayoutProblem, size: int) -> None:
        self.single, self.size = problem.n_obj == 1, size
        self.by_count: dict[int, Individual] = {}
        self.families: list[Individual] = []
        self.front: list[Individual] = []

    def add(self, offspring: Iterable[Individual]) -> None:
        """Take in evaluated individuals."""
        new = [one for one in offspring if one.feas]
        for one in new:
            if one.get("power_kw") > self.by_count.setdefault(one.get("count"), one).get(
                "power_kw"
            ):
                self.by_count[one.get("count")] = one
        if self.single:
            best: dict[int, Individual] = {}
            for one in sorted(self.families + new, key=lambda one: one.F[0]):
                best.setdefault(one.get("family"), one)
            self.families = list(best.values())[:FAMILIES]
            self.front = self.families[:1]
        elif new:
            self.front = self._thinned(self.front + new)

    def _thinned(self, rivals: list[Individual]) -> list[Individual]:
        """Keep the non-dominated: each count's most powerful, and the `size` least crowded."""
        F = np.array([one.F for one in rivals])
        kept = np.flatnonzero(non_dominated(F))
        roomy = (
            np.argsort(-calc_crowding_distance(F[kept]), kind="stable")
            if len(kept) > 2
            else range(len(kept))
        )
        front = [rivals[kept[k]] for k in roomy]
        spare = [one for one in front[self.size :] if self.by_count[one.get("count")] is one]
        return front[: self.size] + spare

    def population(self) -> Population:
        """Return everyone, once."""
        return Population.create(
            *dict.fromkeys([*self.front, *self.families, *self.by_count.values()])
        )

    def near(self, count: int, rng: np.random.Generator) -> Individual | None:
        """Return the best layout of another count, usually the next one up or down."""
        others = sorted((n for n in self.by_count if n != count), key=lambda n: abs(n - count))[:8]
        if not others:
            return None
        weights = 1.0 / np.subtract(others, count) ** 2
        return self.by_count[int(rng.choice(others, p=weights / weights.sum()))]
