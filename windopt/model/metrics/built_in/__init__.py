"""The built-in figures. To add one, put a file here that lists it in its own `FIGURES`."""

from windopt.errors import InputError, unknown
from windopt.model.common.plug_in import import_all
from windopt.model.metrics.metric import Figure
from windopt.model.parts import ScenarioParts

FIGURES: dict[str, Figure] = {  # by column
    figure.column: figure
    for module in import_all(__name__, __path__)
    for figure in getattr(module, "FIGURES", ())
}


def find_figure(what: str, name: object, scenario: ScenarioParts) -> Figure:
    """Return the figure with that name or column, if the scenario has it."""
    by_name = {figure.name: figure for figure in FIGURES.values()}
    figure = (FIGURES | by_name).get(str(name).strip().lower())
    if figure is None:
        raise unknown(what, name, by_name)
    if not figure.is_defined(scenario):
        offered = [other.name for other in FIGURES.values() if other.is_defined(scenario)]
        raise InputError(
            f"The {what} {name} needs {figure.needs}. This scenario offers: {', '.join(offered)}."
        )
    return figure
