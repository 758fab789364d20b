"""The sound at the houses: at the loudest, and at the one that is nearest to its limit."""

from windopt.model.metrics.metric import Metric
from windopt.model.parts import ScenarioParts


def _has_own_limits(scenario: ScenarioParts) -> bool:
    return scenario.noise is not None and scenario.noise.limits_db is not None


METRICS = [
    Metric(
        name="noise",
        column="noise_db",
        label="Noise at the loudest house (dB(A))",
        value=lambda layout: layout.noise_db,
        sensitivities=lambda layout: {"noise_db": 1.0},
        is_defined=lambda scenario: scenario.noise is not None,
        needs="the scenario's `noise`",
        is_listed=lambda layout: layout.scenario.noise is not None,
    ),
    Metric(
        name="noise_margin",
        column="noise_margin_db",
        label="Least margin to a house's noise limit (dB)",
        value=lambda layout: -layout.excess_db,
        sensitivities=lambda layout: {"excess_db": -1.0},
        maximize=True,
        is_defined=_has_own_limits,
        needs="houses that have limits of their own",
        is_listed=lambda layout: _has_own_limits(layout.scenario),
    ),
]
