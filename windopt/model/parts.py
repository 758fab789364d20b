"""What a scenario is made of. `Scenario` adds the checks, and the evaluation of layouts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from windopt.engine.jit import Floats
from windopt.model.checks import Frozen
from windopt.model.costs import Cost
from windopt.model.farm_model import FarmModel
from windopt.model.sectors import needed_step_deg, refined, spread
from windopt.model.site import Site
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import Wake
from windopt.model.wind import WindRose

LARGE_FARM = 1000  # turbines; above this, the finer model has only twice the directions


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ScenarioParts(Frozen):
    """A scenario's fields, and the wind farm models that follow from them."""

    turbine: Turbine
    wind: WindRose
    site: Site
    wake: Wake
    cost: Cost | None
    turbines: tuple[int, int] | None
    encoding: str | None
    objectives: tuple[Any, ...] | None  # built-in ones by their columns
    candidates: Floats | None
    fixed: Floats
    substation: Floats | None
    direction_step_deg: float | None
    crs: str | None
    lonlat: bool
    name: str
    description: str
    at_most: dict[str, float]
    at_least: dict[str, float]

    added_later = ("at_most", "at_least")

    @property
    def directions_deg(self) -> Floats:
        """The wind directions at which layouts are evaluated."""
        return self.model.wind.directions_deg

    @cached_property
    def model(self) -> FarmModel:
        """What turns positions into power."""
        wind = self.wind.at_height(self.turbine.hub_height_m)
        if wind.sectors:
            wind = spread(wind, self.direction_step_deg or self._needed_step_deg)
        return FarmModel(self.turbine, wind, self.wake, self.fixed)

    def fine_model(self, turbines: int) -> FarmModel:
        """Return the model on finer, shifted directions, for a farm of some size."""
        return self._fine_models[turbines > LARGE_FARM]

    @cached_property
    def _fine_models(self) -> list[FarmModel]:
        winds = [refined(self.model.wind, step) for step in (self._needed_step_deg, 360)]
        return [FarmModel(self.turbine, wind, self.wake, self.fixed) for wind in winds]

    @property
    def _needed_step_deg(self) -> float:
        return needed_step_deg(self.turbine, self.wake, self.site)
