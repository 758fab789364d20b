"""Pareto dominance."""

import moocore
import numpy as np

from windopt.engine.runtime.jit import Floats


def non_dominated(F: Floats) -> np.ndarray:
    """Return which rows no other row dominates, marking only the first of equal ones.

    Values are rounded, so that layouts which differ only in the order of a sum count as equal.
    """
    mantissa, exponent = np.frexp(F)
    rounded = np.ldexp(mantissa.round(12), exponent)
    return moocore.is_nondominated(np.tile(rounded, 2) if F.shape[1] == 1 else rounded)
