"""What can be measured of a layout. Figures are made of these measures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

from windopt.engine.cables import spanning_tree
from windopt.engine.hull import hull_area
from windopt.engine.jit import Floats
from windopt.model.costs import HOURS_PER_YEAR
from windopt.model.parts import ScenarioParts

Value = TypeVar("Value")


class lazy(Generic[Value]):
    """Like `functools.cached_property`, whose lock in Python 3.11 makes threads take turns."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self._compute.__name__, self._compute(instance))


@dataclass(frozen=True, eq=False, repr=False)
class Measures:
    """A layout and its power. All else is computed when it is first asked for."""

    scenario: ScenarioParts
    xy: Floats
    turbine_power_kw: Floats
    direction_power_kw: Floats
    free_power_kw: float  # of one turbine in no wake

    def given(self, **known: float) -> Self:
        """Return a copy that takes some of its lazy measures as known."""
        copy = replace(self)
        vars(copy).update(known)
        return copy

    @property
    def n_turbines(self) -> int:
        """The number of turbines, fixed ones aside."""
        return len(self.turbine_power_kw)

    @property
    def power_kw(self) -> float:
        """The farm's mean power, in kW."""
        return float(self.turbine_power_kw.sum())

    @property
    def aep_gwh(self) -> float:
        """The annual energy production, in GWh."""
        return self.power_kw * HOURS_PER_YEAR / 1e6

    @property
    def efficiency(self) -> float:
        """Power as a share of what the same turbines would give in no wakes."""
        ideal = self.n_turbines * self.free_power_kw
        # Rounding keeps wake-free farms of all sizes at exactly 1.
        return round(self.power_kw / ideal, 13) if ideal > 0 else 1.0

    @lazy
    def aep_fine_gwh(self) -> float:
        """The annual energy in GWh on finer, shifted wind directions, which no search has seen."""
        power = self.scenario.fine_model(self.n_turbines).power([self.xy])[0]
        return float(power.by_turbine.sum()) * HOURS_PER_YEAR / 1e6

    @lazy
    def cables(self) -> Floats:
        """The shortest straight cables that join the turbines and the substation.

        The array has the shape (cables, 2, 2): two ends for each cable, and x and y in metres.
        """
        substation = self.scenario.substation
        return spanning_tree(self.xy if substation is None else np.vstack([substation, self.xy]))

    @lazy
    def cable_length(self) -> float:
        """The length of `cables` in metres."""
        return float(np.linalg.norm(self.cables[:, 0] - self.cables[:, 1], axis=1).sum())

    @lazy
    def hull_m2(self) -> float:
        """The area of the turbines' convex hull, in m²."""
        return hull_area(self.xy)

    @lazy
    def costs(self) -> dict[str, float]:
        """The figures of the scenario's cost model, by their names."""
        model = self.scenario.cost
        cable = {} if self.scenario.substation is None else {"cable_length": self.cable_length}
        if model is None:
            return cable
        values = model.price(self.scenario.turbine, self)
        return cable | dict(zip(model.figures, values, strict=True))
