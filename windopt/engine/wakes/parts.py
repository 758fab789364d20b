"""The parts of a wake model: a deficit, a rotor average, a superposition and added turbulence.

Each part is a NamedTuple of its parameters, marked `@compiled_methods`, with the methods of its
protocol below. The solver is compiled for the combination that a scenario uses. It works on eight
wind speeds at once, so the formulas get `Lanes`, which they treat as plain numbers.
"""

from typing import NamedTuple, Protocol

from windopt.engine.runtime.jit import inlined
from windopt.engine.runtime.simd import Lanes

ABREAST_M = 1e-6  # turbines less than this far downwind of each other stand abreast


class Inflow(NamedTuple):
    """A turbine, and the wind that it meets."""

    type: int  # its place in the catalogue
    rotor_m: float  # the radius
    ct: Lanes
    ambient_turbulence: Lanes
    turbulence: Lanes  # with what other wakes have added
    free_ms: Lanes
    waked_ms: Lanes


class Origin(NamedTuple):
    """A wake where it leaves its rotor. It is computed once, for all turbines behind it.

    At x metres downwind, the wake's width must be at most `width_m + growth * x`. The width is the
    radius of a top hat, or the standard deviation of a Gaussian.
    """

    strength: Lanes
    width_m: Lanes
    growth: Lanes
    kept: Lanes  # anything else that `section` needs, or None
    also_kept: Lanes


@inlined
def plain_origin(strength: Lanes, width_m: Lanes, growth: Lanes) -> Origin:
    """Return an origin that keeps nothing else."""
    return Origin(strength, width_m, growth, None, None)


class Pair(NamedTuple):
    """Where a target's rotor stands in the wake of a source."""

    source_type: int
    source_m: float  # the radii of the two rotors
    target_m: float
    x: float  # metres downwind, above 0
    apart_m: float  # from the wake's axis to the target's hub
    mirror_m: float  # likewise from the axis of the wake's mirror image in the ground


class Deficit(Protocol):
    """How deep and how wide a wake is."""

    def origin(self, inflow: Inflow) -> Origin:
        """Return the wake that a turbine casts."""

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        """Return the share of the speed that is lost on the axis at the target, and the width."""


class RotorAverage(Protocol):
    """How much of a wake a rotor feels."""

    def share(self, width_m: Lanes, pair: Pair) -> Lanes:
        """Return the deficit that the target feels, as a share of that on the wake's axis."""

    def reach_m(self, width_m: Lanes, rotor_m: float) -> Lanes:
        """Return how far off the axis a hub must be to feel nothing. This is linear in both."""


class Superposition(Protocol):
    """How the losses in several wakes combine."""

    def term(self, lost_ms: Lanes) -> Lanes:
        """Return what one loss adds to a turbine's sum."""

    def combined_ms(self, total: Lanes) -> Lanes:
        """Return the loss that a sum of terms stands for."""


class AddedTurbulence(Protocol):
    """The turbulence in a wake. A turbine meets the ambient and the strongest added, in squares."""

    def strength(self, inflow: Inflow) -> Lanes:
        """Return the factor that depends on the source alone."""

    def intensity(self, strength: Lanes, width_m: Lanes, pair: Pair) -> Lanes:
        """Return the turbulence intensity that the wake adds at the target."""


class WakeParts(NamedTuple):
    """A wake model."""

    deficit: Deficit
    rotor_average: RotorAverage
    superposition: Superposition
    added_turbulence: AddedTurbulence | None = None
