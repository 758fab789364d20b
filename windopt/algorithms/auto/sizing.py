"""How many jobs a generation of `Auto` has, and how large they are.

Times are estimates that follow from the problem alone, so that a seed repeats a run. Only a
budget in seconds corrects them by the clock.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from windopt.algorithms.black_box.scales import Scales
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem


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
    profile = problem.space.profile
    fewest, most = problem.turbines
    middle = (fewest + most + 1) // 2
    jobs = tuning.JOBS
    if problem.n_obj > 1:
        jobs += max(
            tuning.JOBS_PER_COUNT * (most - fewest + 1), tuning.JOBS_FOR_GAPS if scales else 0
        )
    generation_s = tuning.MEMBER_S * population
    threads = tuning.NOMINAL_THREADS
    if seconds_left < math.inf:
        threads = problem.workers
        run_s = termination.max_time * threads / pace
        on_the_clock_s = min(
            generation_s / 2, termination.max_time / tuning.LEAST_GENERATIONS, seconds_left
        )
        generation_s = on_the_clock_s * threads / pace
    elif evaluations_left < math.inf:
        run_s = math.inf
    else:
        generations = getattr(termination, "n_max_gen", None) or tuning.USUAL_GENERATIONS
        run_s = generation_s * min(generations, 1e6)

    exact_s = profile.exact_seconds(middle)
    job_s = float(np.clip(min(run_s / jobs, generation_s / 2), *tuning.JOB_S))
    round_s = scales.round_s if scales else 0.0
    job_s = max(job_s, tuning.JOB_LEAST_SCORINGS * exact_s, tuning.JOB_LEAST_ROUNDS * round_s)
    if run_s < math.inf:
        turns = max(round(generation_s / (job_s + exact_s) / threads), 1)
        quick = threads * turns * (job_s + exact_s) / (tuning.QUICK_SHARE * job_s + exact_s)
        polish_from = 1 - _polish_share(problem, run_s)
        return Generation(threads * turns, round(quick), job_s, math.inf, polish_from)

    each = max(termination.n_max_evals / jobs, tuning.JOB_LEAST_EVALUATIONS)
    layout_s = exact_s + round_s
    job_s = min(
        job_s,
        max(each * profile.move_seconds(middle), min(each, tuning.JOB_MOST_LAYOUTS) * layout_s),
    )
    count = int(np.clip(jobs / tuning.USUAL_GENERATIONS, 2, math.ceil(evaluations_left / each) + 1))
    each = max(min(each, evaluations_left / count) - 1, 0)  # the last one scores the layout
    return Generation(
        count, round(count * (each + 1) / (tuning.QUICK_SHARE * each + 1)), job_s, each
    )


def _polish_share(problem: LayoutProblem, run_s: float) -> float:
    """Return how much of a run goes to moves that the exact model scores; −1 for none."""
    if problem.scenario.model.pairwise or problem.n_obj > 1 or problem.encoding == "grid":
        return -1.0
    profile = problem.space.profile
    count = problem.turbines[1]
    sweep = count * (profile.exact_seconds(count) - profile.routing_seconds(count)) / run_s
    if tuning.POLISH_LEAST_TRIES * sweep >= tuning.POLISH_MOST_SHARE:
        return -1.0
    return min(tuning.POLISH_MOST_TRIES * sweep, tuning.POLISH_MOST_SHARE)
