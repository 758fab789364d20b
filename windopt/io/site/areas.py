"""Boundaries and exclusions, from files or from lists of corners."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.errors import InputError
from windopt.io.benchmarks import iea37
from windopt.io.files.access import is_yaml, listed, naming, remark, understood
from windopt.io.gis.attributes import FOLDER, picker
from windopt.io.gis.frames import Frame
from windopt.io.gis.geometry import (
    AREA,
    LINE,
    POINT,
    Interest,
    Rows,
    Shapes,
    Source,
    from_wkt,
    is_wkt,
    open_geometry,
)
from windopt.io.gis.tidying import continuous, sealed, still_valid, valid_parts
from windopt.io.site.kinds import KIND, NAME
from windopt.io.site.layouts import read_points
from windopt.io.tables.table import MOST_NAMED
from windopt.model.common.checks import MAX_TURBINES, points
from windopt.model.site.areas import MAX_VERTICES, as_area, is_corner
from windopt.model.site.repairs import only_polygons
from windopt.model.site.site import Outline

ARC_STEPS = 32  # for each quarter turn of a setback
MOST_GAP = 0.02  # of a line's length; with a wider gap it is not meant as an outline
CLIPPED_ABOVE = 50_000  # corners; of a larger exclusion, only what is near the site is kept
# An edge that bends in the site's metres is cut into pieces of this length, in its own system.
STEP_DEG = 0.002
STEP_M = 100
MOST_STEPS = 5000  # of one shape; a longer one gets longer pieces
_DISTANCE = r"set ?back|buff|puffer|radius|abstand|clearance|stand ?off|\bmin dist"
_KEPT_FREE = r"(?i)exclu|keep.?out|no.?go\b|no.?build|constraint|restricted|ausschluss|tabu"
_BOUNDARY = Interest(
    (AREA, LINE), picker(f"{_DISTANCE}|^(?:{KIND}|{NAME}|status)$"), picker(_DISTANCE)
)
_EXCLUSION = Interest((), picker(_DISTANCE), picker(_DISTANCE))
_PLACES = _EXCLUSION._replace(dimensions=(POINT,))


def read_boundary(source: Any, frame: Frame, setback_m: float) -> tuple[BaseGeometry, Outline]:
    """Return the ground within polygons or outlines less a setback, and the same without it."""
    with naming(source.path if isinstance(source, Source) else "The list of corners"):
        shapes = continuous(_shapes(source, frame, _BOUNDARY), frame)
        parts, crs, _ = shapes
        kinds = shapely.get_dimensions(parts)
        if AREA not in kinds:
            shapes = Shapes.bare(_closed(parts[kinds == LINE], crs, frame), crs)
        areas = valid_parts(shapes, frame)
        areas = areas[shapely.get_dimensions(areas) == AREA]
        others = int((kinds != AREA).sum())
        if AREA in kinds and others:
            remark(f"only its polygons count, and not its {others:,} points or lines.")
        inner, outer = shapely.STRtree(areas).query(areas, "within")
        if (inner != outer).any():
            remark(
                "one of its polygons lies within another, and is taken as part of the site. If it "
                "is to be kept free, give it under `exclusions`."
            )
        joined = areas[0] if len(areas) == 1 else shapely.union_all(areas)
        straight, bent = _in_metres(np.array([joined]), crs, frame)
        ground = straight[0] if bent is straight else straight[0].intersection(bent[0]).buffer(0)
        ground = sealed(ground, frame)
    given = Outline(as_area("The boundary", ground), setback_m)
    ground = _grown(given.shape, -setback_m)
    if ground.is_empty:
        raise InputError(f"A setback of {setback_m:g} m leaves no ground within it; lessen that.")
    return ground, given


def read_exclusion(
    source: Any, frame: Frame, setback_m: float, site: BaseGeometry, *, places: bool
) -> tuple[BaseGeometry, Outline]:
    """Return the ground within a setback of some shapes, and the shapes themselves.

    With `places`, a table's rows are separate points. Otherwise they are the corners of polygons.
    """
    with naming(source.path if isinstance(source, Source) else "The list of corners"):
        found = continuous(_shapes(source, frame, _PLACES if places else _EXCLUSION), frame)
        parts, crs, attributes = found
        kinds = shapely.get_dimensions(parts)
        if setback_m == 0 and (kinds != AREA).any():
            raise InputError("It holds points or lines, which exclude nothing; add a setback.")
        if shapely.is_closed(parts[kinds == LINE]).any():
            remark("its closed lines keep turbines from the line, but not from the ground within.")
        if _corners(parts, setback_m) > CLIPPED_ABOVE:
            near = _near(frame.shape(parts, crs), site, setback_m)
            parts = parts[near]
            attributes.keep(near)
        corners = _corners(parts, setback_m)
        if corners > MAX_VERTICES:
            raise InputError(
                f"With its setback it has about {corners:,} corners near the site, and the limit "
                f"is {MAX_VERTICES:,}; merge or simplify its shapes."
            )
        straight, bent = _in_metres(valid_parts(found._replace(parts=parts), frame), crs, frame)
        shapes = straight
        if bent is not straight:
            shapes = np.append(straight, bent[~shapely.equals_exact(straight, bent)])
        if setback_m == 0:
            zone = sealed(only_polygons(shapely.union_all(shapes)), frame)
            return zone, Outline(zone, 0.0)
    zone = with_setback(shapes, setback_m)
    return zone, Outline(shapely.geometrycollections(straight), setback_m)


def with_setback(shapes: np.ndarray, setback_m: float) -> BaseGeometry:
    """Return the ground within a setback of some shapes. Without one, only areas count."""
    if setback_m == 0:
        return only_polygons(shapely.union_all(shapes))
    grown = _grown(shapes, setback_m)  # much quicker before the union than after it
    return grown[0] if len(grown) == 1 else shapely.union_all(grown)


def _shapes(source: Any, frame: Frame, interest: Interest) -> Shapes:
    places = interest is _PLACES
    if is_wkt(source):
        return from_wkt(source, frame)
    if not isinstance(source, Source):
        if not isinstance(source, list | tuple) or not source:
            raise InputError(f"Give a file or a list of [x, y] corners, not {source!r:.60}.")
        if places:
            lone = not isinstance(source[0], list | tuple)
            return Shapes.bare(shapely.points(points("The list", [source] if lone else source)))
        outlines = [source] if is_corner(source[0]) else source
        return Shapes.bare(np.array([_outline(corners) for corners in outlines]))
    if is_yaml(source.path):
        if places:
            return Shapes.bare(shapely.points(read_points(source, frame, MAX_TURBINES)), frame.crs)
        return Shapes.bare(shapely.get_parts(iea37.read_boundary(source.path)))
    with open_geometry(source, frame, interest) as found:
        if isinstance(found, Shapes):
            if interest is _BOUNDARY:
                _note_kinds(found)
            return found
        if places:
            return Shapes.bare(shapely.points(points("It", found.xy, MAX_VERTICES)), found.crs)
        return _polygons(found, keep_out=interest is _EXCLUSION)


def _note_kinds(boundary: Shapes) -> None:
    """Give a note if a boundary's polygons are of several kinds, such as a lease and a lake."""
    attributes = boundary.attributes
    kinds = shapely.get_dimensions(boundary.parts)
    used = replace(attributes)
    used.keep(kinds == kinds.max())
    for heading in used.named(f"{KIND}|{NAME}|status"):
        values = used.distinct(heading)
        if heading in used.named(NAME):
            values = [value for value in values if re.search(_KEPT_FREE, value)]
        elif len(values) == 1 or heading == FOLDER:
            continue
        if values and len(used) > 1:
            remark(
                f"all its polygons are part of the site, also those whose {heading!r} is "
                f"{listed([f'{value!r:.40}' for value in values], MOST_NAMED)}."
            )


def _polygons(rows: Rows, *, keep_out: bool) -> Shapes:
    """Split the rows into polygons by a column like "zone", unless it only numbers the corners."""
    xy = rows.xy
    part = rows.part if np.bincount(rows.part).max() > 1 else np.zeros_like(rows.part)
    if keep_out and rows.has_names and len(xy) > 2 and not part.any() and (xy[0] != xy[-1]).any():
        remark(
            "its rows are taken as the corners of one polygon. If they are separate places, such "
            "as houses, give the file under `points`."
        )
    outlines = np.split(xy[np.argsort(part, kind="stable")], np.bincount(part).cumsum()[:-1])
    return Shapes.bare(np.array([_outline(corners) for corners in outlines]), rows.crs)


def _outline(corners: Any) -> BaseGeometry:
    """Return a polygon; one or two corners give a point or a line, to keep a setback from."""
    xy = points("The outline", corners, MAX_VERTICES)
    return shapely.Polygon(xy) if len(xy) > 2 else shapely.MultiPoint(xy).convex_hull


def _closed(lines: np.ndarray, crs: str | None, frame: Frame) -> np.ndarray:
    """Return the polygons within lines, joined end to end, that come back to their start."""
    outlines = lines
    if len(lines):
        outlines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    if not len(outlines) or shapely.get_num_coordinates(outlines).max() < 3:
        raise InputError("It holds no polygon; a boundary needs three or more corners.")
    for line in frame.shape(outlines, crs):
        gap_m = math.dist(line.coords[0], line.coords[-1])
        if gap_m > MOST_GAP * line.length:
            raise InputError(
                f"It holds no polygon, and a line of it ends {gap_m:,.0f} m from its start; close "
                "that line, or export the site as a polygon."
            )
        if gap_m > 0:
            remark(f"its line ends {gap_m:.3g} m from its start, and that gap is closed.")
    areas = np.array([shapely.Polygon(line.coords) for line in outlines])
    # The ends of a hand-drawn line may overshoot, which leaves a tiny loop.
    repaired = shapely.make_valid(areas, method="structure", keep_collapsed=False)
    is_alike = np.isclose(shapely.area(repaired), shapely.area(areas), rtol=1e-4, atol=0)
    return np.where(is_alike, repaired, areas)


def _in_metres(parts: np.ndarray, crs: str | None, frame: Frame) -> tuple[np.ndarray, np.ndarray]:
    """Return shapes with edges that are straight in the site's metres, and in their own system.

    An edge between two corners in degrees may be meant either way, and the two differ by up to
    metres. So a boundary keeps within both, and an exclusion covers both.
    """
    straight = frame.shape(parts, crs)
    if frame.crs is None or (crs or frame.plain) in (None, frame.crs):
        return straight, straight
    is_degrees = frame.is_geographic(crs)
    steps = np.maximum(STEP_DEG if is_degrees else STEP_M, shapely.length(parts) / MOST_STEPS)
    bent = frame.shape(shapely.segmentize(parts, steps), crs)
    bent = still_valid(bent)
    return (still_valid(straight), bent) if is_degrees else (bent, bent)


def _corners(parts: np.ndarray, setback_m: float) -> int:
    """Estimate the corners of shapes with a setback, which adds one whole circle to each."""
    corners = int(shapely.get_num_coordinates(parts).sum())
    if setback_m > 0:
        corners += 4 * ARC_STEPS * len(parts)
    return corners


def _near(parts: np.ndarray, site: BaseGeometry, setback_m: float) -> np.ndarray:
    """Return which shapes' setbacks reach the site's hull. The nearest one always counts."""
    distance_m = shapely.distance(parts, site.convex_hull.buffer(1, quad_segs=1).simplify(0.5))
    near = distance_m <= max(1.01 * setback_m, distance_m.min())
    understood(
        f"{near.sum():,} of its {len(parts):,} shapes are near enough to the site to matter."
    )
    return near


def _grown(shapes: Any, distance_m: float) -> Any:
    """Offset outlines by a little extra, so that the chords of their arcs keep the distance too."""
    if distance_m == 0:
        return shapes
    extra = 1 / math.cos(math.pi / (2 * ARC_STEPS))
    return shapely.buffer(shapes, distance_m * extra, quad_segs=ARC_STEPS)
