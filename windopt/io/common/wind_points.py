"""Makes a wind map from sectors at points, whether or not those form a grid."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import remark, understood
from windopt.model.common.checks import array
from windopt.model.common.grids import nodes_of
from windopt.model.wind.map_tables import check_map_size, checked_sectors
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

ROUNDING_M = 0.11  # WAsP writes positions to a decimetre
LEAST_FILLED = 0.1  # of a grid's nodes; with fewer, the points only happen to have round positions
LONGEST_SIDE = 3.0  # times the usual one; a longer triangle spans ground for which there is no data
MOST_EXACT = 200  # scattered points; up to so many each get a node of their own
SIDE_NODES = (100, 500)  # the range of a grid for scattered points, along its longer side
NODES_PER_GAP = 3  # between two scattered points, so that the grid follows their triangles


class WindPoints(NamedTuple):
    """Weibull sectors at some points. The three tables are [point, sector], and NaN for no data."""

    xy: Floats
    directions_deg: Floats
    frequency: Floats
    weibull_a: Floats
    weibull_k: Floats


def wind_from_points(points: WindPoints) -> WindRose | WindMap:
    """Return the map of some points, or the rose of a single one."""
    if (points.xy == points.xy[0]).all():
        return _lone_rose(points)
    x, y = map(_axis, points.xy.T)
    if x is not None and y is not None and len(points.xy) >= LEAST_FILLED * len(x) * len(y):
        wind = on_grid(points, x, y)
        if wind.ground.area > 0:
            return wind
    return _scattered(points)


def _axis(values: Floats) -> Floats | None:
    """Return evenly spaced positions that hold all the values, if there are such."""
    distinct = np.unique(values)
    gaps = np.diff(distinct)[np.diff(distinct) > 2 * ROUNDING_M]
    if not len(gaps):
        return None
    steps = int(np.rint(gaps / gaps.min()).sum())
    if steps > len(values):
        return None
    axis = np.linspace(distinct[0], distinct[-1], steps + 1)
    return axis if np.abs(axis[_nearest(axis, distinct)] - distinct).max() <= ROUNDING_M else None


def _nearest(axis: Floats, values: Floats) -> np.ndarray:
    return np.searchsorted((axis[1:] + axis[:-1]) / 2, values)


def on_grid(points: WindPoints, x: Floats, y: Floats) -> WindMap:
    """Return the map in which each point is a node. Nodes that have no point have no data."""
    check_map_size(len(x) * len(y), len(points.directions_deg))
    columns = _nearest(x, points.xy[:, 0])
    rows = _nearest(y, points.xy[:, 1])
    tables = []
    for values in points[2:]:
        table = np.full((len(y), len(x), values.shape[1]), np.nan)
        table[rows, columns] = values
        differs = (np.abs(table[rows, columns] - values) > 0).any(axis=1)
        if differs.any():
            raise _given_twice(points.xy[differs][0])
        table.flags.writeable = False  # which spares the map a copy
        tables.append(table)
    wind = WindMap(x, y, points.directions_deg, *tables)
    gaps = np.isnan(wind.frequency[..., 0]).sum()
    sectors = len(points.directions_deg)
    text = f"a map of {len(x):,} × {len(y):,} nodes with {sectors} Weibull sectors"
    if gaps:
        text += f"; {gaps:,} of them have no data"
    understood(f"{text}.")
    return wind


def _given_twice(place: Floats) -> InputError:
    return InputError(f"It has two different winds at ({place[0]:.9g}, {place[1]:.9g}); keep one.")


def _lone_rose(points: WindPoints) -> WindRose:
    share, a, k = (table[0] for table in points[2:])
    if any((table != table[0]).any() for table in points[2:]) or not share.sum() > 0:
        raise InputError("It has only one point, and no single wind there; export a grid.")
    remark("it has only one point, whose wind is taken to hold all over the site.")
    return WindRose.from_weibull(points.directions_deg, share / share.sum(), a, k)


def _scattered(points: WindPoints) -> WindMap:
    """Sample the triangles between the points on a grid."""
    share, a, k = checked_sectors(*(array("The wind", table, gaps=True) for table in points[2:]))
    xy = points.xy
    values = np.hstack([share, a, k])
    _, first, twin = np.unique(xy, axis=0, return_index=True, return_inverse=True)
    differs = (np.abs(values[first[twin]] - values) > 0).any(axis=1)
    if differs.any():
        raise _given_twice(xy[differs][0])
    low = xy.min(axis=0)
    size = np.ptp(xy, axis=0)
    try:
        mesh = Delaunay(xy - low)
    except QhullError:
        raise InputError(
            f"Its {len(xy):,} points lie in one line, so they cover no ground; export a grid."
        ) from None
    step_m = size.max() / np.clip(NODES_PER_GAP * np.sqrt(len(xy)), *SIDE_NODES)
    x, y = (
        np.linspace(0, side, int(side / step_m) + 2) + at
        for side, at in zip(size, low, strict=True)
    )
    if len(xy) <= MOST_EXACT:
        x, y = (np.union1d(*pair) for pair in zip((x, y), xy.T, strict=True))
    check_map_size(len(x) * len(y), len(points.directions_deg))
    nodes = nodes_of(x, y)
    corners = xy[mesh.simplices]
    sides_m = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    # The extra False is for nodes outside all triangles, which `find_simplex` numbers as -1.
    is_short = np.append(sides_m.max(axis=1) <= LONGEST_SIDE * np.median(sides_m), False)
    # These are slow to import, and few maps need them.
    from scipy.interpolate import LinearNDInterpolator
    from scipy.ndimage import binary_dilation

    table = LinearNDInterpolator(mesh, values)(nodes - low)
    table[~is_short[mesh.find_simplex(nodes - low)]] = np.nan
    # One more ring of nodes takes the nearest point's wind, so that cells cover every point.
    known = np.isfinite(table[:, 0]).reshape(len(y), len(x))
    covered = known.copy()
    has_data = np.isfinite(values[:, 0])
    covered[_nearest(y, xy[has_data, 1]), _nearest(x, xy[has_data, 0])] = True
    rim = (binary_dilation(covered, np.ones((3, 3))) & ~known).ravel()
    table[rim] = values[has_data][KDTree(xy[has_data]).query(nodes[rim])[1]]
    remark(
        f"its {len(xy):,} points form no regular grid, so the wind is interpolated linearly "
        f"between neighbours, which are about {np.median(sides_m):.0f} m apart. Turbines keep to "
        "the ground between them."
    )
    tables = np.split(table.reshape(len(y), len(x), -1), 3, axis=2)
    return WindMap(x, y, points.directions_deg, *tables)
