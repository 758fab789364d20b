"""A wake that the user writes as a Python function."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.engine.wakes.parts import ABREAST_M
from windopt.errors import InputError
from windopt.model.turbines.catalogue import Catalogue
from windopt.model.turbines.layout import Layout
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import PythonWake, is_linear
from windopt.model.wakes.downwind import solved_power
from windopt.model.wind.rose import WindRose


@dataclass(frozen=True)
class CustomWake(PythonWake):
    """A wake model of your own, written as a Python function.

    Give it to a `Scenario` as its `wake`. It may have any shape, but it is slower than the
    built-in models; `FormulaWake` is the fast way to add one. A run folder cannot hold the
    function, so to score new layouts on a loaded result, put it back with `scenario.replace`.

    Args:
        function: A `function(downwind_m, crosswind_m, ct, diameter_m)` that returns the share of
            the free wind speed that a hub loses in one turbine's wake. `downwind_m` is the hub's
            distance behind that turbine, which is always positive, and `crosswind_m` its distance
            to the left of the wake's axis, both in metres. `ct` is that turbine's thrust
            coefficient at the speed that it meets, and `diameter_m` its rotor's diameter in metres.
            Written with NumPy, the function is called with arrays. Otherwise it is called point by
            point, which is slow.
        superposition: How the losses in several wakes combine. With "squared" it is the root of
            the sum of their squares, and with "linear" their sum.

    Examples:
        >>> def bell(downwind_m, crosswind_m, ct, diameter_m):
        ...     width_m = diameter_m / 2 + 0.05 * downwind_m
        ...     depth = ct / 2 * (diameter_m / 2 / width_m) ** 2
        ...     return depth * np.exp(-((crosswind_m / width_m) ** 2))
        >>> scenario = wo.load_scenario("mosetti-a").replace(wake=wo.CustomWake(bell))
        >>> scenario.evaluate([(100, 1900), (100, 1500)]).turbine_power_kw.round(1).tolist()
        [518.4, 365.5]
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
        return solved_power(self, Catalogue.of([turbine]), Layout.of(xy), wind)
