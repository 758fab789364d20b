"""Chooses `Auto`'s next job from the archive, and from how far the run has come.

Early in a run, most jobs start from a new lattice, to explore. Later, most continue from the best
layouts found so far. The shares here were tuned on the benchmarks, and none is sensitive.
"""

import math
from collections import Counter
from dataclasses import replace
from itertools import takewhile

import numpy as np
import shapely
from pymoo.core.individual import Individual

from windopt.algorithms.auto.aims import end_aim, gap_aim, random_aim, weighted
from windopt.algorithms.auto.archive import FAMILIES, Archive
from windopt.algorithms.auto.jobs import Job
from windopt.algorithms.auto.sizing import QUICK_SHARE, Generation
from windopt.algorithms.black_box.feasibility import can_mend
from windopt.algorithms.black_box.scales import Scales
from windopt.algorithms.black_box.starts import outline_of
from windopt.operators.legal import nearby_count
from windopt.operators.sampling import counts_in_turn
from windopt.problems.base import LayoutProblem

# The share of a run that explores.
EXPLORE = 0.3
EXPLORE_COUNTS = 0.5  # if the best count has to be found too
EXPLORE_SCARCE = 0.85  # if there are too few evaluations to move each turbine often
OPENING = 0.2  # the first part of it, in which all counts take turns

# Shares of the jobs.
FRESH_LATE = 0.3  # still start afresh after exploring; this falls to 0 by the end
FRESH_ON_FRONT = 0.7  # start afresh while a front is explored
KNOWN_LATTICE = 0.45  # of the fresh starts vary the lattice of a good layout
STRAY = 0.7  # of the fresh starts with one objective try a count near the good one
OTHER_COUNT = 0.25  # of those that continue with one objective change the count
FROM_NEIGHBOUR = 0.55  # of those that continue on a front take the layout of a count near by
LEAVE_DOMINATED = 0.7  # of the turns of a count that is off the front go to one that is on it
UNSOLVED = 0.3  # at most, work towards a count for which no layout keeps the limits yet
MENDING = 0.8  # of those for a count that has failed the limits heed nothing else
GAPS = 0.4  # aim at a gap in the front, where counts would otherwise take turns
ENDS = 0.2  # of those aim at an end instead, to extend the front
ENDS_UNTIL = 0.7  # of the run; later there would be no time to fill the gap behind a new end
ON_OPEN_GROUND = 0.6  # of the fresh starts keep to the open ground, once that is mapped

# Quick jobs even out the front. They may take the first share of a generation, and all of it
# once the second share of the run has passed.
FILL_COUNTS = (0.5, 0.75)  # resizing is cheap, and stops by itself when all counts are served
FILL_GAPS = (0.2, 0.87)
CLOSING_BATCH = 0.2  # of a generation; filling a gap often opens the next, so short ones are best
FILL_REACH = 8  # the most turbines that a quick job takes away
PATIENCE = 40  # a count that has been mended in vain so often gets only half of its turns
POLISHED_FAMILIES = 8  # the polish often changes the order of the first few
FAVOUR_BEST = 1.5  # above 1, the better families are chosen more often
COUNT_SPREAD = 0.1  # how far a fresh start strays from a good count, as a share of it
NEAR_COUNT = 0.1  # a layout can be resized by this share of its count, plus two
STEP_REACH = 16  # counts to look ahead and back for a step in the cost
IGNORE_STEPS = 0.2  # the share of jobs that do not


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
        self.problem, self.archive, self.scales, self.rng = problem, archive, scales, rng
        self.neighbours, self.scarce = neighbours, scarce
        self.ranged = problem.turbines[0] < problem.turbines[1]
        self.explore = EXPLORE_COUNTS if archive.single and self.ranged else EXPLORE
        if scarce:
            self.explore = EXPLORE_SCARCE
        self.counts, self.made = counts_in_turn(problem.space), 0
        self.ground: shapely.Geometry | None = None  # where the limits seem to allow turbines
        self.polished: Counter[int] = Counter()  # the turns that each family has had
        self.can_mend = bool(scales and not scarce and can_mend(problem, scales))
        self.mendings: Counter[int] = Counter()  # the tries that each count has had
        self.turn = int(rng.integers(len(self.counts)))

    def generation(self, size: Generation, progress: float) -> list[Job]:
        """Return a generation's jobs, the quick ones first."""
        share, closing = FILL_COUNTS if self.ranged else FILL_GAPS
        quick = self._fill_ins(round((share if progress < closing else 1) * size.quick_jobs))
        if quick and progress >= closing and not self.ranged:
            return quick[: 2 * math.ceil(CLOSING_BATCH * len(quick) / 2)]
        whole = math.ceil(size.jobs * (1 - len(quick) / size.quick_jobs))
        return quick + [self._job(progress) for _ in range(whole)]

    def polishing(self, size: Generation, progress: float, jobs: int, stretch: float) -> list[Job]:
        """Return jobs that polish the best families in turn, and in the end only the very best."""
        done = (progress - size.polish_from) / (1 - size.polish_from)
        rivals = self.archive.families[: max(round(POLISHED_FAMILIES * (1 - done)), jobs)]
        parents = sorted(rivals, key=lambda one: self.polished[one.get("family")])[:jobs]
        self.polished.update(one.get("family") for one in parents)
        share = stretch * size.jobs / jobs
        return [
            replace(self._from(one, one.get("count")), only_polish=True, share=share)
            for one in parents
        ]

    def _job(self, progress: float) -> Job:
        self.made += 1
        archive, scales, n_obj = self.archive, self.scales, self.problem.n_obj
        if scales and (unsolved := self._for_unsolved_count()):
            job = unsolved
            job.aim = random_aim(archive, scales, n_obj, self.rng)
        elif archive.single:
            job = self._for_best(progress)
            job.aim = weighted(np.ones(1)) if scales else None
        elif scales and archive.front and (not self.ranged or self.rng.random() < GAPS):
            job = self._for_gap(scales, progress)
        else:
            job = self._for_count(progress)
            job.aim = random_aim(archive, scales, n_obj, self.rng) if scales else None
        if self.can_mend:
            job = self._mending(job)
        if self.scarce:
            job.lattice_share = 1.0
        if job.xy is None and self.ground and self.rng.random() < ON_OPEN_GROUND:
            job.ground = self.ground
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
        return [replace(job, share=QUICK_SHARE) for job in jobs]

    def _pass_on(self, parent: Individual) -> list[Job]:
        """Return jobs that resize a layout: one count up, and down to the front's next layout."""
        count, (fewest, most) = parent.get("count"), self.problem.turbines
        on_front = [one.get("count") for one in self.archive.front]
        if self.archive.by_count[count] is not parent and count - 1 in on_front:
            return []
        parent.set("passed_on", True)
        below = max([n for n in on_front if n < count], default=count - 1)
        lowest = max(min(below + 1, count - 1), count - FILL_REACH, fewest)
        counts = [n for n in (count + 1, *range(count - 1, lowest - 1, -1)) if n <= most]
        return [replace(self._from(parent, n), only_resize=True) for n in counts]

    def _for_unsolved_count(self) -> Job | None:
        """Under limits, grow or shrink a feasible layout towards a count that has none yet."""
        solved = {n: one for n, one in self.archive.by_count.items() if one.feas}
        if not (solved and self.ranged and self.problem.has_limits) or self.rng.random() > UNSOLVED:
            return None
        if (count := self._next_count()) in solved:
            return None
        return self._from(solved[min(solved, key=lambda n: abs(n - count))], count)

    def _mending(self, job: Job) -> Job:
        """Turn a job for a count that has failed the limits into one that heeds only those.

        It takes a count between the nearest that keeps them and the first that could not be
        mended, so the search closes in on the last that fits. As the one beside that goes on
        failing, the turns pass to its neighbour.
        """
        by_count = self.archive.by_count
        if job.count not in by_count or by_count[job.count].feas or self.rng.random() > MENDING:
            return job
        count = job.count
        if solved := [n for n, one in by_count.items() if one.feas]:
            nearest = min(solved, key=lambda n: abs(n - job.count))
            way = 1 if job.count > nearest else -1
            beyond = range(nearest + way, job.count + way, way)
            open_counts = [*takewhile(lambda n: not self.mendings[n], beyond)] or [beyond[0]]
            count = int(self.rng.choice(open_counts))
            if self.rng.random() > PATIENCE / (PATIENCE + self.mendings[count]):
                return replace(self._from(by_count[nearest], nearest), aim=job.aim)
        self.mendings[count] += 1
        xy = self.problem.decode(by_count.get(count, by_count[job.count]).X)
        return Job(count, self.made, xy, aim=job.aim, mends=True)

    def _for_best(self, progress: float) -> Job:
        """With one objective, families compete, and ever fewer of them are worked on."""
        families, rng = self.archive.families, self.rng
        if not families or progress < self.explore * OPENING:
            return Job(self._promising(self._next_count()), self.made)
        rivals = min(FAMILIES ** (1 - progress), len(families))
        parent = families[int(rivals * rng.random() ** FAVOUR_BEST)]
        count = parent.get("count")
        if self._starts_afresh(progress, 1.0):
            strayed = round(count * (1 + COUNT_SPREAD * rng.normal() * (rng.random() < STRAY)))
            count = self._promising(int(np.clip(strayed, *self.problem.turbines)))
            return self._fresh(count, parent)
        if self.neighbours and rng.random() < OTHER_COUNT:
            count = self._promising(nearby_count(self.problem.space, count, rng))
        return self._from(parent, count)

    def _for_count(self, progress: float) -> Job:
        """With several objectives, counts take turns, and learn from their neighbours."""
        archive, rng, count = self.archive, self.rng, self._next_count()
        on_front = [one.get("count") for one in archive.front]
        is_solved = count in archive.by_count and archive.by_count[count].feas
        dominated = is_solved and count not in on_front
        if dominated and progress > self.explore and rng.random() < LEAVE_DOMINATED:
            count = int(rng.choice(on_front))
        own, other = archive.by_count.get(count), archive.near(count, rng)
        if other and abs(other.get("count") - count) > 2 + NEAR_COUNT * count:
            other = None
        if self._starts_afresh(progress, FRESH_ON_FRONT):
            return self._fresh(count, other)
        if other and self.neighbours and (own is None or rng.random() < FROM_NEIGHBOUR):
            return self._from(other, count)
        return self._from(own, count) if own else Job(count, self.made)

    def _for_gap(self, scales: Scales, progress: float) -> Job:
        """Where the count does not spread the front, jobs aim at its gaps and its ends."""
        if len(self.archive.front) == 1 or self.rng.random() < ENDS * (progress < ENDS_UNTIL):
            aim, parent = end_aim(self.archive, self.rng)
        else:
            aim, parent = gap_aim(self.archive, scales, self.rng)
        count = parent.get("count")
        if self.neighbours and self.rng.random() < OTHER_COUNT:
            count = nearby_count(self.problem.space, count, self.rng)
        fresh = self._starts_afresh(progress, FRESH_ON_FRONT)
        job = self._fresh(count, parent) if fresh else self._from(parent, count)
        job.aim = aim
        return job

    def _starts_afresh(self, progress: float, share: float) -> bool:
        return self.rng.random() < (
            share if progress < self.explore else FRESH_LATE * (1 - progress)
        )

    def _fresh(self, count: int, like: Individual | None) -> Job:
        """Return a job that lays a lattice: a random one, or one like that of a good layout."""
        if like is None or self.rng.random() > KNOWN_LATTICE:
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
        problem, (fewest, most) = self.problem, self.problem.turbines
        if (
            not self.ranged
            or self.scales
            or problem.constraints
            or self.rng.random() < IGNORE_STEPS
        ):
            return count
        reach = min(STEP_REACH, (most - fewest) // 8)
        counts = range(max(count - reach, fewest), min(count + reach, most) + 1)
        values = problem.criteria.measure([problem.nominal_layout(n) for n in counts])
        best = counts[int(problem.criteria.minimised(values)[:, 0].argmin())]
        return best if counts[0] < best < counts[-1] or best == most else count
