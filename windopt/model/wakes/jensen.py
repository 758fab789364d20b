"""Jensen's wake, for real turbines."""

from __future__ import annotations

from dataclasses import dataclass

from windopt.engine.wakes.shapes import TOP_HAT, WakeShape
from windopt.model.common import keys
from windopt.model.common.checks import one_of
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import is_linear
from windopt.model.wakes.formula import WideningWake


@dataclass(frozen=True, kw_only=True)
class JensenWake(WideningWake):
    """Jensen's (1983) wake model for real turbines: a cone of slower wind that widens steadily.

    Give it to a `Scenario` as its `wake`. The deficit, which is the share of the wind speed that
    is lost, is (1 − √(1 − Ct)) / (1 + kx / R)² at x metres behind a rotor of radius R and thrust
    coefficient Ct. It acts on the share of a rotor that lies within R + kx of the wake's axis. By
    default the model equals PyWake's `Jensen_1983(ct2a=ct2a_mom1d)`.

    Args:
        k: The metres of radius that the wake gains for each metre downwind. The default is usual
            at sea, and 0.075 on land.
        superposition: How the deficits of several wakes combine. With "squared" it is the root of
            the sum of their squares, and with "linear" their sum.
        local_inflow: Whether a deficit is a share of the speed that meets the turbine which casts
            the wake. By default it is a share of the free wind.
        rotor: With "area", a wake acts on the share of a rotor that it covers. With "hub", it
            acts in full on a rotor whose hub is within it, and not at all on any other.

    Examples:
        A wake that widens faster also fades faster. The second turbine is 400 m downwind.

        >>> for k in 0.04, 0.075:
        ...     scenario = wo.load_scenario("mosetti-a").replace(wake=wo.JensenWake(k=k))
        ...     print(scenario.evaluate([(100, 1900), (100, 1500)]).turbine_power_kw.round())
        [518. 264.]
        [518. 372.]
    """

    key = "jensen"
    title = "Jensen's wake"

    k: float = 0.04
    superposition: str = "squared"
    local_inflow: bool = False
    rotor: str = keys.key("area", one_of(("area", "hub")), since=2)

    def __post_init__(self) -> None:
        super().__post_init__()
        is_linear(self.superposition)

    def describe(self) -> str:
        """Return the model's title and its parameters, in words."""
        if self.rotor == "hub":
            return f"{super().describe()}, read at each rotor's hub"
        return super().describe()

    def shape(self, turbine: Turbine, ct: float) -> WakeShape:
        """Return the wake of a turbine that runs at the thrust coefficient `ct`."""
        cone = WakeShape.overlap(ct, turbine.diameter_m, self.k, is_linear(self.superposition))
        return cone._replace(kind=TOP_HAT) if self.rotor == "hub" else cone
