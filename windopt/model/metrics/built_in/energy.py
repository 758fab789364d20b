"""What a farm yields."""

from windopt.model.economics.costs import HOURS_PER_YEAR
from windopt.model.metrics.measures import Measures
from windopt.model.metrics.metric import Metric
from windopt.model.metrics.terms import Sensitivities


def _efficiency_sensitivities(layout: Measures) -> Sensitivities:
    ideal_kw = layout.n_turbines * layout.free_power_kw
    return {"power_kw": 1 / ideal_kw if ideal_kw else 1.0}


METRICS = [
    Metric(
        name="power",
        column="power_kw",
        label="Mean power (kW)",
        value=lambda layout: layout.power_kw,
        sensitivities=lambda layout: {"power_kw": 1.0},
        maximize=True,
    ),
    Metric(
        name="aep",
        column="aep_gwh",
        label="Annual energy (GWh)",
        value=lambda layout: layout.aep_gwh,
        sensitivities=lambda layout: {"power_kw": HOURS_PER_YEAR / 1e6},
        maximize=True,
    ),
    Metric(
        name="efficiency",
        column="efficiency",
        label="Efficiency",
        value=lambda layout: layout.efficiency,
        sensitivities=_efficiency_sensitivities,
        # On a wind map, a move changes the power in no wakes too.
        is_explained=lambda scenario: scenario.wind_map is None,
        maximize=True,
    ),
]
