"""Checks that a scenario's cost model can price every place on its site."""

from windopt.errors import InputError, note
from windopt.model.economics.costs import LCOECost
from windopt.model.parts import ScenarioParts

ROUNDING_M = 0.01  # a site may be this much deeper than a table of foundations reaches


def check_foundations(scenario: ScenarioParts) -> None:
    """Raise an error if a turbine could stand where its foundation has no price."""
    cost = scenario.cost
    if not (isinstance(cost, LCOECost) and isinstance(cost.foundation_cost, tuple)):
        return
    if scenario.site.depth is None:
        raise InputError("A foundation_cost by depth needs the site's `depth`; add that.")
    least_m, most_m = scenario.site.depth_range_m
    first_m = cost.foundation_cost[0][0]
    last_m = cost.foundation_cost[-1][0]
    if most_m > last_m + ROUNDING_M:
        raise InputError(
            f"The site is up to {most_m:.1f} m deep, but foundation_cost ends at {last_m:g} m. "
            f"Extend that table, or give the site a max_depth of {last_m:g}."
        )
    if least_m < first_m - ROUNDING_M:
        note(
            f"foundation_cost begins at {first_m:g} m, so that price is also taken for the "
            f"shallower water, down to {least_m:.1f} m."
        )
