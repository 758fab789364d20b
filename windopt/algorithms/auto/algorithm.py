"""`Auto` as a pymoo algorithm: each generation plans some jobs, and runs them side by side."""

from __future__ import annotations

import math
import threading
from typing import Any

import numpy as np
from pymoo.core.individual import Individual
from pymoo.core.population import Population

from windopt.algorithms.auto.aims import weighted
from windopt.algorithms.auto.archive import Archive
from windopt.algorithms.auto.jobs import INGREDIENTS, Job, pursue_aim, raise_power
from windopt.algorithms.auto.plan import Planner
from windopt.algorithms.auto.sizing import Generation, size_generation
from windopt.algorithms.base import LayoutAlgorithm, scored
from windopt.algorithms.black_box.annealing import Annealing
from windopt.algorithms.black_box.feasible_region import map_feasible_region
from windopt.algorithms.black_box.merit import MeritFunction
from windopt.algorithms.black_box.polish import polished_exactly
from windopt.algorithms.black_box.resizing import resized_within_limits
from windopt.algorithms.black_box.scales import Scales, measure_scales, power_decides
from windopt.engine.geometry.placing import kernel_seed
from windopt.engine.runtime.threads import thread_map
from windopt.engine.runtime.waiting import clock
from windopt.model.common.checks import whole
from windopt.operators.lattice import Lattice
from windopt.operators.local.resize import resized
from windopt.operators.search_budget import SearchBudget, count_evaluations, evaluations_left
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.watch import watching


class Auto(LayoutAlgorithm):
    """The default method, "auto". It picks its operators from the problem, and needs no tuning.

    It takes any encoding, objectives and limits. It is a memetic algorithm: an evolutionary one
    in which a local search improves every new layout. Each new layout starts from a lattice (a
    regular pattern), from a kept layout, or from the best one with a neighbouring number of
    turbines. It is then annealed, polished by gradients or searched on its grid. The best layout
    ever seen for each number of turbines is kept. The usual budget is 20 generations.

    Args:
        population: Sets how much work a generation does. It is also how many further trade-offs
            are kept where the number of turbines and the power do not decide everything. It must
            be 2 or more.

    Examples:
        >>> method = wo.algorithms.Auto(population=10)
        >>> problem = wo.GridProblem("mosetti-a", turbines=(9, 11))
        >>> result = wo.optimize(problem, algorithm=method, generations=1, seed=1, progress=False)
        >>> [len(layout.xy) for layout in result.layouts]
        [9, 10, 11]
    """

    usual_budget = ("generations", 20)
    ingredients = INGREDIENTS  # experiments leave some out, to measure what each is worth

    def __init__(self, *, population: int = 100) -> None:
        super().__init__()
        self.population = whole("population", population, least=2)
        self._pace = 1.0  # real seconds for each estimated one; only a time limit heeds it

    def _setup(self, problem: LayoutProblem, **kwargs: Any) -> None:
        super()._setup(problem)
        self._began = clock()
        self._archive = Archive(problem.n_obj, self.population)

    @watching(None)  # its jobs heed the time themselves
    def _begin(self) -> Population:
        problem = self.problem
        rng = self.random_state
        self._scales: Scales | None = None
        self._mapped = False
        count_evaluations(self, tuning.PROFILE_MOVES)  # those of the space's profile
        if not power_decides(problem):
            self._scales = measure_scales(problem, rng, timed=self._seconds_left() < math.inf)
            count_evaluations(self, self._scales.evaluations)
        self._planner = Planner(
            problem,
            self._archive,
            self._scales,
            rng,
            neighbours="neighbours" in self.ingredients,
            scarce=evaluations_left(self) < tuning.SCARCE_SWEEPS * sum(problem.turbines) / 2,
        )
        for k, xy in enumerate(self._starts()):
            if k == 0:  # if it broke a limit, any feasible layout would oust it
                xy = self._towards_limits(xy)
            self._archive.add([self._member(Lattice(xy, None), family=-1 - k)])
            count_evaluations(self, 1)
        return self._step()

    @watching(None)
    def _step(self) -> Population:
        problem = self.problem
        started = clock()
        stop = threading.Event()
        size = size_generation(
            problem,
            self._scales,
            self.termination,
            population=self.population,
            seconds_left=self._seconds_left(),
            evaluations_left=evaluations_left(self),
            pace=self._pace,
        )
        self._map_feasible_region(size, stop)
        jobs = self._jobs(size)
        jobs = _affordable(jobs, size.evaluations, evaluations_left(self))
        budgets = [self._budget(job, size, stop) for job in jobs]
        done: dict[int, Individual] = {}

        def run(k: int) -> None:
            if k == 0 or not budgets[k].is_cut_short():
                done[k] = self._carry_out(jobs[k], budgets[k])

        try:
            thread_map(run, range(len(jobs)), problem.workers, stop)
        finally:  # after Ctrl-C or a user's error too, so that what is finished is not lost
            self._admit(done, budgets)
        if self._seconds_left() < math.inf and self.is_initialized:
            scoring_s = problem.space.profile.exact_seconds(sum(problem.turbines) // 2)
            planned_s = sum(job.share * size.seconds + scoring_s for job in jobs) / problem.workers
            self._pace = math.sqrt(self._pace * (clock() - started) / planned_s)
        return self._archive.population()

    def _jobs(self, size: Generation) -> list[Job]:
        problem = self.problem
        progress = self.termination.perc
        if (
            progress < size.polish_from
            or not self._archive.front
            or "exact" not in self.ingredients
        ):
            return self._planner.generation(size, progress)
        is_timed = self._seconds_left() < math.inf
        if self._scales is None:
            self._scales = measure_scales(problem, self.random_state, timed=is_timed)
            count_evaluations(self, self._scales.evaluations)
        if is_timed:
            return self._planner.polishing(size, progress, problem.workers, tuning.POLISH_STRETCH)
        return self._planner.polishing(size, progress, tuning.NOMINAL_THREADS, 1.0)

    def _even_merit(self, *, exact: bool = False) -> MeritFunction:
        """Return a merit function in which all objectives count alike."""
        assert self._scales is not None
        aim = weighted(np.ones(self.problem.n_obj))
        return MeritFunction(self.problem, self._scales, aim, exact=exact)

    def _map_feasible_region(self, size: Generation, stop: threading.Event) -> None:
        """Find out where the user's limits allow turbines, as soon as one layout keeps them."""
        problem = self.problem
        scales = self._scales
        front = self._archive.front
        if self._mapped or not (scales and front) or scales.is_explained[problem.n_obj :].all():
            return
        self._mapped = True
        affordable = tuning.REGION_MAPPING_SHARE * min(
            self._seconds_left() / scales.round_s, evaluations_left(self)
        )
        if (
            "feasible region" in self.ingredients
            and problem.encoding != "grid"
            and affordable > tuning.REGION_MOST_PROBES / 2
        ):
            xy = problem.decode(front[0].X)
            budget = self._budget(Job(len(xy), 0), size, stop)
            self._planner.feasible_region = map_feasible_region(self._even_merit(), xy, budget)
            count_evaluations(self, budget.spent)

    def _seconds_left(self) -> float:
        limit = getattr(self.termination, "max_time", None)
        if limit is None:
            return math.inf
        return getattr(self.termination, "seconds_left", limit - (clock() - self._began))

    def _budget(self, job: Job, size: Generation, stop: threading.Event) -> SearchBudget:
        turbines = job.count + len(self.problem.scenario.fixed)
        return SearchBudget(
            kernel_seed(self.random_state),
            evaluations=job.share * size.evaluations,
            work=job.share * size.seconds / self.problem.space.profile.move_seconds(turbines),
            is_cut_short=lambda: stop.is_set() or self._seconds_left() <= 0,
        )

    def _carry_out(self, job: Job, budget: SearchBudget) -> Individual:
        problem = self.problem
        scales = self._scales
        uses = self.ingredients
        if job.only_polish and job.xy is not None:
            xy = polished_exactly(self._even_merit(exact=True), job.xy, budget)
            budget.spend(1)
            return self._member(Lattice(xy, job.genes), job.family)
        if job.only_resize and job.xy is not None:
            if scales is None:
                xy = resized(problem.space, job.xy, job.count, budget)
            else:
                xy = resized_within_limits(self._even_merit(), job.xy, job.count, budget)
            budget.spend(1)
            return self._member(Lattice(xy, job.genes), job.family)
        if scales is None or job.aim is None:
            found = raise_power(problem.space, job, budget, uses, problem.only_maximises_power)
            budget.spend(1)
            return self._member(found, job.family)
        spare_work = tuning.EXACT_REPAIR_SHARE * budget.work
        found, kept_limits = pursue_aim(problem, scales, job, budget, uses)
        member = self._member(found, job.family)
        budget.spend(1)
        if kept_limits and not member.feas:  # the surrogate's power was too far off
            merit = MeritFunction(problem, scales, job.aim, exact=True)
            budget.work = spare_work
            xy = Annealing(merit, found.xy, budget, whole=True).run(until_feasible=True)
            member = self._member(Lattice(xy, found.genes), job.family)
        return member

    def _member(self, found: Lattice, family: int) -> Individual:
        """Score a layout with the exact model."""
        (one,), (layout,) = scored(self.problem, [found.xy])
        one.set_by_dict(
            count=layout.n_turbines, power_kw=layout.power_kw, family=family, genes=found.genes
        )
        return one

    def _admit(self, done: dict[int, Individual], budgets: list[SearchBudget]) -> None:
        count_evaluations(self, sum(budget.spent for budget in budgets))
        if done:
            self._archive.add(done[k] for k in sorted(done))
        if self._archive.by_count:
            self._set_optimum()

    def _set_optimum(self) -> None:
        self.opt = Population.create(*(self._archive.front or [self._archive.nearest()]))


def _affordable(jobs: list[Job], each: float, left: float) -> list[Job]:
    """Return the first jobs, as many as the evaluations that are left pay for, and at least one."""
    costs = np.cumsum([job.share * each + 1 for job in jobs])
    return jobs[: max(int((costs <= left).sum()), 1)]
