"""A scenario in words: what `windopt check` prints, and what a notebook shows."""

import html
import math
import textwrap

import numpy as np
import shapely

from windopt.engine.geometry.placing import thin
from windopt.errors import InputError
from windopt.model.common.keys import described
from windopt.model.common.projection import LONLAT, convert, distortion, system_name
from windopt.model.common.words import counted
from windopt.model.economics.costs import LCOECost
from windopt.model.metrics.constraints import built_in_constraints
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import as_polygon
from windopt.model.site.packing import pack
from windopt.model.site.site import Site
from windopt.model.summary.noise import noise_facts
from windopt.model.summary.wind import wind_facts
from windopt.model.turbines.turbine import Turbine, rated_kw
from windopt.model.wakes.formula import FormulaWake

MOST_PACKED = 2_000  # turbines; packing more would take longer than a check should
MOST_SETBACKS = 8  # that one sentence lists
HEADING_WIDTH = 16
TEXT_WIDTH = 100
Facts = dict[str, list[str]]


def model_facts(scenario: ScenarioParts) -> Facts:
    """Describe the parts of a scenario. This is quick."""
    turbine = scenario.turbine
    facts = {
        "About": described(scenario),
        "Turbine": [
            f"{turbine.diameter_m:g} m rotor, {turbine.hub_height_m:g} m hub ({turbine.name}).",
            _curve(turbine),
            *described(turbine),
        ],
        "Wind": [*wind_facts(scenario), *described(scenario.wind), *described(scenario, "wind")],
        "Site": [*_site(scenario), *described(scenario.site), *described(scenario, "site")],
        "Cables": _cables(scenario),
        "Noise": [*noise_facts(scenario), *described(scenario.noise)],
        "Coordinates": _coordinates(scenario),
        "Wake": [*_wake(scenario), *described(scenario.wake)],
        "Cost": [_cost(scenario), *described(scenario.cost)],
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


def _curve(turbine: Turbine) -> str:
    coefficient = f"peak power coefficient {turbine.peak_power_coefficient:.2f}"
    rating_kw = rated_kw(turbine)
    if rating_kw is None:
        return f"It has no rated power, as its power never stops rising; {coefficient}."
    running = np.flatnonzero(turbine.power_kw)
    cut_in, cut_out = turbine.speeds_ms[[max(running[0] - 1, 0), running[-1]]]
    return (
        f"Rated power {rating_kw:,.0f} kW, {coefficient}; "
        f"it runs from {cut_in:.3g} to {cut_out:.3g} m/s."
    )


def _site(scenario: ScenarioParts) -> list[str]:
    site = scenario.site
    lines = [
        f"Turbines may stand on {site.area_km2:,.4g} km², and "
        f"keep at least {site.describe_spacing()}."
    ]
    if site.ellipse and site.ellipse.follows_wind:
        lines.append("That bearing is the direction from which the wind brings the most energy.")
    if site.exclusions:
        lines.append(f"It has {counted(len(site.exclusions), 'exclusion')}.")
    lines.append(_setbacks(site))
    if len(scenario.fixed):
        lines.append(f"It has {counted(len(scenario.fixed), 'fixed turbine')}.")
    return [*lines, *_other_types(scenario), _depth(site)]


def _setbacks(site: Site) -> str:
    names = ["the boundary", *(f"exclusion {k + 1}" for k in range(len(site.exclusions)))]
    found = [
        f"{outline.setback_m:g} m from {name}"
        for name, outline in zip(names, site.as_given, strict=True)
        if outline.setback_m > 0
    ]
    if len(found) > MOST_SETBACKS:
        found[MOST_SETBACKS:] = ["and further setbacks"]
    return f"Turbines keep {', '.join(found)}." if found else ""


def _other_types(scenario: ScenarioParts) -> list[str]:
    others = [(count, turbine) for count, turbine in scenario.fixed_types if turbine and count]
    lines = [
        f"Of those, {count:,} have rotors of {one.diameter_m:g} m at {one.hub_height_m:g} m, "
        f"and give up to {one.power_kw.max():,.0f} kW ({one.name})."
        for count, one in others
    ]
    if any(one.hub_height_m != scenario.turbine.hub_height_m for _, one in others):
        is_sheared = scenario.wind.height_m is not None
        lines.append(
            f"The wind at their hubs follows from a shear exponent of {scenario.wind.shear:.3g}."
            if is_sheared
            else "The wind has no height, so it is taken to be the same at their hubs as at ours."
        )
    return lines


def _depth(site: Site) -> str:
    if site.depth is None:
        return ""
    least_m, most_m = site.depth_range_m
    lost = 1 - site.within_depth.area / site.drawn.area
    text = f"The feasible region lies in {least_m:.1f} to {most_m:.1f} m of water."
    if lost > 1e-4:
        text += f" The depth rules out another {lost * site.drawn.area / 1e6:.3g} km²."
    return text


def _cables(scenario: ScenarioParts) -> list[str]:
    if not scenario.cables:
        return []
    lines = []
    for k, cable in enumerate(scenario.cables, 1):
        load = counted(cable.turbines, "turbine")
        lines.append(f"Type {k} carries up to {load}, for {cable.cost_per_m:,.10g} a metre.")
        lines += described(cable)
    count = len(scenario.substations)
    ends = f"{count} substations" if count > 1 else "one substation"
    avoided = "exclusions that are not crossable" if scenario.site.crossable else "exclusions"
    where = "within the boundary"
    if scenario.site.cable_area is not None:
        where = "within the boundary or the cable area"
    elif scenario.wiring.crosses_gaps:
        where = "on the site or on the land between its parcels and substations"
    lines.append(f"They lead to {ends} without crossing, and go round any {avoided}.")
    lines.append(f"They lie {where}.")
    if scenario.site.cable_exclusions:
        count = len(scenario.site.cable_exclusions)
        lines.append(f"They keep a setback of their own from {counted(count, 'exclusion')}.")
    return lines


def _cost(scenario: ScenarioParts) -> str:
    cost = scenario.cost
    if isinstance(cost, LCOECost) and scenario.cables:
        return cost.describe(scenario.turbine, routed=True)
    return cost.describe(scenario.turbine) if cost else ""


def _wake(scenario: ScenarioParts) -> list[str]:
    wake = scenario.wake
    lines = [f"The model is {wake.describe()}."]
    if isinstance(wake, FormulaWake):
        linear = wake.adds_linearly(scenario.turbine)
        lines.append(
            f"Deficits {'add up' if linear else 'combine as the root of their summed squares'}, "
            f"each as a share of the {'wind at its source' if wake.local_inflow else 'free wind'}."
        )
    return lines


def _coordinates(scenario: ScenarioParts) -> list[str]:
    if scenario.crs is None:
        return ["Metres of no named system, whose y axis is taken as true north."]
    own = scenario.user_crs or scenario.crs
    try:
        centre = shapely.get_coordinates(as_polygon(scenario.site.boundary).centroid)
        longitude, latitude = convert(centre, scenario.crs, LONLAT)[0]
        turn_deg = distortion(own, longitude, latitude).turn_deg
        name = system_name(own)
    except InputError as error:
        return [f"{own}. {error}"]
    side = "east of" if turn_deg > 0 else "west of"
    if round(turn_deg, 1) == 0:
        side = "from"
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
        count = len(thin(cells, scenario.fixed, site.spacing, MOST_PACKED))
        return f"At least {count:,} turbines fit, on the {len(cells):,} usable candidates."
    each_m2 = math.sqrt(0.75) * site.min_spacing_m * site.max_spacing_m  # in hexagonal rows
    by_area = site.usable.area / each_m2
    if by_area > MOST_PACKED:
        return f"About {float(f'{by_area:.2g}'):,.0f} turbines fit, going by the area."
    fewest = min(scenario.turbines[0] if scenario.turbines else 1, MOST_PACKED)
    count = len(pack(scenario.site, scenario.fixed, fewest, 2 * MOST_PACKED))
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
