"""Sound sums at receptors, and the loudest of them, kept up to date while turbines move.

Each house has a sum of intensities, which a move changes in O(houses). For that, the standard's
equations are replaced by a polynomial in single precision. Unlike a table, it lets the processor
serve eight or more houses at once. It steers a search, and tells which houses to compute exactly.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from windopt.engine.noise.sound import END_REGION, NEPERS, Sound, intensities, summed_intensity
from windopt.engine.runtime.jit import Floats, inlined, kernel, plain

Singles = Any  # an array of np.float32
NEAR_M = 200.0
FAR_M = 3000.0  # from NEAR_M to here, the fit errs by under 0.01 dB
DEGREE = 12  # which `_intensity` writes out, so that its loop vectorises
NEAR_WEIGHT = 0.01  # in the fit, of distances below NEAR_M; any great value will do there
ROUNDING = 1e-3  # far more than single precision adds to the fit's error
SILENCE = 1e-10  # so that a farm of no turbines has a level too
_ZERO, _HALF, _ONE = np.array([0, 0.5, 1], np.float32)


class Falloff(NamedTuple):
    """One source's intensity at z × NEAR_M, as w² P(w − ½), where w = 1 / √(1 + z²).

    Beyond some distance, the ground in the middle of the path begins to count. That adds
    w² (a + b w) (bend − w) where w is below `bend`.
    """

    polynomial: tuple[Any, ...]  # from the highest power down
    bend: Any
    a: Any
    b: Any


class Receptors(NamedTuple):
    """Houses, in units of NEAR_M from an origin."""

    east_m: float
    north_m: float
    xs: Singles
    ys: Singles
    weights: Singles  # turn an intensity into a multiple of the house's limit
    background: Singles  # the intensity from the fixed turbines
    falloff: Falloff


class ErrorBound(NamedTuple):
    """How wrong a fit can be: by a share of the intensity, plus an amount for each source."""

    share: float
    amount: float
    near: float  # a sum of more than this may hold a source that is too near for the fit


def fit_falloff(sound: Sound) -> tuple[Falloff, ErrorBound]:
    """Fit a source's intensity by least squares, and measure the error."""
    z_m = np.concatenate([np.linspace(0, NEAR_M, 40), np.geomspace(NEAR_M, 1e6, 800)])
    exact = intensities(sound, np.zeros((1, 2)), np.outer(z_m, (1, 0)))
    is_near = z_m < NEAR_M
    far = float(np.interp(FAR_M, z_m, exact))
    bend_m = END_REGION * (sound.source_m + sound.listener_m)
    w = NEAR_M / np.hypot(z_m, NEAR_M)
    bend = NEAR_M / math.hypot(bend_m, NEAR_M)
    beyond = np.maximum(bend - w, 0)
    terms = np.column_stack([np.vander(w - 0.5, DEGREE + 1), beyond, beyond * w]) * w[:, None] ** 2
    size = np.maximum(exact, far) * np.where(is_near, 1 / NEAR_WEIGHT, 1)
    found = np.linalg.lstsq(terms / size[:, None], exact / size)[0].astype(np.float32)
    falloff = Falloff(tuple(found[:-2]), np.float32(bend), *found[-2:])
    fitted = terms @ found
    share = 2 * float((np.abs(fitted - exact) / size)[~is_near].max()) + ROUNDING
    return falloff, ErrorBound(share, share * far, float(fitted[is_near].min()) * (1 - share))


def make_receptors(
    falloff: Falloff, xy: Floats, weights: Any = 0.0, background: Any = 0.0
) -> Receptors:
    """Return places as receptors."""
    east_m, north_m = np.median(xy, axis=0).tolist()
    rows = *((xy - (east_m, north_m)) / NEAR_M).T, weights, background
    xs, ys, weights, background = np.array(np.broadcast_arrays(*rows), np.float32)
    return Receptors(east_m, north_m, xs, ys, weights, background, falloff)


@inlined
def _placed(receptors: Receptors, x: float, y: float) -> tuple[Any, Any]:
    return np.float32((x - receptors.east_m) / NEAR_M), np.float32((y - receptors.north_m) / NEAR_M)


@inlined
def _intensity(falloff: Falloff, dx: Any, dy: Any) -> Any:
    w = _ONE / np.sqrt(_ONE + dx * dx + dy * dy)
    t = w - _HALF
    p = falloff.polynomial
    high = (((p[0] * t + p[1]) * t + p[2]) * t + p[3]) * t + p[4]
    middle = (((high * t + p[5]) * t + p[6]) * t + p[7]) * t + p[8]
    whole = (((middle * t + p[9]) * t + p[10]) * t + p[11]) * t + p[12]
    return w * w * (whole + (falloff.a + falloff.b * w) * max(falloff.bend - w, _ZERO))


@inlined
def _decibels(intensity: Any) -> float:
    return math.log(intensity + SILENCE) / NEPERS


@kernel
def add_source(receptors: Receptors, sums: Singles, x: float, y: float, sign: float) -> None:
    """Add (sign 1) or take away (−1) a turbine at a place."""
    xs = receptors.xs
    ys = receptors.ys
    falloff = receptors.falloff
    east, north = _placed(receptors, x, y)
    times = np.float32(sign)
    for h in range(len(sums)):
        sums[h] += times * _intensity(falloff, xs[h] - east, ys[h] - north)


@kernel
def sum_sources(receptors: Receptors, sums: Singles, xs: Floats, ys: Floats) -> None:
    """Compute the sums from nothing."""
    for h in range(len(sums)):
        sums[h] = receptors.background[h]
    for i in range(len(xs)):
        add_source(receptors, sums, xs[i], ys[i], 1.0)


@kernel
def loudest_with(receptors: Receptors, sums: Singles, x: float, y: float) -> tuple[float, float]:
    """Return the greatest level and excess over a limit in dB, with a further turbine."""
    xs = receptors.xs
    ys = receptors.ys
    weights = receptors.weights
    falloff = receptors.falloff
    east, north = _placed(receptors, x, y)
    # Positive numbers sort as their bits do, and the compiler vectorises only an integer's `max`.
    level = excess = np.int32(0)
    for h in range(len(sums)):
        total = sums[h] + _intensity(falloff, xs[h] - east, ys[h] - north)
        level = max(level, np.float32(total).view(np.int32))
        excess = max(excess, np.float32(total * weights[h]).view(np.int32))
    return _decibels(np.int32(level).view(np.float32)), _decibels(np.int32(excess).view(np.float32))


def rough_intensities(receptors: Receptors, xy: Floats) -> Singles:
    """Return a layout's intensity at each receptor, by the fit."""
    xs, ys = plain(xy.T)
    sums = np.empty_like(receptors.background)
    sum_sources(receptors, sums, xs, ys)
    return sums


@kernel
def loudest(
    sound: Sound,
    bound: ErrorBound,
    houses: Floats,
    background: Floats,
    weights: Floats,
    xy: Floats,
    rough: Singles,
) -> float:
    """Return a layout's greatest weighted level in dB, exactly. `rough` rules most houses out."""
    first = 0
    most = SILENCE
    for h in range(len(rough)):
        if rough[h] * weights[h] > most:
            first = h
            most = rough[h] * weights[h]
    most = SILENCE
    spare = len(xy) * bound.amount
    for turn in range(-1, len(rough)):  # the likeliest house first, which rules most others out
        h = first if turn < 0 else turn
        at_most = (rough[h] * (1 + bound.share) + spare) * weights[h]
        could_be_loudest = rough[h] > bound.near or at_most > most
        if could_be_loudest and turn != first:
            ours = summed_intensity(sound, xy, houses[h, 0], houses[h, 1])
            most = max(most, (ours + background[h]) * weights[h])
    return math.log(most) / NEPERS
