"""Finds the best place for a further turbine, and the turbine that a farm misses least."""

from windopt.engine.geometry.spacing import Spacing, clear
from windopt.engine.runtime.jit import Floats, Ints, kernel
from windopt.engine.search.farm import Farm, append_turbine, insert, offer, remove


@kernel
def append_at_best(farm: Farm, spots: Floats, cells: Ints, spacing: Spacing, trials: int) -> int:
    """Add a turbine at the best of the first `trials` legal spots; return how many were tried."""
    i = farm.n[0]
    best_kw = -1e300
    best = tried = 0
    for k in range(len(spots)):
        if tried < trials and clear(farm.xs, farm.ys, i, -1, spots[k, 0], spots[k, 1], spacing):
            tried += 1
            gain_kw = offer(farm, i, spots[k, 0], spots[k, 1], cells[k])
            if gain_kw > best_kw:
                best_kw = gain_kw
                best = k
    if tried > 0:
        append_turbine(farm, spots[best, 0], spots[best, 1], cells[best])
    return tried


@kernel
def marginal_power(farm: Farm, chosen: Ints, out: Floats) -> None:
    """Write what the farm would lose without each of the chosen turbines."""
    for k in range(len(chosen)):
        i = farm.fixed + chosen[k]
        out[k] = remove(farm, i)
        insert(farm, i, farm.xs[i], farm.ys[i], farm.cells[i])
