"""What a scenario is made of. `Scenario` adds the checks, and the evaluation of layouts."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.journal import Entry
from windopt.model.cables.types import Cable
from windopt.model.cables.wiring import Wiring
from windopt.model.common.checks import Frozen
from windopt.model.common.projection import LONLAT, convert_back
from windopt.model.economics.costs import Cost
from windopt.model.flow.farm_model import FarmModel
from windopt.model.flow.map_model import MapModel, MapSectors
from windopt.model.flow.sectors import needed_step_deg, refined, spread
from windopt.model.noise.acoustics import Acoustics
from windopt.model.noise.noise import Noise
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import Site
from windopt.model.turbines.neighbours import FixedTypes, Neighbours
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import Wake
from windopt.model.wind.map_fitting import fitted_map
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

MAP_REACH_M = 3000  # a fixed turbine further from the site takes the wind at this distance
LARGE_FARM = 1000  # turbines; above this, the finer model has only twice the directions


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ScenarioParts(Frozen):
    """A scenario's fields, and the wind farm models that follow from them.

    `wind` is as it was given. `wind_map` is the site's part of it, if it is a map, and `map_at_hub`
    that part at the hub's height. `rose` is one wind at the hub for the whole site, and
    `model.wind` the same, spread over the directions that are evaluated.
    """

    turbine: Turbine
    wind: WindRose | WindMap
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
    noise: Noise | None

    added_later = {
        "at_most": {},
        "at_least": {},
        "user_crs": None,
        "fixed_types": (),
        "cables": (),
        "noise": None,
    }
    journal: ClassVar[tuple[Entry, ...]] = ()  # how its files were read; no part of its identity

    def stored_fields(self) -> dict[str, Any]:
        """Return the fields to keep. A wind that is binned at the hub is kept as it is there.

        Its turbulence is left out unless the wake needs it, so that older releases can read it.
        Of a wind map, only the part that the site needs is kept.
        """
        hub_m, wind = self.turbine.hub_height_m, self.wind
        if isinstance(wind, WindMap):
            return super().stored_fields() | {"wind": self.wind_map}
        if wind.turbulence_intensity is not None and not self.wake.needs_turbulence:
            wind = wind.replace(turbulence_intensity=None)
        if wind.unbinned and wind.height_m not in (None, hub_m):
            wind = wind.at_height(hub_m)
            wind = wind.replace(height_m=hub_m) if self.fixed_types else wind  # keeps their shear
        return super().stored_fields() | {"wind": wind}

    def __getstate__(self) -> dict[str, Any]:
        """Keep most of a large wind map out of checkpoints too."""
        return super().__getstate__() | {"wind": self.wind_map or self.wind}

    @cached_property
    def wind_map(self) -> WindMap | None:
        """The part of a wind map under the site and its fixed neighbours, in the site's metres."""
        if not isinstance(self.wind, WindMap):
            return None
        return fitted_map(self.wind, self._needed_bounds, self.crs, self.wind.crs or self.user_crs)

    @property
    def _needed_bounds(self) -> Floats:
        """The south-west and north-east corner of the ground whose wind matters."""
        low, high = corners = np.reshape(as_polygon(self.site.boundary, around=True).bounds, (2, 2))
        places = np.vstack([corners, self.fixed.clip(low - MAP_REACH_M, high + MAP_REACH_M)])
        return np.array([places.min(axis=0), places.max(axis=0)])

    @cached_property
    def map_at_hub(self) -> WindMap | None:
        """That part of the map at the hub's height."""
        return self.wind_map and self.wind_map.at_height(self.turbine.hub_height_m)

    @cached_property
    def rose(self) -> WindRose:
        """The wind at the hub. Of a map, it is the mean over the open ground."""
        if isinstance(wind := self.map_at_hub or self.wind, WindMap):
            return wind.rose(wind.places_on(self.site.usable))
        return wind.at_height(self.turbine.hub_height_m)

    @cached_property
    def acoustics(self) -> Acoustics:
        """What turns positions into sound levels."""
        if self.noise is None:
            raise InputError(f"{self.name} has no `noise`, and so no houses to give a level for.")
        return Acoustics(self.noise, self._neighbours, self.at_most.get("noise_db", np.inf))

    @property
    def _neighbours(self) -> Neighbours:
        return Neighbours.of(self.turbine, self.fixed, self.fixed_types, self.wind)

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
        wind = self.rose
        if wind.sectors:
            wind = spread(wind, self.direction_step_deg or self._needed_step_deg)
        centre = shapely.get_coordinates(as_polygon(self.site.boundary).point_on_surface())[0]
        wake = self.wake.at_site(centre, is_sheared=self.wind.height_m is not None)
        parts = self.turbine, wind, wake.in_wind(wind), self._neighbours
        return (
            MapModel(*parts, MapSectors(self.map_at_hub)) if self.map_at_hub else FarmModel(*parts)
        )

    def fine_model(self, turbines: int) -> FarmModel:
        """Return the model on finer, shifted directions, for a farm of some size."""
        return self._fine_models[turbines > LARGE_FARM]

    @cached_property
    def _fine_models(self) -> list[FarmModel]:
        model = self.model
        winds = [refined(model.wind, step) for step in (self._needed_step_deg, 360)]
        return [model.like(wind, model.neighbours) for wind in winds]

    @property
    def _needed_step_deg(self) -> float:
        return needed_step_deg(self.turbine, self.wake, self.site)
