"""Wind before binning. Shear applies to this, so that bins are 1 m/s wide at the hub."""

from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints

WEIBULL_EDGES_MS = np.arange(0.5, 41)  # 1 m/s bins about each whole speed
SERIES_SECTORS = 72
FINEST_MS = 0.01  # records whose speeds differ by less are kept as one


class Weibull(NamedTuple):
    """Each sector's share of the time, and its Weibull scale and shape."""

    share: Floats
    a_ms: Floats
    k: Floats

    def binned(self, factor: float = 1.0) -> tuple[Floats, Floats]:
        """Return the bins' speeds and probabilities, for a wind `factor` times as fast."""
        above = exceedance(WEIBULL_EDGES_MS, factor * self.a_ms, self.k)
        return WEIBULL_EDGES_MS[:-1] + 0.5, -self.share[:, None] * np.diff(above, axis=1)


class Records(NamedTuple):
    """Measurements, as groups that have a sector, a speed and a weight."""

    sectors: int
    sector: Ints
    speeds_ms: Floats
    weight: Floats

    def binned(self, factor: float = 1.0) -> tuple[Floats, Floats]:
        """Like `Weibull.binned`. Each bin stands at the mean of its speeds."""
        speeds = factor * self.speeds_ms
        bins = speeds.round(9).astype(int)
        weights, sums = np.zeros((2, self.sectors, bins.max() + 1))
        np.add.at(weights, (self.sector, bins), self.weight)
        np.add.at(sums, (self.sector, bins), self.weight * speeds)
        middles = np.arange(weights.shape[1]) + 0.5
        means = np.where(weights > 0, sums / weights.clip(1e-300), middles)
        return means.round(9), weights / weights.sum()


def exceedance(speeds_ms: Floats, a: Floats, k: Floats) -> Floats:
    """Return the probability of faster wind, [sector, speed]."""
    with np.errstate(over="ignore", divide="ignore"):
        return np.exp(-((speeds_ms / a[:, None]) ** k[:, None]))


def group_records(directions: Floats, speeds: Floats, weight: Floats) -> tuple[Floats, Records]:
    """Return the sectors' centres, and the records. Those whose direction is NaN are shared out."""
    aimed = ~np.isnan(directions)
    centres, sector = np.unique(directions[aimed], return_inverse=True)
    if len(centres) > SERIES_SECTORS:
        centres = np.arange(SERIES_SECTORS) * 360 / SERIES_SECTORS
        sector = np.floor(directions[aimed] * SERIES_SECTORS / 360 + 0.5).astype(int) % len(centres)
    known = _grouped(len(centres), sector, speeds[aimed], weight[aimed])
    if aimed.all():
        return centres, known
    lost = _grouped(1, np.zeros((~aimed).sum(), int), speeds[~aimed], weight[~aimed])
    # They take the directions of the known records in the same 1 m/s bin, or else the nearest.
    table = known.binned()[1]
    filled = np.flatnonzero(table.any(axis=0))
    like = table[:, filled[np.abs(filled + 0.5 - lost.speeds_ms[:, None]).argmin(axis=1)]]
    rows, group = like.nonzero()
    shared = (lost.weight * like / like.sum(axis=0))[rows, group]
    return centres, Records(
        len(centres),
        np.append(known.sector, rows),
        np.append(known.speeds_ms, lost.speeds_ms[group]),
        np.append(known.weight, shared),
    )


def _grouped(sectors: int, sector: Ints, speeds: Floats, weight: Floats) -> Records:
    steps = np.floor(speeds / FINEST_MS + 1e-9).astype(np.int64)
    keys, group = np.unique(steps * sectors + sector, return_inverse=True)
    weights = np.bincount(group, weight).astype(float)
    return Records(sectors, keys % sectors, np.bincount(group, weight * speeds) / weights, weights)
