"""Dense legal layouts, which show how many turbines a site holds."""

import math

import numpy as np
import shapely

from windopt.engine.geometry.placing import push_apart, scatter, thin
from windopt.engine.geometry.spacing import stretching
from windopt.engine.runtime.jit import Floats
from windopt.model.common.checks import MAX_TURBINES
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import MARGIN_M, Site

HEXAGONAL = np.array([[1, 0], [0.5, math.sqrt(0.75)]])
SQUARE = np.eye(2)
MOST_LATTICE_POINTS = 400_000


def outline_points(site: Site, step_m: float) -> Floats:
    """Return points along all outlines of the feasible region, at most about `step_m` apart."""
    step_m = max(step_m, site.usable.length / MAX_TURBINES)
    return shapely.get_coordinates(site.usable.simplify(0).segmentize(step_m))


def lattice_points(site: Site, basis: Floats, origin: Floats) -> Floats:
    """Return the points `origin + (a, b) @ basis`, for whole a and b, that are on the site."""
    west, south, east, north = as_polygon(site.boundary).bounds
    corners = np.array([(west, south), (west, north), (east, south), (east, north)])
    steps = (corners - origin) @ np.linalg.inv(basis)
    low = np.floor(steps.min(axis=0))
    high = np.ceil(steps.max(axis=0)) + 1
    if np.prod(high - low) > MOST_LATTICE_POINTS:
        return np.empty((0, 2))
    xy = origin + np.mgrid[low[0] : high[0], low[1] : high[1]].reshape(2, -1).T @ basis
    return xy[site.contains(xy)]


def pack(site: Site, fixed: Floats, fewest: int, most: int) -> Floats:
    """Return a legal layout of at least `most` turbines, or else the densest one found."""
    rng = np.random.default_rng(0)
    # Lattices are laid out on the map on which the spacing is a circle, and then stretched back.
    stretch = stretching(site.spacing)
    spacing_m = site.min_spacing_m
    if site.ellipse:  # stretching rounds the positions, which could then be too close
        spacing_m += MARGIN_M

    def legal(*parts: Floats) -> Floats:
        return thin(np.concatenate(parts), fixed, site.spacing, 2 * most)

    best = legal(scatter(site.region, 4 * most + 100, rng))
    if len(best) == 2 * most:
        return best
    rim = outline_points(site, spacing_m / 8)
    hull = shapely.get_coordinates(as_polygon(site.boundary).convex_hull)
    sides = np.diff(hull, axis=0) @ np.linalg.inv(stretch)
    tries = int(np.clip(40_000 // (len(best) + 1), 4, 100))
    for k in range(tries):
        # First along the longest sides from their corners, then turned and shifted at random.
        side = np.argsort(-np.hypot(*sides.T))[k // 2 % len(sides)]
        along = sides[side] if k < 8 else rng.normal(size=2)
        cos, sin = along / np.hypot(*along)
        origin = hull[side] if k < 8 else rim[rng.integers(len(rim))]
        basis = (SQUARE if k < 8 and k % 2 else HEXAGONAL) @ [[cos, sin], [-sin, cos]] * spacing_m
        for scale in (1, 1 + 1e-9):  # rounding may put neighbours a hair too close
            xy = lattice_points(site, basis @ stretch * scale, origin)
            best = max(best, legal(xy, rim), key=len)
    best = max(best, legal(rim, best), key=len)
    is_nearly_enough = len(best) < fewest <= min(1.3 * len(best) + 2, 300)
    if not is_nearly_enough:
        return best
    for _ in range(40):  # pushing the turbines apart often makes room for a few more
        crowded = np.concatenate([best, scatter(site.region, 1, rng)])
        best = max(legal(push_apart(site.region, crowded, fixed, 1000)), best, key=len)
        if len(best) >= fewest:
            break
    return best
