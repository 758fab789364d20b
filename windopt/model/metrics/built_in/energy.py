"""What a farm yields."""

from windopt.engine.search.merit import Price
from windopt.model.economics.costs import HOURS_PER_YEAR
from windopt.model.metrics.metric import Metric

METRICS = [
    Metric(
        name="power",
        column="power_kw",
        label="Mean power (kW)",
        value=lambda layout: layout.power_kw,
        price=lambda layout: Price(power_kw=1.0),
        maximize=True,
    ),
    Metric(
        name="aep",
        column="aep_gwh",
        label="Annual energy (GWh)",
        value=lambda layout: layout.aep_gwh,
        price=lambda layout: Price(power_kw=HOURS_PER_YEAR / 1e6),
        maximize=True,
    ),
    Metric(
        name="efficiency",
        column="efficiency",
        label="Efficiency",
        value=lambda layout: layout.efficiency,
        price=lambda layout: Price(power_kw=1 / (layout.n_turbines * layout.free_power_kw or 1)),
        is_priced=lambda scenario: scenario.wind_map is None,  # there, a move changes the ideal too
        maximize=True,
    ),
]
