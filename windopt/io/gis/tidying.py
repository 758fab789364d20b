"""Tidies a file's shapes, with a note: longitudes that wrap, invalid rings, and slivers."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.io.files.access import counted, listed, remark
from windopt.io.gis.frames import Frame, unwrapped
from windopt.io.gis.geometry import AREA, Shapes
from windopt.io.gis.positions import DEGREE_M
from windopt.model.common.projection import LONLAT, convert
from windopt.model.site.areas import crossing_error
from windopt.model.site.repairs import SLIVER_M, SMALL_LOOP_M2, repaired, without_slivers

MOST_NAMED = 3  # places in a note


def continuous(shapes: Shapes, frame: Frame) -> Shapes:
    """Return shapes whose longitudes do not jump."""
    if not frame.is_geographic(shapes.crs):
        return shapes
    degrees = shapely.get_coordinates(shapes.parts)
    moved = unwrapped(degrees)
    if moved is degrees:
        return shapes
    meridian = 180 if moved[:, 0].min() > 90 else 0
    remark(f"its longitudes wrap round, so it is taken to lie across the meridian of {meridian}°.")
    return shapes._replace(parts=shapely.set_coordinates(shapes.parts.copy(), moved))


def valid_parts(shapes: Shapes, frame: Frame) -> np.ndarray:
    """Return single shapes, with their invalid polygons repaired. Raise an error if in doubt."""
    parts = shapes.parts
    is_area = shapely.get_dimensions(parts) == AREA
    bad = np.flatnonzero(is_area & ~shapely.is_valid(parts))
    if len(bad) == 0:
        return parts
    small_loop = SMALL_LOOP_M2 / (DEGREE_M**2 if frame.is_geographic(shapes.crs) else 1)
    mended = repaired(parts[bad], small_loop, shapely.area(parts).sum())
    for k in bad[shapely.is_missing(mended)]:
        raise crossing_error(f"Polygon {k + 1}" if is_area.sum() > 1 else "The polygon", parts[k])
    faults = [f"{shapes.attributes.place(k)} ({shapely.is_valid_reason(parts[k])})" for k in bad]
    remark(
        "these polygons touch or barely cross themselves, or have no area, and are repaired: "
        f"{listed(faults, MOST_NAMED)}."
    )
    parts = parts.copy()
    parts[bad] = mended
    return shapely.get_parts(shapely.get_parts(parts))


def still_valid(parts: np.ndarray) -> np.ndarray:
    """Repair valid shapes after a projection, which can make rings that touched overlap a hair."""
    bad = ~shapely.is_valid(parts)
    if bad.any():
        parts[bad] = shapely.make_valid(parts[bad], method="structure")
    return parts


def sealed(area: BaseGeometry, frame: Frame) -> BaseGeometry:
    """Return an area in a frame's metres without the slivers between its parcels."""
    closed, places = without_slivers(area)
    if len(places):
        form = "({:.0f}, {:.0f})"
        if frame.crs and (frame.lonlat or frame.user_crs):
            places = convert(places, frame.crs, frame.user_crs or LONLAT)
            form = form if frame.user_crs else "({:.5f}, {:.5f})"
        where = listed([form.format(*place) for place in places], MOST_NAMED)
        remark(
            f"slivers narrower than {SLIVER_M:g} m between its parcels are closed, in "
            f"{counted(len(places), 'place')}: near {where}."
        )
    return closed
