"""Ørsted's TurbOPark wake, for large offshore farms and their neighbours."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from windopt.engine.wakes.parts import WakeParts
from windopt.engine.wakes.rotor_average import MirroredGaussianOverDisc
from windopt.engine.wakes.superposition import SquaredSum
from windopt.engine.wakes.turbopark import TurbOParkDeficit
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.assembled import AssembledWake


@dataclass(frozen=True)
class TurbOParkWake(AssembledWake):
    """Ørsted's TurbOPark (Pedersen, Svensson, Poulsen and Nygaard, 2022), for offshore farms.

    Give it to a `Scenario` as its `wake`. Its wakes recover slowly in smooth air, and still
    matter after tens of kilometres, so it suits large farms and their neighbours. It usually
    gives larger losses than Jensen's model. It has no parameters, but the scenario's wind needs a
    `turbulence_intensity`. It equals PyWake's `Nygaard_2022`.

    Examples:
        The second turbine is 560 m downwind, in a wind of 8 m/s with 10% turbulence.

        >>> scenario = wo.Scenario(
        ...     turbine=wo.read_turbine("v80"),
        ...     wind=wo.WindRose([270], 8, [1], turbulence_intensity=0.1),
        ...     site=wo.Site.circle(1000, min_spacing_m=160),
        ...     wake=wo.TurbOParkWake(),
        ... )
        >>> scenario.evaluate([(0, 0), (560, 0)]).turbine_power_kw.round()
        array([696., 259.])
    """

    key = "turbopark"
    stored_since = 2
    title = "Ørsted's TurbOPark"
    needs_turbulence = True
    scales_with_target = True

    def parts(self, types: Sequence[Turbine]) -> WakeParts:
        """Return the model in the form that the solver takes."""
        return WakeParts(TurbOParkDeficit(), MirroredGaussianOverDisc(), SquaredSum())
