"""Maps where a turbine can stand without breaking a limit, by asking the judge.

Many limits amount to ground that must stay free, such as a corridor or a view. Once that ground
is known, compiled searches can keep off it at full speed. The map is only a guess, and the judge
still has the last word on every layout.
"""

import math

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from windopt.algorithms.black_box.merit import Judge
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import move_all
from windopt.model.common.grids import nodes_of
from windopt.operators.search_budget import SearchBudget

FIRST_PROBES = 250  # on a square grid, which finds closed ground a fifteenth of the site wide
REFINEMENTS = 4  # each halves the doubt about where the open ground ends
MOST_PROBES = 1500
USEFUL_SHARE = (0.1, 0.98)  # of the site; with less there is no room, with more nothing to learn


def open_ground(judge: Judge, xy: Floats, budget: SearchBudget) -> shapely.Geometry | None:
    """Return the ground that the nearest turbine of a feasible layout can move to, if it helps."""
    space, tree = judge.problem.space, KDTree(xy)
    farm, ground = space.farm(xy), space.scenario.site.usable
    judge.calibrate(farm, budget)

    def is_open(point: Floats) -> bool:
        trial = xy.copy()
        trial[tree.query(point)[1]] = space.nearest_spots(point[None])[0]
        move_all(farm, trial, space.cells_of(trial))
        budget.spend(1, judge.work(len(xy)))
        return bool((judge.excess(judge.row(farm))[judge.own_limits] <= 0).all())

    west, south, east, north = ground.bounds
    step_m = math.sqrt(ground.envelope.area / FIRST_PROBES)
    axes = [np.linspace(a, b, int((b - a) / step_m) + 2) for a, b in ((west, east), (south, north))]
    probes, new = np.empty((0, 2)), nodes_of(*axes)
    found: list[bool] = []
    for _ in range(REFINEMENTS + 1):
        found += [is_open(point) for point in new if not budget.is_cut_short()]
        probes = np.concatenate([probes, new])
        if len(found) < len(probes):
            return None
        triangles = Delaunay(probes - probes[0]).simplices
        sides = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
        new = probes[sides[np.ptp(np.take(found, sides).astype(int), axis=1) > 0]].mean(axis=1)
        if len(new) == 0 or len(probes) + len(new) > MOST_PROBES:
            break
    kept = shapely.polygons(probes[triangles[np.take(found, triangles).all(axis=1)]])
    mapped = shapely.union_all(kept[shapely.area(kept) > 0]).simplify(step_m / 2**REFINEMENTS)
    share = mapped.intersection(ground).area / ground.area
    return mapped if USEFUL_SHARE[0] < share < USEFUL_SHARE[1] else None
