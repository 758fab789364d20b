"""The energy that a farm and its fixed neighbours take from each other by their wakes."""

from operator import attrgetter

from windopt.model.metrics.metric import Metric

METRICS = [
    Metric(
        name=f"loss_{way}_neighbours",
        column=f"loss_{way}_neighbours_gwh",
        label=label,
        value=attrgetter(f"loss_{way}_neighbours_gwh"),
        is_defined=lambda scenario: len(scenario.fixed) > 0,
        needs="fixed turbines",
        is_listed=lambda layout: len(layout.scenario.fixed) > 0,
    )
    for way, label in [
        ("from", "Loss that the neighbours cause us (GWh)"),
        ("to", "Loss that we cause the neighbours (GWh)"),
    ]
]
