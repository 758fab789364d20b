"""Strictly regular rows within a site, as wide as they can be for some number of turbines."""

import math

import numpy as np

from windopt.engine.geometry.region import Region, inside
from windopt.engine.geometry.spacing import clear
from windopt.engine.runtime.jit import Floats, inlined, kernel

BISECTIONS = 24  # finds the pitch to within millimetres
NARROWING = 1.1  # the pitch shrinks by this factor until the turbines fit, and is then bisected
MOST_POINTS = 1_000_000  # of the grid over the site's bounding box


@inlined
def _lay(
    region: Region, fixed: Floats, steps: Floats, offsets: Floats, pitch_m: float, xy: Floats
) -> int:
    """Count a grid's points on the site, and write as many as `xy` has room for."""
    half_x, half_y = (region.east - region.west) / 2, (region.north - region.south) / 2
    ax, ay = pitch_m * steps[0, 0], pitch_m * steps[0, 1]
    bx, by = pitch_m * steps[1, 0], pitch_m * steps[1, 1]
    cell = abs(ax * by - ay * bx)
    columns = int((abs(by) * half_x + abs(bx) * half_y) / cell) + 1
    rows = int((abs(ay) * half_x + abs(ax) * half_y) / cell) + 1
    found = 0
    for row in range(-rows, rows + 1):
        for column in range(-columns, columns + 1):
            u = column + offsets[0] - 0.5
            v = row + offsets[1] - 0.5
            dx, dy = u * ax + v * bx, u * ay + v * by
            x, y = region.west + half_x + dx, region.south + half_y + dy
            if abs(dx) > half_x or abs(dy) > half_y or not inside(region, x, y):
                continue
            if clear(fixed[0], fixed[1], fixed.shape[1], -1, x, y, region.spacing):
                if found < len(xy):
                    xy[found, 0] = x
                    xy[found, 1] = y
                found += 1
    return found


@kernel
def _pitch(
    region: Region,
    fixed: Floats,
    steps: Floats,
    offsets: Floats,
    count: int,
    spread: float,
    xy: Floats,
) -> tuple[float, int]:
    """Return the pitch, and how many points it gives. `xy` gets them, if it has room."""
    box_m2 = (region.east - region.west) * (region.north - region.south)
    cell = abs(steps[0, 0] * steps[1, 1] - steps[0, 1] * steps[1, 0])
    least = max(region.spacing.least_m, math.sqrt(box_m2 / cell / MOST_POINTS))
    wide = max(
        math.hypot(region.east - region.west, region.north - region.south) / count**0.5 * 2, least
    )
    narrow = wide
    while narrow > least and _lay(region, fixed, steps, offsets, narrow, xy[:0]) < count:
        wide = narrow
        narrow = max(narrow / NARROWING, least)
    if narrow < wide:
        for _ in range(BISECTIONS):
            middle = (narrow + wide) / 2
            if _lay(region, fixed, steps, offsets, middle, xy[:0]) >= count:
                narrow = middle
            else:
                wide = middle
    pitch_m = least + (narrow - least) * spread
    found = _lay(region, fixed, steps, offsets, pitch_m, xy)
    if found < count:  # a narrower grid does not always hold more
        pitch_m = narrow
        found = _lay(region, fixed, steps, offsets, narrow, xy)
    return pitch_m, found


def widest_rows(
    region: Region, fixed: Floats, steps: Floats, offsets: Floats, count: int, spread: float
) -> tuple[Floats, float]:
    """Return a grid's points on the site, and the pitch in metres that multiplies its `steps`.

    With a `spread` of 1, it is about the widest grid that holds `count` turbines. With 0, it is
    as narrow as the spacing allows. For that, the shortest of the `steps` must have a length of 1
    on the spacing's squeezed map. `fixed` is [xy, turbine].
    """
    room = 2 * count + 16
    while True:
        xy = np.empty((room, 2))
        pitch_m, found = _pitch(region, fixed, steps, offsets, count, spread, xy)
        if found <= room:
            return xy[:found], pitch_m
        room = found
