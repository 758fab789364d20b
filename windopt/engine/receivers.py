"""The loudest of many houses, kept up to date while turbines move.

Each house has a sum of intensities, which a move changes in O(houses). Trying a move takes less:
houses are filed in blocks of neighbours, and a block is opened only if it could hold the loudest.

A `view` weights the houses: all alike for their level, or each against its limit.
"""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.jit import Floats, inlined, kernel, plain
from windopt.engine.sound import NEPERS, Sound, intensities, summed_intensity

LEVEL, EXCESS = range(2)  # the views
BLOCK = 32  # houses; fewer make more blocks to test, and more make each test looser
STEP_M, STEPS = 5.0, 4000  # of the table, which errs by 0.001 dB at 300 m; at its end all is silent
DOUBT = 1.02  # far more than the table's error, as a ratio of intensities
SILENCE = 1e-10  # so that a farm of no turbines has a level too
NOWHERE = -1e9


class Receivers(NamedTuple):
    """Houses in the order of their blocks."""

    xs: Floats
    ys: Floats
    boxes: Floats  # [(west, south, east, north), block]
    weights: Floats  # [view, house]
    heaviest: Floats  # [view, block]
    background: Floats  # [house]: the intensity from the fixed turbines
    table: Floats  # one turbine's intensity at each step of distance


class Hearing(NamedTuple):
    """The state of one farm."""

    receivers: Receivers
    sums: Floats  # [house]
    peaks: Floats  # [view, block]: the greatest weighted sum
    heard_at: Floats  # [i, xy]: where each turbine stands in those sums
    bounds: Floats  # scratch, [block]


def make_receivers(sound: Sound, houses: Floats, weights: Floats, background: Floats) -> Receivers:
    """File houses in blocks, with their weights in each view and their background."""
    order, starts = _in_blocks(houses, np.arange(len(houses))), np.arange(0, len(houses), BLOCK)
    xy, weights = plain(houses[order].T), plain(weights[:, order])
    boxes = np.vstack([np.minimum.reduceat(xy, starts, 1), np.maximum.reduceat(xy, starts, 1)])
    table = intensities(sound, np.zeros((1, 2)), np.outer(STEP_M * np.arange(STEPS), (1, 0)))
    heaviest, table = np.maximum.reduceat(weights, starts, 1), np.append(table, (0, 0))
    return Receivers(xy[0], xy[1], plain(boxes), weights, plain(heaviest), background[order], table)


def _in_blocks(xy: Floats, chosen: np.ndarray) -> np.ndarray:
    """Sort the chosen points by halving them along their longer side, again and again."""
    if len(chosen) <= BLOCK:
        return chosen
    chosen = chosen[np.argsort(xy[chosen, np.ptp(xy[chosen], axis=0).argmax()], kind="stable")]
    half = BLOCK * math.ceil(len(chosen) / BLOCK / 2)
    return np.concatenate([_in_blocks(xy, chosen[:half]), _in_blocks(xy, chosen[half:])])


def new_hearing(receivers: Receivers, turbines: int) -> Hearing:
    """Return the state before any turbine is heard."""
    peaks, heard_at = np.zeros_like(receivers.heaviest), np.full((turbines, 2), NOWHERE)
    return Hearing(receivers, receivers.background.copy(), peaks, heard_at, peaks[0].copy())


@inlined
def _tabled(table: Floats, distance_m: float) -> float:
    place = min(distance_m / STEP_M, STEPS)
    step = np.int32(place)
    low = table[np.uint32(step)]
    return low + (table[np.uint32(step + 1)] - low) * (place - step)


@inlined
def _heard(receivers: Receivers, h: int, x: float, y: float) -> float:
    dx, dy = receivers.xs[h] - x, receivers.ys[h] - y
    return _tabled(receivers.table, math.sqrt(dx * dx + dy * dy))


@inlined
def _houses(receivers: Receivers, block: int) -> range:
    return range(np.uint64(block * BLOCK), np.uint64(min((block + 1) * BLOCK, len(receivers.xs))))


@kernel
def hear_at(hearing: Hearing, i: int, x: float, y: float) -> None:
    """Move turbine i in the sums, unless it is there already."""
    receivers, sums, peaks, heard_at, _ = hearing
    old_x, old_y = heard_at[i, 0], heard_at[i, 1]
    if old_x == x and old_y == y:
        return
    heard_at[i, 0], heard_at[i, 1] = x, y
    for block in range(peaks.shape[1]):
        level = excess = 0.0
        for h in _houses(receivers, block):
            sums[h] += _heard(receivers, h, x, y) - _heard(receivers, h, old_x, old_y)
            level, excess = max(level, sums[h]), max(excess, sums[h] * receivers.weights[EXCESS, h])
        peaks[LEVEL, block], peaks[EXCESS, block] = level, excess


@kernel
def loudest_if(hearing: Hearing, view: int, i: int, x: float, y: float) -> float:
    """Return the greatest weighted level in dB, were turbine i at (x, y)."""
    receivers, sums, peaks, heard_at, bounds = hearing
    old_x, old_y, boxes, table = heard_at[i, 0], heard_at[i, 1], receivers.boxes, receivers.table
    step_m, first = math.sqrt((x - old_x) ** 2 + (y - old_y) ** 2), 0
    for block in range(len(bounds)):  # at worst, it came straight at the block's nearest point
        dx = max(boxes[0, block] - x, x - boxes[2, block], 0.0)
        dy = max(boxes[1, block] - y, y - boxes[3, block], 0.0)
        near_m = math.sqrt(dx * dx + dy * dy)
        rise = _tabled(table, near_m) - (_tabled(table, near_m + step_m) if near_m > 0 else 0.0)
        bounds[block] = peaks[view, block] + receivers.heaviest[view, block] * rise
        first = block if bounds[block] > bounds[first] else first
    most = SILENCE
    for turn in range(-1, len(bounds)):  # the likeliest block first, which rules most others out
        block = first if turn < 0 else turn
        if bounds[block] > most and turn != first:
            for h in _houses(receivers, block):
                change = _heard(receivers, h, x, y) - _heard(receivers, h, old_x, old_y)
                most = max(most, (sums[h] + change) * receivers.weights[view, h])
    return math.log(most) / NEPERS


@kernel
def _estimate(receivers: Receivers, xy: Floats, sums: Floats) -> None:
    for i in range(len(xy)):
        for h in range(len(sums)):
            sums[h] += _heard(receivers, h, xy[i, 0], xy[i, 1])


@kernel
def _loudest(receivers: Receivers, sound: Sound, view: int, xy: Floats, sums: Floats) -> float:
    _estimate(receivers, xy, sums)
    weights, estimate, most = receivers.weights[view], 0.0, SILENCE
    for h in range(len(sums)):
        estimate = max(estimate, sums[h] * weights[h])
    for h in range(len(sums)):
        if sums[h] * weights[h] * DOUBT >= estimate:
            ours = summed_intensity(sound, xy, receivers.xs[h], receivers.ys[h])
            most = max(most, (ours + receivers.background[h]) * weights[h])
    return math.log(most) / NEPERS


def loudest(receivers: Receivers, sound: Sound, view: int, xy: Floats) -> float:
    """Return a layout's greatest weighted level in dB. The table only picks the houses to try."""
    return _loudest(receivers, sound, view, plain(xy), receivers.background.copy())
