"""The layouts that `Auto` keeps."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from windopt.engine.runtime.jit import Floats, Ints
from windopt.problems import tuning
from windopt.problems.dominance import non_dominated


class Archive:
    """Individuals carry `count`, `power_kw`, `family` and `genes` beside pymoo's own fields.

    A family is a fresh start and all that was made from it. Wherever two layouts are compared,
    the one that breaks the limits less is the better.

    Attributes:
        by_count: The best layout ever seen for each count.
        families: The best layout of each of the best families, best first. Keeping one for each
            stops a single basin from taking over. Only kept for a single objective.
        front: The feasible, non-dominated layouts.
        span: Each objective's range on the front.
    """

    def __init__(self, n_obj: int, size: int) -> None:
        self.single = n_obj == 1
        self.size = size
        self.by_count: dict[int, Individual] = {}
        self.families: list[Individual] = []
        self.front: list[Individual] = []
        self.span = np.ones(n_obj)

    def add(self, offspring: Iterable[Individual]) -> None:
        """Take in evaluated individuals."""
        new = list(offspring)
        span = self._span([*self.by_count.values(), *new])

        def rank(one: Individual) -> tuple[float, float, float]:
            return one.CV[0], (one.F / span).sum(), -one.get("power_kw")

        for one in new:
            count = one.get("count")
            self.by_count[count] = min(self.by_count.get(count, one), one, key=rank)
        if self.single:
            best: dict[int, Individual] = {}
            for one in sorted(self.families + new, key=rank):
                best.setdefault(one.get("family"), one)
            self.families = list(best.values())[: tuning.FAMILIES]
            self.front = [one for one in self.families[:1] if one.feas]
        elif any(one.feas for one in new):
            self.front = self._thinned(self.front + [one for one in new if one.feas])
        self.span = self._span(list(self.by_count.values()))
        vars(self).pop("gaps", None)

    @cached_property
    def gaps(self) -> tuple[Ints, Floats]:
        """The gaps in the front: the layouts at the two ends of each, and its width.

        They are the edges of the shortest tree that joins the front's points.
        """
        F = np.array([one.F for one in self.front]) / self.span
        tree = minimum_spanning_tree(cdist(F, F, "chebyshev") + 1e-6).tocoo()  # 0 would be no edge
        return np.column_stack([tree.row, tree.col]), tree.data

    def _span(self, others: list[Individual]) -> Floats:
        """Return each objective's range on the front. While that is one point, `others` help."""
        F = np.array([one.F for one in (self.front if len(self.front) > 1 else others)])
        return np.maximum(np.ptp(F, axis=0), tuning.LEAST_SPAN * np.abs(F).max(axis=0)) + 1e-300

    def _thinned(self, rivals: list[Individual]) -> list[Individual]:
        """Keep the non-dominated. While they are too many, drop the most crowded of them.

        The best of each count is never dropped.
        """
        F = np.array([one.F for one in rivals])
        kept = np.flatnonzero(non_dominated(F))
        spare = np.array([self.by_count[one.get("count")] is not one for one in rivals])
        while len(kept) > max(self.size, 2) and spare[kept].any():
            room = np.where(spare[kept], calc_crowding_distance(F[kept]), np.inf)
            if room.min() == np.inf:
                break
            kept = np.delete(kept, room.argmin())
        return [rivals[k] for k in kept]

    def nearest(self) -> Individual:
        """Return the layout that breaks the limits least."""
        return min(self.by_count.values(), key=lambda one: one.CV[0])

    def population(self) -> Population:
        """Return everyone, once."""
        everyone = [*self.front, *self.families, *self.by_count.values()]
        return Population.create(*dict.fromkeys(everyone))

    def near(self, count: int, rng: np.random.Generator) -> Individual | None:
        """Return the best layout of another count, usually the next one up or down."""
        others = [n for n in self.by_count if n != count]
        if not others:
            return None
        weights = 1.0 / np.subtract(others, count) ** 2
        return self.by_count[int(rng.choice(others, p=weights / weights.sum()))]
