"""The ground on which turbines may stand."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.geometry.region import Region, circle_region
from windopt.engine.geometry.spacing import Spacing, squeezed_m2
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, instance_of, number, points
from windopt.model.common.grids import nodes_of
from windopt.model.common.keys import Converted, as_arguments, key
from windopt.model.common.notation import length
from windopt.model.site.areas import (
    Area,
    Circle,
    as_area,
    as_areas,
    as_polygon,
    as_region,
    distance_to_outline,
    is_inside,
    is_outside,
    metres_inside,
    metres_outside,
)
from windopt.model.site.depth import DepthGrid
from windopt.model.site.ellipse import EllipticalSpacing, as_spacing, read_spacing

MARGIN_M = 1e-3  # searches keep this far within every limit, so that rounding never breaks one
OVERLAP_M2 = 1.0  # less than this is where two outlines were rounded differently


class Outline(NamedTuple):
    """A boundary or an exclusion as its file gave it, and the setback that was then applied."""

    shape: Area  # of an exclusion, this may also be points or lines
    setback_m: float


@dataclass(frozen=True, eq=False, repr=False)
class Site(Frozen):
    """The ground on which turbines may stand, and the least distance between them.

    An area is given as a `Circle`, a list of (x, y) corners, a list of such lists for an area in
    several parts, or a Shapely polygon or multipolygon. Coordinates are in metres east and north.
    A turbine counts as a point, and may stand on any outline. `rectangle` and `circle` make simple
    sites. A site cannot be changed; `replace` gives a changed copy. Each argument is also an
    attribute.

    Args:
        boundary: The area within which turbines must stand.
        min_spacing_m: The least distance between two turbines, in metres, or an
            `EllipticalSpacing`. The attribute is always a number: an ellipse's shorter distance.
        exclusions: A list of areas in which no turbine may stand, such as lakes or the
            surroundings of houses. By default there are none.
        depth: A `DepthGrid` for a site at sea. Turbines then keep to water of a known depth.
        max_depth_m: The greatest depth of water in which a turbine may stand, in metres. It needs
            `depth`.
        crossable: Those of the exclusions that cables may cross, such as a road, or a circle that
            keeps turbines away from a substation. Cables go round the others.
        ellipse: The `EllipticalSpacing`, or None. Giving one as `min_spacing_m` sets this.
        cable_area: Land outside the boundary that routed cables may use too, such as a corridor to
            the substation. By default they leave the site only if it is in several parcels or a
            substation is outside it, and may then use all the land between.
        cable_exclusions: Areas that only cables must go round, each within a crossable exclusion.
            With them, cables can keep a smaller setback from something than turbines do.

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

    boundary: Converted[Area]
    _: KW_ONLY
    min_spacing_m: Converted[float] = key(check=as_spacing, read=read_spacing)
    exclusions: Converted[tuple[Area, ...]] = key((), lambda _, given: as_areas("Exclusion", given))
    depth: DepthGrid | None = key(None, instance_of(DepthGrid, "read_depth(path, site)"), since=2)
    max_depth_m: float | None = key(None, number, read=length, since=2)
    crossable: Converted[tuple[Area, ...]] = key(
        (), lambda _, given: as_areas("Crossable area", given), since=2, in_file=False
    )
    ellipse: EllipticalSpacing | None = key(
        None, instance_of(EllipticalSpacing, "EllipticalSpacing(400, 240)"), since=2, in_file=False
    )
    cable_area: Converted[Area | None] = key(None, as_area, since=3)
    cable_exclusions: Converted[tuple[Area, ...]] = key(
        (), lambda _, given: as_areas("Cable exclusion", given), since=3, in_file=False
    )

    mapped: ClassVar[BaseGeometry | None] = None  # the ground with wind data, if some has none
    elsewhere = {
        "setback": "It is applied as a scenario file is read; change it there, or give a smaller "
        "boundary.",
        "air_density": "It is applied to the turbine; give the scenario turbine.in_air(density).",
        **dict.fromkeys(
            ("fixed", "candidates", "substation", "crs"), "Give it to the scenario's `replace`."
        ),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(boundary=as_area("The boundary", self.boundary))
        spacing: Any = self.min_spacing_m
        if self.ellipse and spacing not in (self.ellipse, self.ellipse.shorter_m):
            raise InputError("Give the ellipse as min_spacing_m, and leave out `ellipse`.")
        if isinstance(spacing, EllipticalSpacing):
            self._set(min_spacing_m=spacing.shorter_m, ellipse=spacing)
        if self.max_depth_m is not None and self.depth is None:
            raise InputError("A greatest depth needs the site's `depth`; add that.")
        if not set(self.crossable) <= set(self.exclusions):
            raise InputError("Each crossable area must also be one of the `exclusions`.")
        if self.usable.is_empty:
            raise InputError(self._why_empty())
        for k, zone in enumerate(self.cable_exclusions, 1):
            if as_polygon(zone).intersection(self.usable).area > OVERLAP_M2:
                raise InputError(
                    f"Turbines could stand in cable exclusion {k}, where no cable could reach "
                    "them. Cover it with one of the `exclusions`."
                )

    def _why_empty(self) -> str:
        if self.depth is None or self.drawn.is_empty:
            return "No ground is left for turbines: check the boundary and exclusions."
        west, east = self.depth.x_m[[0, -1]]
        south, north = self.depth.y_m[[0, -1]]
        gap_m = shapely.box(west, south, east, north).distance(self.drawn)
        if gap_m > 0:
            return f"The depth grid misses the site by {gap_m:,.0f} m; check its coordinates."
        if self.max_depth_m and self.depth.water(math.inf).intersects(self.drawn):
            return f"All of the site is deeper than its max_depth of {self.max_depth_m:g} m."
        return "The depth grid has no water on the site; depths must be known, and positive."

    @staticmethod
    def rectangle(
        width_m: float,
        height_m: float,
        *,
        min_spacing_m: float | EllipticalSpacing,
        exclusions: Iterable[Any] = (),
    ) -> Site:
        """Return a rectangular site whose south-west corner is the origin.

        Args:
            width_m: Its extent from west to east, in metres.
            height_m: Its extent from south to north, in metres.
            min_spacing_m: The least distance between two turbines in metres, or an ellipse.
            exclusions: A list of areas in which no turbine may stand, as for `Site`. By default
                there are none.
        """
        box = shapely.box(0, 0, number("width_m", width_m), number("height_m", height_m))
        return Site(box, min_spacing_m=min_spacing_m, exclusions=exclusions)

    @staticmethod
    def circle(
        radius_m: float, *, min_spacing_m: float | EllipticalSpacing, exclusions: Iterable[Any] = ()
    ) -> Site:
        """Return a circular site about the origin.

        Args:
            radius_m: Its radius, in metres.
            min_spacing_m: The least distance between two turbines in metres, or an ellipse.
            exclusions: A list of areas in which no turbine may stand, as for `Site`. By default
                there are none.
        """
        return Site(Circle(radius_m), min_spacing_m=min_spacing_m, exclusions=exclusions)

    def __repr__(self) -> str:
        return f"Site({self.area_km2:.3g} km², turbines {self.describe_spacing()})"

    def describe_spacing(self) -> str:
        """Return the spacing in words that can follow "turbines keep at least"."""
        return self.ellipse.describe() if self.ellipse else f"{self.min_spacing_m:g} m apart"

    @property
    def as_given(self) -> tuple[Outline, ...]:
        """The boundary and then each exclusion, before their setbacks. For maps and cables."""
        plain = tuple(Outline(area, 0.0) for area in (self.boundary, *self.exclusions))
        return vars(self).get("_outlines", plain)

    def with_outlines(self, outlines: Iterable[Outline]) -> Self:
        """Return the same site with a record of its shapes before their setbacks."""
        return self.annotated(_outlines=tuple(outlines))

    def within_map(self, mapped: BaseGeometry | None) -> Self:
        """Return the site with turbines held to the ground that a scenario's wind map covers."""
        if mapped is None and self.mapped is None:
            return self
        return self.annotated(mapped=None if mapped is None else as_area("The map", mapped))

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed. The original stays as it is.

        Args:
            **changes: New values for any arguments of `Site`, as in `min_spacing_m=400`.
        """
        changes = as_arguments(type(self), changes)
        if "min_spacing_m" in changes:
            changes.setdefault("ellipse", None)
        elif isinstance(changes.get("ellipse"), EllipticalSpacing):
            changes["min_spacing_m"] = changes["ellipse"]
        other = super().replace(**changes)
        boundary, *zones = self.as_given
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
        allowed = ~is_outside(self.boundary, xy)
        for zone in self.exclusions:
            allowed &= ~is_inside(zone, xy)
        return allowed & self.suits_depth(xy) & self.has_wind_data(xy)

    def too_close(self, offsets: Any) -> np.ndarray:
        """Return for each offset from one turbine to another whether it breaks the spacing.

        Args:
            offsets: The metres east and north, as an array whose last axis has a length of 2.
        """
        east, north = np.moveaxis(np.asarray(offsets, float), -1, 0)
        return np.less(squeezed_m2(self.spacing, east, north), self.spacing.least_m**2)

    @property
    def spacing(self) -> Spacing:
        """The spacing in the form that the engine reads."""
        return self.ellipse.rule if self.ellipse else Spacing(self.min_spacing_m)

    @property
    def max_spacing_m(self) -> float:
        """The distance beyond which two turbines are never too close."""
        return self.ellipse.longer_m if self.ellipse else self.min_spacing_m

    def suits_depth(self, xy: Floats) -> np.ndarray:
        """Return for each point whether the water there allows a turbine."""
        if self.depth is None:
            return np.ones(len(xy), bool)
        depth_m = self.depth.at(xy)
        return (depth_m > 0) & (depth_m <= (self.max_depth_m or math.inf))

    def has_wind_data(self, xy: Floats) -> np.ndarray:
        """Return for each point on the site whether the wind there is known."""
        return np.ones(len(xy), bool) if self.mapped is None else ~is_outside(self.mapped, xy)

    def distance_outside(self, xy: Floats) -> Floats:
        """Return how many metres each point lies off the site; exactly 0 for those on it.

        Args:
            xy: The points, as an (n, 2) NumPy array in metres east and north.
        """
        metres = sum(
            (metres_inside(zone, xy) for zone in self.exclusions), metres_outside(self.boundary, xy)
        )
        if self.depth is not None or self.mapped is not None:
            unsuited = (metres == 0) & ~(self.suits_depth(xy) & self.has_wind_data(xy))
            metres = metres + distance_to_outline(self.usable, xy, unsuited)
        return metres

    # Each of the next properties leaves less ground: drawn, within_depth, suited and usable.

    @cached_property
    def excluded(self) -> BaseGeometry:
        """All exclusions together."""
        return shapely.union_all([as_polygon(zone, around=True) for zone in self.exclusions])

    @cached_property
    def drawn(self) -> BaseGeometry:
        """The ground within the boundary and outside the exclusions, whatever its depth."""
        return as_polygon(self.boundary).difference(self.excluded)

    @cached_property
    def within_depth(self) -> BaseGeometry:
        """The part of that ground whose depth suits turbines; all of it, if there is no depth."""
        if self.depth is None:
            return self.drawn
        return self.drawn.intersection(self.depth.water(self.max_depth_m or math.inf))

    @cached_property
    def suited(self) -> BaseGeometry:
        """The part of that for which the wind is known."""
        if self.mapped is None:
            return self.within_depth
        return self.within_depth.intersection(self.mapped)

    @cached_property
    def usable(self) -> BaseGeometry:
        """The feasible region as polygons, less the margin."""
        return self.suited.buffer(-MARGIN_M, join_style="mitre")

    @cached_property
    def depth_range_m(self) -> tuple[float, float]:
        """The least and the greatest depth of the feasible region, on a site that has a depth."""
        assert self.depth is not None
        nodes = nodes_of(self.depth.x_m, self.depth.y_m)
        step_m = min(np.diff(self.depth.x_m).mean(), np.diff(self.depth.y_m).mean()) / 2
        rim = shapely.get_coordinates(self.usable.segmentize(step_m))
        depth_m = self.depth.at(np.vstack([rim, nodes[shapely.contains_xy(self.usable, nodes)]]))
        return float(np.nanmin(depth_m)), float(np.nanmax(depth_m))

    @cached_property
    def region(self) -> Region:
        """The feasible region in the form that the engine reads."""
        spacing = self.spacing._replace(least_m=self.min_spacing_m + MARGIN_M)
        is_whole = not self.exclusions and self.depth is None and self.mapped is None
        if isinstance(self.boundary, Circle) and is_whole:
            return circle_region(*self.boundary.centre, self.boundary.radius_m - MARGIN_M, spacing)
        return as_region(self.usable, spacing)
