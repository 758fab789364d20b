"""What can be measured of a layout. Metrics are made of these measures."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

from windopt.engine.geometry.hull import hull_area
from windopt.engine.geometry.spanning_tree import spanning_tree
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.cables.network import Network
from windopt.model.economics.costs import HOURS_PER_YEAR, LCOECost
from windopt.model.metrics.terms import QUANTITIES
from windopt.model.parts import ScenarioParts
from windopt.model.turbines.layout import Layout

Value = TypeVar("Value")
# What `given` passes on, if it is known: the layout, and the measures that metrics are made of.
_PASSED_ON = ("layout", "network", *QUANTITIES)


class lazy(Generic[Value]):
    """Like `functools.cached_property`, whose lock in Python 3.11 makes threads take turns."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self._compute.__name__, self._compute(instance))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Measures:
    """A layout and its power. All else is computed when it is first asked for."""

    scenario: ScenarioParts
    xy: Floats
    turbine_power_kw: Floats
    direction_power_kw: Floats
    known_free_kw: float | None = None  # `free_power_kw`, if it need not be computed

    def __init__(
        self,
        scenario: ScenarioParts,
        xy: Floats | Layout,
        turbine_power_kw: Floats,
        direction_power_kw: Floats,
        known_free_kw: float | None = None,
        *,
        free_power_kw: float | None = None,  # another name for `known_free_kw`
    ) -> None:
        if isinstance(xy, Layout):
            vars(self)["layout"] = xy
            xy = xy.xy
        vars(self).update(
            scenario=scenario,
            xy=xy,
            turbine_power_kw=turbine_power_kw,
            direction_power_kw=direction_power_kw,
            known_free_kw=known_free_kw if free_power_kw is None else free_power_kw,
        )

    def afresh(self) -> Self:
        """Return a copy that has forgotten all that it computed."""
        copy = replace(self)
        vars(copy)["layout"] = self.layout
        return copy

    def given(self, **known: Any) -> Self:
        """Return a copy that takes some of its fields or lazy measures as known."""
        copy = replace(self)
        vars(copy).update({name: vars(self)[name] for name in _PASSED_ON if name in vars(self)})
        vars(copy).update(known)
        return copy

    @lazy
    def layout(self) -> Layout:
        """`xy`, with all else that is known of each turbine."""
        return Layout.of(self.xy)

    @property
    def n_turbines(self) -> int:
        """The number of turbines, fixed ones aside."""
        return len(self.turbine_power_kw)

    @property
    def power_kw(self) -> float:
        """The farm's mean power, in kW."""
        return float(self.turbine_power_kw.sum())

    @property
    def aep_gwh(self) -> float:
        """The annual energy production, in GWh."""
        return self.power_kw * HOURS_PER_YEAR / 1e6

    @lazy
    def free_power_kw(self) -> float:
        """The mean power of one turbine in no wake; on a wind map, the mean of these turbines."""
        known_kw = self.known_free_kw
        return self.scenario.model.free_kw_at(self.layout) if known_kw is None else known_kw

    @property
    def efficiency(self) -> float:
        """Power as a share of what the same turbines would give in no wakes."""
        ideal = self.n_turbines * self.free_power_kw
        # Rounding keeps wake-free farms of all sizes at exactly 1.
        return round(self.power_kw / ideal, 13) if ideal > 0 else 1.0

    @lazy
    def turbine_efficiency(self) -> Floats:
        """Each turbine's power as a share of what it would give at its place in no wakes."""
        free_kw: Floats | float = self.free_power_kw
        if self.scenario.wind_map is not None or self.layout.types.any():
            free_kw = self.scenario.model.free_kw_each(self.layout)
        return self.turbine_power_kw / np.maximum(free_kw, 1e-300)

    @lazy
    def aep_fine_gwh(self) -> float:
        """The annual energy in GWh on finer, shifted wind directions, which no search has seen."""
        power = self.scenario.fine_model(self.n_turbines).power([self.layout])[0]
        return float(power.by_turbine.sum()) * HOURS_PER_YEAR / 1e6

    @lazy
    def network(self) -> Network | None:
        """The routed cables, or None if the scenario has no `cables`."""
        return self.scenario.wiring.network(self.xy) if self.scenario.cables else None

    @lazy
    def network_cost(self) -> float:
        """What `network` costs."""
        return 0.0 if self.network is None else self.network.cost

    @lazy
    def cables(self) -> Floats:
        """The straight pieces of the cables, as an array [piece, end, (x, y)] in metres.

        They are those of `network`. Without one, they are the shortest tree that joins the
        turbines and the substation.
        """
        if self.network is None:
            return spanning_tree(np.vstack([self.scenario.substations, self.xy]))
        pieces = [np.stack([path[:-1], path[1:]], axis=1) for path in self.network.paths]
        return np.concatenate([np.empty((0, 2, 2)), *pieces])

    @lazy
    def cable_length(self) -> float:
        """The length of `cables` in metres."""
        if self.network is not None:
            return math.fsum(self.network.length_m)
        return float(np.linalg.norm(self.cables[:, 0] - self.cables[:, 1], axis=1).sum())

    @lazy
    def cable_off_site_m(self) -> float:
        """The length of the routed cables that lie outside the boundary, in metres."""
        return 0.0 if self.network is None else self.scenario.wiring.off_site_m(self.cables)

    @property
    def cable_cost(self) -> float:
        """What the cables cost: those of `network`, or else the tree at an LCOE model's price."""
        if self.scenario.cables:
            return self.network_cost
        cost = self.scenario.cost
        if not isinstance(cost, LCOECost):
            raise InputError(f"{self.scenario.name} has no `cables`, and so no cable_cost.")
        return self.cable_length * cost.cable_cost_per_m

    @property
    def depth_m(self) -> Floats:
        """The depth of the water at each turbine in metres, or NaN where it is not known."""
        grid = self.scenario.site.depth
        return np.full(self.n_turbines, np.nan) if grid is None else grid.at(self.xy)

    @lazy
    def foundations(self) -> float:
        """What the foundations cost; 0 if the cost model does not price them."""
        cost = self.scenario.cost
        return math.fsum(cost.foundations(self.depth_m)) if isinstance(cost, LCOECost) else 0.0

    @lazy
    def loss_from_neighbours_gwh(self) -> float:
        """The energy that the layout loses each year to the wakes of the fixed turbines."""
        if not len(self.scenario.fixed):
            return 0.0
        alone_kw = float(self.scenario.model.alone.power([self.layout])[0].by_turbine.sum())
        return (alone_kw - self.power_kw) * HOURS_PER_YEAR / 1e6

    @lazy
    def loss_to_neighbours_gwh(self) -> float:
        """The energy that the fixed turbines lose each year to the layout's wakes."""
        if not len(self.scenario.fixed):
            return 0.0
        model = self.scenario.model
        lost_kw = model.undisturbed_neighbours_kw - model.neighbours_power_kw(self.layout)
        return lost_kw * HOURS_PER_YEAR / 1e6

    @lazy
    def noise_db(self) -> float:
        """The sound level at the loudest house, in dB(A)."""
        return self.scenario.acoustics.loudest_db(self.xy)

    @lazy
    def excess_db(self) -> float:
        """The most by which any house is above its limit: minus its `noise_margin_db`."""
        return self.scenario.acoustics.excess_db(self.xy)

    @lazy
    def house_noise_db(self) -> Floats:
        """The sound level at each house, in dB(A)."""
        return self.scenario.acoustics.levels_db(self.xy)

    @lazy
    def hull_m2(self) -> float:
        """The area of the turbines' convex hull, in m²."""
        return hull_area(self.xy)

    @lazy
    def costs(self) -> dict[str, float]:
        """The metrics of the scenario's cost model, by their names."""
        model = self.scenario.cost
        cable = {} if self.scenario.substation is None else {"cable_length": self.cable_length}
        if model is None:
            return cable
        values = model.price(self.scenario.turbine, self)
        return cable | dict(zip(model.figures, values, strict=True))
