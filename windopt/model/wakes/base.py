"""What a wake model has to say, whether the engine computes it or Python does."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, is_dataclass
from typing import Any, ClassVar, Self

import numpy as np

from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.wakes.shapes import (
    InflowRules,
    WakeShape,
    at_thrust,
    expansion,
    reach,
    wake_terms,
)
from windopt.errors import InputError, unknown
from windopt.model.common.checks import Frozen, number
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.rose import WindRose

USUAL_CT = 0.8  # a turbine's thrust coefficient below its rated speed, where wakes matter most
WAKES: dict[str, type[Wake]] = {}


class Wake(Frozen, ABC):
    """The speed deficit behind a turbine.

    Attributes:
        key: What a scenario file calls the model, if it can name it.
        title: What a report calls it. A subclass without a title of its own goes by its name.
        local_inflow: Whether a deficit is a share of the speed at its source, not the free wind.
        inherits_deficit: Whether a turbine that stands in a wake passes that deficit on.
        scales_with_target: Whether a deficit is a share of the free wind where it is felt.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    local_inflow: bool = False
    inherits_deficit: ClassVar[bool] = False
    scales_with_target: ClassVar[bool] = False
    needs_turbulence: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if "key" in vars(cls):
            WAKES[cls.key] = cls

    @abstractmethod
    def deficit(self, turbine: Turbine, speed_ms: Floats | float, x: Floats, y: Floats) -> Floats:
        """Return the share of the speed that is lost x downwind of a turbine, and y to the left."""

    @abstractmethod
    def adds_linearly(self, turbine: Turbine) -> bool:
        """Return whether deficits add up, rather than their squares."""

    def check(self, turbine: Turbine) -> None:
        """Raise an error if the model does not suit a turbine."""

    def at_site(self, centre: Floats, *, is_sheared: bool) -> Self:
        """Return the model for a site. `is_sheared` says whether its wind has a height."""
        return self

    def in_wind(self, wind: WindRose) -> Self:
        """Return the model in the turbulence of a wind at the hub."""
        return self

    def describe(self) -> str:
        """Return the model's title and its numerical parameters, in words."""
        title = vars(type(self)).get("title", f"the wake model {type(self).__name__}")
        values = self.stored_fields() if is_dataclass(self) else vars(self)
        numbers = [f"{name} = {v:g}" for name, v in values.items() if type(v) in (int, float)]
        return title + f" ({', '.join(numbers)})" * bool(numbers)


class FormulaWake(Wake):
    """The base class for a wake model of your own that runs at the speed of the built-in ones.

    Use it if your wake has one of the shapes of `WakeShape`, which the engine has compiled. For any
    other, use `CustomWake`. Subclass this and write `shape`. Make the subclass a frozen dataclass
    whose fields are its parameters. The shape's width at the rotor must either be the same at every
    thrust, or be proportional to `self.expansion(ct)`, which is how much wider than its rotor a
    wake becomes by momentum theory.

    Attributes:
        key: Set this in a subclass, and scenario files can name the model by it.
        title: Set this to what reports should call the model. By default that is the class's name.
        local_inflow: Whether a deficit is a share of the speed that meets the turbine which casts
            the wake. By default it is a share of the free wind.

    Examples:
        >>> from dataclasses import dataclass
        >>> @dataclass(frozen=True)
        ... class WideWake(wo.FormulaWake):
        ...     growth: float = 0.1
        ...
        ...     def shape(self, turbine, ct):
        ...         diameter_m = turbine.diameter_m
        ...         return wo.WakeShape.top_hat(ct, diameter_m, diameter_m / 2, self.growth)
        >>> scenario = wo.load_scenario("mosetti-a").replace(wake=WideWake())
        >>> scenario.evaluate([(100, 1900), (100, 1500)]).turbine_power_kw.round(1).tolist()
        [518.4, 413.5]
    """

    expansion = staticmethod(expansion)

    @abstractmethod
    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the shape of the wake behind one turbine. A subclass writes this.

        Args:
            turbine: The `Turbine` that casts the wake.
            ct: The thrust coefficient at which it runs, from 0 to 1.

        Returns:
            The result of `WakeShape.top_hat`, `WakeShape.overlap` or `WakeShape.gaussian`.
        """

    def rules(self, turbine: Turbine) -> InflowRules:
        """Return how the shape follows a turbine's own inflow and thrust."""
        expands = self.shape(turbine, USUAL_CT).width_m != self.shape(turbine, 1.0).width_m
        return InflowRules(bool(self.local_inflow), expands, self.inherits_deficit)

    def reach(self, turbine: Turbine) -> tuple[float, float]:
        """Return (a, b): a like turbine feels the wake less than a + b x off its axis."""
        return reach(self.shape(turbine, 1.0))

    def is_pairwise(self, turbine: Turbine) -> bool:
        """Return whether a turbine's deficit is a plain sum of squares over the others."""
        return not (np.ndim(turbine.ct) or self.local_inflow or self.adds_linearly(turbine))

    def adds_linearly(self, turbine: Turbine) -> bool:
        """Return whether deficits add up, rather than their squares."""
        return self.shape(turbine, USUAL_CT).linear

    def shape_at(self, turbine: Turbine, speed_ms: Any) -> WakeShape:
        """Return the wake of a turbine that meets one wind speed."""
        return self.shape(turbine, min(turbine.ct_at(speed_ms).item(), 1.0))

    def deficit(self, turbine: Turbine, speed_ms: Floats | float, x: Floats, y: Floats) -> Floats:
        """Return the share of the speed that is lost x downwind of a turbine, and y to the left."""
        shape, found = self.shape_at(turbine, speed_ms)._replace(linear=True), np.empty(x.size)
        wake_terms(shape, plain(x).ravel(), plain(y).ravel(), x.size, found)
        return found.reshape(x.shape)

    def check(self, turbine: Turbine) -> None:
        """Refuse a shape that follows the thrust in a way that the engine would get wrong."""
        usual, full = self.shape(turbine, USUAL_CT), self.shape(turbine, 1.0)
        assumed = *at_thrust(full, self.rules(turbine), USUAL_CT), full.growth
        stated = usual.strength, usual.width_m, usual.growth
        if not (self.is_pairwise(turbine) or np.allclose(stated, assumed)):
            raise InputError(
                f"The shape of {type(self).__name__} follows Ct in a way that the compiled "
                "engine cannot; write it as a CustomWake."
            )


@dataclass(frozen=True, kw_only=True)
class WideningWake(FormulaWake):
    """A wake that widens by `k` metres for each metre downwind."""

    k: float

    def __post_init__(self) -> None:
        self._set(k=number("The wake's k", self.k, most=1))


class PythonWake(Wake):
    """A wake that is computed in Python. Searches steer by samples of it.

    Attributes:
        has_own_site: Whether it brings its own turbine, and may speed the wind up.
    """

    has_own_site: ClassVar[bool] = False

    @property
    def varies_by_place(self) -> bool:
        """Whether the free wind differs across the site."""
        return False

    def free_power(self, turbine: Turbine, wind: WindRose, xy: Floats | None) -> float:
        """Return the mean power in kW at some places in no wakes; by default at the centre."""
        return float(self.power(turbine, wind, np.zeros((1, 2))).sum())

    @abstractmethod
    def power(self, turbine: Turbine, wind: WindRose, xy: Floats) -> Floats:
        """Return expected power in kW, [turbine, direction]."""


def is_linear(superposition: str) -> bool:
    """Check the name of a way to combine deficits, and return whether they simply add up."""
    if superposition not in ("squared", "linear"):
        raise unknown("superposition", superposition, ("squared", "linear"))
    return superposition == "linear"
