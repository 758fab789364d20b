"""The `site` section of a scenario file."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.errors import InputError, note
from windopt.io.depth.read import depth_around
from windopt.io.files.access import naming
from windopt.io.files.documents import section
from windopt.io.gis.geometry import Source
from windopt.io.scenario.values import ValueReader
from windopt.io.site.areas import read_boundary, read_exclusion, with_setback
from windopt.io.site.kinds import substations_among, turbines_among
from windopt.io.site.layouts import read_turbines
from windopt.model.cables.router import MAX_SUBSTATIONS
from windopt.model.common.checks import MAX_CANDIDATES, MAX_TURBINES, flag
from windopt.model.common.keys import file_keys
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import Area, Circle, as_polygon
from windopt.model.site.depth import DepthGrid
from windopt.model.site.site import Outline, Site
from windopt.model.turbines.neighbours import as_fixed
from windopt.model.turbines.turbine import Turbine

SITE_KEYS = ("setback", "air_density", *file_keys(Site), *file_keys(ScenarioParts, under="site"))
FARTHEST_KM = 200  # what lies further from the boundary must be in other coordinates
SHAPES = ("file", "polygon", "points", "circle")
EXCLUSION_KEYS = (*SHAPES, "setback", "layer", "crossable", "cable_setback")
# The keys that hold points, each with their limit and a way to tell them from others in a file.
POINT_KEYS = {
    "candidates": (MAX_CANDIDATES, turbines_among),
    "substation": (MAX_SUBSTATIONS, substations_among),
}
_OTHER_TYPES = "Give each type as a group of `fixed`, with its own `file` and `turbine`."


class Exclusion(NamedTuple):
    """One entry of `exclusions`."""

    area: Area
    as_given: Outline
    is_crossable: bool
    core: Area | None  # the part of a crossable one that cables must still go round


class SiteReader(ValueReader):
    """Reads the ground, and what stands on it."""

    def site(
        self, keys: dict[str, Any], turbine: Turbine, air_density: float | None
    ) -> dict[str, Any]:
        """Return the scenario's arguments that lie on the ground."""
        self.frame.plain = None if "crs" not in keys else str(keys["crs"])
        with naming("boundary"):
            setback_m = self.length("setback", keys.get("setback", 0), zero=True)
            boundary, outline = self.boundary(keys["boundary"], setback_m)
        cable_area = None
        if "cable_area" in keys:
            with naming("cable_area"):
                cable_area, _ = self.boundary(keys["cable_area"], 0.0)
        places = {}
        for name, (most, among) in POINT_KEYS.items():
            if name in keys:
                with naming(name):
                    places[name] = self.positions(keys[name], most, among)
        extent = _extent(boundary, cable_area, places.get("substation", ()))
        zones = self.exclusions(keys.get("exclusions", []), extent)
        with naming("depth"):
            depth = self.depth(keys["depth"], boundary) if "depth" in keys else None
        site = Site(
            boundary,
            crossable=[zone.area for zone in zones if zone.is_crossable],
            cable_exclusions=[zone.core for zone in zones if zone.core is not None],
            **self.arguments(
                Site,
                keys,
                exclusions=[zone.area for zone in zones],
                depth=depth,
                cable_area=cable_area,
            ),
        )
        site = site.with_outlines([outline, *(zone.as_given for zone in zones)])
        _note_unknown_depth(site)
        with naming("fixed"):
            groups = self.fixed(keys.get("fixed", []), turbine, air_density)
            places["fixed"], types = as_fixed(groups, ())
        _check_nearby(site, places)
        own: dict[str, Any] = {"site": site, "fixed_types": types, **places}
        return self.arguments(ScenarioParts, keys, "site", **own)

    def exclusions(self, value: Any, extent: BaseGeometry) -> list[Exclusion]:
        """Return the exclusions. Of a large file, only the shapes near the `extent` are kept."""
        zones = []
        for k, given in enumerate(value if isinstance(value, list) else [value], 1):
            with naming(f"exclusion {k}"):
                keys = {"file": given}
                if isinstance(given, Mapping):
                    keys = section(given, (), EXCLUSION_KEYS)
                area, outline = self.exclusion(keys, extent)
                is_crossable = flag("crossable", keys.get("crossable"))
                if "cable_setback" not in keys:
                    zones.append(Exclusion(area, outline, is_crossable, None))
                elif is_crossable:
                    raise InputError("Give either `crossable: true` or a `cable_setback`.")
                else:
                    setback_m = self.length("cable_setback", keys["cable_setback"], zero=True)
                    zones.append(Exclusion(area, outline, True, _core(outline, setback_m)))
        return zones

    def depth(self, value: Any, boundary: Area) -> DepthGrid:
        keys = section(
            value if isinstance(value, Mapping) else {"file": value},
            ("file",),
            ("variable", "positive"),
        )
        return depth_around(
            self.file(keys["file"]),
            as_polygon(boundary),
            self.frame,
            keys.get("variable"),
            keys.get("positive"),
        )

    def fixed(self, value: Any, own: Turbine, air_density: float | None) -> list[dict[str, Any]]:
        """Return the groups of fixed turbines, each with its type if that is not the farm's."""
        is_list = isinstance(value, list) and value and isinstance(value[0], Mapping | str)
        groups: list[dict[str, Any]] = []
        for group in value if is_list else [value]:
            keys = {"file": group}
            if isinstance(group, Mapping):
                keys = section(group, (), ("file", "points", "layer", "turbine"))
            if ("file" in keys) == ("points" in keys):
                raise InputError("Give each group either a `file` or its `points`.")
            source = self.source(keys.get("file", keys.get("points")), keys.get("layer"))
            found: dict[str, Any] = {}
            if "turbine" in keys:
                with naming("turbine"):
                    found["turbine"] = self.turbine(keys["turbine"], air_density)
            if isinstance(source, Source):
                taken_as = found.get("turbine", own)
                found["xy"] = read_turbines(source, self.frame, taken_as, _OTHER_TYPES)
            else:
                found["xy"] = self.positions(source, MAX_TURBINES)
            groups.append(found)
        return groups

    def circle(self, value: Any, margin_m: float) -> tuple[Circle, Outline]:
        keys = section(value, ("radius",), ("centre", "center"))
        centre = self.positions(keys.get("centre", keys.get("center", [0, 0])), 1)[0]
        given = Circle(self.length("radius", keys["radius"]), tuple(centre))
        radius_m = given.radius_m + margin_m
        if radius_m <= 0:
            raise InputError(f"A setback of {-margin_m:g} m leaves no ground within the circle.")
        return given.replace(radius_m=radius_m), Outline(given, abs(margin_m))

    def boundary(self, value: Any, setback_m: float) -> tuple[Area, Outline]:
        if isinstance(value, Mapping) and "circle" in value:
            return self.circle(section(value, ("circle",))["circle"], -setback_m)
        return read_boundary(self.source(value), self.frame, setback_m)

    def exclusion(self, keys: dict[str, Any], extent: BaseGeometry) -> tuple[Area, Outline]:
        setback_m = self.length("setback", keys.get("setback", 0), zero=True)
        kinds = [kind for kind in SHAPES if kind in keys]
        if len(kinds) != 1:
            raise InputError(f"Give exactly one of the keys {', '.join(SHAPES)}.")
        kind = kinds[0]
        if kind == "circle":
            return self.circle(keys[kind], setback_m)
        source = self.source(keys[kind], keys.get("layer"))
        return read_exclusion(source, self.frame, setback_m, extent, places=kind == "points")


def _extent(boundary: Area, cable_area: Area | None, substations: Any) -> BaseGeometry:
    """Return all that turbines and their cables may reach."""
    parts = [as_polygon(area) for area in (boundary, cable_area) if area is not None]
    return shapely.geometrycollections([*parts, *shapely.points(np.reshape(substations, (-1, 2)))])


def _core(outline: Outline, setback_m: float) -> Area | None:
    """Return the part of an exclusion that cables go round, if they keep a setback of their own."""
    if setback_m > outline.setback_m:
        raise InputError(
            f"Its cable_setback of {setback_m:g} m is more than the {outline.setback_m:g} m that "
            "turbines keep, so no cable could reach a turbine at its edge."
        )
    if isinstance(outline.shape, Circle):
        return outline.shape.replace(radius_m=outline.shape.radius_m + setback_m)
    core = with_setback(shapely.get_parts(outline.shape), setback_m)
    return None if core.is_empty else core


def _note_unknown_depth(site: Site) -> None:
    if site.depth is not None:
        lost = 1 - site.drawn.intersection(site.depth.water(math.inf)).area / site.drawn.area
        if lost > 1e-6:
            note(
                f"{lost:.2%} of the site is land or has no depth data, so no turbine stands there."
            )


def _check_nearby(site: Site, places: dict[str, Any]) -> None:
    """Refuse parts that lie so far from the boundary that they must be in other coordinates."""
    parts = {name: shapely.MultiPoint(np.reshape(xy, (-1, 2))) for name, xy in places.items()}
    for k, zone in enumerate(site.exclusions, 1):
        parts[f"exclusion {k}"] = as_polygon(zone)
    if site.cable_area is not None:
        parts["cable_area"] = as_polygon(site.cable_area)
    for name, part in parts.items():
        km = part.distance(site.usable.envelope) / 1000
        if km > FARTHEST_KM:
            raise InputError(
                f"{name}: It lies {km:,.0f} km from the boundary; give both in the same "
                "coordinates, with x (east) first."
            )
