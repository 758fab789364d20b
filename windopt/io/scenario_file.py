"""Scenario files: windopt's own YAML, and the formats of others."""

import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from windopt.engine.jit import Floats
from windopt.errors import InputError, note, unknown
from windopt.io import iea37, windio
from windopt.io.areas import as_boundary, as_exclusion, read_shapes
from windopt.io.documents import section
from windopt.io.files import naming
from windopt.io.frames import Frame
from windopt.io.layouts import read_points
from windopt.io.turbines import read_turbine
from windopt.io.windflo import read_windflo
from windopt.io.winds import read_wind
from windopt.model import costs
from windopt.model.checks import MAX_CANDIDATES, MAX_TURBINES, number, points, whole
from windopt.model.scenario import Scenario
from windopt.model.site import Area, Circle, Site
from windopt.model.turbine import Turbine
from windopt.model.wakes import WAKES
from windopt.model.wind import WindRose

FORMAT_VERSION = 1
COSTS = {"lcoe": costs.LCOECost, "mosetti": costs.MosettiCost, "gecco": costs.GeccoCost}
_SITE_KEYS = ("exclusions", "setback", "crs", "candidates", "fixed", "substation")
_PROBLEM_KEYS = ("turbines", "objectives", "at_most", "at_least", "encoding")
_OTHER_KEYS = ("cost", *_PROBLEM_KEYS, "name", "description", "version")


def read_scenario(path: Path) -> Scenario:
    """Read a scenario file of any kind."""
    if path.suffix.lower() == ".xml":
        return read_windflo(path)
    with naming(path):
        document = windio.load(path)
        if not {"definitions", "wind_farm"} & set(document):
            return _Reader(path).scenario(document)
        reader = iea37.case_scenario if "definitions" in document else windio.system_scenario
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
        with naming("turbine"):
            turbine = self.turbine(keys["turbine"])
            self.diameter_m = turbine.diameter_m
        with naming("wind"):
            wind, step_deg = self.wind(keys["wind"], turbine)
        with naming("site"):
            ground = self.site(keys["site"])
        with naming("wake"):
            wake = _model(keys["wake"], WAKES)
        with naming("cost"):
            cost = _model(keys["cost"], COSTS) if "cost" in keys else None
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
            turbines=turbines,
            objectives=keys.get("objectives"),
            at_most=_limits(keys.get("at_most")),
            at_least=_limits(keys.get("at_least")),
            encoding=keys.get("encoding"),
            crs=self.frame.crs,
            lonlat=self.frame.lonlat,
            **ground,
        )

    def file(self, name: Any) -> Path:
        if not isinstance(name, str):
            raise InputError(f"Expected a file's name, but found {name!r:.60}.")
        return self.path.parent / name.strip().replace("\\", "/")

    def source(self, value: Any) -> Any:
        """Return a file's path, or else the list that is written out here."""
        if isinstance(value, Mapping):
            value = section(value, ("file",))["file"]
        return self.file(value) if isinstance(value, str) else value

    def length(self, name: str, value: Any, *, zero: bool = False) -> float:
        """Read metres, or rotor diameters as in 4D."""
        match = re.fullmatch(r"(\d+(?:\.\d*|,\d{1,2})?)\s*([dm])", str(value).strip().lower())
        if not match:
            return number(f"{name} (metres, or diameters as in 4D)", value, zero=zero)
        unit = self.diameter_m if match[2] == "d" else 1.0
        return unit * number(name, match[1].replace(",", "."), zero=zero)

    def turbine(self, value: Any) -> Turbine:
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
        )
        return turbine.replace(name=keys.get("name", turbine.name))

    def wind(self, value: Any, turbine: Turbine) -> tuple[WindRose, float | None]:
        options = ("height", "shear", "columns", "sectors", "direction_step")
        keys = section({"file": value} if isinstance(value, str) else value, ("file",), options)
        given = {"height_m": keys.get("height"), "shear": keys.get("shear")}
        wind = read_wind(self.file(keys["file"]), columns=keys.get("columns"), **given)
        if wind.height_m not in (None, turbine.hub_height_m) and "shear" not in keys:
            note(
                f"The wind at {wind.height_m:g} m is taken to the {turbine.hub_height_m:g} m hub "
                "with a shear exponent of 1/7; give `shear` to use another."
            )
        sectors = keys.get("sectors", wind.sectors or "direction_step" in keys)
        if not isinstance(sectors, bool):
            raise InputError(f"sectors must be true or false, not {sectors!r}.")
        return wind.replace(sectors=sectors), keys.get("direction_step")

    def site(self, value: Any) -> dict[str, Any]:
        """Return the scenario's arguments that lie on the ground."""
        keys = section(value, ("boundary", "min_spacing"), _SITE_KEYS)
        self.frame.plain = None if "crs" not in keys else str(keys["crs"])
        spacing_m = self.length("min_spacing", keys["min_spacing"])
        if spacing_m < self.diameter_m / 4:
            raise InputError(
                f"min_spacing is {spacing_m:g} m; for diameters, write {spacing_m:g}D."
            )
        with naming("boundary"):
            boundary = self.boundary(
                keys["boundary"], self.length("setback", keys.get("setback", 0), zero=True)
            )
        given, zones = keys.get("exclusions", []), []
        for k, zone in enumerate(given if isinstance(given, list) else [given], 1):
            with naming(f"exclusion {k}"):
                zones.append(self.exclusion(zone))
        found: dict[str, Any] = {"site": Site(boundary, min_spacing_m=spacing_m, exclusions=zones)}
        for name, most in (
            ("candidates", MAX_CANDIDATES),
            ("fixed", MAX_TURBINES),
            ("substation", 1),
        ):
            if name in keys:
                with naming(name):
                    xy = self.positions(keys[name], most)
                    found[name] = xy[0] if name == "substation" and len(xy) else xy
        _check_nearby(found)
        return found

    def positions(self, value: Any, most: int) -> Floats:
        if isinstance(source := self.source(value), Path):
            return read_points(source, self.frame, most)
        lone = isinstance(source, list) and len(source) == 2 and not isinstance(source[0], list)
        xy = points("The list", [source] if lone else source, most)
        return self.frame.metres(xy, None) if len(xy) else xy

    def circle(self, value: Any, margin_m: float) -> Circle:
        keys = section(value, ("radius",), ("centre", "center"))
        centre = self.positions(keys.get("centre", keys.get("center", [0, 0])), 1)[0]
        if (radius_m := self.length("radius", keys["radius"]) + margin_m) <= 0:
            raise InputError(f"A setback of {-margin_m:g} m leaves no ground within the circle.")
        return Circle(radius_m, tuple(centre))

    def boundary(self, value: Any, setback_m: float) -> Area:
        if isinstance(value, Mapping) and "circle" in value:
            return self.circle(section(value, ("circle",))["circle"], -setback_m)
        return as_boundary(read_shapes(self.source(value), self.frame, keep_out=False), setback_m)

    def exclusion(self, value: Any) -> Area:
        kinds = ("file", "polygon", "points", "circle")
        keys = (
            section(value, (), (*kinds, "setback"))
            if isinstance(value, Mapping)
            else {"file": value}
        )
        setback_m = self.length("setback", keys.pop("setback", 0), zero=True)
        if len(keys) != 1:
            raise InputError(f"Give exactly one of the keys {', '.join(kinds)}.")
        ((kind, given),) = keys.items()
        if kind == "circle":
            return self.circle(given, setback_m)
        if kind == "points":
            return as_exclusion(
                list(shapely.points(self.positions(given, MAX_TURBINES))), setback_m
            )
        return as_exclusion(read_shapes(self.source(given), self.frame, keep_out=True), setback_m)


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
