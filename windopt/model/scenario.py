"""Everything that defines a layout problem."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from numpy.typing import ArrayLike

from windopt.engine.jit import Floats
from windopt.errors import InputError, unknown
from windopt.journal import Entry
from windopt.model.checks import MAX_CANDIDATES, count_range, number, points
from windopt.model.constraints import Limits, as_limits, built_in_constraints
from windopt.model.costs import Cost
from windopt.model.evaluation import Evaluation
from windopt.model.facts import as_html, as_text, full_facts
from windopt.model.objectives import Objectives, as_objectives
from windopt.model.parts import ScenarioParts
from windopt.model.site import Site
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import Wake
from windopt.model.wind import WindRose

ENCODINGS = ("grid", "continuous", "variable")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scenario(ScenarioParts):
    """A turbine, a wind, a site, a wake model and perhaps a cost model.

    `turbines` (a count or a range), `encoding` and `objectives` are what `optimize` uses unless
    it is told otherwise. `candidates` are the positions of the grid encoding. `fixed` turbines
    already stand: they cast wakes and must be kept clear of, but their power is not counted.
    Cables lead to the `substation`, if there is one. `at_most` and `at_least` limit built-in
    figures, as in {"cable_length": 20_000}; a layout that passes a limit is not feasible.

    Wind sectors are spread over directions `direction_step_deg` apart, by default as finely as
    the site needs. `crs` names the projection that the metres are in, and `lonlat` says that
    layouts are also to be written in longitude and latitude. With a `user_crs`, files have their
    x and y in that system instead, as for one in feet or far from true north.
    """

    def __init__(
        self,
        *,
        turbine: Turbine,
        wind: WindRose,
        site: Site,
        wake: Wake,
        cost: Cost | None = None,
        turbines: int | tuple[int, int] | None = None,
        encoding: str | None = None,
        objectives: Objectives | None = None,
        candidates: ArrayLike | None = None,
        fixed: ArrayLike = (),
        substation: ArrayLike | None = None,
        direction_step_deg: float | None = None,
        crs: str | None = None,
        lonlat: bool = False,
        name: str = "scenario",
        description: str = "",
        at_most: Limits | None = None,
        at_least: Limits | None = None,
        user_crs: str | None = None,
    ) -> None:
        parts = [(turbine, Turbine), (wind, WindRose), (site, Site), (wake, Wake)]
        for part, kind in parts + ([] if cost is None else [(cost, Cost)]):
            if not isinstance(part, kind):
                raise InputError(f"A scenario needs a {kind.__name__} where it got {part!r}.")
        wake.check(turbine)
        if (lonlat or user_crs) and crs is None:
            raise InputError("lonlat or user_crs needs the crs that the site's metres are in.")
        if direction_step_deg is not None:
            direction_step_deg = number("direction_step_deg", direction_step_deg, most=360)
        if encoding is not None and encoding not in ENCODINGS:
            raise unknown("encoding", encoding, ENCODINGS)
        if objectives is not None:
            found = as_objectives(objectives, cost)
            objectives = tuple(goal.name if goal.built_in else goal for goal in found)
        if candidates is not None:
            candidates = points("candidates", candidates, MAX_CANDIDATES)
        self._set(turbine=turbine, wind=wind, site=site, wake=wake, cost=cost)
        self._set(
            turbines=None if turbines is None else count_range(turbines),
            encoding=encoding,
            objectives=objectives,
            candidates=candidates,
            fixed=points("fixed", fixed),
            substation=None if substation is None else points("substation", [substation])[0],
            direction_step_deg=direction_step_deg,
            crs=None if crs is None else str(crs),
            user_crs=None if user_crs is None else str(user_crs),
            lonlat=bool(lonlat),
            name=str(name),
            description=str(description),
            at_most=as_limits("at_most", at_most, cost),
            at_least=as_limits("at_least", at_least, cost),
        )
        built_in_constraints(self)  # fails now if a figure's two limits leave no room

    def __repr__(self) -> str:
        return f"Scenario({self.name!r}: {self.turbine}, {self.wind}, {self.site}, {self.wake})"

    def with_limits(self, at_most: Limits | None, at_least: Limits | None) -> "Scenario":
        """Return the scenario with further limits. One on the same figure replaces its own."""
        if not (at_most or at_least):
            return self
        return self.replace(
            at_most=self.at_most | as_limits("at_most", at_most, self.cost),
            at_least=self.at_least | as_limits("at_least", at_least, self.cost),
        )

    def with_journal(self, entries: Iterable[Entry]) -> Self:
        """Return the scenario with a record of how its files were read."""
        vars(other := copy.copy(self))["journal"] = tuple(entries)
        return other

    def replace(self, **changes: Any) -> Self:
        """Return a validated copy with some fields changed."""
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
        """Score a layout, feasible or not. `xy` is (n, 2), in metres east and north."""
        return self.evaluate_many([points("The layout", xy)])[0]

    def evaluate_many(self, layouts: Sequence[Floats], workers: int = 1) -> list[Evaluation]:
        """Score (n, 2) arrays of finite numbers, which are not checked, on some threads."""
        model = self.model
        return [
            Evaluation(self, xy, *power, model.free_kw_at(xy))
            for xy, power in zip(layouts, model.power(layouts, workers), strict=True)
        ]
