"""Statistics that assume nothing about how results are distributed."""

import numpy as np
from numpy.typing import ArrayLike

from windopt.engine.runtime.jit import Floats


def median_interval(values: ArrayLike) -> tuple[float, float, float]:
    """Return the median, and the order statistics that hold the true one with 95% or more.

    Fewer than six values cannot give that much confidence, and the bounds are then NaN.
    """
    from scipy import stats  # slow to import, and only studies need it

    ordered = np.sort(np.asarray(values, float))
    outside = int(stats.binom.ppf(0.025, len(ordered), 0.5)) - 1
    low, high = (ordered[outside], ordered[-1 - outside]) if outside >= 0 else (np.nan, np.nan)
    return float(np.median(ordered)), float(low), float(high)


def rank_test(first: ArrayLike, second: ArrayLike) -> tuple[float, float]:
    """Return the two-sided Mann-Whitney p, and Vargha and Delaney's A: P(first > second)."""
    from scipy import stats

    a = np.asarray(first, float)
    b = np.asarray(second, float)
    if np.ptp(np.append(a, b)) == 0:
        return 1.0, 0.5
    found = stats.mannwhitneyu(a, b)
    return float(found.pvalue), float(found.statistic) / (len(a) * len(b))


def holm(p_values: ArrayLike) -> Floats:
    """Return p-values adjusted by Holm's step-down rule."""
    p = np.asarray(p_values, float)
    order = p.argsort()
    adjusted = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted[order.argsort()]
