"""Sheared lattices that are clipped to the site, and stretched to hold a given count."""

import math

from windopt.engine.geometry.region import Region, inside, nearest_rim
from windopt.engine.geometry.spacing import clear, elongation, stretched
from windopt.engine.runtime.jit import Floats, inlined, kernel, part
from windopt.engine.search.farm import Farm, delete_turbine, rebuild
from windopt.engine.search.tuning import (
    CROWDED_KEPT,
    CROWDED_SHEAR,
    CROWDED_TRIES,
    MOST_LATTICE_POINTS,
    MOST_PULL,
    ROW_BISECTIONS,
    TIGHT_PITCH_GENE,
    WIDEST_PITCH,
    WIDEST_ROWS,
)

GENES = 6  # each from 0 to 1: angle, pitch, shear, two offsets, and the pull to the outline


@part
def _lay(
    farm: Farm,
    region: Region,
    genes: Floats,
    pitch: float,
    shear: float,
    rows_m: float,
    pull_m: float,
) -> int:
    """Fill the farm's arrays with rows `rows_m` apart; return how many turbines that gives.

    The lattice's lengths are those on the spacing's squeezed map. Points up to `pull_m` outside
    the site move onto its outline, if there is room.
    """
    xs, ys = farm.xs, farm.ys
    n = farm.fixed
    east, north = math.cos(math.pi * genes[0]), math.sin(math.pi * genes[0])
    along_x, along_y = stretched(region.spacing, east, north)
    across_x, across_y = stretched(region.spacing, -north, east)
    ratio = elongation(region.spacing)
    half_x, half_y = (region.east - region.west) / 2, (region.north - region.south) / 2
    rows = int(((abs(along_y) * half_x + abs(along_x) * half_y) / ratio + pull_m) / rows_m) + 1
    columns = int(((abs(across_y) * half_x + abs(across_x) * half_y) / ratio + pull_m) / pitch) + 1
    if 4 * rows * columns > MOST_LATTICE_POINTS:
        return 0
    for outline in range(2 if pull_m > 0 else 1):  # first the points inside, then those outside
        for row in range(-rows, rows + 1):
            shift = (genes[3] + row * shear) % 1
            across = (row + genes[4] - 0.5) * rows_m
            for column in range(-columns - 1, columns + 1):
                dx = (column + shift) * pitch * along_x + across * across_x
                dy = (column + shift) * pitch * along_y + across * across_y
                if abs(dx) > half_x + pull_m or abs(dy) > half_y + pull_m or n == len(xs):
                    continue
                x, y = region.west + half_x + dx, region.south + half_y + dy
                if inside(region, x, y) == (outline == 1):
                    continue
                to_x, to_y = nearest_rim(region, x, y) if outline else (x, y)
                near = (to_x - x) ** 2 + (to_y - y) ** 2 <= pull_m * pull_m
                rivals = n if outline else farm.fixed  # the lattice itself keeps the spacing
                if near and clear(xs, ys, rivals, -1, to_x, to_y, region.spacing):
                    xs[n], ys[n] = to_x, to_y
                    n += 1
    return n - farm.fixed


@inlined
def _weakest(farm: Farm) -> tuple[int, float]:
    """Return the movable turbine of least power, and the power of all."""
    weakest = farm.fixed
    least = 1e300
    total = 0.0
    for i in range(farm.fixed, farm.n[0]):
        power = 0.0
        for d in range(len(farm.trial)):
            power += farm.power[i, d]
        total += power
        if power < least:
            weakest = i
            least = power
    return weakest, total


@kernel
def lay_lattice(
    farm: Farm, region: Region, area_m2: float, count: int, genes: Floats
) -> tuple[float, int]:
    """Make the farm a lattice of `count` turbines.

    Return its power, or −1 if they do not fit, and the evaluations that it took.
    """
    least = region.spacing.least_m
    cell = math.sqrt(area_m2 / elongation(region.spacing) / count)
    looseness = max((1 + TIGHT_PITCH_GENE) * genes[1] - TIGHT_PITCH_GENE, 0.0)
    pitch = least + max(WIDEST_PITCH * cell - least, 0.0) * looseness
    pull_m = MOST_PULL * cell * genes[5]
    shear = genes[2] - 0.5
    for _ in range(CROWDED_TRIES):  # lean towards the hexagonal lattice until it fits
        narrow = math.sqrt(max(least**2 - (shear * pitch) ** 2, least**2 / 4))
        if _lay(farm, region, genes, pitch, shear, narrow, pull_m) >= count:
            break
        pitch = least + CROWDED_KEPT * (pitch - least)
        shear = CROWDED_KEPT * shear + math.copysign(CROWDED_SHEAR, shear)
    else:
        return -1.0, 0
    wide = max(WIDEST_ROWS * cell * cell / pitch, narrow)
    for _ in range(ROW_BISECTIONS):  # find the widest rows that still hold the count
        middle = math.sqrt(narrow * wide)
        found = _lay(farm, region, genes, pitch, shear, middle, pull_m)
        if found >= count:
            narrow = middle
        else:
            wide = middle
        if found == count:
            break
    if found != count:
        found = _lay(farm, region, genes, pitch, shear, narrow, pull_m)
    farm.n[0] = farm.fixed + found
    rebuild(farm)
    for _ in range(found - count):
        delete_turbine(farm, _weakest(farm)[0])
    return _weakest(farm)[1], 1 + found - count
