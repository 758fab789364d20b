"""What the turbines' foundations cost, which may follow the depth of the water."""

from windopt.model.economics.costs import LCOECost
from windopt.model.metrics.metric import Metric
from windopt.model.parts import ScenarioParts


def _has_foundation_cost(scenario: ScenarioParts) -> bool:
    return isinstance(scenario.cost, LCOECost) and scenario.cost.foundation_cost is not None


METRICS = [
    Metric(
        name="foundation_cost",
        column="foundation_cost",
        label="Foundation cost",
        value=lambda layout: layout.foundations,
        sensitivities=lambda layout: {"foundations": 1.0},
        is_defined=_has_foundation_cost,
        needs="an LCOE cost model that has a `foundation_cost`",
        is_listed=lambda layout: _has_foundation_cost(layout.scenario),
    )
]
