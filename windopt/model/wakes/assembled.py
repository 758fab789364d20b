"""Wake models that are put together from the engine's parts."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar, Self

from windopt.engine.runtime.jit import Floats
from windopt.engine.wakes.lone import lone_deficit
from windopt.engine.wakes.parts import WakeParts
from windopt.engine.wakes.shapes import WakeShape
from windopt.engine.wakes.superposition import LinearSum
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.fitting import Profile, gaussian_shape, sampled_shape
from windopt.model.wakes.formula import FormulaWake
from windopt.model.wind.rose import WindRose

USUAL_TURBULENCE = 0.1  # for the shape of a model that is in no wind; no energy follows from it


class AssembledWake(FormulaWake):
    """A built-in model that names its parts. All else about it is derived from those.

    A subclass writes only `parts`.
    """

    wind: ClassVar[WindRose | None] = None  # see `in_wind`

    @abstractmethod
    def parts(self, types: Sequence[Turbine]) -> WakeParts:
        """Return the model in the form that the solver takes, for a farm of some types."""

    def in_wind(self, wind: WindRose) -> Self:
        """Return the model in the turbulence of a wind at the hub."""
        return self.annotated(wind=wind) if self.needs_turbulence else self

    def check(self, turbine: Turbine) -> None:
        """Accept any turbine."""

    def reaches_upwind(self, turbine: Turbine) -> bool:
        """Return False, as the solver works only downwind."""
        return False

    def is_pairwise(self, turbine: Turbine) -> bool:
        """Return False: only the solver is exact for this model."""
        return False

    def adds_linearly(self, turbine: Turbine) -> bool:
        """Return whether deficits add up, rather than their squares."""
        return isinstance(self.parts([turbine]).superposition, LinearSum)

    def deficit(self, turbine: Turbine, speed_ms: Floats | float, x: Floats, y: Floats) -> Floats:
        """Return the share of the speed that is lost x downwind of a turbine, and y to the left."""
        return self._profile_at(turbine, speed_ms)(x=x, y=y)

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return a shape that is close to the wake at a turbulence intensity of 10%.

        Args:
            turbine: The `Turbine` that casts the wake.
            ct: The thrust coefficient at which it runs, from 0 to 1.
        """
        return self._fitted(turbine, self._profile(turbine, ct, USUAL_TURBULENCE))

    def shape_at(self, turbine: Turbine, speed_ms: Any) -> WakeShape:
        """Return a shape that is close to the wake of a turbine that meets one wind speed."""
        return self._fitted(turbine, self._profile_at(turbine, speed_ms))

    def _fitted(self, turbine: Turbine, profile: Profile) -> WakeShape:
        """A Gaussian is quicker to search by than samples are, and it has gradients."""
        rotor_m = turbine.diameter_m / 2
        shape = gaussian_shape(profile, rotor_m) or sampled_shape(profile, rotor_m)
        return shape._replace(linear=self.adds_linearly(turbine))

    def _profile_at(self, turbine: Turbine, speed_ms: Any) -> Profile:
        turbulence = USUAL_TURBULENCE
        if self.wind is not None:
            turbulence = self.wind.turbulence_at(speed_ms).item()
        return self._profile(turbine, turbine.ct_at(speed_ms).item(), turbulence)

    def _profile(self, turbine: Turbine, ct: float, turbulence: float) -> Profile:
        return partial(
            lone_deficit,
            self.parts([turbine]),
            rotor_m=turbine.diameter_m / 2,
            hub_m=turbine.hub_height_m,
            ct=ct,
            turbulence=turbulence,
        )
