"""Niayifar and Porté-Agel's wake, which follows the turbulence inside a farm."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from windopt.engine.wakes.niayifar import CrespoHernandez, NiayifarDeficit
from windopt.engine.wakes.parts import WakeParts
from windopt.engine.wakes.rotor_average import GaussianOverDisc
from windopt.engine.wakes.superposition import LinearSum
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.assembled import AssembledWake


@dataclass(frozen=True)
class NiayifarWake(AssembledWake):
    """Niayifar and Porté-Agel's (2016) wake model, in which wakes add turbulence.

    Give it to a `Scenario` as its `wake`. It is a Gaussian wake that widens with the turbulence at
    its turbine. Each wake adds turbulence, so wakes deep inside a farm recover faster than those
    of the first row. It has no parameters, but the scenario's wind needs a `turbulence_intensity`.
    It equals PyWake's `Niayifar_PorteAgel_2016`.

    Examples:
        Three turbines stand 560 m apart along a wind of 8 m/s with 10% turbulence. The third
        makes more than the second, although it is in two wakes.

        >>> scenario = wo.Scenario(
        ...     turbine=wo.read_turbine("v80"),
        ...     wind=wo.WindRose([270], 8, [1], turbulence_intensity=0.1),
        ...     site=wo.Site.circle(1200, min_spacing_m=160),
        ...     wake=wo.NiayifarWake(),
        ... )
        >>> scenario.evaluate([(0, 0), (560, 0), (1120, 0)]).turbine_power_kw.round()
        array([696., 424., 430.])
    """

    key = "niayifar"
    stored_since = 3
    title = "Niayifar and Porté-Agel's Gaussian wake"
    needs_turbulence = True
    local_inflow = True

    def parts(self, types: Sequence[Turbine]) -> WakeParts:
        """Return the model in the form that the solver takes."""
        return WakeParts(NiayifarDeficit(), GaussianOverDisc(), LinearSum(), CrespoHernandez())
