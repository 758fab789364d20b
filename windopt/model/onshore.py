"""Fits a scenario's wind map, elliptical spacing and houses to its site."""

import math
from contextlib import suppress

import numpy as np
import shapely

from windopt.errors import InputError, note
from windopt.journal import about
from windopt.model.areas import as_polygon
from windopt.model.checks import require
from windopt.model.grids import nodes_of
from windopt.model.noise import Noise
from windopt.model.parts import ScenarioParts
from windopt.model.projection import convert, system
from windopt.model.site import Site
from windopt.model.wakes.base import FormulaWake, PythonWake
from windopt.model.wind_map import MAX_MAP_VALUES, NoData, WindMap

FAR_HEIGHT = 1.25  # beyond this ratio, a shear that is wrong by 0.1 costs about 5% of the energy
ENERGY_WINDOW_DEG = 20  # pools the narrow sectors of a series, and leaves those of 10° alone
FARTHEST_HOUSE_M = 50_000


def placed_map(scenario: ScenarioParts, wind: WindMap) -> WindMap:
    """Return a map in the scenario's metres. One in another system is sampled on a finer grid."""
    own, source = scenario.crs, wind.crs or scenario.user_crs
    if source is not None and source != own and own is None:
        raise InputError(f"The wind map is in {source}, so the site needs a `crs` too.")
    if (
        own is None
        or source in (None, own)
        or system(source).equals(system(own), ignore_axis_order=True)
    ):
        return wind
    box = shapely.box(*scenario.needed_bounds.ravel())
    rim = convert(shapely.get_coordinates(box.segmentize(box.length / 40)), own, source)
    part = _part_about(wind, shapely.MultiPoint(rim).convex_hull)
    nodes = min(
        max(16 * len(part.x_m) * len(part.y_m), 2500), MAX_MAP_VALUES / 8 / len(wind.directions_deg)
    )
    step_m = math.sqrt(box.area / nodes)
    x, y = (np.linspace(a, b, int((b - a) / step_m) + 2) for a, b in scenario.needed_bounds.T)
    sampled = wind.sectors_at(convert(nodes_of(x, y), own, source))
    share, a, k = (table.reshape(len(y), len(x), -1) for table in sampled)
    note(f"The wind map is brought into the site's coordinates, on a grid of {step_m:.0f} m.")
    tables = {"frequency": share, "weibull_a": a, "weibull_k": k, "fastest_ms": wind.fastest_ms}
    return wind.replace(x_m=x, y_m=y, crs=own, **tables)


def _part_about(wind: WindMap, ground: shapely.Geometry) -> WindMap:
    """Return the part of a map that some ground lies on, or raise an error that says why not."""
    (west, east), (south, north), centre = wind.x_m[[0, -1]], wind.y_m[[0, -1]], ground.centroid
    if shapely.box(west, south, east, north).intersection(ground).area == 0:
        raise InputError(
            f"The wind map misses the site. It covers x from {west:.8g} to {east:.8g} and y from "
            f"{south:.8g} to {north:.8g}, but the site is at ({centre.x:.8g}, {centre.y:.8g}). "
            "Check that both are in the same coordinates, or give the wind its own `crs`."
        )
    with suppress(NoData):
        if (part := wind.cut_to(ground.bounds)).ground.intersection(ground).area > 1:
            return part
    raise InputError("The wind map has no data on the site's open ground.")


def mapped_site(scenario: ScenarioParts) -> Site:
    """Return the site, less the ground for which the scenario's wind map has no data."""
    site = scenario.site.within_map(None)
    if not isinstance(scenario.wind, WindMap):
        return site
    _part_about(scenario.wind, site.usable)
    assert scenario.wind_map is not None
    if (lost_m2 := site.usable.difference(ground := scenario.wind_map.ground).area) == 0:
        return site
    with about("wind"):
        note(
            f"{lost_m2 / site.usable.area:.2%} of the site is off the wind map or has no data on "
            "it, so no turbine stands there."
        )
    return site.within_map(ground)


def check_map(scenario: ScenarioParts, wind: WindMap) -> None:
    """Refuse a wake that cannot follow a map, and say if the map's height is far from the hub's."""
    wake, turbine, hub_m = scenario.wake, scenario.turbine, scenario.turbine.hub_height_m
    if isinstance(wake, PythonWake) and wake.has_own_site:
        raise InputError(
            f"{wake.describe()} brings its own site, so it cannot use a wind map. Use one of "
            "windopt's wakes, or give the scenario a wind rose."
        )
    if isinstance(wake, FormulaWake):
        if wake.shape(turbine, 1.0).upwind_m:
            raise InputError(
                f"{wake.describe()} reaches upwind, which a wind map does not allow; use the "
                "Jensen wake."
            )
        wake.check(turbine.replace(ct=np.broadcast_to(turbine.ct, turbine.speeds_ms.shape)))
    if wind.height_m and not 1 / FAR_HEIGHT <= hub_m / wind.height_m <= FAR_HEIGHT:
        note(
            f"The wind map is for a height of {wind.height_m:g} m, which is far from the "
            f"{hub_m:g} m hub. Hills speed the wind up less with height, and one shear exponent "
            "cannot show that; get a map for the hub's height."
        )


def turned_site(scenario: ScenarioParts) -> Site:
    """Return the site with its ellipse along the wind of most energy, unless it has a bearing."""
    site, ellipse = scenario.site, scenario.site.ellipse
    if ellipse is None or not (ellipse.bearing_deg is None or ellipse.follows_wind):
        return site
    rose = scenario.rose
    energy = (rose.probability * scenario.turbine.power_at(rose.speeds_ms)).sum(axis=1)
    apart_deg = np.abs((rose.directions_deg - rose.directions_deg[:, None] + 180) % 360 - 180)
    pooled = (apart_deg < ENERGY_WINDOW_DEG / 2 - 1e-6) @ energy
    best = np.lexsort([energy, pooled.round(9)])[-1]
    return site.replace(min_spacing_m=ellipse.in_wind(rose.directions_deg[best])).within_map(
        site.mapped
    )


def check_noise(scenario: ScenarioParts) -> None:
    """Refuse houses that must be in other coordinates, and say what neighbours are taken as."""
    if (noise := scenario.noise) is None:
        return
    require(noise, Noise, "Noise(houses, 105)")
    distance_m = shapely.distance(
        as_polygon(scenario.site.boundary).envelope, shapely.points(noise.houses)
    )
    if distance_m.max() > FARTHEST_HOUSE_M:
        far = int(distance_m.argmax())
        text = f"{noise.label(far)} lies {distance_m[far] / 1000:,.0f} km from the site"
        if distance_m.min() > FARTHEST_HOUSE_M:
            raise InputError(f"{text}; give both in the same coordinates, with x (east) first.")
        note(f"{text}, where it hears nothing; check its coordinates.")
    if scenario.fixed_types and noise.fixed_sound_power_db is None:
        note(
            "The fixed turbines are taken to be as loud as the new ones; give the noise a "
            "`fixed_sound_power` to change that."
        )
