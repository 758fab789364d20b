"""Jensen's deficit, which is the same all across a cone, and two forms of it from benchmarks.

The parameters are arrays, with an entry for each type of turbine.
"""

from typing import NamedTuple

from windopt.engine.runtime.jit import Floats, inlined
from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.runtime.simd import Lanes, constant
from windopt.engine.wakes.momentum import expansion, slowdown
from windopt.engine.wakes.parts import Inflow, Origin, Pair, plain_origin


@inlined
def dilution(first_m: Lanes, radius_m: Lanes) -> Lanes:
    """Return the share of its first deficit that a cone has left once it has widened."""
    ratio = first_m / radius_m
    return ratio * ratio


@compiled_methods
class JensenDeficit(NamedTuple):
    """A cone that starts with the same radius at any thrust."""

    radius_m: Floats
    growth: Floats

    def origin(self, inflow: Inflow) -> Origin:
        return plain_origin(
            slowdown(inflow.ct), self.radius_m[inflow.type], self.growth[inflow.type]
        )

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        # These are plain numbers, so the rotor average is computed once for all speeds.
        first_m = constant(self.radius_m, pair.source_type)
        radius_m = first_m + constant(self.growth, pair.source_type) * pair.x
        return origin.strength * dilution(first_m, radius_m), radius_m


@compiled_methods
class MosettiDeficit(NamedTuple):
    """A cone that starts with `radius_m` times the expansion of momentum theory."""

    radius_m: Floats
    growth: Floats

    def origin(self, inflow: Inflow) -> Origin:
        first_m = self.radius_m[inflow.type] * expansion(inflow.ct)
        return plain_origin(slowdown(inflow.ct), first_m, self.growth[inflow.type])

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        radius_m = origin.width_m + origin.growth * pair.x
        return origin.strength * dilution(origin.width_m, radius_m), radius_m


@compiled_methods
class DuPontDeficit(NamedTuple):
    """A cone of fixed strength, within which a waked turbine passes its own loss on too."""

    radius_m: Floats
    growth: Floats
    strength: Floats

    def origin(self, inflow: Inflow) -> Origin:
        k = inflow.type
        own_loss = inflow.free_ms / inflow.waked_ms - 1  # as a share of the speed that it meets
        return Origin(self.strength[k], self.radius_m[k], self.growth[k], own_loss, None)

    def section(self, origin: Origin, pair: Pair) -> tuple[Lanes, Lanes]:
        radius_m = origin.width_m + origin.growth * pair.x
        return origin.strength * dilution(origin.width_m, radius_m) + origin.kept, radius_m
