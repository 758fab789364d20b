"""Scenario files: windopt's own YAML, and the formats of others."""

import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from windopt.errors import InputError, note, unknown
from windopt.io.benchmarks import iea37
from windopt.io.benchmarks.windflo import read_windflo
from windopt.io.files.access import naming, suffix_of
from windopt.io.files.documents import section
from windopt.io.scenario.noise import NoiseReader
from windopt.io.scenario.site import SITE_KEYS, SiteReader
from windopt.io.scenario.wind import WindReader, note_odd_turbulence
from windopt.io.site.foundations import read_foundations
from windopt.io.windio.document import load
from windopt.io.windio.system import system_scenario
from windopt.journal import about, journal
from windopt.model.cables.types import Cable
from windopt.model.common.checks import whole
from windopt.model.economics import costs
from windopt.model.scenario.scenario import Scenario
from windopt.model.turbines.turbine import as_air_density
from windopt.model.wakes import WAKES

FORMAT_VERSION = 1
COSTS = {"lcoe": costs.LCOECost, "mosetti": costs.MosettiCost, "gecco": costs.GeccoCost}
_PROBLEM_KEYS = ("turbines", "objectives", "at_most", "at_least", "encoding")
_OTHER_KEYS = ("cost", "cables", "noise", *_PROBLEM_KEYS, "name", "description", "version")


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


class _Reader(SiteReader, WindReader, NoiseReader):
    """Reads windopt's own format, in which paths are relative to the file."""

    def scenario(self, document: dict[str, Any]) -> Scenario:
        if whole("version", document.get("version", 1)) > FORMAT_VERSION:
            raise InputError(f"It has a format version above {FORMAT_VERSION}; upgrade windopt.")
        keys = section(document, ("turbine", "wind", "site", "wake"), _OTHER_KEYS)
        with naming("site"):
            site = section(keys["site"], ("boundary", "min_spacing"), SITE_KEYS)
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
            if wake.needs_turbulence and wind.turbulence_intensity is not None:
                note_odd_turbulence(wind)
        with naming("cost"):
            cost = _model(self.with_foundations(keys["cost"]), COSTS) if "cost" in keys else None
        with naming("cables"):
            cables = _cables(keys["cables"]) if "cables" in keys else None
        with naming("noise"), about("noise"):
            noise = self.noise(keys["noise"]) if "noise" in keys else None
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
            noise=noise,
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


def _cables(value: Any) -> list[Cable]:
    cables = []
    for k, entry in enumerate(value if isinstance(value, list) else [value], 1):
        with naming(f"type {k}"):
            keys = section(entry, ("turbines", "cost_per_m"), ("name",))
            cables.append(Cable(keys["turbines"], keys["cost_per_m"]))
    return cables


def _limits(value: Any) -> Any:
    """Check that no limit was split at a comma, as in {cable_length: 20,000}."""
    if isinstance(value, Mapping):
        section({key: v for key, v in value.items() if str(key).isdecimal()}, ())
    return value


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
