"""Checks that a scenario's cables, substations and foundations fit its site."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.model.cables.types import Cable, checked_cables
from windopt.model.common.checks import array, points
from windopt.model.economics.costs import LCOECost
from windopt.model.parts import ScenarioParts
from windopt.model.site.site import Site

ROUNDING_M = 0.01  # a site may be this much deeper than a table of foundations reaches


def as_cables(given: Any) -> tuple[Cable, ...]:
    """Return checked types of cable, from `Cable`s or from dictionaries of their arguments."""
    if given is None or (isinstance(given, tuple) and not given):
        return ()
    items: Any = (
        [given] if isinstance(given, Cable | Mapping | str) or not np.iterable(given) else given
    )
    keys = {"turbines", "cost_per_m"}
    return checked_cables(
        Cable(**one) if isinstance(one, Mapping) and set(one) == keys else one for one in items
    )


def as_substations(given: Any) -> Floats | None:
    """Return one substation as (x, y), several as rows, or None."""
    if given is None:
        return None
    is_one = not hasattr(given, "columns") and array("substation", given, signed=True).ndim == 1
    xy = points("substation", [given] if is_one else given)
    return xy[0] if len(xy) == 1 else xy if len(xy) else None


def wired_site(scenario: ScenarioParts) -> Site:
    """Return the site, less any pocket from which no cable can reach a substation."""
    site, cost = scenario.site, scenario.cost
    if not scenario.cables:
        if len(scenario.substations) > 1:
            raise InputError("Several substations need `cables`; add those, or keep one.")
        return site
    if not len(scenario.substations):
        raise InputError("The cables need a substation to lead to; add the site's `substation`.")
    if isinstance(cost, LCOECost) and cost.cable_cost_per_m != LCOECost.cable_cost_per_m:
        note("The `cables` have their own prices, so the cost's cable_cost_per_m is not used.")
    if (cut_off := scenario.wiring.cut_off).area == 0:
        return site
    note(f"No cable can reach {cut_off.area / 1e6:.2g} km² of the site, so that is excluded.")
    return site.replace(exclusions=[*site.exclusions, scenario.wiring.router.unreachable])


def check_foundations(scenario: ScenarioParts) -> None:
    """Raise an error if a turbine could stand where its foundation has no price."""
    site, cost = scenario.site, scenario.cost
    if not (isinstance(cost, LCOECost) and isinstance(table := cost.foundation_cost, tuple)):
        return
    if site.depth is None:
        raise InputError("A foundation_cost by depth needs the site's `depth`; add that.")
    (least_m, most_m), first_m, last_m = site.depth_range_m, table[0][0], table[-1][0]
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
