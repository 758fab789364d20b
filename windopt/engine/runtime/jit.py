"""How kernels are compiled and cached, and how much time compiling has taken."""

import sys
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.types.misc import unliteral
from numpy.typing import NDArray

from windopt.engine.runtime.cache import spare_folder

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]  # unsigned, which spares the check for negative indices
signed: Callable[[Any], Any] = np.int64  # makes an index fit for subtraction
Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's cache overlooks an edit to a kernel that is called from another file. Naming every
# kernel after a checksum of the whole engine makes any edit recompile them all.
_SOURCES = sorted(Path(__file__).parents[1].rglob("*.py"))
_CHECKSUM = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))
_REORDER = {"reassoc", "contract", "arcp", "nsz", "nnan"}


def _compile(function: Function, cache: bool = False, **options: Any) -> Function:
    function.__qualname__ += f"_{_CHECKSUM:08x}"
    # Without Numba's runtime there are no atomic reference counts for threads to fight over.
    shared: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "_nrt": False,
        "no_cfunc_wrapper": True,
    }
    compiled = numba.njit(**shared, **options)(function)
    if cache and hasattr(compiled, "enable_caching"):  # not so under NUMBA_DISABLE_JIT
        _enable_caching(compiled)
    if typed_call := getattr(compiled, "get_call_template", None):
        # Left alone, Numba compiles a kernel anew for each constant that another one passes it.
        compiled.get_call_template = lambda args, kws: typed_call(tuple(map(unliteral, args)), kws)
    return cast(Function, compiled)


def _enable_caching(compiled: Any) -> None:
    """Numba tries the install and then the user's home, and raises an error if both fail."""
    usual = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    try:
        compiled.enable_caching()
    except RuntimeError:
        numba.config.CACHE_DIR = str(spare_folder() or "")  # type: ignore[attr-defined]
        try:
            compiled.enable_caching()
        except RuntimeError:
            _watch.how_often = "set NUMBA_CACHE_DIR to a writable folder to do this only once"
    finally:
        numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]


def kernel(function: Function) -> Function:
    """Compile a function that Python may call. Its arithmetic may be reordered to vectorise."""
    return _compile(function, cache=True, fastmath=_REORDER)


def strict(function: Function) -> Function:
    """Like `kernel`, but rounding exactly as NumPy does: for tests of feasibility."""
    return _compile(function, cache=True, fastmath=False)


def inlined(function: Function) -> Function:
    """Compile a small function that only kernels call."""
    return _compile(function, fastmath=_REORDER, forceinline=True, no_cpython_wrapper=True)


def part(function: Function) -> Function:
    """Compile a large function that only kernels call. That is quicker than to compile a kernel."""
    return _compile(function, fastmath=_REORDER, no_cpython_wrapper=True)


def alias(function: Function) -> Function:
    """Paste a function that only calls another into its callers, so that it is never compiled."""
    return _compile(function, fastmath=_REORDER, inline="always")


def strict_part(function: Function) -> Function:
    """Compile a function that only kernels call, rounding as `strict` does."""
    return _compile(function, fastmath=False, no_cpython_wrapper=True)


def plain(values: Any) -> Floats:
    """Copy values into the one array type that kernels are compiled for."""
    return np.array(values, dtype=np.float64, order="C")


class _CompileWatch(event.Listener):
    """Tells the user once that kernels are compiling, and adds up the time that takes."""

    def __init__(self) -> None:
        self.seconds, self.how_often = 0.0, "this happens only once"
        self._depth = 0
        self._started = 0.0

    def on_start(self, event: Any) -> None:
        if not self._started and event.data["dispatcher"].py_func.__module__.startswith("windopt"):
            print(f"windopt: compiling the engine; {self.how_often}.", file=sys.stderr)
            self._started = time.perf_counter()
        if self._started and self._depth == 0:
            self._started = time.perf_counter()
        self._depth += 1

    def on_end(self, event: Any) -> None:
        self._depth -= 1
        if self._started and self._depth == 0:
            self.seconds += time.perf_counter() - self._started


_watch = _CompileWatch()
event.register("numba:compile", _watch)


def clock() -> float:
    """Return seconds on a clock that stands still while kernels compile."""
    return time.perf_counter() - _watch.seconds
