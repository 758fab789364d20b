"""Maps the feasible region: where a turbine can stand without breaking a limit.

Many limits amount to ground that must stay free, such as a corridor or a view. Once that ground
is known, compiled searches can keep off it at full speed. The map is only a guess, and the merit
function still has the last word on every layout.
"""

import math

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from windopt.algorithms.black_box.merit import MeritFunction
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import move_all
from windopt.model.common.grids import nodes_of
from windopt.operators.search_budget import SearchBudget
from windopt.problems import tuning


def map_feasible_region(
    merit: MeritFunction, xy: Floats, budget: SearchBudget
) -> shapely.Geometry | None:
    """Return where the nearest turbine of a feasible layout can move to, if knowing that helps."""
    space = merit.problem.space
    tree = KDTree(xy)
    farm = space.farm(xy)
    ground = space.scenario.site.usable
    merit.calibrate(farm, budget)

    def is_feasible(point: Floats) -> bool:
        trial = xy.copy()
        trial[tree.query(point)[1]] = space.nearest_spots(point[None])[0]
        move_all(farm, trial, space.cells_of(trial))
        budget.spend(1, merit.work(len(xy)))
        return bool((merit.excess(merit.row(farm))[merit.own_limits] <= 0).all())

    west, south, east, north = ground.bounds
    step_m = math.sqrt(ground.envelope.area / tuning.REGION_FIRST_PROBES)
    axes = [np.linspace(a, b, int((b - a) / step_m) + 2) for a, b in ((west, east), (south, north))]
    probes = np.empty((0, 2))
    new = nodes_of(*axes)
    found: list[bool] = []
    for _ in range(tuning.REGION_REFINEMENTS + 1):
        found += [is_feasible(point) for point in new if not budget.is_cut_short()]
        probes = np.concatenate([probes, new])
        if len(found) < len(probes):
            return None
        triangles = Delaunay(probes - probes[0]).simplices
        sides = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
        crosses_edge = np.ptp(np.take(found, sides).astype(int), axis=1) > 0
        new = probes[sides[crosses_edge]].mean(axis=1)
        if len(new) == 0 or len(probes) + len(new) > tuning.REGION_MOST_PROBES:
            break
    kept = shapely.polygons(probes[triangles[np.take(found, triangles).all(axis=1)]])
    mapped = shapely.union_all(kept[shapely.area(kept) > 0]).simplify(
        step_m / 2**tuning.REGION_REFINEMENTS
    )
    share = mapped.intersection(ground).area / ground.area
    least, most = tuning.REGION_USEFUL_SHARE
    return mapped if least < share < most else None
