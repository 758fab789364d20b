"""Wake models that the engine computes, and that state their wake as a `WakeShape`."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.wakes.gaussian import GaussianDeficit
from windopt.engine.wakes.momentum import expansion
from windopt.engine.wakes.parts import Deficit, RotorAverage, WakeParts
from windopt.engine.wakes.rotor_average import GaussianAtHub, TopHatAtHub, TopHatOverDisc
from windopt.engine.wakes.shapes import GAUSSIAN, OVERLAP, TOP_HAT, WakeShape, wake_terms
from windopt.engine.wakes.superposition import LinearSum, SquaredSum
from windopt.engine.wakes.top_hat import JensenDeficit, MosettiDeficit
from windopt.errors import InputError
from windopt.model.common.checks import number
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import Wake

USUAL_CT = 0.8  # a turbine's thrust coefficient below its rated speed, where wakes matter most
_ROTOR_AVERAGES: dict[int, RotorAverage] = {
    TOP_HAT: TopHatAtHub(),
    OVERLAP: TopHatOverDisc(),
    GAUSSIAN: GaussianAtHub(),
}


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

    def parts(self, types: Sequence[Turbine]) -> WakeParts:
        """Return the model in the form that the solver takes, for a farm of some types."""
        shapes = [self._known_shape(turbine, 1.0) for turbine in types]
        width_m = plain([shape.width_m for shape in shapes])
        growth = plain([shape.growth for shape in shapes])
        kind = shapes[0].kind
        expands = self._expands(types[0])
        if expands:
            width_m /= expansion(1.0)
        deficit: Deficit
        if kind == GAUSSIAN:
            deficit = GaussianDeficit(width_m, growth, expands)
        elif expands:
            deficit = MosettiDeficit(width_m, growth)
        else:
            deficit = JensenDeficit(width_m, growth)
        superposition = LinearSum() if shapes[0].linear else SquaredSum()
        return WakeParts(deficit, _ROTOR_AVERAGES[kind], superposition)

    def _known_shape(self, turbine: Turbine, ct: float) -> WakeShape:
        shape = self.shape(turbine, ct)
        if not (isinstance(shape, WakeShape) and shape.kind in _ROTOR_AVERAGES):
            raise InputError(
                f"The shape of {type(self).__name__} is of no kind that windopt knows. Make it "
                "with WakeShape.top_hat, WakeShape.overlap or WakeShape.gaussian, or else write "
                "the model as a CustomWake."
            )
        return shape

    def _expands(self, turbine: Turbine) -> bool:
        return bool(self.shape(turbine, USUAL_CT).width_m != self.shape(turbine, 1.0).width_m)

    def reaches_upwind(self, turbine: Turbine) -> bool:
        """Return whether the wake is felt in front of the rotor too."""
        return self.shape(turbine, 1.0).upwind_m > 0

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
        shape = self.shape_at(turbine, speed_ms)._replace(linear=True)
        found = np.empty(x.size)
        wake_terms(shape, plain(x).ravel(), plain(y).ravel(), x.size, found)
        return found.reshape(x.shape)

    def check(self, turbine: Turbine) -> None:
        """Refuse a shape that the engine does not know, or whose thrust it would get wrong."""
        usual = self._known_shape(turbine, USUAL_CT)
        full = self._known_shape(turbine, 1.0)
        if self.is_pairwise(turbine):
            return
        strength = USUAL_CT if full.kind == GAUSSIAN else 1 - math.sqrt(1 - USUAL_CT)
        width_m = full.width_m
        if self._expands(turbine):
            width_m *= expansion(USUAL_CT) / expansion(1.0)
        assumed = full.kind, strength, width_m, full.growth
        if not np.allclose((usual.kind, usual.strength, usual.width_m, usual.growth), assumed):
            raise InputError(
                f"The shape of {type(self).__name__} follows Ct in a way that the compiled "
                "engine cannot; write it as a CustomWake."
            )


@dataclass(frozen=True, kw_only=True)
class WideningWake(FormulaWake):
    """A wake that widens by `k` metres for each metre downwind."""

    k: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(k=number("The wake's k", self.k, most=1))
