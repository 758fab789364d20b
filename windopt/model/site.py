"""The ground on which turbines may stand."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.geometry import Region, circle_region, polygon_region
from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.model.checks import Frozen, number, points, require
from windopt.model.depth import DepthGrid

MARGIN_M = 1e-3  # searches keep this far within every limit, so that rounding never breaks one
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
        x, y = points("The circle's centre", [self.centre])[0].tolist()
        self._set(radius_m=number("radius_m", self.radius_m), centre=(x, y))

    def polygon(self, *, around: bool = False) -> BaseGeometry:
        """Return a fine polygon just within the circle, or just `around` it."""
        scale = 1 / math.cos(math.pi / 512) if around else 1.0
        return shapely.Point(self.centre).buffer(self.radius_m * scale, quad_segs=128)

    def beyond(self, xy: Floats) -> Floats:
        """Return how far each point lies outside the circle; negative within it."""
        east, north = xy[:, 0] - self.centre[0], xy[:, 1] - self.centre[1]
        return np.sqrt(east * east + north * north) - self.radius_m  # hypot is much slower


Area: TypeAlias = Circle | BaseGeometry


class Outline(NamedTuple):
    """A boundary or an exclusion as its file gave it, and the setback that was then applied."""

    shape: Area  # of an exclusion, this may also be points or lines
    setback_m: float


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Site(Frozen):
    """The ground on which turbines may stand, and the least distance between them.

    An area is given as a `Circle`, a list of (x, y) corners, a list of such lists for an area in
    several parts, or a Shapely polygon or multipolygon. Coordinates are in metres east and north.
    A turbine counts as a point, and may stand on any outline. `rectangle` and `circle` make simple
    sites. A site cannot be changed; `replace` gives a changed copy. Each argument is also an
    attribute.

    Args:
        boundary: The area within which turbines must stand.
        min_spacing_m: The least distance between two turbines, in metres.
        exclusions: A list of areas in which no turbine may stand, such as lakes or the
            surroundings of houses. By default there are none.
        depth: A `DepthGrid` for a site at sea. Turbines then keep to water of a known depth.
        max_depth_m: The greatest depth of water in which a turbine may stand, in metres. It needs
            `depth`.
        crossable: Those of the exclusions that cables may cross, such as a road, or a circle that
            keeps turbines away from a substation. Cables go round the others.

    Attributes:
        area_km2: The area that is open to turbines, in km².

    Examples:
        >>> field = [(0, 0), (2000, 0), (2000, 1000), (0, 1000)]
        >>> wood = [(0, 0), (500, 0), (500, 500), (0, 500)]
        >>> site = wo.Site(field, min_spacing_m=300, exclusions=[wood])
        >>> site
        Site(1.75 km², turbines 300 m apart)
        >>> site.contains([(100, 100), (1000, 100), (3000, 100)]).tolist()
        [False, True, False]
    """

    boundary: Area
    min_spacing_m: float
    exclusions: tuple[Area, ...]
    depth: DepthGrid | None
    max_depth_m: float | None
    crossable: tuple[Area, ...]

    added_later = {"depth": None, "max_depth_m": None, "crossable": ()}

    def __init__(
        self,
        boundary: Any,
        *,
        min_spacing_m: float,
        exclusions: Iterable[Any] = (),
        depth: DepthGrid | None = None,
        max_depth_m: float | None = None,
        crossable: Iterable[Any] = (),
    ) -> None:
        if depth is not None:
            require(depth, DepthGrid, "read_depth(path, site)")
        elif max_depth_m is not None:
            raise InputError("A greatest depth needs the site's `depth`; add that.")
        self._set(
            boundary=as_area("The boundary", boundary),
            min_spacing_m=number("min_spacing_m", min_spacing_m),
            exclusions=_as_areas("Exclusion", exclusions),
            crossable=_as_areas("Crossable area", crossable),
            depth=depth,
            max_depth_m=None if max_depth_m is None else number("max_depth", max_depth_m),
        )
        if not set(self.crossable) <= set(self.exclusions):
            raise InputError("Each crossable area must also be one of the `exclusions`.")
        if self.usable.is_empty:
            raise InputError(self._why_empty())

    def _why_empty(self) -> str:
        if self.depth is None or self.drawn.is_empty:
            return "No ground is left for turbines: check the boundary and exclusions."
        x, y = self.depth.x_m[[0, -1]], self.depth.y_m[[0, -1]]
        if (gap_m := shapely.box(x[0], y[0], x[1], y[1]).distance(self.drawn)) > 0:
            return f"The depth grid misses the site by {gap_m:,.0f} m; check its coordinates."
        if self.max_depth_m and self.depth.water(math.inf).intersects(self.drawn):
            return f"All of the site is deeper than its max_depth of {self.max_depth_m:g} m."
        return "The depth grid has no water on the site; depths must be known, and positive."

    @staticmethod
    def rectangle(
        width_m: float, height_m: float, *, min_spacing_m: float, exclusions: Iterable[Any] = ()
    ) -> Site:
        """Return a rectangular site whose south-west corner is the origin.

        Args:
            width_m: Its extent from west to east, in metres.
            height_m: Its extent from south to north, in metres.
            min_spacing_m: The least distance between two turbines, in metres.
            exclusions: A list of areas in which no turbine may stand, as for `Site`. By default
                there are none.
        """
        box = shapely.box(0, 0, number("width_m", width_m), number("height_m", height_m))
        return Site(box, min_spacing_m=min_spacing_m, exclusions=exclusions)

    @staticmethod
    def circle(radius_m: float, *, min_spacing_m: float, exclusions: Iterable[Any] = ()) -> Site:
        """Return a circular site about the origin.

        Args:
            radius_m: Its radius, in metres.
            min_spacing_m: The least distance between two turbines, in metres.
            exclusions: A list of areas in which no turbine may stand, as for `Site`. By default
                there are none.
        """
        return Site(Circle(radius_m), min_spacing_m=min_spacing_m, exclusions=exclusions)

    def __repr__(self) -> str:
        return f"Site({self.area_km2:.3g} km², turbines {self.min_spacing_m:g} m apart)"

    @property
    def as_given(self) -> tuple[Outline, ...]:
        """The boundary and then each exclusion, before their setbacks. For maps and cables."""
        plain = tuple(Outline(area, 0.0) for area in (self.boundary, *self.exclusions))
        return vars(self).get("_outlines", plain)

    def with_outlines(self, outlines: Iterable[Outline]) -> Self:
        """Return the same site with a record of its shapes before their setbacks."""
        vars(other := copy.copy(self))["_outlines"] = tuple(outlines)
        return other

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed. The original stays as it is.

        Args:
            **changes: New values for any arguments of `Site`, as in `min_spacing_m=400`.
        """
        other, (boundary, *zones) = super().replace(**changes), self.as_given
        new_boundary, *new_zones = other.as_given
        # An exclusion that was kept is the same shape, and keeps its record.
        known = dict(zip(self.exclusions, zones, strict=True))
        return other.with_outlines(
            [new_boundary if "boundary" in changes else boundary]
            + [known.get(zone.shape, zone) for zone in new_zones]
        )

    @property
    def area_km2(self) -> float:
        """The area that is open to turbines, in km²."""
        return self.usable.area / 1e6

    def contains(self, xy: Any) -> np.ndarray:
        """Return for each point whether a turbine may stand there, spacing aside.

        Args:
            xy: The points, as (n, 2) in metres east and north.
        """
        xy = points("xy", xy, most=2**62)
        allowed = ~_is_outside(self.boundary, xy)
        for zone in self.exclusions:
            allowed &= ~_is_inside(zone, xy)
        return allowed & self.suits_depth(xy)

    def suits_depth(self, xy: Floats) -> np.ndarray:
        """Return for each point whether the water there allows a turbine."""
        if self.depth is None:
            return np.ones(len(xy), bool)
        depth_m = self.depth.at(xy)
        return (depth_m > 0) & (depth_m <= (self.max_depth_m or math.inf))

    def distance_outside(self, xy: Floats) -> Floats:
        """Return how many metres each point lies off the site; exactly 0 for those on it.

        Args:
            xy: The points, as an (n, 2) NumPy array in metres east and north.
        """
        metres = sum((inside(zone, xy) for zone in self.exclusions), outside(self.boundary, xy))
        if self.depth is not None:
            unsuited = (metres == 0) & ~self.suits_depth(xy)
            metres = metres + _distance_to_outline(self.usable, xy, unsuited)
        return metres

    @cached_property
    def excluded(self) -> BaseGeometry:
        """All exclusions together."""
        return shapely.union_all([as_polygon(zone, around=True) for zone in self.exclusions])

    @cached_property
    def drawn(self) -> BaseGeometry:
        """The ground within the boundary and outside the exclusions, whatever its depth."""
        return as_polygon(self.boundary).difference(self.excluded)

    @cached_property
    def water(self) -> BaseGeometry:
        """The part of that ground whose depth suits turbines; all of it, if there is no depth."""
        if self.depth is None:
            return self.drawn
        return self.drawn.intersection(self.depth.water(self.max_depth_m or math.inf))

    @cached_property
    def usable(self) -> BaseGeometry:
        """The open ground as polygons, less the margin."""
        return self.water.buffer(-MARGIN_M, join_style="mitre")

    @cached_property
    def depth_range_m(self) -> tuple[float, float]:
        """The least and the greatest depth of the open ground, on a site that has a depth."""
        assert self.depth is not None
        nodes = np.stack(np.meshgrid(self.depth.x_m, self.depth.y_m), axis=-1).reshape(-1, 2)
        step_m = min(np.diff(self.depth.x_m).mean(), np.diff(self.depth.y_m).mean()) / 2
        rim = shapely.get_coordinates(self.usable.segmentize(step_m))
        depth_m = self.depth.at(np.vstack([rim, nodes[shapely.contains_xy(self.usable, nodes)]]))
        return float(np.nanmin(depth_m)), float(np.nanmax(depth_m))

    @cached_property
    def region(self) -> Region:
        """The open ground in the form that the engine reads."""
        spacing = self.min_spacing_m + MARGIN_M
        if isinstance(self.boundary, Circle) and not self.exclusions and self.depth is None:
            return circle_region(*self.boundary.centre, self.boundary.radius_m - MARGIN_M, spacing)
        return as_region(self.usable, spacing)


def as_region(ground: BaseGeometry, spacing_m: float) -> Region:
    """Return polygons in the form that the engine reads."""
    edges = [np.hstack([ring[:-1], ring[1:]]) for ring in rings(ground)]
    return polygon_region(np.concatenate(edges), spacing_m)


def as_polygon(area: Area, *, around: bool = False) -> BaseGeometry:
    """Return an area as Shapely geometry."""
    return area.polygon(around=around) if isinstance(area, Circle) else area


def rings(geometry: BaseGeometry) -> list[Floats]:
    """Return the closed outlines of polygons and of their holes."""
    return [shapely.get_coordinates(r) for r in shapely.get_rings(shapely.get_parts(geometry))]


def outside(area: Area, xy: Floats) -> Floats:
    """Return how far each point lies outside an area."""
    if isinstance(area, Circle):
        return np.maximum(area.beyond(xy), 0.0)
    return _distance_to_outline(area, xy, _is_outside(area, xy))


def inside(area: Area, xy: Floats) -> Floats:
    """Return how far each point lies inside an area."""
    if isinstance(area, Circle):
        return np.maximum(-area.beyond(xy), 0.0)
    return _distance_to_outline(area, xy, _is_inside(area, xy))


def _is_outside(area: Area, xy: Floats) -> np.ndarray:
    return area.beyond(xy) > 0 if isinstance(area, Circle) else ~shapely.intersects_xy(area, xy)


def _is_inside(area: Area, xy: Floats) -> np.ndarray:
    return area.beyond(xy) < 0 if isinstance(area, Circle) else shapely.contains_xy(area, xy)


def _distance_to_outline(area: BaseGeometry, xy: Floats, chosen: np.ndarray) -> Floats:
    distance = np.zeros(len(xy))
    if chosen.any():
        distance[chosen] = shapely.distance(area.boundary, shapely.points(xy[chosen])).clip(1e-12)
    return distance


def _as_areas(name: str, given: Any) -> tuple[Area, ...]:
    zones = [given] if isinstance(given, Area) else given
    return tuple(as_area(f"{name} {k}", zone) for k, zone in enumerate(zones, 1))


def as_area(name: str, given: Any) -> Area:
    """Return a checked circle, polygon or multipolygon."""
    if isinstance(given, Circle):
        return given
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
        raise InputError(
            f"{name} crosses itself or has no area ({shapely.is_valid_reason(given)}); "
            "list its corners in order around the outline, and give each outline its own part."
        )
    area = shapely.force_2d(given)
    shapely.prepare(area)
    # GEOS builds its index during the first tests, which threads must not do at the same time.
    shapely.intersects_xy(area, shapely.get_coordinates(area)[:3])
    return area


def is_corner(value: Any) -> bool:
    """Tell a corner from a nested shape."""
    if isinstance(value, Area):
        return False
    nested = list | tuple | np.ndarray
    return not (isinstance(value, nested) and len(value) > 0 and isinstance(value[0], nested))
