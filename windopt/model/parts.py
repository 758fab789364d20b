"""A scenario's keys, and the wind farm models that follow from them.

`Scenario` adds the checks that the parts fit together, and the evaluation of layouts. The metrics
and summaries that it needs for those know only `ScenarioParts`, so that imports point one way.

A scenario has its wind in several forms. `wind` is as it was given. `wind_map` is the site's part
of it, if it is a map, and `map_at_hub` that part at the hub's height. `rose` is one wind at the hub
for the whole site, and `model.wind` the same, spread over the directions that are evaluated.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
import shapely

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.journal import Entry
from windopt.model.cables.arguments import as_cables, as_substations
from windopt.model.cables.types import Cable
from windopt.model.cables.wiring import Wiring
from windopt.model.common.checks import (
    MAX_CANDIDATES,
    Frozen,
    count_range,
    flag,
    instance_of,
    number,
    one_of,
    points,
    text,
)
from windopt.model.common.keys import Converted, key
from windopt.model.common.notation import whole_range
from windopt.model.common.projection import LONLAT, convert_back
from windopt.model.economics.costs import Cost
from windopt.model.flow.farm_model import FarmModel
from windopt.model.flow.map_model import MapModel, MapSectors
from windopt.model.flow.sectors import needed_step_deg, refined, spread
from windopt.model.noise.acoustics import Acoustics
from windopt.model.noise.noise import Noise
from windopt.model.site.areas import as_polygon
from windopt.model.site.houses import Houses
from windopt.model.site.site import Site
from windopt.model.turbines.catalogue import Catalogue
from windopt.model.turbines.layout import Layout
from windopt.model.turbines.neighbours import FixedTypes, as_fixed, neighbours_layout
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import Wake
from windopt.model.wind.map_fitting import fitted_map
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

PLACED = ("grid", "continuous", "variable")  # the encodings in which each turbine moves by itself
ENCODINGS = (*PLACED, "lattice")
MAP_REACH_M = 3000  # a fixed turbine further from the site takes the wind at this distance
LARGE_FARM = 1000  # turbines; above this, the finer model has only twice the directions


def _as_pairs(name: str, given: Any) -> FixedTypes:
    try:
        return tuple((int(count), turbine) for count, turbine in given)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} needs pairs of a count and a Turbine, not {given!r:.60}."
        ) from None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScenarioParts(Frozen):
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
            capacities, has no crossings and goes round exclusions. The site says where it may lie.
            It needs a substation. Without `cables`, the cable is just the shortest straight tree.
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

    turbine: Turbine
    wind: WindRose | WindMap
    site: Site
    wake: Wake
    cost: Cost | None = key(None)
    turbines: Converted[tuple[int, int] | None] = key(
        None, lambda name, given: count_range(given), read=whole_range
    )
    encoding: str | None = key(None, one_of(ENCODINGS))
    objectives: Converted[tuple[Any, ...] | None] = key(None)  # built-in ones by their columns
    candidates: Converted[Floats | None] = key(
        None, partial(points, most=MAX_CANDIDATES), under="site"
    )
    fixed: Converted[Floats] = key((), under="site")
    substation: Converted[Floats | None] = key(None, as_substations, under="site")
    direction_step_deg: float | None = key(None, partial(number, most=360), under="wind")
    crs: str | None = key(None, text, under="site")
    lonlat: bool = key(False, flag, in_file=False)
    name: str = key("scenario", text)
    description: str = key("", text, says="{}")
    at_most: Converted[dict[str, float]] = key({}, since=2)
    at_least: Converted[dict[str, float]] = key({}, since=2)
    user_crs: str | None = key(None, text, since=2, in_file=False)
    fixed_types: FixedTypes = key((), _as_pairs, since=2, in_file=False)
    cables: Converted[tuple[Cable, ...]] = key((), as_cables, since=2)
    noise: Noise | None = key(None, instance_of(Noise, "Noise(houses, 105)"), since=2)

    journal: ClassVar[tuple[Entry, ...]] = ()  # how its files were read; no part of its identity

    def __post_init__(self) -> None:
        wind_kind = WindMap if isinstance(self.wind, WindMap) else WindRose
        kinds: dict[str, type] = {"turbine": Turbine, "wind": wind_kind, "site": Site, "wake": Wake}
        if self.cost is not None:
            kinds["cost"] = Cost
        for name, kind in kinds.items():
            part = getattr(self, name)
            if not isinstance(part, kind):
                raise InputError(f"A scenario needs a {kind.__name__} where it got {part!r}.")
        super().__post_init__()
        if (self.lonlat or self.user_crs) and self.crs is None:
            raise InputError("lonlat or user_crs needs the crs that the site's metres are in.")
        fixed, fixed_types = as_fixed(self.fixed, self.fixed_types)
        self._set(fixed=fixed, fixed_types=fixed_types)

    def stored_fields(self) -> dict[str, Any]:
        """Return the fields to keep. A wind that is binned at the hub is kept as it is there.

        Its turbulence is left out unless the wake needs it, so that older releases can read it.
        Of a wind map, only the part that the site needs is kept.
        """
        hub_m = self.turbine.hub_height_m
        wind = self.wind
        if isinstance(wind, WindMap):
            return super().stored_fields() | {"wind": self.wind_map}
        if wind.turbulence_intensity is not None and not self.wake.needs_turbulence:
            wind = wind.replace(turbulence_intensity=None)
        if wind.unbinned and wind.height_m not in (None, hub_m):
            wind = wind.at_height(hub_m)
            if self.fixed_types:  # only a wind that has a height is sheared to their hubs
                wind = wind.replace(height_m=hub_m)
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
        corners = np.reshape(as_polygon(self.site.boundary, around=True).bounds, (2, 2))
        low, high = corners
        places = np.vstack([corners, self.fixed.clip(low - MAP_REACH_M, high + MAP_REACH_M)])
        return np.array([places.min(axis=0), places.max(axis=0)])

    @cached_property
    def map_at_hub(self) -> WindMap | None:
        """That part of the map at the hub's height."""
        if self.wind_map is None:
            return None
        return self.wind_map.at_height(self.turbine.hub_height_m)

    @cached_property
    def rose(self) -> WindRose:
        """The wind at the hub. Of a map, it is the mean over the feasible region."""
        wind = self.map_at_hub or self.wind
        if isinstance(wind, WindMap):
            return wind.rose(wind.places_on(self.site.usable))
        return wind.at_height(self.turbine.hub_height_m)

    @property
    def houses(self) -> Houses | None:
        """The houses near the site, if any are given."""
        return None if self.noise is None else self.noise.named_houses

    @cached_property
    def acoustics(self) -> Acoustics:
        """What turns positions into sound levels."""
        if self.noise is None:
            raise InputError(f"{self.name} has no `noise`, and so no houses to give a level for.")
        limit_db = self.at_most.get("noise_db", np.inf)
        return Acoustics(self.noise, self.catalogue, self.neighbours, limit_db)

    @cached_property
    def catalogue(self) -> Catalogue:
        """The types of turbine that layouts refer to. Only a wind that has a height is sheared."""
        others = [turbine for _, turbine in self.fixed_types if turbine is not None]
        shear = 0.0 if self.wind.height_m is None else self.wind.shear
        return Catalogue.of([self.turbine], others, shear)

    @cached_property
    def neighbours(self) -> Layout:
        """The fixed turbines, with their types."""
        return neighbours_layout(self.fixed, self.fixed_types, self.catalogue)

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
        if self.lonlat and self.crs:
            return convert_back(xy, self.crs, LONLAT)
        return self.in_user_crs(xy)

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
        parts = self.catalogue, wind, wake.in_wind(wind), self.neighbours
        if self.map_at_hub is None:
            return FarmModel(*parts)
        return MapModel(*parts, MapSectors(self.map_at_hub))

    def fine_model(self, turbines: int) -> FarmModel:
        """Return the model on finer, shifted directions, for a farm of some size."""
        return self._fine_models[turbines > LARGE_FARM]

    @cached_property
    def _fine_models(self) -> list[FarmModel]:
        model = self.model
        winds = [refined(model.wind, step) for step in (self._needed_step_deg, 360)]
        return [model.like(self.catalogue, wind, self.neighbours) for wind in winds]

    @property
    def _needed_step_deg(self) -> float:
        return needed_step_deg(self.turbine, self.wake, self.site)
