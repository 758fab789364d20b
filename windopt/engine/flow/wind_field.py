"""The wind at any place on a wind map, in each direction."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.flow.power import Curves, power_at
from windopt.engine.geometry.raster import cell_of
from windopt.engine.runtime.jit import Floats, Indices, Ints, inlined, kernel, plain
from windopt.engine.runtime.simd import LANES, aligned_zeros, load, store
from windopt.engine.runtime.vecmath import exp_negative

FREQUENCY, SCALE, SHAPE, SPEED_UP = range(4)  # what is known of each wind
REFERENCE_MS = np.arange(1.0, 61)  # a turbine's free speeds are these, times its speed-up
BINS = 64  # room for those, in whole lanes
LOG_EDGES = np.log(np.arange(BINS) + 0.5)  # of the bins about them
RAREST = 1e-7  # of a direction's time; winds that are faster and rarer than this are left out
MOST_EXPONENT = 4.0  # of ln (v / A)^k; a faster wind blows for less than 1e-23 of the time


class WindField(NamedTuple):
    """A map without gaps. Direction d lies `share[d]` of the way from one sector to the next."""

    xs: Floats
    ys: Floats
    nodes: Floats  # [y, x, quantity, sector]; frequencies are for each degree
    before: Indices
    after: Indices
    share: Floats
    width_deg: Floats  # of the part of the compass that d stands for


class LocalWinds(NamedTuple):
    """The wind at each turbine of a layout."""

    at: Floats  # [i, quantity, d]
    speeds: Ints  # [d]: how many of the reference speeds ever blow
    probability: Floats  # scratch, [s]


@inlined
def wind_at(field: WindField, x: float, y: float, sectors: Floats, out: Floats) -> None:
    """Write the wind [quantity, d] at a place; off the map, that at its edge.

    `sectors` is scratch, [quantity, sector].
    """
    c, east = cell_of(field.xs, x)
    r, north = cell_of(field.ys, y)
    south_row, north_row = field.nodes[r], field.nodes[r + 1]
    for q in range(len(sectors)):
        for k in range(sectors.shape[1]):
            low = south_row[c, q, k] + (south_row[c + 1, q, k] - south_row[c, q, k]) * east
            high = north_row[c, q, k] + (north_row[c + 1, q, k] - north_row[c, q, k]) * east
            sectors[q, k] = low + (high - low) * north
    for d in range(len(field.share)):
        before, after = field.before[d], field.after[d]
        share = field.share[d]
        for q in range(SPEED_UP + 1):
            out[q, d] = sectors[q, before] + (sectors[q, after] - sectors[q, before]) * share
        out[FREQUENCY, d] *= field.width_deg[d]


@kernel
def _winds_at(field: WindField, xy: Floats, sectors: Floats, out: Floats) -> None:
    for i in range(len(xy)):
        wind_at(field, xy[i, 0], xy[i, 1], sectors, out[i])


def winds_at(field: WindField, xy: Floats) -> Floats:
    """Return the wind at some places, [i, quantity, d]."""
    out = np.empty((len(xy), field.nodes.shape[2], len(field.share)))
    _winds_at(field, plain(xy), np.empty(field.nodes.shape[2:]), out)
    return out


def local_winds(field: WindField, xy: Floats) -> LocalWinds:
    """Return the wind at some turbines."""
    at = winds_at(field, xy)
    scale_ms = (at[:, SCALE] / at[:, SPEED_UP]).max(axis=0, initial=0)
    shape = at[:, SHAPE].min(axis=0, initial=np.inf)
    speeds = np.ceil(scale_ms * (-math.log(RAREST)) ** (1 / shape)).clip(1, len(REFERENCE_MS))
    return LocalWinds(
        at, (speeds * (field.width_deg > 0)).astype(np.int64), aligned_zeros(BINS + LANES)
    )


@inlined
def bin_probabilities(local: LocalWinds, i: int, d: int) -> None:
    """Set `local.probability` to how often each reference speed blows at turbine i."""
    wind = local.at[i]
    out = local.probability
    speeds = local.speeds[d]
    shift = math.log(wind[SPEED_UP, d] / wind[SCALE, d])
    k = wind[SHAPE, d]
    for s in range(0, speeds + 1, LANES):  # first the chance of a faster wind than each edge
        exponent = min(k * (load(LOG_EDGES, s) + shift), MOST_EXPONENT)
        power = math.exp(MOST_EXPONENT) * exp_negative(MOST_EXPONENT - exponent)
        store(out, s, exp_negative(power))
    for s in range(0, speeds, LANES):
        store(out, s, wind[FREQUENCY, d] * (load(out, s) - load(out, s + 1)))


@kernel
def _free_power(curves: Curves, local: LocalWinds, out: Floats) -> None:
    for i in range(len(out)):
        for d in range(len(local.speeds)):
            bin_probabilities(local, i, d)
            speed_up = local.at[i, SPEED_UP, d]
            for s in range(local.speeds[d]):
                out[i] += local.probability[s] * power_at(curves, speed_up * REFERENCE_MS[s])


def free_power_at(curves: Curves, local: LocalWinds) -> Floats:
    """Return the mean power in kW of each turbine, were it in no wake."""
    out = np.zeros(len(local.at))
    _free_power(curves, local, out)
    return out
