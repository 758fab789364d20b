"""Checks that a scenario's wind map, elliptical spacing and houses fit its other parts."""

import numpy as np
import shapely

from windopt.errors import InputError, note
from windopt.model.common.checks import require
from windopt.model.noise.noise import Noise
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import Site
from windopt.model.summary.noise import hopeless_house
from windopt.model.wakes.base import FormulaWake, PythonWake
from windopt.model.wind.map_fitting import part_under
from windopt.model.wind.wind_map import WindMap

FAR_HEIGHT = 1.25  # beyond this ratio, a shear that is wrong by 0.1 costs about 5% of the energy
ENERGY_WINDOW_DEG = 20  # pools the narrow sectors of a series, and leaves those of 10° alone
FARTHEST_HOUSE_M = 50_000  # no farm is heard so far off, so the coordinates are likely wrong


def mapped_site(scenario: ScenarioParts) -> Site:
    """Return the site, less the ground for which the scenario's wind map has no data."""
    site = scenario.site.within_map(None)
    if (wind := scenario.wind_map) is None:
        return site
    _check_map(scenario, wind)
    part_under(wind, site.usable)
    if beyond := int((~shapely.intersects_xy(wind.ground, scenario.fixed)).sum()):
        note(
            f"The wind map has no data at {beyond:,} of the fixed turbines, or they are far from "
            "the site, so they take the nearest wind that is kept."
        )
    if (lost_m2 := site.usable.difference(wind.ground).area) == 0:
        return site
    note(
        f"{lost_m2 / site.usable.area:.2%} of the site is off the wind map or has no data on it, "
        "so no turbine stands there."
    )
    return site.within_map(wind.ground)


def _check_map(scenario: ScenarioParts, wind: WindMap) -> None:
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
        # A map is always solved as for a thrust that varies, which asks more of a wake's shape.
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
    turned = site.replace(min_spacing_m=ellipse.in_wind(rose.directions_deg[best]))
    return turned.within_map(site.mapped)


def check_houses(scenario: ScenarioParts) -> None:
    """Refuse houses that must be in other coordinates, and say what neighbours are taken as."""
    if (noise := scenario.noise) is None:
        return
    require(noise, Noise, "Noise(houses, 105)")
    box = as_polygon(scenario.site.boundary).envelope
    distance_m = shapely.distance(box, shapely.points(noise.houses))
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


def note_odd_limits(scenario: ScenarioParts) -> None:
    """Say so if the general limit on noise holds at no house, or if no layout can keep a limit."""
    if (noise := scenario.noise) is None:
        return
    general_db, own = scenario.at_most.get("noise_db"), noise.limits_db
    if general_db is not None and own is not None and not np.isnan(own).any():
        note(
            f"Every house has a noise limit of its own, so the general one of {general_db:g} dB(A) "
            "has no effect. To tighten them all, give a least noise_margin."
        )
    if text := hopeless_house(scenario):
        note(text)
