"""What a map of a site shows. The plots and the report both draw these layers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.model.common.checks import MAX_COORDINATE_M
from windopt.model.evaluation import Evaluation
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import as_polygon, rings
from windopt.plots.maps.shading import Band, bands
from windopt.plots.style import BLUE, CABLE_COLOURS

MARGIN = 0.06  # around all that is shown, as a share of its longer side
NEAR = 0.3  # of that side; to show neighbours further off would shrink the site too much
HEARD_M = 1200  # houses so near to the site are on the map, however small the site is
FINEST = 2e-4  # detail that is kept, as a share of the map; it is below a printer's dot
SAME_PLACE_M = 1.0  # an excluded point so near to a house is that house
MOST_CANDIDATES = 20_000  # more dots than these merge into a wash


@dataclass(frozen=True)
class MapLayers:
    """A site's shapes from the bottom layer to the top, cut to the map and simplified.

    Attributes:
        bounds: The west, south, east and north edge of the map.
        boundary: The boundary as it was given.
        inside: What its setback leaves, or None if it has no setback.
        setbacks: The exclusions that have a setback, with that setback.
        excluded: The areas, lines and points that are excluded, without their setbacks.
        fixed: The fixed turbines that lie on the map.
        houses: The houses that lie on the map.
        shading: Bands of a wind map's mean speed or else of the depth, for within the boundary.
        unsuited: The ground that the depth or a gap in the wind map rules out.
        why_unsuited: What a legend calls that.
    """

    bounds: tuple[float, float, float, float]
    boundary: BaseGeometry
    inside: BaseGeometry | None
    setbacks: BaseGeometry
    excluded: dict[int, BaseGeometry]  # by their dimension
    fixed: Floats
    houses: Floats
    shading: list[Band]
    unsuited: BaseGeometry
    why_unsuited: str

    @staticmethod
    def of(scenario: ScenarioParts, xy: Floats | None = None) -> "MapLayers":
        """Return the layers of a map that holds the site, the positions `xy` and what is near."""
        site = scenario.site
        outer, *zones = site.as_given
        boundary = as_polygon(outer.shape)
        corners = np.reshape(boundary.bounds, (2, 2))
        houses = scenario.noise.houses if scenario.noise else np.empty((0, 2))
        near = np.vstack(
            [
                _within(houses, tuple((corners + np.array([[-HEARD_M], [HEARD_M]])).ravel())),
                _within(scenario.fixed, _around(corners, NEAR)),
                _within(scenario.substations, _around(corners, 1.0)),
            ]
        )
        bounds = _around(np.vstack([corners, near, corners if xy is None else xy]), MARGIN)

        def shown(shapes: list[BaseGeometry]) -> np.ndarray:
            parts = shapely.get_parts(shapely.get_parts(shapes))  # collections may hold multiples
            frame = _around(np.reshape(bounds, (2, 2)), 1.0)  # axes may be wider than the bounds
            parts = shapely.get_parts(shapely.clip_by_rect(parts, *frame))
            size_m = max(bounds[2] - bounds[0], bounds[3] - bounds[1])
            return shapely.simplify(parts, FINEST * size_m)

        pairs = zip(site.exclusions, zones, strict=True)
        setbacks = shown([as_polygon(zone) for zone, given in pairs if given.setback_m])
        excluded = shown([as_polygon(zone.shape) for zone in zones])
        if len(houses):  # a house has its own symbol, so it is not also drawn as an excluded place
            tree = shapely.STRtree(excluded)
            twins = tree.query(shapely.points(houses), "dwithin", SAME_PLACE_M)[1]
            excluded = np.delete(excluded, twins[shapely.get_dimensions(excluded[twins]) == 0])
        kinds = shapely.get_dimensions(excluded)
        inside = shown([as_polygon(site.boundary)]) if outer.setback_m else None
        causes = []
        if site.depth:
            causes.append("depth")
        if site.mapped:
            causes.append("a lack of wind data")
        unsuited = list(shown([site.drawn.difference(site.suited)])) if causes else []
        return MapLayers(
            bounds,
            shapely.MultiPolygon(list(shown([boundary]))),
            None if inside is None else shapely.MultiPolygon(list(inside)),
            shapely.MultiPolygon(list(setbacks)),
            {k: shapely.GeometryCollection(list(excluded[kinds == k])) for k in np.unique(kinds)},
            _within(scenario.fixed, bounds),
            _within(houses, bounds),
            _shading(scenario, boundary.bounds),
            shapely.MultiPolygon(unsuited),
            f"Ruled out by {' or '.join(causes)}",
        )


def _shading(scenario: ScenarioParts, bounds: tuple[float, ...]) -> list[Band]:
    site = scenario.site
    wind = scenario.map_at_hub
    if wind:
        span = wind.speed_range_ms(site.usable)
        return bands(wind.mean_speed_at, bounds, span, "{} to {} m/s", "Greens")
    if site.depth:
        return bands(site.depth.at, bounds, site.depth_range_m, "{} to {} m deep", "Blues")
    return []


def _around(xy: Floats, margin: float) -> tuple[float, float, float, float]:
    """Return the bounds of some points, widened by a share of their longer side."""
    pad_m = margin * np.ptp(xy, axis=0).max()
    west, south = xy.min(axis=0) - pad_m
    east, north = xy.max(axis=0) + pad_m
    return float(west), float(south), float(east), float(north)


def _within(xy: Floats, bounds: tuple[float, ...]) -> Floats:
    return xy[((xy >= bounds[:2]) & (xy <= bounds[2:])).all(axis=1)]


def outlines(areas: BaseGeometry) -> list[Floats]:
    """Return the rings of some areas, turned so that holes stay empty and overlaps are filled."""
    return rings(shapely.orient_polygons(shapely.get_parts(areas)))


def lines(shapes: BaseGeometry) -> list[Floats]:
    """Return the corners of each of some lines."""
    return [shapely.get_coordinates(line) for line in shapely.get_parts(shapes)]


def neighbour_gaps_m(xy: Floats) -> Floats:
    """Return each turbine's distance to its nearest neighbour; none for a lone turbine."""
    return KDTree(xy).query(xy, 2)[0][:, 1] if len(xy) > 1 else np.empty(0)


def usual_gap_m(xy: Floats) -> float:
    """Return the median of those distances, which sets the room for a symbol and a number."""
    return float(np.median(neighbour_gaps_m(xy))) if len(xy) > 1 else MAX_COORDINATE_M


class Lines(NamedTuple):
    """Lines of one kind, such as a type of cable, and how to draw them."""

    label: str
    colour: str
    width: float
    paths: list[Floats]


def cable_lines(layout: Evaluation) -> list[Lines]:
    """Return a layout's cables by their type. A type that carries more is drawn thicker."""
    network = layout.network
    if network is None:
        return [Lines("Cable", BLUE, 0.9, list(layout.cables))]
    types = layout.scenario.cables
    found = []
    for rank, k in enumerate(sorted(range(len(types)), key=lambda k: types[k].turbines)):
        paths = [path for path, kind in zip(network.paths, network.kind, strict=True) if kind == k]
        colour = CABLE_COLOURS[rank % len(CABLE_COLOURS)]
        width = 0.8 + 1.6 * rank / max(len(types) - 1, 1)
        if paths:
            found.append(Lines(f"Cable for up to {types[k].turbines}", colour, width, paths))
    return found
