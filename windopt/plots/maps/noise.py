"""Lines of equal sound level. The plots and the report both draw these."""

from typing import Any

import contourpy
import numpy as np
import shapely

from windopt.model.common.grids import nodes_of
from windopt.model.evaluation import Evaluation
from windopt.plots.maps.layers import Lines

NODES = 110  # along each side of the map
DETAIL = 1e-3  # of the map's size; finer bends of a line are dropped
USUAL_LIMIT_DB = 40.0
# Each line's level about the limit in dB, its colour and its width.
LINES = ((-5, "#C9A0DC", 0.9), (0, "#7B2D9B", 1.7), (5, "#3D0F52", 0.9))


def noise_contours(layout: Evaluation, bounds: tuple[float, ...]) -> list[Lines]:
    """Return the lines at the commonest limit, and 5 dB above and below it, within some bounds."""
    if layout.scenario.noise is None:
        return []
    acoustics = layout.scenario.acoustics
    limits, houses = np.unique(acoustics.limits_db, return_counts=True)
    commonest_db = limits[houses.argmax()]
    limit_db = commonest_db if np.isfinite(commonest_db) else USUAL_LIMIT_DB
    x, y = np.linspace(bounds[0], bounds[2], NODES), np.linspace(bounds[1], bounds[3], NODES)
    levels_db = acoustics.rough_levels_db(layout.xy, nodes_of(x, y)).reshape(NODES, NODES)
    contours: Any = contourpy.contour_generator(x, y, levels_db, line_type="Separate")
    found = []
    detail_m = DETAIL * max(np.ptp(x), np.ptp(y))
    for above_db, colour, width in LINES:
        lines = [shapely.LineString(line) for line in contours.lines(limit_db + above_db)]
        paths = [shapely.get_coordinates(line.simplify(detail_m)) for line in lines]
        if paths:
            found.append(Lines(f"{limit_db + above_db:g} dB(A)", colour, width, paths))
    return found
