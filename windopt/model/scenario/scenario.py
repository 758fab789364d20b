"""Everything that defines a layout problem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from numpy.typing import ArrayLike

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, unknown
from windopt.journal import Entry, about
from windopt.model.cables.types import Cable
from windopt.model.common.checks import MAX_CANDIDATES, count_range, number, points
from windopt.model.economics.costs import Cost
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.constraints import Limits, as_limits, built_in_constraints
from windopt.model.metrics.objectives import Objectives, as_objectives
from windopt.model.noise.noise import Noise
from windopt.model.parts import ScenarioParts
from windopt.model.scenario.cable_checks import (
    as_cables,
    as_substations,
    check_foundations,
    wired_site,
)
from windopt.model.scenario.site_checks import (
    check_houses,
    mapped_site,
    note_odd_limits,
    turned_site,
)
from windopt.model.site.site import Site
from windopt.model.summary.facts import as_html, as_text, full_facts
from windopt.model.turbines.neighbours import FixedTypes, as_fixed
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import PythonWake, Wake
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

PLACED = ("grid", "continuous", "variable")  # the encodings in which each turbine moves by itself
ENCODINGS = (*PLACED, "lattice")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scenario(ScenarioParts):
    """All that defines a layout problem: a turbine, a wind, a site, a wake model and perhaps costs.

    Make one from its parts, or use `load_scenario` for a file or a built-in benchmark. Score a
    layout on it with `evaluate`, and search for good layouts with `optimize`. Print it to read
    what it holds. A scenario cannot be changed; `replace` gives a changed copy. Each argument is
    also an attribute.

    Args:
        turbine: The `Turbine`. All turbines of the farm are of this one type.
        wind: A `WindRose`, which holds for the whole site, or a `WindMap`.
        site: The `Site`: where turbines may stand, and how far apart.
        wake: The model of how a turbine slows the wind behind it, such as `JensenWake()`.
        cost: The cost model, such as `LCOECost()`. Without one, layouts have no cost metrics.
        turbines: The number of turbines, or (fewest, most), that `optimize` uses unless it is told
            otherwise. The attribute is always a pair, or None.
        encoding: How `optimize` represents layouts unless it is told otherwise. In "grid", turbines
            stand only at the candidates. In "continuous" a fixed number stand anywhere, and in
            "variable" their number is free too. In "lattice" they stand in regular rows. By
            default it is "grid" if there are candidates,
            and otherwise follows from `turbines`.
        objectives: What `optimize` aims for unless it is told otherwise: one to three
            `Objective`s or names of built-in metrics. By default that is the power. If the number
            of turbines is free, it is the power and that number, or with an `LCOECost` the annual
            energy and its levelised cost.
        candidates: The positions of the grid encoding, as (n, 2) in metres. By default that
            encoding makes a square grid of its own.
        fixed: The positions of turbines that already stand, as (n, 2) in metres. They cast wakes
            and must be kept clear of, but their power, cost and cables are not counted. If some
            are of other types, give a list of groups such as {"xy": positions, "turbine": type}.
            The attribute is always one array of all positions.
        substation: The (x, y) in metres to which the cables lead. Without one, cables only join
            the turbines to each other. With `cables`, it may be a list of several.
        direction_step_deg: The largest step, in degrees, between the directions over which the
            wind's sectors are spread. By default it is as fine as the site needs, from 3° to 0.5°.
            It has no effect on a rose whose directions are not sectors.
        crs: The map projection that the metres are in, such as "EPSG:25832". By default they are
            local metres, with no place on a map.
        lonlat: Whether layouts are also to be written in longitude and latitude. It needs `crs`.
        name: What reports, plots and studies call the scenario.
        description: A sentence about it, for reports.
        at_most: Upper limits on built-in metrics by their names, each in its metric's unit, as in
            {"cable_length": 20_000} for metres. A layout that passes a limit is not feasible.
        at_least: Lower limits, likewise.
        user_crs: A projection in which files have their x and y instead of `crs`, as for one that
            is in feet or far from true north. It needs `crs`.
        fixed_types: The types of the fixed turbines in order, as pairs of a count and a `Turbine`,
            or None for the farm's own. Giving `fixed` as groups sets this.
        cables: The types of array cable, each a `Cable`. A network is then routed that keeps their
            capacities, has no crossings, stays within the boundary and goes round exclusions. It
            needs a substation. Without `cables`, the cable is just the shortest straight tree.
        noise: A `Noise`, with the houses near by. Without one, layouts have no noise metric.

    Attributes:
        directions_deg: The wind directions at which layouts are evaluated, in degrees clockwise
            from north.

    Examples:
        >>> scenario = wo.Scenario(
        ...     turbine=wo.read_turbine("v80"),
        ...     wind=wo.WindRose.from_weibull([0, 90, 180, 270], [0.2, 0.1, 0.3, 0.4], 9.0, 2.0),
        ...     site=wo.Site.rectangle(2000, 1000, min_spacing_m=320),
        ...     wake=wo.JensenWake(),
        ... )
        >>> scenario.evaluate([(0, 0), (500, 0), (1000, 0)])
        Evaluation(3 turbines, 2,391.0 kW, 98.16% efficient)
    """

    def __init__(
        self,
        *,
        turbine: Turbine,
        wind: WindRose | WindMap,
        site: Site,
        wake: Wake,
        cost: Cost | None = None,
        turbines: int | tuple[int, int] | None = None,
        encoding: str | None = None,
        objectives: Objectives | None = None,
        candidates: ArrayLike | None = None,
        fixed: ArrayLike | Sequence[Mapping[str, Any]] = (),
        substation: ArrayLike | None = None,
        direction_step_deg: float | None = None,
        crs: str | None = None,
        lonlat: bool = False,
        name: str = "scenario",
        description: str = "",
        at_most: Limits | None = None,
        at_least: Limits | None = None,
        user_crs: str | None = None,
        fixed_types: FixedTypes = (),
        cables: Iterable[Cable] | None = None,
        noise: Noise | None = None,
    ) -> None:
        wind_kind = WindMap if isinstance(wind, WindMap) else WindRose
        parts = [(turbine, Turbine), (wind, wind_kind), (site, Site), (wake, Wake)]
        for part, kind in parts + ([] if cost is None else [(cost, Cost)]):
            if not isinstance(part, kind):
                raise InputError(f"A scenario needs a {kind.__name__} where it got {part!r}.")
        fixed, fixed_types = as_fixed(fixed, fixed_types)
        _check_wake(wake, wind, [turbine, *(other for _, other in fixed_types if other)])
        if (lonlat or user_crs) and crs is None:
            raise InputError("lonlat or user_crs needs the crs that the site's metres are in.")
        if direction_step_deg is not None:
            direction_step_deg = number("direction_step_deg", direction_step_deg, most=360)
        if encoding is not None and encoding not in ENCODINGS:
            raise unknown("encoding", encoding, ENCODINGS)
        if candidates is not None:
            candidates = points("candidates", candidates, MAX_CANDIDATES)
        self._set(turbine=turbine, wind=wind, site=site, wake=wake, cost=cost, noise=noise)
        self._set(
            turbines=None if turbines is None else count_range(turbines),
            encoding=encoding,
            cables=as_cables(cables),
            candidates=candidates,
            fixed=fixed,
            fixed_types=fixed_types,
            substation=as_substations(substation),
            direction_step_deg=direction_step_deg,
            crs=None if crs is None else str(crs),
            user_crs=None if user_crs is None else str(user_crs),
            lonlat=bool(lonlat),
            name=str(name),
            description=str(description),
        )
        # In this order: the wind's mean, which turns an ellipse, is over the ground that is left.
        self._set(site=wired_site(self))
        with about("wind"):
            self._set(site=mapped_site(self))
        self._set(site=turned_site(self))
        check_foundations(self)
        check_houses(self)
        if objectives is not None:
            found = as_objectives(objectives, self)
            objectives = tuple(goal.name if goal.built_in else goal for goal in found)
        self._set(
            objectives=objectives,
            at_most=as_limits("at_most", at_most, self),
            at_least=as_limits("at_least", at_least, self),
        )
        built_in_constraints(self)  # fails now if a metric's two limits leave no room
        note_odd_limits(self)

    def __repr__(self) -> str:
        return f"Scenario({self.name!r}: {self.turbine}, {self.wind}, {self.site}, {self.wake})"

    def with_limits(self, at_most: Limits | None, at_least: Limits | None) -> Scenario:
        """Return the scenario with further limits. One on the same metric replaces its own.

        Args:
            at_most: Upper limits on built-in metrics by their names, each in its unit, or None.
            at_least: Lower limits, likewise.
        """
        if not (at_most or at_least):
            return self
        return self.replace(
            at_most=self.at_most | as_limits("at_most", at_most, self),
            at_least=self.at_least | as_limits("at_least", at_least, self),
        )

    def with_journal(self, entries: Iterable[Entry]) -> Self:
        """Return the scenario with a record of how its files were read."""
        return self.annotated(journal=tuple(entries))

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed. The original stays as it is.

        Args:
            **changes: New values for any arguments of `Scenario`, as in `wake=wo.GaussianWake()`.

        Examples:
            >>> wo.load_scenario("iea37-16").replace(turbines=(10, 20)).turbines
            (10, 20)
        """
        if "fixed" in changes:
            changes.setdefault("fixed_types", ())
        still_true = [entry for entry in self.journal if entry.part not in changes]
        return super().replace(**changes).with_journal(still_true)

    def facts(self) -> dict[str, list[str]]:
        """Return what was understood of the scenario, as sentences under headings."""
        return full_facts(self)

    def __str__(self) -> str:
        return as_text(self.name, self.facts())

    def _repr_html_(self) -> str:
        return as_html(self.name, self.facts())

    def evaluate(self, xy: ArrayLike) -> Evaluation:
        """Score a layout: find its power, its costs and the rules that it breaks.

        A layout that breaks rules is scored all the same. Its number of turbines need not be the
        scenario's usual one.

        Args:
            xy: The turbines' positions in metres east and north: a list of (x, y), an (n, 2) array,
                or a DataFrame with the columns x and y.

        Returns:
            The layout's `Evaluation`.

        Examples:
            The wind of this scenario is from the north, so the southern turbine is in a wake.

            >>> scenario = wo.load_scenario("mosetti-a")
            >>> layout = scenario.evaluate([(100, 1900), (100, 1500)])
            >>> layout.turbine_power_kw.round(1).tolist()
            [518.4, 355.7]
            >>> scenario.evaluate([(100, 1900), (100, 1750)]).violations
            ['turbine 1 is 50 m too close to turbine 2']
        """
        return self.evaluate_many([points("The layout", xy)])[0]

    def evaluate_many(self, layouts: Sequence[Floats], workers: int = 1) -> list[Evaluation]:
        """Score many layouts at once, which is quicker than calling `evaluate` for each.

        Args:
            layouts: Positions in metres, as an (n, 2) NumPy array of finite floats for each layout.
                Unlike in `evaluate`, they are neither converted nor checked.
            workers: The number of threads.

        Returns:
            An `Evaluation` for each layout, in the same order.
        """
        powers = self.model.power(layouts, workers)
        return [Evaluation(self, xy, *power) for xy, power in zip(layouts, powers, strict=True)]


def _check_wake(wake: Wake, wind: WindRose | WindMap, turbines: list[Turbine]) -> None:
    """Raise an error unless a wake model can work with a wind and some types of turbine."""
    for turbine in turbines:
        wake.check(turbine)
    if wake.needs_turbulence and wind.turbulence_intensity is None:
        raise InputError(
            f"{wake.describe()} needs the wind's turbulence intensity, and this wind has none. "
            "Give the wind a `turbulence_intensity`, such as 0.06 at sea, or add such a column to "
            "its table."
        )
    if len(turbines) > 1 and isinstance(wake, PythonWake) and wake.has_own_site:
        raise InputError(
            f"{wake.describe()} brings its own turbine, so fixed turbines cannot be of other types."
        )
