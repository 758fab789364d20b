"""How the losses in several wakes combine."""

import math
from typing import NamedTuple

from windopt.engine.runtime.methods import compiled_methods
from windopt.engine.runtime.simd import Lanes


@compiled_methods
class LinearSum(NamedTuple):
    """Losses add up (Lissaman 1979)."""

    def term(self, lost_ms: Lanes) -> Lanes:
        return lost_ms

    def combined_ms(self, total: Lanes) -> Lanes:
        return total


@compiled_methods
class SquaredSum(NamedTuple):
    """The squares of the losses add up (Katić, Højstrup and Jensen 1986)."""

    def term(self, lost_ms: Lanes) -> Lanes:
        return lost_ms * lost_ms

    def combined_ms(self, total: Lanes) -> Lanes:
        return math.sqrt(total)
