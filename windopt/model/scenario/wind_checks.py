"""Fits a scenario's site to its wind: the ground that a map covers, and an ellipse's bearing."""

import numpy as np
import shapely

from windopt.errors import note
from windopt.model.parts import ScenarioParts
from windopt.model.site.site import Site
from windopt.model.wind.map_fitting import part_under

FAR_HEIGHT = 1.25  # beyond this ratio, a shear that is wrong by 0.1 costs about 5% of the energy
ENERGY_WINDOW_DEG = 20  # pools the narrow sectors of a series, and leaves those of 10° alone


def mapped_site(scenario: ScenarioParts) -> Site:
    """Return the site, less the ground for which the scenario's wind map has no data."""
    site = scenario.site.within_map(None)
    wind = scenario.wind_map
    if wind is None:
        return site
    hub_m = scenario.turbine.hub_height_m
    if wind.height_m and not 1 / FAR_HEIGHT <= hub_m / wind.height_m <= FAR_HEIGHT:
        note(
            f"The wind map is for a height of {wind.height_m:g} m, which is far from the "
            f"{hub_m:g} m hub. Hills speed the wind up less with height, and one shear exponent "
            "cannot show that; get a map for the hub's height."
        )
    part_under(wind, site.usable)  # fails if the map has no data there
    beyond = int((~shapely.intersects_xy(wind.ground, scenario.fixed)).sum())
    if beyond:
        note(
            f"The wind map has no data at {beyond:,} of the fixed turbines, or they are far from "
            "the site, so they take the nearest wind that is kept."
        )
    lost_m2 = site.usable.difference(wind.ground).area
    if lost_m2 == 0:
        return site
    note(
        f"{lost_m2 / site.usable.area:.2%} of the site is off the wind map or has no data on it, "
        "so no turbine stands there."
    )
    return site.within_map(wind.ground)


def turned_site(scenario: ScenarioParts) -> Site:
    """Return the site with its ellipse along the wind of most energy, unless it has a bearing."""
    site = scenario.site
    ellipse = site.ellipse
    if ellipse is None or not (ellipse.bearing_deg is None or ellipse.follows_wind):
        return site
    rose = scenario.rose
    energy = (rose.probability * scenario.turbine.power_at(rose.speeds_ms)).sum(axis=1)
    apart_deg = np.abs((rose.directions_deg - rose.directions_deg[:, None] + 180) % 360 - 180)
    pooled = (apart_deg < ENERGY_WINDOW_DEG / 2 - 1e-6) @ energy
    best = np.lexsort([energy, pooled.round(9)])[-1]
    turned = site.replace(min_spacing_m=ellipse.in_wind(rose.directions_deg[best]))
    return turned.within_map(site.mapped)
