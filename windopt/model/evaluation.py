"""What a layout yields and costs, and which rules it breaks."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import KDTree

from windopt.engine.cables import spanning_tree
from windopt.engine.geometry import crowding
from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.model.costs import HOURS_PER_YEAR
from windopt.model.site import depth, outside

if TYPE_CHECKING:
    from windopt.model.scenario import Scenario

MOST_LISTED = 100


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """One layout under the exact model. Powers are means over the year.

    `turbine_power_kw` follows the rows of `xy`, and `direction_power_kw` the scenario's
    `directions_deg`. Each sums to `power_kw`.
    """

    scenario: "Scenario"
    xy: Floats
    turbine_power_kw: Floats
    direction_power_kw: Floats
    free_power_kw: float  # of one turbine in no wake

    @property
    def n_turbines(self) -> int:
        """The number of turbines, fixed ones aside."""
        return len(self.xy)

    @property
    def power_kw(self) -> float:
        """The farm's mean power."""
        return float(self.turbine_power_kw.sum())

    @property
    def aep_gwh(self) -> float:
        """Annual energy production."""
        return self.power_kw * HOURS_PER_YEAR / 1e6

    @property
    def efficiency(self) -> float:
        """Power as a share of what the same turbines would give in no wakes."""
        ideal = self.n_turbines * self.free_power_kw
        # Rounding keeps wake-free farms of all sizes at exactly 1.
        return round(self.power_kw / ideal, 13) if ideal > 0 else 1.0

    @property
    def aep_fine_gwh(self) -> float:
        """Annual energy on a finer, shifted set of directions, which no search has seen."""
        if "_fine_gwh" not in self.__dict__:  # cached_property would make threads take turns
            power = self.scenario._fine_physics(self.n_turbines).power([self.xy])[0]
            self.__dict__["_fine_gwh"] = float(power.by_turbine.sum()) * HOURS_PER_YEAR / 1e6
        return self.__dict__["_fine_gwh"]

    @cached_property
    def cables(self) -> Floats:
        """The shortest straight cables joining turbines and substation, [cable, end, xy]."""
        substation = self.scenario.substation
        return spanning_tree(self.xy if substation is None else np.vstack([substation, self.xy]))

    @property
    def cable_length(self) -> float:
        """The length of `cables` in metres."""
        return float(np.linalg.norm(self.cables[:, 0] - self.cables[:, 1], axis=1).sum())

    @cached_property
    def costs(self) -> dict[str, float]:
        """The figures of the scenario's cost model."""
        model = self.scenario.cost
        cable = {} if self.scenario.substation is None else {"cable_length": self.cable_length}
        if model is None:
            return cable
        return cable | dict(zip(model.figures, model._price(self), strict=True))

    def _cost(self, name: str) -> float:
        if name not in self.costs:
            raise InputError(f"{self.scenario.name} has no cost model that gives {name}.")
        return self.costs[name]

    @property
    def cost(self) -> float:
        """The farm's cost, in the cost model's unit."""
        return self._cost("cost")

    @property
    def cost_per_power(self) -> float:
        """Mosetti's objective: cost per kW."""
        return self._cost("cost_per_power")

    @property
    def cost_of_energy(self) -> float:
        """The objective of the GECCO 2015 competition."""
        return self._cost("cost_of_energy")

    @property
    def lcoe(self) -> float:
        """The levelised cost of energy, per MWh."""
        return self._cost("lcoe")

    @cached_property
    def _crowding(self) -> float:
        return float(crowding([self.xy], self.scenario.fixed, self.scenario.site.min_spacing_m)[0])

    @cached_property
    def feasible(self) -> bool:
        """Whether every turbine is on the site and keeps its distance, with no tolerance."""
        return self._crowding == 0 and not self.scenario.site._trespass(self.xy).any()

    @cached_property
    def violations(self) -> list[str]:
        """The broken rules in words. Turbines are numbered from 1."""
        site = self.scenario.site
        places = [("outside the boundary", outside(site.boundary, self.xy))]
        places += [
            (f"inside exclusion {k}", depth(zone, self.xy))
            for k, zone in enumerate(site.exclusions, 1)
        ]
        found = [
            f"turbine {i + 1} is {metres[i]:.3g} m {where}"
            for where, metres in places
            for i in np.flatnonzero(metres)
        ]
        if self._crowding > 0:
            found += self._spacing_violations()
        return found[:MOST_LISTED] + ["and more"] * (len(found) > MOST_LISTED)

    def _spacing_violations(self) -> list[str]:
        spacing, n = self.scenario.site.min_spacing_m, self.n_turbines
        everyone = np.concatenate([self.xy, self.scenario.fixed])
        tree = KDTree(everyone)
        found = []
        for i in range(n):
            for j in sorted(tree.query_ball_point(everyone[i], spacing * (1 + 1e-9))):
                squared = ((everyone[i] - everyone[j]) ** 2).sum()
                if j > i and squared < spacing * spacing:
                    other = f"turbine {j + 1}" if j < n else f"fixed turbine {j - n + 1}"
                    short = f"{spacing - np.sqrt(squared):.3g} m"
                    found.append(f"turbine {i + 1} is {short} too close to {other}")
            if len(found) > MOST_LISTED:
                break
        return found

    def to_dict(self) -> dict[str, Any]:
        """Return the totals, as `windopt evaluate --json` prints them."""
        names = (
            "n_turbines",
            "power_kw",
            "aep_gwh",
            "aep_fine_gwh",
            "efficiency",
            "feasible",
            "violations",
        )
        return {name: getattr(self, name) for name in names} | self.costs

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({self.n_turbines} turbines, {self.power_kw:,.1f} kW, "
            f"{self.efficiency:.2%} efficient{'' if self.feasible else ', infeasible'})"
        )
