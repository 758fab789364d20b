"""Chooses `Auto`'s next job from the pool, the objectives, and how far the run has come."""

import numpy as np
from pymoo.core.individual import Individual

from windopt.algorithms.auto.jobs import Job
from windopt.algorithms.auto.pool import FAMILIES, Pool
from windopt.model.costs import LCOECost
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import is_built_in
from windopt.operators.legal import nearby_count
from windopt.operators.sampling import counts_in_turn
from windopt.problems.base import LayoutProblem


class Planner:
    """A run first explores with fresh starts, and then turns more and more to the best of them."""

    def __init__(
        self, problem: LayoutProblem, pool: Pool, uses: frozenset[str], rng: np.random.Generator
    ) -> None:
        self.problem, self.pool, self.uses, self.rng = problem, pool, uses, rng
        self.made, self.explore, self.lattice_share = 0, 0.3, 0.4
        if pool.single and problem.turbines[0] < problem.turbines[1]:
            self.explore = 0.5  # the count has to be found too
        self.round = counts_in_turn(problem)
        self.turn = int(rng.integers(len(self.round)))
        names = {objective.name for objective in problem.objectives}
        priced = isinstance(problem.scenario.cost, LCOECost) and bool(names & {"cost", "lcoe"})
        self.cables = priced or "cable_length" in names
        own = not all(map(is_built_in, problem.objectives))
        self.blind_share = 0.7 if own else 0.4 * (self.cables and problem.encoding == "grid")

    def job(self, progress: float) -> Job:
        """Return the next job."""
        self.made += 1
        pool, rng = self.pool, self.rng
        if pool.front and rng.random() < self.blind_share:
            job = self._from(pool.front[rng.integers(len(pool.front))])
            F = np.array([one.F for one in pool.front + pool.families])
            job.weights = rng.dirichlet(np.ones(F.shape[1])) / (
                np.ptp(F, axis=0) + 1e-3 * np.abs(F).mean(axis=0) + 1e-30
            )
            return job
        job = self._for_best(progress) if pool.single else self._for_front(progress)
        job.lattice_share = self.lattice_share
        if self.cables and pool.front:
            job.cable_price_kw = self._cable_price(job.count)
        return job

    def _from(self, parent: Individual, count: int | None = None) -> Job:
        xy = self.problem.decode(parent.X)
        return Job(count or len(xy), parent.get("family"), xy, parent.get("genes"))

    def _next_count(self) -> int:
        self.turn += 1
        return self.round[self.turn % len(self.round)]

    def _for_best(self, progress: float) -> Job:
        """With one objective, families compete, and ever fewer of them are worked on."""
        families, rng = self.pool.families, self.rng
        if not families or progress < self.explore / 5:
            return Job(self._promising(self._next_count()), self.made)
        parent = families[int(min(FAMILIES ** (1 - progress), len(families)) * rng.random() ** 1.5)]
        count = parent.get("count")
        if rng.random() < (1.0 if progress < self.explore else 0.3 * (1 - progress)):
            wander = count * (1 + 0.1 * rng.normal() * (rng.random() < 0.7))
            count = self._promising(int(np.clip(round(wander), *self.problem.turbines)))
            if rng.random() < 0.45:
                return Job(count, parent.get("family"), genes=parent.get("genes"))
            return Job(count, self.made)
        if "neighbours" in self.uses and rng.random() < 0.25:
            count = self._promising(nearby_count(self.problem, count, rng))
        return self._from(parent, count)

    def _promising(self, count: int) -> int:
        """Return a count nearby that suits the objective, were all turbines equally good.

        This finds the steps in a cost, such as the count just before another substation.
        """
        problem, (fewest, most) = self.problem, self.problem.turbines
        if fewest == most or self.cables or self.blind_share or self.rng.random() < 0.2:
            return count
        reach = min(16, (most - fewest) // 8)
        counts = range(max(count - reach, fewest), min(count + reach, most) + 1)
        each_kw = 0.85 * problem.scenario._physics.free_kw
        ideal = [
            Evaluation(
                problem.scenario, problem._packing[:n], np.full(n, each_kw), np.empty(0), each_kw
            )
            for n in counts
        ]
        best = counts[int(problem._objective_values(ideal)[:, 0].argmin())]
        return best if counts[0] < best < counts[-1] or best == most else count

    def _for_front(self, progress: float) -> Job:
        """With several objectives, counts take turns, and learn from their neighbours."""
        pool, rng = self.pool, self.rng
        count = self._next_count()
        if count in pool.by_count and progress > self.explore:
            rival = pool.front[rng.integers(len(pool.front))]
            if self.cables and rng.random() < 0.4:
                return self._from(rival)
            if all(one.get("count") != count for one in pool.front) and rng.random() < 0.7:
                count = rival.get("count")
        own, other = pool.by_count.get(count), pool.near(count, rng)
        close = other is not None and abs(other.get("count") - count) <= 2 + count // 10
        if rng.random() < (0.7 if progress < self.explore else 0.3 * (1 - progress)):
            genes = other.get("genes") if other and close and rng.random() < 0.3 else None
            return Job(count, self.made, genes=genes)
        if other and close and "neighbours" in self.uses and (own is None or rng.random() < 0.55):
            return self._from(other, count)
        return self._from(own) if own else Job(count, self.made)

    def _cable_price(self, count: int) -> float:
        """Return a random exchange rate between power and cable that suits the objectives."""
        problem, rng = self.problem, self.rng
        scenario, names = problem.scenario, {objective.name for objective in problem.objectives}
        if names & {"cable_length", "cost"}:
            usual = problem._terrain.roughness_kw / scenario.turbine.diameter_m
            return usual * (
                1000.0 if problem.n_obj == 1 else 10 ** rng.uniform(-2, 1.5) * (rng.random() < 0.85)
            )
        assert isinstance(scenario.cost, LCOECost)
        like = min(self.pool.front, key=lambda one: abs(one.get("count") - count))
        price = scenario.cost._cable_price_kw(like.get("lcoe"))
        return price * (1.0 if problem.n_obj == 1 else float(np.clip(rng.uniform(-0.5, 1.5), 0, 1)))
