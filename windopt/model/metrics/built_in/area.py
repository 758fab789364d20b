"""The ground that a farm takes up: the convex hull of its turbines, fixed ones aside."""

from windopt.model.metrics.metric import Metric

METRICS = [
    Metric(
        name="area",
        column="area_km2",
        label="Area of the convex hull (km²)",
        value=lambda layout: layout.hull_m2 / 1e6,
        sensitivities=lambda layout: {"hull_m2": 1 / 1e6},
    )
]
