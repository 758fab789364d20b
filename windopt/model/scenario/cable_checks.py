"""Checks that a scenario's cables and substations fit its site."""

from windopt.errors import InputError, note
from windopt.model.economics.costs import LCOECost
from windopt.model.parts import ScenarioParts
from windopt.model.site.site import Site


def wired_site(scenario: ScenarioParts) -> Site:
    """Return the site, less any pocket from which no cable can reach a substation."""
    site = scenario.site
    if not scenario.cables:
        if len(scenario.substations) > 1:
            raise InputError("Several substations need `cables`; add those, or keep one.")
        return site
    if not len(scenario.substations):
        raise InputError("The cables need a substation to lead to; add the site's `substation`.")
    cost = scenario.cost
    if isinstance(cost, LCOECost) and cost.cable_cost_per_m != LCOECost().cable_cost_per_m:
        note("The `cables` have their own prices, so the cost's cable_cost_per_m is not used.")
    cut_off_m2 = scenario.wiring.cut_off.area
    if cut_off_m2 == 0:
        return site
    note(f"No cable can reach {cut_off_m2 / 1e6:.2g} km² of the site, so that is excluded.")
    return site.replace(exclusions=[*site.exclusions, scenario.wiring.router.unreachable])
