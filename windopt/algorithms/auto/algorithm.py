"""`Auto` as a pymoo algorithm: it sizes each generation's jobs to fit the budget."""

import math
from typing import Any

import numpy as np
from pymoo.core.population import Population

from windopt.algorithms.auto.jobs import INGREDIENTS, Job, carry_out
from windopt.algorithms.auto.plan import Planner
from windopt.algorithms.auto.pool import Pool
from windopt.algorithms.base import LayoutAlgorithm
from windopt.engine.jit import clock
from windopt.engine.placing import kernel_seed
from windopt.engine.threads import thread_map
from windopt.model.checks import whole
from windopt.operators.effort import Effort, count_evaluations, evaluations_left
from windopt.operators.lattice import Lattice
from windopt.problems.base import LayoutProblem
from windopt.problems.terrain import SURVEY_MOVES

MEMBER_S = 0.02  # the work in a generation, for each member of the population
LONGEST_JOB_S = 0.8
JOBS_PER_COUNT, JOBS_BESIDES = 14, 60  # how many jobs a run aims at


class Auto(LayoutAlgorithm):
    """A memetic algorithm that picks its operators from the problem, and needs no tuning.

    Each offspring starts from a lattice, from a kept layout, or from the best one of a
    neighbouring count. It is then annealed, polished or searched on its grid. The best layout
    ever seen for each count is kept.

    `population` sets the work in a generation, and how many further trade-offs are kept where
    count and power do not decide everything.
    """

    _usual_budget = ("generations", 20)
    _uses = INGREDIENTS  # experiments leave some out, to measure what each is worth

    def __init__(self, *, population: int = 100) -> None:
        super().__init__()
        self.population = whole("population", population, least=2)
        self._pace = 1.0  # real seconds for each estimated one; only a time limit heeds it

    def _setup(self, problem: LayoutProblem, **kwargs: Any) -> None:
        super()._setup(problem)
        self._pool = Pool(problem, self.population)
        self._planner = Planner(problem, self._pool, self._uses, self.random_state)
        self._middle = (sum(problem.turbines) + 1) // 2
        self._began = clock()
        count_evaluations(self, SURVEY_MOVES * (problem._terrain.roughness_kw > 0))
        if evaluations_left(self) < 30 * self._middle:  # too few to move each turbine often
            self._planner.explore, self._planner.lattice_share = 0.85, 0.97

    def _seconds_left(self) -> float:
        limit = getattr(self.termination, "max_time", None)
        if limit is None:
            return math.inf
        return limit - getattr(self.termination, "seconds", clock() - self._began)

    def _size(self) -> tuple[int, float, float]:
        """Return this generation's number of jobs, and each one's seconds and evaluations."""
        problem, budget = self.problem, self.termination
        terrain, (fewest, most) = problem._terrain, problem.turbines
        aim = JOBS_BESIDES + JOBS_PER_COUNT * (0 if problem.n_obj == 1 else most - fewest + 1)
        generation_s, evaluations = MEMBER_S * self.population, math.inf
        timed = self._seconds_left() < math.inf
        if timed:
            total_s = budget.max_time * problem.workers / self._pace
            generation_s = (
                min(generation_s / 2, budget.max_time / 12, self._seconds_left())
                * problem.workers
                / self._pace
            )
        elif evaluations_left(self) < math.inf:
            total_s, evaluations = math.inf, max(budget.n_max_evals / aim, 25)
        else:
            total_s = generation_s * min(getattr(budget, "n_max_gen", None) or 30, 1e6)
        job_s = min(max(total_s / aim, 0.004), LONGEST_JOB_S, max(generation_s / 2, 0.004))
        exact_s = terrain.exact_seconds(self._middle)
        job_s = max(job_s, 3 * exact_s)
        if evaluations < math.inf:
            moves_s = evaluations * terrain.move_seconds(self._middle)
            job_s = min(job_s, max(moves_s, min(evaluations, 200) * exact_s))
            jobs = int(np.clip(aim / 30, 2, math.ceil(evaluations_left(self) / evaluations) + 1))
            return jobs, job_s, min(evaluations, evaluations_left(self) / jobs) - 1
        unit = problem.workers if timed else 2
        return unit * max(round(generation_s / (job_s + exact_s) / unit), 1), job_s, evaluations

    def _step(self) -> Population:
        problem, started = self.problem, clock()
        count, job_s, evaluations = self._size()
        jobs = [self._planner.job(self.termination.perc) for _ in range(count)]
        efforts = [
            Effort(
                kernel_seed(self.random_state),
                evaluations=evaluations,
                work=job_s / problem._terrain.move_seconds(job.count + len(problem.scenario.fixed)),
            )
            for job in jobs
        ]

        def run(k: int) -> Lattice | None:
            if k > 0 and self._seconds_left() <= 0:
                return None
            return carry_out(problem, jobs[k], efforts[k], self._uses)

        done = [
            (job, found)
            for job, found in zip(jobs, thread_map(run, range(count), problem.workers), strict=True)
            if found
        ]
        count_evaluations(self, sum(effort.spent for effort in efforts))
        if not self.is_initialized:
            done += [
                (Job(len(xy), -1 - k), Lattice(xy, None)) for k, xy in enumerate(self._starts())
            ]
        self._admit(done)
        if self._seconds_left() < math.inf and self.is_initialized:
            planned_s = (
                count * (job_s + problem._terrain.exact_seconds(self._middle)) / problem.workers
            )
            self._pace = math.sqrt(self._pace * (clock() - started) / planned_s)
        return self._pool.population()

    def _admit(self, done: list[tuple[Job, Lattice]]) -> None:
        """Score layouts with the exact model, and offer them to the pool."""
        offspring, scored = self._scored([found.xy for _job, found in done])
        for one, layout, (job, found) in zip(offspring, scored, done, strict=True):
            one.set_by_dict(
                count=layout.n_turbines,
                power_kw=layout.power_kw,
                lcoe=layout.costs.get("lcoe") if self._planner.cables else None,
                family=job.family,
                genes=found.genes,
            )
        self._pool.add(offspring)

    def _set_optimum(self) -> None:
        self.opt = Population.create(*self._pool.front)
