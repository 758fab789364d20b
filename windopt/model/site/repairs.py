"""Mends untidy polygons, where only one thing can have been meant."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

MOST_DOUBT = 1e-3  # of a polygon's area may hang on how its loops are read
SMALL_LOOP_M2 = 100  # a loop up to this size is weighed against all polygons, not just its own
SLIVER_M = 1.0  # no real strip of land is narrower, and degrees of five decimals err by as much
SEAM_M = 0.02  # GEOS simplifies an outline by less than this when it offsets it
MITRE_LIMIT = 40  # an offset and its reverse then give back any corner of 3° or more
FEW_CORNERS = 20_000  # in an area with more, slivers are sought only between parts and in holes


def repaired(polygons: np.ndarray, small_loop: float, whole_area: float) -> np.ndarray:
    """Return invalid polygons as valid shapes, or None where their meaning is in doubt.

    A ring that only touches itself encloses the same area however it is read. One that crosses
    itself does not, since its loops run in opposite senses. A polygon of no area becomes a line.
    """
    valid = shapely.make_valid(polygons, method="structure")
    area = shapely.area(valid)
    doubt = np.abs(area - shapely.area(polygons))
    is_small = doubt <= min(small_loop, MOST_DOUBT * whole_area)
    is_clear = (is_small | (doubt <= MOST_DOUBT * area)) & (whole_area > 0)
    return np.where(is_clear, valid, np.full(len(valid), None))


def only_polygons(shape: BaseGeometry) -> BaseGeometry:
    """Return a shape without its lines and points."""
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.union_all(parts[shapely.get_dimensions(parts) == 2])


def without_slivers(area: BaseGeometry) -> tuple[BaseGeometry, np.ndarray]:
    """Close the gaps in an area that are narrower than `SLIVER_M`, and return a point of each."""
    suspects = area if shapely.get_num_coordinates(area) <= FEW_CORNERS else _by_gaps(area)
    if suspects.is_empty:
        return area, np.empty((0, 2))
    reach_m = SLIVER_M / 2 - SEAM_M / 2
    closed = _offset(_offset(suspects, reach_m), -reach_m)
    banks = suspects.boundary.intersection(_offset(closed, -SEAM_M))
    if banks.is_empty:
        return area, np.empty((0, 2))
    # Only the gaps are patched, so that every other corner stays exactly where it was.
    patches = shapely.get_parts(only_polygons(closed & banks.buffer(SLIVER_M, quad_segs=2)))
    places = shapely.get_coordinates(shapely.point_on_surface(patches))
    return shapely.union_all([area, *patches]), places


def _offset(area: BaseGeometry, distance_m: float) -> BaseGeometry:
    return area.buffer(distance_m, join_style="mitre", mitre_limit=MITRE_LIMIT)


def _by_gaps(area: BaseGeometry) -> BaseGeometry:
    """Return the pieces of a large area that lie by a narrow gap between parts, or a thin hole."""
    parts = shapely.get_parts(area)
    first, second = shapely.STRtree(parts).query(parts, "dwithin", SLIVER_M)
    near = parts[np.unique(first[first != second])]
    holed = parts[shapely.get_num_interior_rings(parts) > 0]
    rings, owners = shapely.get_rings(holed, return_index=True)
    holes = shapely.polygons(rings[1:][owners[1:] == owners[:-1]])
    thin = holes[2 * shapely.area(holes) < SLIVER_M * shapely.length(holes)]
    frames = shapely.difference(shapely.buffer(thin, 2 * SLIVER_M, quad_segs=1), thin)
    suspects = shapely.multipolygons(near) if len(near) else shapely.Polygon()
    return only_polygons(shapely.union_all([suspects, *frames])) if len(thin) else suspects
