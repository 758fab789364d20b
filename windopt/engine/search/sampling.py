"""Random draws inside kernels. Each thread has a generator of its own, which a kernel seeds."""

import numpy as np

from windopt.engine.runtime.jit import inlined
from windopt.engine.search.farm import Surrogate


@inlined
def pick(n: int) -> int:
    """Return a whole number below n."""
    return int(np.random.random() * n)


@inlined
def log_uniform(low: float, high: float) -> float:
    """Return a number whose logarithm is uniform."""
    return low * (high / low) ** np.random.random()


@inlined
def wind_direction(surrogate: Surrogate) -> tuple[float, float]:
    """Return the unit vector of a wind, drawn by the power that it brings."""
    total = 0.0
    chosen = 0
    for d in range(len(surrogate.table)):
        total += surrogate.table[d, 0]
        if np.random.random() * total < surrogate.table[d, 0]:
            chosen = d
    return surrogate.winds.east[chosen], surrogate.winds.north[chosen]
