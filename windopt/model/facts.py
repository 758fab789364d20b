"""A scenario in words: what `windopt check` prints, and what a notebook shows."""

import html
import math
import textwrap

import numpy as np
import shapely
from scipy.special import gamma

from windopt.engine.placing import thin
from windopt.errors import InputError
from windopt.model.constraints import built_in_constraints
from windopt.model.costs import HOURS_PER_YEAR
from windopt.model.packing import pack
from windopt.model.parts import ScenarioParts
from windopt.model.projection import LONLAT, convert, distortion, system_name
from windopt.model.site import as_polygon
from windopt.model.wakes.absent import AbsentWake
from windopt.model.wind import KusiakRose, WindRose

MOST_PACKED = 2_000  # turbines; packing more would take longer than a check should
PREVAILING_DEG = 30  # the width of the sector that is named as the prevailing one
HEADING_WIDTH, TEXT_WIDTH = 16, 100
Facts = dict[str, list[str]]


def model_facts(scenario: ScenarioParts) -> Facts:
    """Describe the parts of a scenario. This is quick."""
    turbine, site, cost = scenario.turbine, scenario.site, scenario.cost
    running = np.flatnonzero(turbine.power_kw)
    cut_in, cut_out = turbine.speeds_ms[[max(running[0] - 1, 0), running[-1]]]
    facts = {
        "About": [scenario.description],
        "Turbine": [
            f"{turbine.name}: {turbine.diameter_m:g} m rotor, {turbine.hub_height_m:g} m hub.",
            f"Rated power {turbine.power_kw.max():,.0f} kW, peak power coefficient "
            f"{turbine.peak_power_coefficient:.2f}; "
            f"it runs from {cut_in:.3g} to {cut_out:.3g} m/s.",
        ],
        "Wind": _wind(scenario),
        "Site": [
            f"{site.area_km2:,.4g} km² of open ground; "
            f"turbines keep at least {site.min_spacing_m:g} m apart.",
            _counted(len(site.exclusions), "exclusion"),
            _counted(len(scenario.fixed), "fixed turbine"),
        ],
        "Coordinates": _coordinates(scenario),
        "Wake": [scenario.wake.describe()],
        "Cost": [cost.describe(turbine) if cost else ""],
        "Limits": [rule.describe() for rule in built_in_constraints(scenario)],
        "Usual count": [" to ".join(map(str, dict.fromkeys(scenario.turbines or ())))],
    }
    return {name: kept for name, lines in facts.items() if (kept := list(filter(None, lines)))}


def full_facts(scenario: ScenarioParts) -> Facts:
    """Like `model_facts`, with how many turbines fit, how the files were read, and all notes."""
    facts = model_facts(scenario) | {
        "Room": [_room(scenario)],
        "Files": [entry.text for entry in scenario.journal if not entry.is_note],
        "Notes": [entry.text for entry in scenario.journal if entry.is_note],
    }
    return {name: lines for name, lines in facts.items() if lines}


def _counted(count: int, what: str) -> str:
    return f"It has {count:,} {what}{'s' * (count > 1)}." * (count > 0)


def _wind(scenario: ScenarioParts) -> list[str]:
    given, hub_m = scenario.wind, scenario.turbine.hub_height_m
    wind, searched = given.at_height(hub_m), len(scenario.directions_deg)
    mean_ms = (wind.speeds_ms * wind.probability).sum() / max(wind.probability.sum(), 1)
    if isinstance(wind, KusiakRose):  # whose last bin holds all fast wind
        mean_ms = wind.sector_frequency @ (wind.weibull_a * gamma(1 + 1 / wind.weibull_k))
    degrees, share = _prevailing(wind)
    lines = [
        f"Mean speed {mean_ms:.2f} m/s at the hub; "
        f"the prevailing direction is {degrees:.0f}°, with "
        f"{share:.0%} of the time.",
        f"{len(wind.directions_deg)} sectors, spread over {searched} directions."
        if wind.sectors
        else f"It is evaluated at exactly {searched} direction{'s' * (searched > 1)}.",
    ]
    if given.height_m not in (None, hub_m):
        lines.append(
            f"It is sheared from {given.height_m:g} m with an exponent of {given.shear:.3g}."
        )
    if not isinstance(scenario.wake, AbsentWake):
        free_kw = scenario.model.free_kw
        lines.append(
            f"Capacity factor {free_kw / scenario.turbine.power_kw.max():.1%} without wakes, or "
            f"{free_kw * HOURS_PER_YEAR / 1e6:.3g} GWh a year for each turbine."
        )
    return lines


def _prevailing(wind: WindRose) -> tuple[float, float]:
    """Return the mean direction of the most frequent sector, and its share."""
    offsets = (wind.directions_deg - wind.directions_deg[:, None] + 180) % 360 - 180
    weights = (np.abs(offsets) < PREVAILING_DEG / 2) * wind.frequency
    k = weights.sum(axis=1).argmax()
    centre = wind.directions_deg[k] + np.average(offsets[k], weights=weights[k])
    return round(centre) % 360, float(weights[k].sum())


def _coordinates(scenario: ScenarioParts) -> list[str]:
    if scenario.crs is None:
        return ["Metres of no named system, whose y axis is taken as true north."]
    own = scenario.user_crs or scenario.crs
    try:
        centre = shapely.get_coordinates(as_polygon(scenario.site.boundary).centroid)
        longitude, latitude = convert(centre, scenario.crs, LONLAT)[0]
        turn_deg, name = distortion(own, longitude, latitude).turn_deg, system_name(own)
    except InputError as error:
        return [f"{own}. {error}"]
    side = "from" if round(turn_deg, 1) == 0 else "east of" if turn_deg > 0 else "west of"
    return [
        f"{name}; the site's centre is at longitude {longitude:.4f} and latitude {latitude:.4f}.",
        f"There, grid north is {abs(turn_deg):.1f}° {side} true north.",
        f"Wakes are computed in {scenario.crs}, against true north."
        if scenario.user_crs
        else "Wind directions are taken against grid north.",
    ]


def _room(scenario: ScenarioParts) -> str:
    site = scenario.site
    if scenario.candidates is not None:
        cells = scenario.candidates[site.contains(scenario.candidates)]
        count = len(thin(cells, scenario.fixed, site.min_spacing_m, MOST_PACKED))
        return f"At least {count:,} turbines fit, on the {len(cells):,} usable candidates."
    by_area = site.usable.area / (math.sqrt(0.75) * site.min_spacing_m**2)  # in hexagonal rows
    if by_area > MOST_PACKED:
        return f"About {float(f'{by_area:.2g}'):,.0f} turbines fit, going by the area."
    count = len(pack(scenario, min((scenario.turbines or (1,))[0], MOST_PACKED), 2 * MOST_PACKED))
    fit = "turbine fits" if count == 1 else "turbines fit"
    return f"{count:,} {fit} in the densest layout that was found."


def as_text(name: str, facts: Facts) -> str:
    """Return facts for a terminal."""
    lines = [name]
    for heading, sentences in facts.items():
        for k, sentence in enumerate(sentences):
            lines += textwrap.wrap(
                sentence,
                TEXT_WIDTH,
                initial_indent=("" if k else heading).ljust(HEADING_WIDTH),
                subsequent_indent=" " * (HEADING_WIDTH + 2),
                break_long_words=False,
                break_on_hyphens=False,
            )
    return "\n".join(lines)


def as_html(name: str, facts: Facts) -> str:
    """Return facts for a notebook."""
    style = 'style="text-align: left; vertical-align: top"'
    rows = "".join(
        f"<tr><th {style}>{heading}</th>"
        f"<td {style}>{'<br>'.join(map(html.escape, sentences))}</td></tr>"
        for heading, sentences in facts.items()
    )
    return f"<p><b>{html.escape(name)}</b></p><table>{rows}</table>"
