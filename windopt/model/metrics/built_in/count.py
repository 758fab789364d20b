"""The number of turbines, which no move of a turbine changes."""

from windopt.model.metrics.metric import Metric

METRICS = [
    Metric(
        name="count",
        column="n_turbines",
        label="Turbines",
        value=lambda layout: layout.n_turbines,
        sensitivities=lambda layout: {},
    )
]
