"""A wake that the user writes as a Python function."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from windopt.engine.jit import Floats
from windopt.engine.shapes import ABREAST_M
from windopt.errors import InputError
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import PythonWake, is_linear
from windopt.model.wakes.downwind import waked_speeds
from windopt.model.wind import WindRose


@dataclass(frozen=True)
class CustomWake(PythonWake):
    """Your own wake: `function(downwind_m, crosswind_m, ct, diameter_m)`.

    It returns the share of the free wind speed that a hub loses. `downwind_m` is positive, and
    `ct` is the source's at the speed that it meets. Written with NumPy it is called with arrays;
    otherwise it is called point by point, which is slow. `superposition` is "squared" or "linear".
    """

    function: Callable[..., Any]
    _: KW_ONLY
    superposition: str = "squared"

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"CustomWake needs a function, not {self.function!r}.")
        is_linear(self.superposition)

    def describe(self) -> str:
        """Return what a report calls the model."""
        return f"the function {getattr(self.function, '__name__', 'of your own')}"

    def adds_linearly(self, turbine: Turbine) -> bool:
        """Return whether deficits add up, rather than their squares."""
        return is_linear(self.superposition)

    def deficit(self, turbine: Turbine, speed_ms: Floats | float, x: Floats, y: Floats) -> Floats:
        """Return the share of the speed that is lost x downwind of a turbine, and y to the left."""
        # With a constant thrust, one speed of each direction stands for all.
        one_for_all = np.ndim(speed_ms) == 2 and np.ndim(turbine.ct) == 0
        ct = turbine.ct_at(np.asarray(speed_ms)[:, :1] if one_for_all else speed_ms)
        behind = x > ABREAST_M
        arguments = (np.where(behind, x, 1.0), y, ct, turbine.diameter_m)
        try:
            found = self.function(*arguments)
        except (TypeError, ValueError):  # it uses `if` or `math`
            found = np.vectorize(self.function, otypes=[float])(*arguments)
        deficit = np.where(behind, found, 0.0)
        if not ((deficit >= 0) & (deficit < np.inf)).all():
            raise InputError(
                f"The wake of {self.describe()} is NaN, infinite or negative somewhere. It must "
                "give a share of the wind speed at any distance; clip what goes under a square "
                "root."
            )
        return deficit

    def power(self, turbine: Turbine, wind: WindRose, xy: Floats) -> Floats:
        """Return expected power in kW, [turbine, direction]."""
        speeds_ms = waked_speeds(self, turbine, xy, wind.directions_deg, wind.speeds_ms)
        return np.array([(wind.probability * turbine.power_at(u)).sum(axis=1) for u in speeds_ms])
