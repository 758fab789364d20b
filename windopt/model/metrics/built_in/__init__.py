"""The built-in metrics. To add one, put a file here that lists it in its own `METRICS`."""

from windopt.errors import InputError, unknown
from windopt.model.common.plug_in import import_all
from windopt.model.metrics.metric import Metric
from windopt.model.parts import ScenarioParts

METRICS: dict[str, Metric] = {  # by column
    metric.column: metric
    for module in import_all(__name__, __path__)
    for metric in getattr(module, "METRICS", ())
}


def find_metric(what: str, name: object, scenario: ScenarioParts) -> Metric:
    """Return the metric with that name or column, if the scenario has it."""
    by_name = {metric.name: metric for metric in METRICS.values()}
    metric = (METRICS | by_name).get(str(name).strip().lower())
    if metric is None:
        raise unknown(what, name, by_name)
    if not metric.is_defined(scenario):
        offered = [other.name for other in METRICS.values() if other.is_defined(scenario)]
        raise InputError(
            f"The {what} {name} needs {metric.needs}. This scenario offers: {', '.join(offered)}."
        )
    return metric
