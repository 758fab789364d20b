"""Scenario files: windopt's own YAML, and the formats of others."""

import dataclasses
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from windopt.engine.jit import Floats
from windopt.errors import InputError, note, unknown
from windopt.io import iea37
from windopt.io.areas import read_boundary, read_exclusion
from windopt.io.depth import depth_around
from windopt.io.documents import section
from windopt.io.files import naming, suffix_of
from windopt.io.foundations import read_foundations
from windopt.io.frames import Frame
from windopt.io.geometry import Source, is_wkt
from windopt.io.layouts import read_points
from windopt.io.turbines import read_turbine
from windopt.io.wind.read import read_wind
from windopt.io.windflo import read_windflo
from windopt.io.windio.document import load
from windopt.io.windio.system import system_scenario
from windopt.journal import about, journal
from windopt.model import costs
from windopt.model.cabling.router import MAX_SUBSTATIONS
from windopt.model.cabling.types import Cable
from windopt.model.checks import MAX_CANDIDATES, MAX_TURBINES, number, points, whole
from windopt.model.depth import DepthGrid
from windopt.model.neighbours import as_fixed
from windopt.model.projection import LONLAT, convert
from windopt.model.scenario import Scenario
from windopt.model.site import Area, Circle, Outline, Site, as_polygon
from windopt.model.turbine import Turbine, as_air_density
from windopt.model.wakes import WAKES
from windopt.model.wind import WindRose

FORMAT_VERSION = 1
COSTS = {"lcoe": costs.LCOECost, "mosetti": costs.MosettiCost, "gecco": costs.GeccoCost}
_SITE_KEYS = (
    "exclusions",
    "setback",
    "crs",
    "candidates",
    "fixed",
    "substation",
    "air_density",
    "depth",
    "max_depth",
)
_PROBLEM_KEYS = ("turbines", "objectives", "at_most", "at_least", "encoding")
_OTHER_KEYS = ("cost", "cables", *_PROBLEM_KEYS, "name", "description", "version")


def read_scenario(path: Path) -> Scenario:
    """Read a scenario file of any kind. The scenario keeps a record of what was understood."""
    with journal() as entries:
        scenario = _read(path)
    return scenario.with_journal(entries)


def _read(path: Path) -> Scenario:
    if suffix_of(path) == ".xml":
        return read_windflo(path)
    with naming(path):
        document = load(path)
        if not {"definitions", "wind_farm"} & set(document):
            return _Reader(path).scenario(document)
        reader = iea37.case_scenario if "definitions" in document else system_scenario
        try:
            return reader(path, document)
        except InputError:
            raise
        except (LookupError, TypeError, AttributeError, ValueError) as error:
            raise InputError(f"It does not follow its format's schema ({error!r}).") from None


class _Reader:
    """Reads windopt's own format, in which paths are relative to the file."""

    def __init__(self, path: Path) -> None:
        self.path, self.frame, self.diameter_m = path, Frame(), 0.0

    def scenario(self, document: dict[str, Any]) -> Scenario:
        if whole("version", document.get("version", 1)) > FORMAT_VERSION:
            raise InputError(f"It has a format version above {FORMAT_VERSION}; upgrade windopt.")
        keys = section(document, ("turbine", "wind", "site", "wake"), _OTHER_KEYS)
        with naming("site"):
            site = section(keys["site"], ("boundary", "min_spacing"), _SITE_KEYS)
            air_density = as_air_density(site["air_density"]) if "air_density" in site else None
        with naming("turbine"), about("turbine"):
            turbine = self.turbine(keys["turbine"], air_density)
            self.diameter_m = turbine.diameter_m
        with naming("site"), about("site"):
            ground = self.site(site, air_density)
        with naming("wind"), about("wind"):
            wind, step_deg = self.wind(keys["wind"], turbine, ground["site"])
            hubs_m = {one.hub_height_m for _, one in ground["fixed_types"] if one}
            if wind.height_m is None and hubs_m - {turbine.hub_height_m}:
                note(
                    "The wind has no height, so it is taken to be the same at the fixed turbines' "
                    "hubs as at ours. Give its `height` and `shear` to change that."
                )
        with naming("wake"):
            wake = _model(keys["wake"], WAKES)
            if (
                isinstance(keys["wind"], Mapping)
                and "turbulence_intensity" in keys["wind"]
                and not wake.needs_turbulence
            ):
                note(f"The wind's turbulence_intensity has no effect on {wake.describe()}.")
        with naming("cost"):
            cost = _model(self.with_foundations(keys["cost"]), COSTS) if "cost" in keys else None
        with naming("cables"):
            cables = _cables(keys["cables"]) if "cables" in keys else None
        turbines = keys.get("turbines")
        if isinstance(turbines, str) and re.fullmatch(r"\s*\d+\s*([:-]\s*\d+\s*)?", turbines):
            turbines = tuple(map(int, (re.findall(r"\d+", turbines) * 2)[:2]))
        stem = self.path.resolve().parent.name if self.path.stem == "scenario" else self.path.stem
        return Scenario(
            name=keys.get("name", stem),
            description=keys.get("description", ""),
            turbine=turbine,
            wind=wind,
            direction_step_deg=step_deg,
            wake=wake,
            cost=cost,
            cables=cables,
            turbines=turbines,
            objectives=keys.get("objectives"),
            at_most=_limits(keys.get("at_most")),
            at_least=_limits(keys.get("at_least")),
            encoding=keys.get("encoding"),
            **self.frame.scenario_fields(),
            **ground,
        )

    def with_foundations(self, cost: Any) -> Any:
        """Return the section on cost, with a table in place of the name of its file."""
        if not isinstance(cost, Mapping):
            return cost
        return {
            key: read_foundations(self.file(value))
            if str(key).lower() == "foundation_cost"
            and isinstance(value, str)
            and Path(value).suffix[1:].isalpha()
            else value
            for key, value in cost.items()
        }

    def file(self, name: Any) -> Path:
        if not isinstance(name, str):
            raise InputError(f"Expected a file's name, but found {name!r:.60}.")
        return self.path.parent / name.strip().replace("\\", "/")

    def source(self, value: Any, layer: Any = None) -> Any:
        """Return a file with its layers, or else the list or the WKT that is written out here."""
        if isinstance(value, Mapping):
            keys = section(value, ("file",), ("layer",))
            value, layer = keys["file"], keys.get("layer", layer)
        if isinstance(value, str) and not (is_wkt(value) and value.rstrip().endswith(")")):
            return Source.of(self.file(value), layer)
        if layer is not None:
            raise InputError("Only a file has layers; leave out `layer`.")
        return value

    def length(self, name: str, value: Any, *, zero: bool = False) -> float:
        """Read metres, or rotor diameters as in 4D."""
        match = re.fullmatch(r"(\d+(?:\.\d*|,\d{1,2})?)\s*([dm])", str(value).strip().lower())
        if not match:
            return number(f"{name} (metres, or diameters as in 4D)", value, zero=zero)
        unit = self.diameter_m if match[2] == "d" else 1.0
        return unit * number(name, match[1].replace(",", "."), zero=zero)

    def turbine(self, value: Any, air_density: float | None) -> Turbine:
        if isinstance(value, str):
            value = {"file" if self.file(value).is_file() else "name": value}
        options = ("file", "name", "diameter", "hub_height", "ct", "power_unit", "columns")
        keys = section(value, (), options)
        if not {"file", "name"} & set(keys):
            raise InputError("Give a file, or the name of a built-in turbine.")
        turbine = read_turbine(
            self.file(keys["file"]) if "file" in keys else str(keys["name"]),
            diameter_m=keys.get("diameter"),
            hub_height_m=keys.get("hub_height"),
            ct=keys.get("ct"),
            power_unit=keys.get("power_unit"),
            columns=keys.get("columns"),
            air_density=air_density,
        )
        return turbine.replace(name=keys.get("name", turbine.name))

    def wind(self, value: Any, turbine: Turbine, site: Site) -> tuple[WindRose, float | None]:
        options: tuple[str, ...] = (
            "height",
            "shear",
            "columns",
            "sectors",
            "direction_step",
            "roughness",
        )
        options += ("interpolate", "turbulence_intensity")
        keys = section({"file": value} if isinstance(value, str) else value, ("file",), options)
        centre = shapely.get_coordinates(as_polygon(site.boundary).centroid)
        wind = read_wind(
            self.file(keys["file"]),
            height_m=keys.get("height"),
            shear=keys.get("shear"),
            columns=keys.get("columns"),
            hub_height_m=turbine.hub_height_m,
            roughness_m=keys.get("roughness"),
            near=convert(centre, self.frame.crs, LONLAT)[0].tolist() if self.frame.crs else None,
        )
        interpolate = _switch(keys, "interpolate", default=False)
        sectors = _switch(
            keys, "sectors", default=wind.sectors or interpolate or "direction_step" in keys
        )
        wind = wind.replace(sectors=sectors, interpolate=interpolate)
        if "turbulence_intensity" in keys:
            wind = wind.replace(turbulence_intensity=_share(keys["turbulence_intensity"]))
        return wind, keys.get("direction_step")

    def site(self, keys: dict[str, Any], air_density: float | None) -> dict[str, Any]:
        """Return the scenario's arguments that lie on the ground."""
        self.frame.plain = None if "crs" not in keys else str(keys["crs"])
        spacing_m = self.length("min_spacing", keys["min_spacing"])
        if spacing_m < self.diameter_m / 4:
            raise InputError(
                f"min_spacing is {spacing_m:g} m; for diameters, write {spacing_m:g}D."
            )
        with naming("boundary"):
            boundary, outline = self.boundary(
                keys["boundary"], self.length("setback", keys.get("setback", 0), zero=True)
            )
        given, zones = keys.get("exclusions", []), []
        for k, zone in enumerate(given if isinstance(given, list) else [given], 1):
            with naming(f"exclusion {k}"):
                zones.append(self.exclusion(zone, boundary))
        with naming("depth"):
            depth = self.depth(keys["depth"], boundary) if "depth" in keys else None
        site = Site(
            boundary,
            min_spacing_m=spacing_m,
            exclusions=[zone for zone, _ in zones],
            depth=depth,
            max_depth_m=self.length("max_depth", keys["max_depth"])
            if "max_depth" in keys
            else None,
        )
        _note_unknown_depth(site)
        found: dict[str, Any] = {"site": site.with_outlines([outline, *(was for _, was in zones)])}
        for name, most in ("candidates", MAX_CANDIDATES), ("substation", MAX_SUBSTATIONS):
            if name in keys:
                with naming(name):
                    found[name] = self.positions(keys[name], most)
        with naming("fixed"):
            found["fixed"], types = as_fixed(self.fixed(keys.get("fixed", []), air_density), ())
        _check_nearby(found)
        return found | {"fixed_types": types}

    def depth(self, value: Any, boundary: Area) -> DepthGrid:
        keys = section(
            value if isinstance(value, Mapping) else {"file": value}, ("file",), ("variable",)
        )
        return depth_around(
            self.file(keys["file"]), as_polygon(boundary), self.frame, keys.get("variable")
        )

    def fixed(self, value: Any, air_density: float | None) -> list[dict[str, Any]]:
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
            groups.append({"xy": self.positions(source, MAX_TURBINES)})
            if "turbine" in keys:
                with naming("turbine"):
                    groups[-1]["turbine"] = self.turbine(keys["turbine"], air_density)
        return groups

    def positions(self, value: Any, most: int) -> Floats:
        if isinstance(source := self.source(value), Source):
            return read_points(source, self.frame, most)
        lone = isinstance(source, list) and len(source) == 2 and not isinstance(source[0], list)
        xy = points("The list", [source] if lone else source, most)
        return self.frame.metres(xy, None) if len(xy) else xy

    def circle(self, value: Any, margin_m: float) -> tuple[Circle, Outline]:
        keys = section(value, ("radius",), ("centre", "center"))
        centre = self.positions(keys.get("centre", keys.get("center", [0, 0])), 1)[0]
        given = Circle(self.length("radius", keys["radius"]), tuple(centre))
        if (radius_m := given.radius_m + margin_m) <= 0:
            raise InputError(f"A setback of {-margin_m:g} m leaves no ground within the circle.")
        return given.replace(radius_m=radius_m), Outline(given, abs(margin_m))

    def boundary(self, value: Any, setback_m: float) -> tuple[Area, Outline]:
        if isinstance(value, Mapping) and "circle" in value:
            return self.circle(section(value, ("circle",))["circle"], -setback_m)
        return read_boundary(self.source(value), self.frame, setback_m)

    def exclusion(self, value: Any, boundary: Area) -> tuple[Area, Outline]:
        kinds = ("file", "polygon", "points", "circle")
        keys = (
            section(value, (), (*kinds, "setback", "layer"))
            if isinstance(value, Mapping)
            else {"file": value}
        )
        setback_m = self.length("setback", keys.pop("setback", 0), zero=True)
        layer = keys.pop("layer", None)
        if len(keys) != 1:
            raise InputError(f"Give exactly one of the keys {', '.join(kinds)}.")
        ((kind, given),) = keys.items()
        if kind == "circle":
            return self.circle(given, setback_m)
        source, site = self.source(given, layer), as_polygon(boundary)
        return read_exclusion(source, self.frame, setback_m, site, places=kind == "points")


def _cables(value: Any) -> list[Cable]:
    cables = []
    for k, entry in enumerate(value if isinstance(value, list) else [value], 1):
        with naming(f"type {k}"):
            keys = section(entry, ("turbines", "cost_per_m"), ("name",))
            cables.append(Cable(keys["turbines"], keys["cost_per_m"]))
    return cables


def _note_unknown_depth(site: Site) -> None:
    if site.depth is not None:
        lost = 1 - site.drawn.intersection(site.depth.water(math.inf)).area / site.drawn.area
        if lost > 1e-6:
            note(
                f"{lost:.2%} of the site is land or has no depth data, so no turbine stands there."
            )


def _switch(keys: dict[str, Any], name: str, *, default: bool) -> bool:
    if not isinstance(value := keys.get(name, default), bool):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return value


def _share(value: Any) -> Any:
    """Read "6%" as 0.06, and leave anything else as it is."""
    found = re.fullmatch(r"\s*(\d+(?:\.\d*)?)\s*%\s*", value) if isinstance(value, str) else None
    return float(found[1]) / 100 if found else value


def _limits(value: Any) -> Any:
    """Check that no limit was split at a comma, as in {cable_length: 20,000}."""
    if isinstance(value, Mapping):
        section({key: v for key, v in value.items() if str(key).isdecimal()}, ())
    return value


def _check_nearby(ground: dict[str, Any]) -> None:
    """Refuse parts that lie so far from the boundary that they must be in other coordinates."""
    site = ground["site"]
    parts = {
        name: shapely.MultiPoint(np.reshape(xy, (-1, 2)))
        for name, xy in ground.items()
        if name != "site"
    }
    for k, zone in enumerate(site.exclusions, 1):
        parts[f"exclusion {k}"] = zone.polygon() if isinstance(zone, Circle) else zone
    for name, part in parts.items():
        if (km := part.distance(site.usable.envelope) / 1000) > 200:
            raise InputError(
                f"{name}: It lies {km:,.0f} km from the boundary; give both in the same "
                "coordinates, with x (east) first."
            )


def _model(value: Any, kinds: Mapping[str, Any]) -> Any:
    """Return the wake or cost model that a section names, made from its other keys."""
    if not isinstance(value, Mapping):
        value = {"model": value}
    name = str({str(key).lower(): v for key, v in value.items()}.get("model", "")).lower()
    fields = {
        f.name
        for kind in ([kinds[name]] if name in kinds else kinds.values())
        for f in dataclasses.fields(kind)
    }
    keys = section(value, ("model",), tuple(sorted(fields)))
    if name not in kinds:
        raise unknown("model", keys["model"], kinds)
    return kinds[name](**{key: entry for key, entry in keys.items() if key != "model"})
