"""Runs kernels side by side. They release the GIL, so plain threads are enough."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")
_PREFIX = "windopt"


def available_cores() -> int:
    """Return how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool(workers: int, process: int) -> ThreadPoolExecutor:
    """One pool for each size and process: a forked child inherits no running threads."""
    return ThreadPoolExecutor(workers, thread_name_prefix=_PREFIX)


def thread_map(
    work: Callable[[Job], Outcome],
    jobs: Sequence[Job],
    workers: int,
    stop: threading.Event | None = None,
) -> list[Outcome]:
    """Return `work(job)` for each job, in order. Within another's job, it takes no threads.

    On an error or Ctrl-C it sets `stop`, for long jobs to heed, and waits for those under way.
    """
    if workers == 1 or len(jobs) < 2 or threading.current_thread().name.startswith(_PREFIX):
        return [work(job) for job in jobs]
    futures = [_pool(workers, os.getpid()).submit(work, job) for job in jobs]
    try:
        return [future.result() for future in futures]
    except BaseException:
        if stop:
            stop.set()
        wait([future for future in futures if not future.cancel()])
        raise
