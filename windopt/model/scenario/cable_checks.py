"""Checks that a scenario's cables and substations fit its site."""

import shapely

from windopt.errors import InputError, note
from windopt.model.cables.land import ON_THE_EDGE_M
from windopt.model.economics.costs import LCOECost
from windopt.model.parts import ScenarioParts
from windopt.model.site.site import Site


def wired_site(scenario: ScenarioParts) -> Site:
    """Return the site, less any pocket from which no cable can reach a substation."""
    site = scenario.site
    if not scenario.cables:
        if len(scenario.substations) > 1:
            raise InputError("Several substations need `cables`; add those, or keep one.")
        if site.cable_area is not None or site.cable_exclusions:
            note("Without `cables`, no cable is routed, so its own area or setback has no effect.")
        return site
    if not len(scenario.substations):
        raise InputError("The cables need a substation to lead to; add the site's `substation`.")
    cost = scenario.cost
    if isinstance(cost, LCOECost) and cost.cable_cost_per_m != LCOECost().cable_cost_per_m:
        note("The `cables` have their own prices, so the cost's cable_cost_per_m is not used.")
    if scenario.wiring.crosses_gaps:
        note(_about_gaps(scenario))
    cut_off_m2 = scenario.wiring.cut_off.area
    if cut_off_m2 == 0:
        return site
    note(f"No cable can reach {cut_off_m2 / 1e6:.2g} km² of the site, so that is excluded.")
    return site.replace(exclusions=[*site.exclusions, scenario.wiring.router.unreachable])


def _about_gaps(scenario: ScenarioParts) -> str:
    land = scenario.wiring.own_land
    reasons = []
    parcels = shapely.get_num_geometries(land)
    if parcels > 1:
        reasons.append(f"the site has {parcels:,} separate parcels")
    gap_m = shapely.distance(land, shapely.points(scenario.substations)).max()
    if gap_m >= ON_THE_EDGE_M:
        reasons.append(f"a substation is {gap_m:,.0f} m outside the boundary")
    return (
        f"Cables may cross land off the site, because {' and '.join(reasons)}. To say where they "
        "may, give the site a `cable_area`."
    )
