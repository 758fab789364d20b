"""The metrics that a cost model gives. A ratio such as the LCOE is linearised by differences."""

from functools import partial

from windopt.errors import InputError
from windopt.model.metrics.measures import Measures
from windopt.model.metrics.metric import Metric, sensitivities_by_differences


def _cost_metric(name: str, label: str) -> Metric:
    def value(layout: Measures) -> float:
        if name not in layout.costs:
            raise InputError(f"{layout.scenario.name} has no cost model that gives {name}.")
        return layout.costs[name]

    return Metric(
        name=name,
        column=name,
        label=label,
        value=value,
        sensitivities=partial(sensitivities_by_differences, value),
        is_defined=lambda scenario: scenario.cost is not None and name in scenario.cost.figures,
        needs="a cost model that gives it",
        is_listed=lambda layout: name in layout.costs,
    )


METRICS = [
    _cost_metric("cost", "Cost"),
    _cost_metric("cost_per_power", "Cost per kW"),
    _cost_metric("cost_of_energy", "Cost of energy (GECCO 2015)"),
    _cost_metric("lcoe", "Levelised cost of energy (per MWh)"),
]
