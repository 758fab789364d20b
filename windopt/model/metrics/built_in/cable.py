"""The array cables: a routed network if the scenario has `cables`, and else the shortest tree."""

from functools import partial
from operator import attrgetter

from windopt.model.economics.costs import LCOECost
from windopt.model.metrics.metric import Metric, sensitivities_by_differences
from windopt.model.parts import ScenarioParts


def _leaves_site(scenario: ScenarioParts) -> bool:
    return bool(scenario.cables) and scenario.wiring.leaves_site


METRICS = [
    Metric(
        name="cable_length",
        column="cable_length",
        label="Cable length (m)",
        value=lambda layout: layout.cable_length,
        sensitivities=lambda layout: {"cable_length": 1.0},
        is_listed=lambda layout: "cable_length" in layout.costs,
    ),
    Metric(
        name="cable_cost",
        column="cable_cost",
        label="Cable cost",
        value=attrgetter("cable_cost"),
        sensitivities=partial(sensitivities_by_differences, attrgetter("cable_cost")),
        is_defined=lambda scenario: bool(scenario.cables) or isinstance(scenario.cost, LCOECost),
        needs="the scenario's `cables`",
        is_listed=lambda layout: bool(layout.scenario.cables),
    ),
    Metric(
        name="cable_off_site",
        column="cable_off_site_m",
        label="Cable off the site (m)",
        value=lambda layout: layout.cable_off_site_m,
        is_defined=lambda scenario: bool(scenario.cables),
        needs="the scenario's `cables`",
        is_listed=lambda layout: _leaves_site(layout.scenario),
    ),
]
