"""Cost models. Each gives its figures under the names that the objectives have."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from windopt.engine.jit import Floats
from windopt.model.checks import Frozen

HOURS_PER_YEAR = 8760


class Cost(Frozen, ABC):
    """What a farm costs."""

    figures: ClassVar[tuple[str, ...]]

    @abstractmethod
    def _price(self, xy: Floats, power_kw: float) -> tuple[float, ...]:
        """Return the values of `figures` for a layout with that mean power."""


def per(cost: float, output: float) -> float:
    """Return cost over output, which is infinite for a farm that yields nothing."""
    return cost / output if output > 0 else math.inf


@dataclass(frozen=True)
class MosettiCost(Cost):
    """Mosetti's cost, N (2/3 + exp(−0.00174 N²) / 3), in units of one turbine."""

    figures = ("cost", "cost_per_power")

    def _price(self, xy: Floats, power_kw: float) -> tuple[float, ...]:
        n = len(xy)
        cost = n * (2 / 3 + math.exp(-0.00174 * n * n) / 3)
        return cost, per(cost, power_kw)


@dataclass(frozen=True)
class GeccoCost(Cost):
    """The cost of energy of the GECCO 2015 competition, with its constants and its rounding.

    `cost` is its numerator in dollars: turbines, a substation for every 30, and upkeep. Like the
    competition's evaluator, `cost_of_energy` divides by 15 times the mean power.
    """

    figures = ("cost", "cost_of_energy")

    def _price(self, xy: Floats, power_kw: float) -> tuple[float, ...]:
        n = len(xy)
        scale = 0.666667 + 0.333333 * math.exp(-0.00174 * n * n)
        cost = (750_000 * n + 8e6 * (n // 30)) * scale + 20_000 * n
        annuity = (1 - 1.03**-20) / 0.03
        return cost, per(cost / annuity, HOURS_PER_YEAR * 15 * power_kw) + per(0.1, n)
