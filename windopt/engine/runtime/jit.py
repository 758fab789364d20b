"""The decorators that compile the engine's functions, and the array types that those take."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from windopt.engine.runtime.cache import ENGINE_CHECKSUM
from windopt.engine.runtime.compiler import FragmentDispatcher, KernelDispatcher

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]  # unsigned, which spares the check for negative indices
signed: Callable[[Any], Any] = np.int64  # makes an index fit for subtraction
Function = TypeVar("Function", bound=Callable[..., Any])

_REORDER = {"reassoc", "contract", "arcp", "nsz", "nnan"}  # what lets LLVM vectorise a sum
_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,  # Numba's runtime has atomic reference counts, which threads would fight over
}


def _compile(dispatcher: type, function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    # Numba's cache overlooks an edit to a function that is called from another file. With this
    # name, any edit to the engine recompiles every kernel.
    function.__qualname__ += f"_{ENGINE_CHECKSUM:08x}"
    return cast(Function, dispatcher(function, _OPTIONS | options))


def kernel(function: Function) -> Function:
    """Compile a function that Python may call. Its arithmetic may be reordered to vectorise."""
    return _compile(KernelDispatcher, function, fastmath=_REORDER)


def strict(function: Function) -> Function:
    """Like `kernel`, but rounding exactly as NumPy does: for tests of feasibility."""
    return _compile(KernelDispatcher, function, fastmath=False)


def inlined(function: Function) -> Function:
    """Compile a small function that only kernels call. It is copied into each caller."""
    return _compile(FragmentDispatcher, function, fastmath=_REORDER, forceinline=True)


def part(function: Function) -> Function:
    """Compile a large function that only kernels call."""
    return _compile(FragmentDispatcher, function, fastmath=_REORDER)


def alias(function: Function) -> Function:
    """Paste a function that only calls another into its callers, so that it is never compiled."""
    return _compile(FragmentDispatcher, function, fastmath=_REORDER, inline="always")


def strict_part(function: Function) -> Function:
    """Compile a function that only kernels call, rounding as `strict` does."""
    return _compile(FragmentDispatcher, function, fastmath=False)


def plain(values: Any) -> Floats:
    """Copy values into the one array type that kernels are compiled for."""
    return np.array(values, dtype=np.float64, order="C")
