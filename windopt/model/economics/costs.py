"""Cost models. Each gives its metrics under the names that the objectives have."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, array, at_least_zero, number
from windopt.model.common.keys import key
from windopt.model.turbines.turbine import Turbine

HOURS_PER_YEAR = 8760
# Round figures for a first look, which stand in for prices that are not given.
USUAL_PRICE_PER_KW = 1500
USUAL_UPKEEP = 0.03  # of a turbine's price, each year


class Output(Protocol):
    """What a cost model needs to know of a layout."""

    @property
    def n_turbines(self) -> int:
        """The number of turbines."""

    @property
    def power_kw(self) -> float:
        """The farm's mean power."""

    @property
    def aep_gwh(self) -> float:
        """Annual energy production."""

    @property
    def cable_length(self) -> float:
        """The length of its cables in metres."""

    @property
    def cable_cost(self) -> float:
        """What those cables cost."""

    @property
    def foundations(self) -> float:
        """What its foundations cost."""


class Cost(Frozen, ABC):
    """What a farm costs."""

    figures: ClassVar[tuple[str, ...]]

    @abstractmethod
    def price(self, turbine: Turbine, layout: Output) -> tuple[float, ...]:
        """Return the values of `figures` for a layout; the last one is the cost per output."""

    def describe(self, turbine: Turbine) -> str:
        """Describe the model, as it prices farms of this turbine."""
        return f"The cost model {type(self).__name__}."


def per(cost: float, output: float) -> float:
    """Return cost over output, which is infinite for a farm that yields nothing."""
    return cost / output if output > 0 else math.inf


@dataclass(frozen=True)
class MosettiCost(Cost):
    """The cost model of Mosetti's benchmark, in which turbines get cheaper in a large farm.

    N turbines cost N (2/3 + exp(−0.00174 N²) / 3), in units of one turbine's price. Give it to a
    `Scenario` as its `cost`. Layouts then have the metrics `cost`, and `cost_per_power`, which is
    that cost for each kW of mean power.
    """

    figures = ("cost", "cost_per_power")

    def describe(self, turbine: Turbine) -> str:
        """Describe the model, as it prices farms of this turbine."""
        return (
            "Mosetti's cost, in units of one turbine's price. Each turbine of a large farm is up "
            "to a third cheaper."
        )

    def price(self, turbine: Turbine, layout: Output) -> tuple[float, ...]:
        """Return the values of `figures` for a layout."""
        n = layout.n_turbines
        cost = n * (2 / 3 + math.exp(-0.00174 * n * n) / 3)
        return cost, per(cost, layout.power_kw)


@dataclass(frozen=True)
class GeccoCost(Cost):
    """The cost model of the GECCO 2015 competition, with its constants and its rounding.

    Use it to compare with that competition's results. Give it to a `Scenario` as its `cost`.
    Layouts then have the metrics `cost_of_energy`, which is the competition's score, and `cost`.
    That is the score's numerator in dollars: turbines, a substation for every 30, and upkeep. Like
    the competition's evaluator, `cost_of_energy` divides by 15 times the mean power.
    """

    figures = ("cost", "cost_of_energy")

    def describe(self, turbine: Turbine) -> str:
        """Describe the model, as it prices farms of this turbine."""
        return (
            "The cost of the GECCO 2015 competition, in dollars: turbines, a substation for every "
            "30 of them, and upkeep."
        )

    def price(self, turbine: Turbine, layout: Output) -> tuple[float, ...]:
        """Return the values of `figures` for a layout."""
        n = layout.n_turbines
        scale = 0.666667 + 0.333333 * math.exp(-0.00174 * n * n)
        cost = (750_000 * n + 8e6 * (n // 30)) * scale + 20_000 * n
        annuity = (1 - 1.03**-20) / 0.03
        return cost, per(cost / annuity, HOURS_PER_YEAR * 15 * layout.power_kw) + per(0.1, n)


def _by_depth(name: str, given: Any) -> float | tuple[tuple[float, float], ...]:
    """Return a foundation's checked price, or its prices by rising depth."""
    if isinstance(given, str | int | float | np.number):
        return number(name, given, zero=True)
    table = array(name, list(given.items()) if isinstance(given, Mapping) else given)
    if table.ndim != 2 or table.shape[1] != 2 or len(np.unique(table[:, 0])) < max(len(table), 2):
        raise InputError(
            f"{name} needs one number, or a price for each of two or more different "
            "depths, as in {20: 3000000, 40: 5000000}."
        )
    return tuple((depth_m, price) for depth_m, price in sorted(table.tolist()))


@dataclass(frozen=True, kw_only=True)
class LCOECost(Cost):
    """The cost model for a real farm: the levelised cost of energy (LCOE) for each MWh.

    That is the price at which the farm's energy would just pay for the farm over its life:
    lcoe = (capital × capital recovery factor + yearly operating cost) / net yearly energy. The
    recovery factor is the share of the capital that falls due each year, with interest.

    Give it to a `Scenario` as its `cost`. Layouts then have the metrics `lcoe`, `cable_length`, and
    `cost`, which is the capital: turbines, foundations, cable and `fixed_cost`. Money is in
    whichever one currency the arguments have. The defaults are round figures for a first look, not
    a quotation. Each argument is also an attribute.

    Args:
        turbine_cost: The price of one turbine, installed. By default it is 1,500 for each kW of
            the turbine's rated power.
        fixed_cost: The capital that does not depend on the layout.
        cable_cost_per_m: The price of each metre of `cable_length`. If the scenario has
            `cables`, their prices count instead.
        operating_cost: The cost of running one turbine for a year. By default it is 3% of
            `turbine_cost`.
        discount_rate: The yearly rate of interest as a share, so that 0.06 means 6%.
        lifetime_years: How many years the farm runs.
        losses: The share of the energy that is lost to all causes but wakes, so that 0.08 means 8%.
        foundation_cost: The price of one foundation, if `turbine_cost` does not include it. Give a
            number, or prices by the water's depth in metres, as in {20: 3e6, 40: 5e6}. Those are
            interpolated, and need the site's `depth`. The attribute then holds (depth, price)
            pairs.

    Examples:
        >>> prices = wo.LCOECost(turbine_cost=4e6, fixed_cost=1e6, cable_cost_per_m=300)
        >>> scenario = wo.load_scenario("iea37-16").replace(cost=prices)
        >>> layout = scenario.evaluate([(0, -500), (0, 500)])
        >>> print(f"capital {layout.cost:,.0f}, and {layout.lcoe:.1f} for each MWh")
        capital 9,300,000, and 18.4 for each MWh
    """

    figures = ("cable_length", "cost", "lcoe")

    turbine_cost: float | None = key(None, at_least_zero())
    fixed_cost: float = key(20e6, at_least_zero())
    cable_cost_per_m: float = key(400.0, at_least_zero())
    operating_cost: float | None = key(None, at_least_zero())
    discount_rate: float = key(0.06, at_least_zero(most=0.99))
    lifetime_years: float = key(25.0, number)
    losses: float = key(0.08, at_least_zero(most=0.99))
    foundation_cost: Any = key(None, _by_depth, since=2)

    def foundations(self, depth_m: Floats) -> Floats:
        """Return the price of a foundation at each depth. An unknown depth gets the deepest's."""
        if not isinstance(self.foundation_cost, tuple):
            return np.full(np.shape(depth_m), self.foundation_cost or 0.0)
        depths, prices = np.transpose(self.foundation_cost)
        return np.interp(np.nan_to_num(depth_m, nan=depths[-1]), depths, prices)

    @property
    def _recovery(self) -> float:
        """The share of the capital that falls due each year."""
        rate = self.discount_rate
        years = self.lifetime_years
        return rate / (1 - (1 + rate) ** -years) if rate > 1e-9 else 1 / years

    def _per_turbine(self, turbine: Turbine) -> tuple[float, float]:
        """Return the capital and the yearly operating cost of one turbine."""
        rating_kw = float(turbine.power_kw.max())
        each = USUAL_PRICE_PER_KW * rating_kw if self.turbine_cost is None else self.turbine_cost
        upkeep = USUAL_UPKEEP * each if self.operating_cost is None else self.operating_cost
        return each, upkeep

    def describe(self, turbine: Turbine, *, routed: bool = False) -> str:
        """Describe the model, as it prices farms of this turbine, perhaps with `routed` cables."""
        each, upkeep = self._per_turbine(turbine)
        table = self.foundation_cost
        sentences = [f"A turbine costs {each:,.10g}, and {upkeep:,.10g} a year to run."]
        if isinstance(table, tuple):
            ends = [f"{price:,.10g} at {depth_m:g} m" for depth_m, price in (table[0], table[-1])]
            sentences.append(f"Its foundation costs from {ends[0]} of water to {ends[1]}.")
        elif table is not None:
            sentences.append(f"Its foundation costs {table:,.10g}.")
        if not routed:
            sentences.append(f"Cable costs {self.cable_cost_per_m:,.10g} a metre.")
        return " ".join(sentences) + (
            f" The fixed cost is {self.fixed_cost:,.10g}. The farm runs for "
            f"{self.lifetime_years:g} years, at a discount rate of {self.discount_rate:.2%}. "
            f"Losses other than wakes take {self.losses:.1%} of its energy."
        )

    def default_prices(self, *, routed: bool) -> list[str]:
        """Return, in words, the prices that count and were left at their defaults."""
        prices = {
            "turbine_cost": "the turbines",
            "operating_cost": "their operation",
            "cable_cost_per_m": "the cable",
            "fixed_cost": "the fixed cost",
        }
        if routed:
            del prices["cable_cost_per_m"]
        usual = LCOECost()
        return [
            text for name, text in prices.items() if getattr(self, name) == getattr(usual, name)
        ]

    def price(self, turbine: Turbine, layout: Output) -> tuple[float, ...]:
        """Return the values of `figures` for a layout."""
        each, upkeep = self._per_turbine(turbine)
        n = layout.n_turbines
        capital = n * each + self.fixed_cost + layout.cable_cost + layout.foundations
        net_mwh = 1000 * layout.aep_gwh * (1 - self.losses)
        return layout.cable_length, capital, per(capital * self._recovery + n * upkeep, net_mwh)


COSTS: dict[str, type[Cost]] = {"lcoe": LCOECost, "mosetti": MosettiCost, "gecco": GeccoCost}
