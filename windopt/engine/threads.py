"""Runs kernels side by side. They release the GIL, so plain threads are enough."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


def available_cores() -> int:
    """Return how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool(workers: int, process: int) -> ThreadPoolExecutor:
    """One pool for each size and process: a forked child inherits no running threads."""
    return ThreadPoolExecutor(workers, thread_name_prefix="windopt")


def thread_map(work: Callable[[Job], Outcome], jobs: Sequence[Job], workers: int) -> list[Outcome]:
    """Return `work(job)` for each job, in order. `work` must not call `thread_map` itself."""
    if workers == 1 or len(jobs) < 2:
        return [work(job) for job in jobs]
    return list(_pool(workers, os.getpid()).map(work, jobs))
