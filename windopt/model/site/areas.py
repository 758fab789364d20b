"""Areas on the ground: circles and polygons, and how far a point lies within or beyond them."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.geometry.region import Region, polygon_region
from windopt.engine.geometry.spacing import Spacing
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.model.common.checks import Frozen, number, points
from windopt.model.site.repairs import SMALL_LOOP_M2, only_polygons, repaired

MAX_VERTICES = 1_000_000


@dataclass(frozen=True)
class Circle(Frozen):
    """A true circle, to use as the boundary of a `Site` or as one of its exclusions.

    Args:
        radius_m: The radius, in metres.
        centre: The centre as (x, y), in metres east and north. By default it is the origin.

    Examples:
        >>> pond = wo.Circle(200, (500, 500))
        >>> site = wo.Site.rectangle(1000, 1000, min_spacing_m=300, exclusions=[pond])
        >>> site.contains([(500, 600), (500, 800)]).tolist()
        [False, True]
    """

    radius_m: float
    centre: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        centres = points("The circle's centre", [self.centre])
        if len(centres) == 0:
            raise InputError("The circle's centre is empty; give it as (x, y).")
        x, y = centres[0].tolist()
        self._set(radius_m=number("radius_m", self.radius_m), centre=(x, y))

    def polygon(self, *, around: bool = False) -> BaseGeometry:
        """Return a fine polygon just within the circle, or just `around` it."""
        scale = 1 / math.cos(math.pi / 512) if around else 1.0
        return shapely.Point(self.centre).buffer(self.radius_m * scale, quad_segs=128)

    def beyond(self, xy: Floats) -> Floats:
        """Return how far each point lies outside the circle; negative within it."""
        east = xy[:, 0] - self.centre[0]
        north = xy[:, 1] - self.centre[1]
        return np.sqrt(east * east + north * north) - self.radius_m  # hypot is much slower


Area: TypeAlias = Circle | BaseGeometry


def as_region(ground: BaseGeometry, spacing: Spacing) -> Region:
    """Return polygons in the form that the engine reads."""
    edges = [np.hstack([ring[:-1], ring[1:]]) for ring in rings(ground)]
    return polygon_region(np.concatenate(edges), spacing)


def as_polygon(area: Area, *, around: bool = False) -> BaseGeometry:
    """Return an area as Shapely geometry."""
    return area.polygon(around=around) if isinstance(area, Circle) else area


def rings(geometry: BaseGeometry) -> list[Floats]:
    """Return the closed outlines of polygons and of their holes."""
    return [shapely.get_coordinates(r) for r in shapely.get_rings(shapely.get_parts(geometry))]


def metres_outside(area: Area, xy: Floats) -> Floats:
    """Return how far each point lies outside an area."""
    if isinstance(area, Circle):
        return np.maximum(area.beyond(xy), 0.0)
    return distance_to_outline(area, xy, is_outside(area, xy))


def metres_inside(area: Area, xy: Floats) -> Floats:
    """Return how far each point lies inside an area."""
    if isinstance(area, Circle):
        return np.maximum(-area.beyond(xy), 0.0)
    return distance_to_outline(area, xy, is_inside(area, xy))


def is_outside(area: Area, xy: Floats) -> np.ndarray:
    """Return for each point whether it lies beyond an area's outline."""
    return area.beyond(xy) > 0 if isinstance(area, Circle) else ~shapely.intersects_xy(area, xy)


def is_inside(area: Area, xy: Floats) -> np.ndarray:
    """Return for each point whether it lies within an area's outline, and not on it."""
    return area.beyond(xy) < 0 if isinstance(area, Circle) else shapely.contains_xy(area, xy)


def distance_to_outline(area: BaseGeometry, xy: Floats, chosen: np.ndarray) -> Floats:
    """Return the distance of the `chosen` points, which is never 0, and 0 for the others."""
    distance = np.zeros(len(xy))
    if chosen.any():
        distance[chosen] = shapely.distance(area.boundary, shapely.points(xy[chosen])).clip(1e-12)
    return distance


def as_areas(name: str, given: Any) -> tuple[Area, ...]:
    """Return checked areas from one or several."""
    is_one = isinstance(given, Area | str | Mapping) or not np.iterable(given)
    zones = [given] if is_one else given
    return tuple(as_area(f"{name} {k}", zone) for k, zone in enumerate(zones, 1))


def as_area(name: str, given: Any) -> Area:
    """Return a checked circle, polygon or multipolygon."""
    if isinstance(given, Circle):
        return given
    if given is None or isinstance(given, str | os.PathLike | Mapping):
        raise InputError(
            f"{name} must be a Circle, a list of corners or a Shapely polygon, not {given!r:.60}."
        )
    if isinstance(given, list | tuple) and given and not is_corner(given[0]):
        parts = [as_area(f"{name}, part {k},", part) for k, part in enumerate(given, 1)]
        given = shapely.union_all([as_polygon(part) for part in parts])
    if not isinstance(given, BaseGeometry):
        corners = points(name, given, MAX_VERTICES)
        if len(np.unique(corners, axis=0)) < 3:
            raise InputError(f"{name} needs at least three different corners.")
        given = shapely.Polygon(corners)
    if given.geom_type not in ("Polygon", "MultiPolygon") or given.is_empty:
        raise InputError(f"{name} must be an area, not a {given.geom_type} or an empty shape.")
    points(name, shapely.get_coordinates(given), MAX_VERTICES)
    if not given.is_valid:
        given = _mended(name, given)
    area = shapely.force_2d(given)
    shapely.prepare(area)
    # GEOS builds its index during the first tests, which threads must not do at the same time.
    shapely.intersects_xy(area, shapely.get_coordinates(area)[:3])
    return area


def _mended(name: str, area: BaseGeometry) -> BaseGeometry:
    valid = repaired(np.array([area]), SMALL_LOOP_M2, area.area)[0]
    if valid is None or valid.area == 0:
        raise crossing_error(name, area)
    reason = shapely.is_valid_reason(area)
    note(f"{name} touches or barely crosses itself ({reason}), and is repaired.")
    return only_polygons(valid)


def crossing_error(name: str, polygon: BaseGeometry) -> InputError:
    """Return the error for an invalid polygon that cannot be repaired."""
    return InputError(
        f"{name} crosses itself or has no area ({shapely.is_valid_reason(polygon)}); "
        "list its corners in order around the outline, and give each outline its own part."
    )


def is_corner(value: Any) -> bool:
    """Tell a corner from a nested shape."""
    if isinstance(value, Area):
        return False
    nested = list | tuple | np.ndarray
    return not (isinstance(value, nested) and len(value) > 0 and isinstance(value[0], nested))
