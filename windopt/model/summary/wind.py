"""A scenario's wind in words."""

import numpy as np
from scipy.special import gamma

from windopt.model.common.words import counted
from windopt.model.economics.costs import HOURS_PER_YEAR
from windopt.model.parts import ScenarioParts
from windopt.model.turbines.turbine import rated_kw
from windopt.model.wakes.absent import AbsentWake
from windopt.model.wind.rose import KusiakRose, WindRose
from windopt.model.wind.wind_map import WindMap

PREVAILING_DEG = 30  # the width of the sector that is named as the prevailing one


def wind_facts(scenario: ScenarioParts) -> list[str]:
    """Describe the wind at the hub, and what one turbine would make of it."""
    given = scenario.wind
    wind = scenario.rose
    searched = len(scenario.directions_deg)
    mean_ms = (wind.speeds_ms * wind.probability).sum() / max(wind.probability.sum(), 1)
    if isinstance(wind, KusiakRose):  # whose last bin holds all fast wind
        mean_ms = wind.sector_frequency @ (wind.weibull_a * gamma(1 + 1 / wind.weibull_k))
    degrees, share = _prevailing(wind)
    how = "interpolated" if wind.interpolate else "spread"
    lines = _map(scenario, scenario.map_at_hub) if scenario.map_at_hub else []
    lines += [
        f"Mean speed {mean_ms:.2f} m/s at the hub; "
        f"the prevailing direction is {degrees:.0f}°, with "
        f"{share:.0%} of the time.",
        f"{len(wind.directions_deg)} sectors, {how} over {searched} directions."
        if wind.sectors
        else f"It is evaluated at exactly {counted(searched, 'direction')}.",
    ]
    if given.height_m not in (None, scenario.turbine.hub_height_m):
        lines.append(
            f"It is sheared from {given.height_m:g} m with an exponent of {given.shear:.3g}."
        )
    if wind.turbulence_intensity is not None:
        usual = np.average(wind.turbulence_at(wind.speeds_ms), weights=wind.probability)
        unused = "" if scenario.wake.needs_turbulence else ", which this wake model does not use"
        lines.append(f"Its mean turbulence intensity is {usual:.1%}{unused}.")
    if not isinstance(scenario.wake, AbsentWake):
        free_kw = scenario.model.free_kw
        rating_kw = rated_kw(scenario.turbine)
        energy = f"{free_kw * HOURS_PER_YEAR / 1e6:.3g} GWh a year"
        lines.append(
            f"Capacity factor {free_kw / rating_kw:.1%} without wakes, or {energy} for each "
            "turbine."
            if rating_kw
            else f"Without wakes, each turbine yields {energy}."
        )
    return lines


def _prevailing(wind: WindRose) -> tuple[float, float]:
    """Return the mean direction of the most frequent sector, and its share."""
    offsets = (wind.directions_deg - wind.directions_deg[:, None] + 180) % 360 - 180
    weights = np.where(np.abs(offsets) < PREVAILING_DEG / 2, wind.frequency, 0.0)
    k = weights.sum(axis=1).argmax()
    centre = wind.directions_deg[k] + np.average(offsets[k], weights=weights[k])
    return round(centre) % 360, float(weights[k].sum())


def _map(scenario: ScenarioParts, wind: WindMap) -> list[str]:
    site = scenario.site
    least_ms, most_ms = wind.speed_range_ms(site.usable)
    step_m = float(f"{np.median(np.diff(wind.x_m)):.3g}")
    lost_m2 = 0.0 if site.mapped is None else site.within_depth.difference(site.mapped).area
    lines = [
        f"A map with a node about every {step_m:,g} m gives each turbine its own wind. "
        f"In the feasible region, the mean speed at the hub is from {least_ms:.2f} to "
        f"{most_ms:.2f} m/s.",
    ]
    if lost_m2 > 0:
        lines.append(f"It has no data for another {lost_m2 / 1e6:.3g} km² of the site.")
    return [*lines, "The next lines are means over the feasible region."]
