"""Scenarios by name or from a file."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from windopt.errors import InputError, unknown
from windopt.io.scenario.read import read_scenario
from windopt.model.scenario.scenario import Scenario
from windopt.scenarios import iea37, kusiak, mosetti

_BUILT_IN: dict[str, Callable[[], Scenario]] = {
    **{f"mosetti-{case}": partial(mosetti.mosetti, case) for case in mosetti.CASES},
    **{f"dupont-{case}": partial(mosetti.dupont, case) for case in mosetti.CASES},
    **{f"wagner-{n}": partial(kusiak.wagner, n) for n in kusiak.FIELDS_KM},
    "windflo": kusiak.windflo,
    **{f"iea37-{n}": partial(iea37.iea37, n) for n in iea37.IEA37_RADII_M},
    **{f"pollini-{r}": partial(iea37.pollini, r) for r in iea37.POLLINI_GRIDS},
}
ScenarioLike = Scenario | str | os.PathLike[str]


def scenario_names() -> list[str]:
    """Return the names of the built-in scenarios, which are benchmarks from the literature.

    `load_scenario` and `optimize` take any of them.

    Examples:
        >>> wo.scenario_names()[:3]
        ['mosetti-a', 'mosetti-b', 'mosetti-c']
    """
    return list(_BUILT_IN)


def load_scenario(source: ScenarioLike) -> Scenario:
    """Return a built-in scenario by its name, or read one from a file.

    A scenario is all that defines a layout problem: the turbine, the wind, the site and the wake
    model. Print it to see how its files were understood.

    Args:
        source: One of `scenario_names()`, the path of a scenario file, or a folder that holds a
            scenario.yaml. The file may also be a windIO system, an IEA Wind Task 37 case or a
            WindFLO scenario. A `Scenario` is returned as it is.

    Returns:
        The `Scenario`.

    Raises:
        InputError: The name is unknown, or a file cannot be read or understood.

    Examples:
        >>> wo.load_scenario("mosetti-a").site
        Site(4 km², turbines 200 m apart)
        >>> horns_rev = wo.load_scenario("problems/horns-rev-1")
        >>> horns_rev.turbine, horns_rev.turbines
        (Turbine('v80', 80 m rotor, 70 m hub), (80, 80))
    """
    if isinstance(source, Scenario):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A scenario is a Scenario, a name or a file's path, not {source!r}.")
    if isinstance(source, str) and source.lower() in _BUILT_IN:
        return _BUILT_IN[source.lower()]()
    path = Path(source)
    if not path.exists() and not path.suffix and len(path.parts) <= 1:
        raise unknown("scenario", str(source), _BUILT_IN)
    return read_scenario(path / "scenario.yaml" if path.is_dir() else path)
