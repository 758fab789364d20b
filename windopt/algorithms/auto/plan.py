"""Chooses `Auto`'s next job from the archive, and from how far the run has come.

Early in a run, most jobs start from a new lattice, to explore. Later, most continue from the best
layouts found so far.
"""

import math
from collections import Counter
from dataclasses import replace
from itertools import takewhile

import numpy as np
import shapely
from pymoo.core.individual import Individual

from windopt.algorithms.auto.aims import end_aim, gap_aim, random_aim, weighted
from windopt.algorithms.auto.archive import Archive
from windopt.algorithms.auto.jobs import Job
from windopt.algorithms.auto.sizing import Generation
from windopt.algorithms.black_box.feasibility import can_search_feasibility
from windopt.algorithms.black_box.scales import Scales
from windopt.algorithms.black_box.starts import outline_of
from windopt.operators.legal import nearby_count
from windopt.operators.sampling import counts_in_turn
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem


class Planner:
    """Hands out jobs. With no `scales`, power decides everything, and jobs need no aim."""

    def __init__(
        self,
        problem: LayoutProblem,
        archive: Archive,
        scales: Scales | None,
        rng: np.random.Generator,
        *,
        neighbours: bool,
        scarce: bool,
    ) -> None:
        self.problem = problem
        self.archive = archive
        self.scales = scales
        self.rng = rng
        self.neighbours = neighbours
        self.scarce = scarce
        self.ranged = problem.turbines[0] < problem.turbines[1]
        self.explore = tuning.EXPLORE_COUNTS if archive.single and self.ranged else tuning.EXPLORE
        if scarce:
            self.explore = tuning.EXPLORE_SCARCE
        self.counts = counts_in_turn(problem.space)
        self.made = 0
        self.feasible_region: shapely.Geometry | None = None  # once it has been mapped
        self.polished: Counter[int] = Counter()  # the turns that each family has had
        self.can_search_feasibility = bool(
            scales and not scarce and can_search_feasibility(problem, scales)
        )
        self.feasibility_tries: Counter[int] = Counter()  # the tries that each count has had
        self.turn = int(rng.integers(len(self.counts)))

    def generation(self, size: Generation, progress: float) -> list[Job]:
        """Return a generation's jobs, the quick ones first."""
        share = tuning.FILL_COUNTS_SHARE if self.ranged else tuning.FILL_GAPS_SHARE
        closing = tuning.FILL_COUNTS_FROM if self.ranged else tuning.FILL_GAPS_FROM
        if progress >= closing:
            share = 1.0
        quick = self._fill_ins(round(share * size.quick_jobs))
        if quick and progress >= closing and not self.ranged:
            return quick[: 2 * math.ceil(tuning.FILL_CLOSING_BATCH * len(quick) / 2)]
        whole = math.ceil(size.jobs * (1 - len(quick) / size.quick_jobs))
        return quick + [self._job(progress) for _ in range(whole)]

    def polishing(self, size: Generation, progress: float, jobs: int, stretch: float) -> list[Job]:
        """Return jobs that polish the best families in turn, and in the end only the very best."""
        done = (progress - size.polish_from) / (1 - size.polish_from)
        rivals = self.archive.families[: max(round(tuning.POLISH_FAMILIES * (1 - done)), jobs)]
        parents = sorted(rivals, key=lambda one: self.polished[one.get("family")])[:jobs]
        self.polished.update(one.get("family") for one in parents)
        share = stretch * size.jobs / jobs
        return [
            replace(self._from(one, one.get("count")), only_polish=True, share=share)
            for one in parents
        ]

    def _job(self, progress: float) -> Job:
        self.made += 1
        archive = self.archive
        scales = self.scales
        n_obj = self.problem.n_obj
        unsolved = self._for_unsolved_count() if scales else None
        if scales and unsolved:
            job = unsolved
            job.aim = random_aim(archive, scales, n_obj, self.rng)
        elif archive.single:
            job = self._for_best(progress)
            job.aim = weighted(np.ones(1)) if scales else None
        elif scales and archive.front and (not self.ranged or self.rng.random() < tuning.GAPS):
            job = self._for_gap(scales, progress)
        else:
            job = self._for_count(progress)
            job.aim = random_aim(archive, scales, n_obj, self.rng) if scales else None
        if self.can_search_feasibility:
            job = self._for_feasibility(job)
        if self.scarce:
            job.lattice_share = 1.0
        may_keep_to_region = job.xy is None and self.feasible_region
        if may_keep_to_region and self.rng.random() < tuning.REGION_START_SHARE:
            job.feasible_region = self.feasible_region
        return job

    def _fill_ins(self, most: int) -> list[Job]:
        """Return about so many quick jobs, which even out the front.

        One very good layout dominates those beside it, and leaves a gap. Slight changes of it
        fill the gap again.
        """
        front = self.archive.front
        jobs: list[Job] = []
        if self.archive.single or not self.neighbours:
            return []
        if self.ranged:
            for k in self.rng.permutation(len(front)):
                if len(jobs) < most and not front[k].get("passed_on"):
                    jobs += self._pass_on(front[k])
        elif self.scales and len(front) > 1:
            for _ in range(most):
                aim, parent = gap_aim(self.archive, self.scales, self.rng)
                jobs.append(replace(self._from(parent, parent.get("count")), aim=aim))
        return [replace(job, share=tuning.QUICK_SHARE) for job in jobs]

    def _pass_on(self, parent: Individual) -> list[Job]:
        """Return jobs that resize a layout: one count up, and down to the front's next layout."""
        count = parent.get("count")
        fewest, most = self.problem.turbines
        on_front = [one.get("count") for one in self.archive.front]
        if self.archive.by_count[count] is not parent and count - 1 in on_front:
            return []
        parent.set("passed_on", True)
        below = max([n for n in on_front if n < count], default=count - 1)
        lowest = max(min(below + 1, count - 1), count - tuning.FILL_REACH, fewest)
        counts = [n for n in (count + 1, *range(count - 1, lowest - 1, -1)) if n <= most]
        return [replace(self._from(parent, n), only_resize=True) for n in counts]

    def _for_unsolved_count(self) -> Job | None:
        """Under limits, grow or shrink a feasible layout towards a count that has none yet."""
        solved = {n: one for n, one in self.archive.by_count.items() if one.feas}
        if not (solved and self.ranged and self.problem.has_limits):
            return None
        if self.rng.random() > tuning.UNSOLVED:
            return None
        count = self._next_count()
        if count in solved:
            return None
        return self._from(solved[min(solved, key=lambda n: abs(n - count))], count)

    def _for_feasibility(self, job: Job) -> Job:
        """Turn a job for a count that has failed the limits into one that heeds only those.

        The count is drawn from those between the nearest feasible one and the first that has had
        such a job in vain. So the search closes in on the last count that fits. The more often the
        next count fails, the more of its turns go to improving that feasible neighbour instead.
        """
        by_count = self.archive.by_count
        has_failed = job.count in by_count and not by_count[job.count].feas
        if not has_failed or self.rng.random() > tuning.FEASIBILITY_SHARE:
            return job
        count = job.count
        solved = [n for n, one in by_count.items() if one.feas]
        if solved:
            nearest = min(solved, key=lambda n: abs(n - job.count))
            way = 1 if job.count > nearest else -1
            beyond = range(nearest + way, job.count + way, way)
            untried = list(takewhile(lambda n: not self.feasibility_tries[n], beyond))
            count = int(self.rng.choice(untried if untried else [beyond[0]]))
            patience = tuning.FEASIBILITY_PATIENCE
            if self.rng.random() > patience / (patience + self.feasibility_tries[count]):
                return replace(self._from(by_count[nearest], nearest), aim=job.aim)
        self.feasibility_tries[count] += 1
        xy = self.problem.decode(by_count.get(count, by_count[job.count]).X)
        return Job(count, self.made, xy, aim=job.aim, seeks_feasibility=True)

    def _for_best(self, progress: float) -> Job:
        """With one objective, families compete, and ever fewer of them are worked on."""
        families = self.archive.families
        rng = self.rng
        if not families or progress < self.explore * tuning.OPENING:
            return Job(self._promising(self._next_count()), self.made)
        rivals = min(tuning.FAMILIES ** (1 - progress), len(families))
        parent = families[int(rivals * rng.random() ** tuning.FAVOUR_BEST)]
        count = parent.get("count")
        if self._starts_afresh(progress, 1.0):
            spread = tuning.STRAY_SPREAD * rng.normal()
            strayed = round(count * (1 + spread)) if rng.random() < tuning.STRAY else count
            count = self._promising(int(np.clip(strayed, *self.problem.turbines)))
            return self._fresh(count, parent)
        if self.neighbours and rng.random() < tuning.OTHER_COUNT:
            count = self._promising(nearby_count(self.problem.space, count, rng))
        return self._from(parent, count)

    def _for_count(self, progress: float) -> Job:
        """With several objectives, counts take turns, and learn from their neighbours."""
        archive = self.archive
        rng = self.rng
        count = self._next_count()
        on_front = [one.get("count") for one in archive.front]
        is_solved = count in archive.by_count and archive.by_count[count].feas
        dominated = is_solved and count not in on_front
        if dominated and progress > self.explore and rng.random() < tuning.LEAVE_DOMINATED:
            count = int(rng.choice(on_front))
        own = archive.by_count.get(count)
        other = archive.near(count, rng)
        reach = tuning.NEIGHBOUR_LEAST_REACH + tuning.NEIGHBOUR_REACH * count
        if other and abs(other.get("count") - count) > reach:
            other = None
        if self._starts_afresh(progress, tuning.FRESH_ON_FRONT):
            return self._fresh(count, other)
        if other and self.neighbours and (own is None or rng.random() < tuning.FROM_NEIGHBOUR):
            return self._from(other, count)
        return self._from(own, count) if own else Job(count, self.made)

    def _for_gap(self, scales: Scales, progress: float) -> Job:
        """Where the count does not spread the front, jobs aim at its gaps and its ends."""
        ends_share = tuning.ENDS if progress < tuning.ENDS_UNTIL else 0.0
        if len(self.archive.front) == 1 or self.rng.random() < ends_share:
            aim, parent = end_aim(self.archive, self.rng)
        else:
            aim, parent = gap_aim(self.archive, scales, self.rng)
        count = parent.get("count")
        if self.neighbours and self.rng.random() < tuning.OTHER_COUNT:
            count = nearby_count(self.problem.space, count, self.rng)
        fresh = self._starts_afresh(progress, tuning.FRESH_ON_FRONT)
        job = self._fresh(count, parent) if fresh else self._from(parent, count)
        job.aim = aim
        return job

    def _starts_afresh(self, progress: float, share: float) -> bool:
        if progress >= self.explore:
            share = tuning.FRESH_LATE * (1 - progress)
        return self.rng.random() < share

    def _fresh(self, count: int, like: Individual | None) -> Job:
        """Return a job that lays a lattice: a random one, or one like that of a good layout."""
        if like is None or self.rng.random() > tuning.KNOWN_LATTICE:
            return Job(count, self.made)
        window = outline_of(self.problem.decode(like.X)) if self.scales else None
        return Job(count, like.get("family"), genes=like.get("genes"), window=window)

    def _from(self, parent: Individual, count: int) -> Job:
        return Job(count, parent.get("family"), self.problem.decode(parent.X), parent.get("genes"))

    def _next_count(self) -> int:
        self.turn += 1
        return self.counts[self.turn % len(self.counts)]

    def _promising(self, count: int) -> int:
        """Return a count near by that suits the objective, were all turbines equally good.

        This finds the steps in a cost, such as the count just before another substation.
        """
        problem = self.problem
        fewest, most = self.problem.turbines
        if (
            not self.ranged
            or self.scales
            or problem.constraints
            or self.rng.random() < tuning.IGNORE_COST_STEPS
        ):
            return count
        reach = min(tuning.COST_STEP_REACH, (most - fewest) // tuning.COST_STEP_PARTS)
        counts = range(max(count - reach, fewest), min(count + reach, most) + 1)
        values = problem.criteria.measure([problem.nominal_layout(n) for n in counts])
        best = counts[int(problem.criteria.minimised(values)[:, 0].argmin())]
        return best if counts[0] < best < counts[-1] or best == most else count
