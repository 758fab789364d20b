"""What a layout yields and costs, and which rules it breaks."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from windopt.engine.geometry.spacing import spacing_violation, squeezed_m2
from windopt.model.metrics.built_in import METRICS
from windopt.model.metrics.constraints import built_in_constraints
from windopt.model.metrics.measures import Measures, lazy
from windopt.model.site.areas import metres_inside, metres_outside

MOST_LISTED = 100  # violations of the site's rules; nobody reads more
MOST_HOUSES = 10


class Evaluation(Measures):
    """One layout with its scores: what it yields, what it costs and which rules it breaks.

    You get one from `Scenario.evaluate`, as a layout of a `Result`, and as the argument of your
    own objectives and constraints. All metrics come from the exact model, not from the quicker
    one that searches steer by. Powers are means over the year, and leave out the scenario's fixed
    turbines. Every built-in metric is an attribute, named like its column in a front.

    Attributes:
        scenario: The `Scenario` that the layout was scored on.
        xy: The turbines' positions, as an (n, 2) array in metres east and north.
        n_turbines: The number of turbines.
        power_kw: The farm's mean power, in kW.
        aep_gwh: The annual energy production, in GWh: that power for 8,760 hours.
        aep_fine_gwh: The annual energy in GWh on a finer, shifted set of wind directions, which no
            search has seen. If it is well below `aep_gwh`, turbines hide between the directions.
        efficiency: The power as a share of what the same turbines would give in no wakes.
        turbine_power_kw: Each turbine's mean power in kW, in the order of the rows of `xy`. They
            sum to `power_kw`.
        direction_power_kw: What each wind direction adds to the mean power, in kW, in the order of
            the scenario's `directions_deg`. They sum to `power_kw`.
        free_power_kw: The mean power of one turbine in no wake, in kW. On a wind map it is the mean
            over the places of this layout's turbines.
        known_free_kw: That power if it was known beforehand, as for a stored layout; else None.
        turbine_efficiency: Each turbine's power as a share of what it would give in no wakes.
        feasible: Whether every turbine is on the site and keeps its distance, and the layout keeps
            all limits. There is no tolerance.
        violations: A sentence for each broken rule. Turbines are numbered from 1.
        network: The routed cables, or None if the scenario has no `cables`. For each turbine it has
            the `target` that its cable leads to (−1 is the first substation, −2 the second), the
            `load` in turbines, the `kind` of cable, its `length_m`, and its corners in `paths`.
        cables: The straight pieces of those cables, as an array of shape (pieces, 2, 2). Each has
            two ends, and each end an x and a y in metres. Without a network, they are the shortest
            tree that joins the turbines and the substation.
        cable_length: The total length of the cables, in metres.
        cable_off_site_m: The metres of routed cable that lie outside the boundary.
        cable_cost: What they cost, by the prices of the scenario's `cables` or its `LCOECost`.
        depth_m: The depth of the water at each turbine in metres, or NaN where it is not known.
        foundation_cost: What all foundations cost, if the `LCOECost` prices them.
        loss_from_neighbours_gwh: The energy that the fixed turbines' wakes take from the layout
            each year, in GWh.
        loss_to_neighbours_gwh: The energy that the layout's wakes take from them, likewise.
        noise_db: The sound level at the loudest house in dB(A), if the scenario has `noise`.
        house_noise_db: The level at each house, in the order of the noise's `houses`.
        noise_margin_db: If houses have limits of their own, the least number of dB by which any
            house is below its limit. It is negative if one is above.
        area_km2: The area of the turbines' convex hull, in km².
        costs: The metrics of the scenario's cost model by their names, and `cable_length` if there
            is a substation. Each is also an attribute, which raises `InputError` if the cost model
            does not give it.
        cost: The farm's cost, in the cost model's own unit or currency.
        cost_per_power: That cost for each kW of mean power, from `MosettiCost`.
        cost_of_energy: The score of the GECCO 2015 competition, from `GeccoCost`.
        lcoe: The levelised cost of energy for each MWh, from `LCOECost`.

    Examples:
        >>> layout = wo.load_scenario("mosetti-a").evaluate([(100, 1900), (100, 1500), (400, 1500)])
        >>> layout.n_turbines, round(layout.power_kw), round(layout.efficiency, 3)
        (3, 1393, 0.895)
        >>> layout.cable_length, layout.feasible
        (700.0, True)
    """

    @lazy
    def spacing_violation(self) -> float:
        """How badly turbines crowd each other: 0 if not at all, and up to 1 for each pair."""
        spacing = self.scenario.site.spacing
        return float(spacing_violation([self.xy], self.scenario.fixed, spacing)[0])

    @lazy
    def is_legal(self) -> bool:
        """Whether every turbine is on the site and keeps its distance, with no tolerance."""
        on_site = not self.scenario.site.distance_outside(self.xy).any()
        return on_site and self.spacing_violation == 0

    @property
    def broken_limits(self) -> list[str]:
        """The scenario's limits that the layout passes, in words."""
        rules = built_in_constraints(self.scenario)
        return [text for rule in rules for text in rule.violations(rule.function(self))]

    @property
    def feasible(self) -> bool:
        """Whether the layout keeps the site's rules and all limits, with no tolerance."""
        return self.is_legal and not self.broken_limits and not len(self._stranded)

    @lazy
    def violations(self) -> list[str]:
        """The broken rules in words. Turbines are numbered from 1."""
        site = self.scenario.site
        notes = [
            f", counting its {given.setback_m:g} m setback" if given.setback_m > 0 else ""
            for given in site.as_given
        ]
        places = [(f"outside the boundary{notes[0]}", metres_outside(site.boundary, self.xy))]
        places += [
            (f"inside exclusion {k}{notes[k]}", metres_inside(zone, self.xy))
            for k, zone in enumerate(site.exclusions, 1)
        ]
        found = [
            f"turbine {i + 1} is {metres[i]:.3g} m {where}"
            for where, metres in places
            for i in np.flatnonzero(metres)
        ]
        is_on_site = sum(metres for _, metres in places) == 0
        unmapped = np.flatnonzero(is_on_site & ~site.has_wind_data(self.xy))
        found += [f"turbine {i + 1} stands where the wind map has no data" for i in unmapped]
        found += self._depth_violations()
        found += [f"no cable can reach turbine {i + 1}" for i in self._stranded]
        if self.spacing_violation > 0:
            found += self._spacing_violations()
        if len(found) > MOST_LISTED:
            found[MOST_LISTED:] = ["and more"]
        return self.broken_limits + found + self._noise_violations()

    @property
    def _stranded(self) -> np.ndarray:
        return np.empty(0, int) if self.network is None else self.network.stranded

    def _depth_violations(self) -> list[str]:
        site = self.scenario.site
        found = []
        for i in np.flatnonzero(~site.suits_depth(self.xy)):
            depth_m = self.depth_m[i]
            where = "where the depth is not known"
            if depth_m <= 0:
                where = "on land"
            elif depth_m > 0:
                where = f"in {depth_m:.6g} m of water, where the most is {site.max_depth_m:g} m"
            found.append(f"turbine {i + 1} stands {where}")
        return found

    def _noise_violations(self) -> list[str]:
        """Name the houses that are too loud, the worst first."""
        noise = self.scenario.noise
        if noise is None or self.excess_db <= 0 or not self.broken_limits:
            return []
        levels_db = self.house_noise_db
        limits_db = self.scenario.acoustics.limits_db
        worst = np.argsort(limits_db - levels_db)[: min((levels_db > limits_db).sum(), MOST_HOUSES)]
        return [
            f"{noise.label(h)} gets {levels_db[h]:.2f} dB(A), where its limit is {limits_db[h]:g}"
            for h in worst
        ]

    def _spacing_violations(self) -> list[str]:
        site = self.scenario.site
        n = self.n_turbines
        everyone = np.concatenate([self.xy, self.scenario.fixed])
        tree = KDTree(everyone)
        found = []
        for i in range(n):
            for j in sorted(tree.query_ball_point(everyone[i], site.max_spacing_m * (1 + 1e-9))):
                offset = everyone[j] - everyone[i]
                if j > i and site.too_close(offset):
                    other = f"turbine {j + 1}" if j < n else f"fixed turbine {j - n + 1}"
                    way = offset if offset.any() else np.ones(2)
                    stretch = np.hypot(*way) / np.sqrt(squeezed_m2(site.spacing, *way))
                    short = f"{site.min_spacing_m * stretch - np.hypot(*offset):.3g} m"
                    found.append(f"turbine {i + 1} is {short} too close to {other}")
            if len(found) > MOST_LISTED:
                break
        return found

    def to_dict(self) -> dict[str, Any]:
        """Return the totals by their names, as `windopt evaluate --json` prints them."""
        first = "n_turbines", "power_kw", "aep_gwh", "aep_fine_gwh", "efficiency"
        limited = self.scenario.at_most | self.scenario.at_least
        others = [c for c, metric in METRICS.items() if c in limited or metric.is_listed(self)]
        totals = {name: getattr(self, name) for name in (*first, "feasible", "violations")}
        return totals | self.costs | {column: getattr(self, column) for column in others}

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({self.n_turbines} turbines, {self.power_kw:,.1f} kW, "
            f"{self.efficiency:.2%} efficient{'' if self.feasible else ', infeasible'})"
        )


for _column, _metric in METRICS.items():
    if not hasattr(Evaluation, _column):
        setattr(Evaluation, _column, property(_metric.value, doc=f"{_metric.label}."))
