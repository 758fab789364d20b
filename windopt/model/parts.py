"""What a scenario is made of. `Scenario` adds the checks, and the evaluation of layouts."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import shapely

from windopt.engine.jit import Floats
from windopt.journal import Entry
from windopt.model.cabling.types import Cable
from windopt.model.cabling.wiring import Wiring
from windopt.model.checks import Frozen
from windopt.model.costs import Cost
from windopt.model.farm_model import FarmModel
from windopt.model.neighbours import FixedTypes, Neighbours
from windopt.model.projection import LONLAT, convert_back
from windopt.model.sectors import needed_step_deg, refined, spread
from windopt.model.site import Site, as_polygon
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
    user_crs: str | None
    fixed_types: FixedTypes
    cables: tuple[Cable, ...]

    added_later = {"at_most": {}, "at_least": {}, "user_crs": None, "fixed_types": (), "cables": ()}
    journal: ClassVar[tuple[Entry, ...]] = ()  # how its files were read; no part of its identity

    def stored_fields(self) -> dict[str, Any]:
        """Return the fields to keep. A wind that is binned at the hub is kept as it is there.

        Its turbulence is left out unless the wake needs it, so that older releases can read it.
        """
        hub_m, wind = self.turbine.hub_height_m, self.wind
        if wind.turbulence_intensity is not None and not self.wake.needs_turbulence:
            wind = wind.replace(turbulence_intensity=None)
        if wind.unbinned and wind.height_m not in (None, hub_m):
            wind = wind.at_height(hub_m)
            wind = wind.replace(height_m=hub_m) if self.fixed_types else wind  # keeps their shear
        return super().stored_fields() | {"wind": wind}

    @property
    def substations(self) -> Floats:
        """The positions of the substations as rows, of which there may be none."""
        return np.reshape(() if self.substation is None else self.substation, (-1, 2))

    @cached_property
    def wiring(self) -> Wiring:
        """What routes the cables, if the scenario has any."""
        return Wiring(self.site, self.substations, self.cables, self.fixed)

    def in_user_crs(self, xy: Floats) -> Floats:
        """Return positions in the system that the site was given in, if that is a projection."""
        return convert_back(xy, self.crs, self.user_crs) if self.crs and self.user_crs else xy

    def in_file_crs(self, xy: Floats) -> Floats:
        """Return positions in the system that the site was given in, even if that is degrees."""
        return (
            convert_back(xy, self.crs, LONLAT) if self.lonlat and self.crs else self.in_user_crs(xy)
        )

    @property
    def directions_deg(self) -> Floats:
        """The wind directions at which layouts are evaluated, in degrees clockwise from north."""
        return self.model.wind.directions_deg

    @cached_property
    def model(self) -> FarmModel:
        """What turns positions into power."""
        wind = self.wind.at_height(self.turbine.hub_height_m)
        if wind.sectors:
            wind = spread(wind, self.direction_step_deg or self._needed_step_deg)
        centre = shapely.get_coordinates(as_polygon(self.site.boundary).point_on_surface())[0]
        wake = self.wake.at_site(centre, is_sheared=self.wind.height_m is not None)
        neighbours = Neighbours.of(self.turbine, self.fixed, self.fixed_types, self.wind)
        return FarmModel(self.turbine, wind, wake.in_wind(wind), neighbours)

    def fine_model(self, turbines: int) -> FarmModel:
        """Return the model on finer, shifted directions, for a farm of some size."""
        return self._fine_models[turbines > LARGE_FARM]

    @cached_property
    def _fine_models(self) -> list[FarmModel]:
        model = self.model
        winds = [refined(model.wind, step) for step in (self._needed_step_deg, 360)]
        return [FarmModel(self.turbine, wind, model.wake, model.neighbours) for wind in winds]

    @property
    def _needed_step_deg(self) -> float:
        return needed_step_deg(self.turbine, self.wake, self.site)
