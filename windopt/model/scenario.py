"""Everything that defines a layout problem."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from windopt.engine.jit import Floats
from windopt.errors import InputError, unknown
from windopt.model.checks import MAX_CANDIDATES, Frozen, count_range, number, points
from windopt.model.costs import Cost
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import as_objectives
from windopt.model.physics import Physics
from windopt.model.plugins import PluginWake
from windopt.model.sectors import needed_step_deg, refined, spread
from windopt.model.site import Site
from windopt.model.turbine import Turbine
from windopt.model.wakes import FormulaWake, Wake
from windopt.model.wind import WindRose

ENCODINGS = ("grid", "continuous", "variable")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scenario(Frozen):
    """A turbine, a wind, a site, a wake model and perhaps a cost model.

    `turbines` (a count or a range), `encoding` and `objectives` are what `optimize` uses unless
    it is told otherwise. `candidates` are the positions of the grid encoding. `fixed` turbines
    already stand: they cast wakes and must be kept clear of, but their power is not counted.
    Cables lead to the `substation`, if there is one.

    Wind sectors are spread over directions `direction_step_deg` apart, by default as finely as
    the site needs. `crs` names the projection that the metres are in, and `lonlat` says that
    layouts are also to be written in longitude and latitude.
    """

    turbine: Turbine
    wind: WindRose
    site: Site
    wake: Wake
    cost: Cost | None
    turbines: tuple[int, int] | None
    encoding: str | None
    objectives: tuple[str, ...] | None
    candidates: Floats | None
    fixed: Floats
    substation: Floats | None
    direction_step_deg: float | None
    crs: str | None
    lonlat: bool
    name: str
    description: str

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
        objectives: str | Sequence[str] | None = None,
        candidates: ArrayLike | None = None,
        fixed: ArrayLike = (),
        substation: ArrayLike | None = None,
        direction_step_deg: float | None = None,
        crs: str | None = None,
        lonlat: bool = False,
        name: str = "scenario",
        description: str = "",
    ) -> None:
        parts = [(turbine, Turbine), (wind, WindRose), (site, Site), (wake, Wake)]
        for part, kind in parts + ([] if cost is None else [(cost, Cost)]):
            if not isinstance(part, kind):
                raise InputError(f"A scenario needs a {kind.__name__} where it got {part!r}.")
        if isinstance(wake, FormulaWake):
            wake._shape(turbine, 0.8)  # fails now if the wake does not suit the turbine
        if lonlat and crs is None:
            raise InputError("lonlat needs the crs that the site's metres are in.")
        if direction_step_deg is not None:
            direction_step_deg = number("direction_step_deg", direction_step_deg, most=360)
        if encoding is not None and encoding not in ENCODINGS:
            raise unknown("encoding", encoding, ENCODINGS)
        if objectives is not None:
            objectives = tuple(objective.name for objective in as_objectives(objectives, cost))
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
            lonlat=bool(lonlat),
            name=str(name),
            description=str(description),
        )

    def __repr__(self) -> str:
        return f"Scenario({self.name!r}: {self.turbine}, {self.wind}, {self.site}, {self.wake})"

    def _facts(self) -> dict[str, str]:
        """Describe the scenario in words."""
        turbine, site, wind = self.turbine, self.site, self._physics.wind
        mean_ms = (wind.speeds_ms * wind.probability).sum() / wind.probability.sum()
        wake = self.wake._label if isinstance(self.wake, PluginWake) else repr(self.wake)
        facts = {
            "About": self.description,
            "Turbine": f"{turbine.name}: {turbine.diameter_m:g} m rotor, "
            f"{turbine.hub_height_m:g} m hub",
            "Wind": f"{len(wind.directions_deg)} directions, {mean_ms:.1f} m/s on average at "
            "the hub",
            "Site": f"{site.area_km2:.3g} km², turbines at least {site.min_spacing_m:g} m apart",
            "Exclusions": len(site.exclusions),
            "Fixed turbines": len(self.fixed),
            "Coordinates": self.crs,
            "Wake": wake,
            "Cost": self.cost and self.cost._words(turbine),
            "Usual count": " to ".join(map(str, dict.fromkeys(self.turbines or ()))),
        }
        return {name: str(fact) for name, fact in facts.items() if fact}

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{name}</th><td>{html.escape(fact)}</td></tr>"
            for name, fact in self._facts().items()
        )
        return f"<p><b>{html.escape(self.name)}</b></p><table>{rows}</table>"

    @property
    def directions_deg(self) -> Floats:
        """The wind directions at which layouts are evaluated."""
        return self._physics.wind.directions_deg

    def evaluate(self, xy: ArrayLike) -> Evaluation:
        """Score a layout, feasible or not. `xy` is (n, 2), in metres east and north."""
        return self._evaluate([points("The layout", xy)], 1)[0]

    def _evaluate(self, layouts: Sequence[Floats], workers: int) -> list[Evaluation]:
        physics = self._physics
        return [
            Evaluation(self, xy, *power, physics.free_kw)
            for xy, power in zip(layouts, physics.power(layouts, workers), strict=True)
        ]

    @cached_property
    def _physics(self) -> Physics:
        wind = self.wind._at_height(self.turbine.hub_height_m)
        if wind.sectors:
            wind = spread(wind, self.direction_step_deg or self._needed_step_deg)
        return Physics(self.turbine, wind, self.wake, self.fixed)

    def _fine_physics(self, turbines: int) -> Physics:
        """Return the finer model. For a farm of thousands it has only twice the directions."""
        return self._fine_models[turbines > 1000]

    @cached_property
    def _fine_models(self) -> list[Physics]:
        winds = [refined(self._physics.wind, step) for step in (self._needed_step_deg, 360)]
        return [Physics(self.turbine, wind, self.wake, self.fixed) for wind in winds]

    @property
    def _needed_step_deg(self) -> float:
        return needed_step_deg(self.turbine, self.wake, self.site)
