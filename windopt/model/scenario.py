"""Everything that defines a layout problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from windopt.engine.jit import Floats
from windopt.errors import InputError, unknown
from windopt.model.checks import MAX_CANDIDATES, Frozen, count_range, points
from windopt.model.costs import Cost
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import as_objectives
from windopt.model.physics import Physics
from windopt.model.site import Site
from windopt.model.turbine import Turbine
from windopt.model.wakes import Wake
from windopt.model.wind import WindRose

ENCODINGS = ("grid", "continuous", "variable")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scenario(Frozen):
    """A turbine, a wind, a site, a wake model and perhaps a cost model.

    `turbines` (a count or a range), `encoding` and `objectives` are what `optimize` uses unless
    it is told otherwise. `candidates` are the positions of the grid encoding. `fixed` turbines
    already stand: they cast wakes and must be kept clear of, but their power is not counted.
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
        name: str = "scenario",
        description: str = "",
    ) -> None:
        parts = [(turbine, Turbine), (wind, WindRose), (site, Site), (wake, Wake)]
        for part, kind in parts + ([] if cost is None else [(cost, Cost)]):
            if not isinstance(part, kind):
                raise InputError(f"A scenario needs a {kind.__name__} where it got {part!r}.")
        wake._shape(turbine, turbine.ct)  # fails now if the wake does not suit the turbine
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
            name=str(name),
            description=str(description),
        )

    def __repr__(self) -> str:
        return f"Scenario({self.name!r}: {self.turbine}, {self.wind}, {self.site}, {self.wake})"

    @property
    def directions_deg(self) -> Floats:
        """The wind directions at which layouts are evaluated."""
        return self.wind.directions_deg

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
        return Physics(self.turbine, self.wind, self.wake, self.fixed)
