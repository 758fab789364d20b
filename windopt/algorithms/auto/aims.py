"""Where on the front a job should aim: at a wide gap, or at one of its ends."""

import numpy as np
from pymoo.core.individual import Individual

from windopt.algorithms.auto.archive import Archive
from windopt.algorithms.black_box.merit import Aim
from windopt.algorithms.black_box.scales import Scales
from windopt.engine.runtime.jit import Floats
from windopt.problems import tuning


def weighted(weights: Floats) -> Aim:
    """Return the aim at a weighted sum, with no caps."""
    return Aim(weights, np.full(len(weights), np.inf))


def random_aim(archive: Archive, scales: Scales, n_obj: int, rng: np.random.Generator) -> Aim:
    """Return the aim at a random weighted sum of the objectives, each scaled by its range."""
    span = archive.span if len(archive.front) > 1 else scales.typical[:n_obj]
    return weighted(rng.dirichlet(np.ones(n_obj)) / span)


def end_aim(archive: Archive, rng: np.random.Generator) -> tuple[Aim, Individual]:
    """Return an aim at one end of the front, and the layout there to start from."""
    F = np.array([one.F for one in archive.front])
    span = archive.span
    low, high = tuning.END_WEIGHT
    weights = low * (high / low) ** rng.random(len(span))
    weights[rng.integers(len(span))] = 1.0
    return weighted(weights / span), archive.front[int((F / span @ weights).argmin())]


def gap_aim(archive: Archive, scales: Scales, rng: np.random.Generator) -> tuple[Aim, Individual]:
    """Return an aim at a wide gap in the front, and a layout beside it to start from.

    Weights alone never reach the hollow parts of a front. So within a gap one objective is
    minimised, and the others are capped at their values there.
    """
    ends, widths = archive.gaps
    span = archive.span
    chance = widths**tuning.GAP_POWER
    a, b = (archive.front[k] for k in rng.permutation(rng.choice(ends, p=chance / chance.sum())))
    # An objective that gains by power is the best one to minimise: compiled moves can screen it.
    screened = np.flatnonzero(scales.gains_by_power[: len(span)])
    k = rng.choice(screened if len(screened) else len(span))
    if rng.random() < tuning.GAP_NARROWEST_SHARE:
        k = (np.abs(b.F - a.F) / span).argmin()
    minimised = np.arange(len(span)) == k
    middle = a.F + (b.F - a.F) * rng.uniform(*tuning.GAP_MIDDLE)
    return Aim(minimised.astype(float), np.where(minimised, np.inf, middle)), a
