"""Where on the front a job should aim: at a wide gap, or at one of its ends."""

import numpy as np
from pymoo.core.individual import Individual
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from windopt.algorithms.auto.archive import Archive
from windopt.algorithms.judged.judge import Aim
from windopt.algorithms.judged.scales import Scales
from windopt.engine.jit import Floats

END_SHARE = 0.2  # of the jobs try to extend the front
END_WEIGHT = (0.003, 0.3)  # the range of the other objectives' weights in such a job
GAP_POWER = 2  # a gap twice as wide is chosen four times as often


def weighted(weights: Floats) -> Aim:
    """Return the aim at a weighted sum, with no caps."""
    return Aim(weights, np.full(len(weights), np.inf))


def random_aim(archive: Archive, scales: Scales, n_obj: int, rng: np.random.Generator) -> Aim:
    """Return the aim at a random weighted sum of the objectives, each scaled by its range."""
    span = archive.span() if len(archive.front) > 1 else scales.typical[:n_obj]
    return weighted(rng.dirichlet(np.ones(n_obj)) / span)


def front_aim(archive: Archive, scales: Scales, rng: np.random.Generator) -> tuple[Aim, Individual]:
    """Return an aim at an end or a gap of the front, and a layout beside it to start from.

    Weights alone never reach the hollow parts of a front. So within a gap one objective is
    minimised, and the others are capped at their values there.
    """
    front, span = archive.front, archive.span()
    F = np.array([one.F for one in front])
    if len(front) == 1 or rng.random() < END_SHARE:
        k, (low, high) = int(rng.integers(len(span))), END_WEIGHT
        weights = low * (high / low) ** rng.random(len(span))
        weights[k] = 1.0
        return weighted(weights / span), front[int((F / span @ weights).argmin())]
    gaps = minimum_spanning_tree(cdist(F / span, F / span) + 1e-6).tocoo()
    chance = gaps.data**GAP_POWER
    gap = rng.choice(len(chance), p=chance / chance.sum())
    a, b = rng.permutation([gaps.row[gap], gaps.col[gap]])
    # An objective that gains by power is the best one to minimise: compiled moves can screen it.
    screened = np.flatnonzero(scales.gains_by_power[: len(span)])
    k = rng.choice(screened if len(screened) else len(span))
    minimised = np.arange(len(span)) == k
    middle = F[a] + (F[b] - F[a]) * rng.uniform(0.3, 0.7)
    return Aim(1.0 * minimised, np.where(minimised, np.inf, middle)), front[a]
