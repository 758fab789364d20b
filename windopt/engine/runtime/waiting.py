"""The wait for the compiler: what the user is told of it, and a clock that leaves it out."""

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

NEWS_EVERY_S = 4.0  # often enough to show life, and rare enough for a log file


class CompileWait:
    """Keeps count of the time that any thread spends waiting for a kernel.

    Attributes:
        on_compile: If set, it is called whenever a kernel has to be compiled for the cache.
    """

    def __init__(self) -> None:
        self.on_compile: Callable[[], None] | None = None
        self._lock = threading.Lock()
        self._threads = 0  # how many are waiting now
        self._began = 0.0  # when the first of those began
        self._earlier_s = 0.0  # the length of all waits before this one
        self._collects_garbage = True
        self._functions = 0
        self._news_due_s: float | None = None

    def seconds(self, now: float) -> float:
        """Return the length of all waits up to a time of `time.perf_counter`."""
        with self._lock:
            return self._earlier_s + (now - self._began if self._threads else 0.0)

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Stop the clock. Stop collecting garbage too, as that would slow Numba by a fifth."""
        with self._lock:
            if self._threads == 0:
                self._began = time.perf_counter()
                self._collects_garbage = gc.isenabled()
                gc.disable()
            self._threads += 1
        try:
            yield
        finally:
            with self._lock:
                self._threads -= 1
                if self._threads == 0:
                    self._earlier_s += time.perf_counter() - self._began
                    if self._collects_garbage:
                        gc.enable()

    def begin_kernel(self, *, is_kept: bool) -> None:
        """Say, the first time, that the engine is compiling. `is_kept` if there is a cache."""
        if self._news_due_s is None:
            self._news_due_s = self.seconds(time.perf_counter()) + NEWS_EVERY_S
            if is_kept:
                _say("; this happens only once.")
            else:
                _say("; set NUMBA_CACHE_DIR to a writable folder to do this only once.")
        on_compile = self.on_compile
        if is_kept and on_compile is not None:
            on_compile()

    def count_function(self) -> None:
        """Count one compiled function, and now and then say how far the compiler is."""
        self._functions += 1
        waited_s = self.seconds(time.perf_counter())
        if self._news_due_s is not None and waited_s >= self._news_due_s:
            self._news_due_s = waited_s + NEWS_EVERY_S
            _say(f": {self._functions} functions in {waited_s:.0f} s.")


def _say(news: str) -> None:
    tqdm.write(f"windopt: compiling the engine{news}", file=sys.stderr)  # above any progress bar


WAIT = CompileWait()


def clock() -> float:
    """Return seconds on a clock that stands still while kernels compile."""
    now = time.perf_counter()
    return now - WAIT.seconds(now)
