"""Checks that a scenario's wake model can work with its turbines and its wind."""

import numpy as np

from windopt.errors import InputError
from windopt.model.parts import ScenarioParts
from windopt.model.wakes.base import PythonWake
from windopt.model.wakes.formula import FormulaWake
from windopt.model.wind.wind_map import WindMap


def check_wake(scenario: ScenarioParts) -> None:
    """Raise an error unless the wake model suits the wind and every type of turbine."""
    wake = scenario.wake
    others = [turbine for _, turbine in scenario.fixed_types if turbine]
    for turbine in scenario.turbine, *others:
        wake.check(turbine)
    if wake.needs_turbulence and scenario.wind.turbulence_intensity is None:
        raise InputError(
            f"{wake.describe()} needs the wind's turbulence intensity, and this wind has none. "
            "Give the wind a `turbulence_intensity`, such as 0.06 at sea, or add such a column to "
            "its table."
        )
    if others and isinstance(wake, PythonWake) and wake.has_own_site:
        raise InputError(
            f"{wake.describe()} brings its own turbine, so fixed turbines cannot be of other types."
        )
    if isinstance(scenario.wind, WindMap):
        _check_on_map(scenario)


def _check_on_map(scenario: ScenarioParts) -> None:
    """Refuse a wake that cannot follow a wind map."""
    wake = scenario.wake
    turbine = scenario.turbine
    if isinstance(wake, PythonWake) and wake.has_own_site:
        raise InputError(
            f"{wake.describe()} brings its own site, so it cannot use a wind map. Use one of "
            "windopt's wakes, or give the scenario a wind rose."
        )
    if isinstance(wake, FormulaWake):
        if wake.reaches_upwind(turbine):
            raise InputError(
                f"{wake.describe()} reaches upwind, which a wind map does not allow; use the "
                "Jensen wake."
            )
        # A map is always solved as for a thrust that varies, which asks more of a wake's shape.
        wake.check(turbine.replace(ct=np.broadcast_to(turbine.ct, turbine.speeds_ms.shape)))
