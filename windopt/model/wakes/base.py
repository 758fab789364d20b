"""What a wake model has to say, whether the engine computes it or Python does."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import is_dataclass
from typing import ClassVar, Self

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import unknown
from windopt.model.common.checks import Frozen
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.rose import WindRose

WAKES: dict[str, type[Wake]] = {}


class Wake(Frozen, ABC):
    """The speed deficit behind a turbine.

    Attributes:
        key: What a scenario file calls the model, if it can name it.
        title: What a report calls it. A subclass without a title of its own goes by its name.
        local_inflow: Whether a deficit is a share of the speed at its source, not the free wind.
        scales_with_target: Whether a deficit is a share of the free wind where it is felt.
        needs_turbulence: Whether the model follows the wind's turbulence intensity.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    local_inflow: bool = False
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
        return f"{title} ({', '.join(numbers)})" if numbers else title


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
