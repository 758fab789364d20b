"""How many jobs a generation of `Auto` has, and how large they are.

Times are estimates that follow from the problem alone, so that a seed repeats a run. Only a
budget in seconds corrects them by the clock.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from windopt.algorithms.black_box.scales import Scales
from windopt.problems.base import LayoutProblem

MEMBER_S = 0.02  # the work in a generation, for each member of the population
USUAL_GENERATIONS = 30  # assumed if the termination does not say
LEAST_GENERATIONS = 12  # in a timed run; each lets the next build on its layouts

# How many jobs a run aims at. Fewer explore too little, and more are each too short to settle.
JOBS = 60
JOBS_PER_COUNT = 14
JOBS_FOR_GAPS = 400  # for a front that the count does not spread

QUICK_SHARE = 0.25  # of a job's budget is given to a quick one
JOB_S = (0.004, 0.8)  # a shorter job is mostly Python; a longer one delays Ctrl-C
LEAST_SCORINGS = 3  # a job works at least this many times as long as scoring its layout takes
LEAST_ROUNDS = 40  # and long enough to be judged this often
LEAST_EVALUATIONS = 6  # for a job on a budget of evaluations; it can still place a turbine or two
MOST_LAYOUTS = 200  # a job on a budget of evaluations is given the time for this many whole ones


# The exact polish, in exact evaluations for each turbine and as a share of the run.
POLISH_TRIES = (4, 90)  # fewer gain next to nothing; the most serve several families in full
MOST_POLISH = 0.2


class Generation(NamedTuple):
    """The number of jobs, and what each may spend."""

    jobs: int
    quick_jobs: int  # as many of these would cost the same
    seconds: float
    evaluations: float
    polish_from: float = math.inf  # the share of the run after which jobs only polish


def size_generation(
    problem: LayoutProblem,
    scales: Scales | None,
    termination: Any,
    *,
    population: int,
    seconds_left: float,
    evaluations_left: float,
    pace: float,
) -> Generation:
    """Fit a generation to the budget. `pace` is the real seconds for each estimated one."""
    profile, (fewest, most) = problem.space.profile, problem.turbines
    middle, jobs = (fewest + most + 1) // 2, JOBS
    if problem.n_obj > 1:
        jobs += max(JOBS_PER_COUNT * (most - fewest + 1), JOBS_FOR_GAPS if scales else 0)
    generation_s, threads = MEMBER_S * population, 2
    if seconds_left < math.inf:
        threads = problem.workers
        run_s = termination.max_time * threads / pace
        on_the_clock_s = min(
            generation_s / 2, termination.max_time / LEAST_GENERATIONS, seconds_left
        )
        generation_s = on_the_clock_s * threads / pace
    elif evaluations_left < math.inf:
        run_s = math.inf
    else:
        run_s = generation_s * min(
            getattr(termination, "n_max_gen", None) or USUAL_GENERATIONS, 1e6
        )

    exact_s = profile.exact_seconds(middle)
    job_s = float(np.clip(min(run_s / jobs, generation_s / 2), *JOB_S))
    job_s = max(job_s, LEAST_SCORINGS * exact_s, LEAST_ROUNDS * scales.round_s if scales else 0)
    if run_s < math.inf:
        turns = max(round(generation_s / (job_s + exact_s) / threads), 1)
        quick = threads * turns * (job_s + exact_s) / (QUICK_SHARE * job_s + exact_s)
        polish_from = 1 - _polish_share(problem, run_s)
        return Generation(threads * turns, round(quick), job_s, math.inf, polish_from)

    each = max(termination.n_max_evals / jobs, LEAST_EVALUATIONS)
    layout_s = exact_s + (scales.round_s if scales else 0)
    job_s = min(job_s, max(each * profile.move_seconds(middle), min(each, MOST_LAYOUTS) * layout_s))
    count = int(np.clip(jobs / USUAL_GENERATIONS, 2, math.ceil(evaluations_left / each) + 1))
    each = max(min(each, evaluations_left / count) - 1, 0)  # the last one scores the layout
    return Generation(count, round(count * (each + 1) / (QUICK_SHARE * each + 1)), job_s, each)


def _polish_share(problem: LayoutProblem, run_s: float) -> float:
    """Return how much of a run goes to moves that the exact model judges; −1 for none."""
    if problem.scenario.model.pairwise or problem.n_obj > 1 or problem.encoding == "grid":
        return -1.0
    profile, count = problem.space.profile, problem.turbines[1]
    sweep = count * (profile.exact_seconds(count) - profile.routing_seconds(count)) / run_s
    least, most = POLISH_TRIES
    return min(most * sweep, MOST_POLISH) if least * sweep < MOST_POLISH else -1.0
