"""Scenario files: windopt's own YAML, and the formats of others."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from windopt.errors import InputError, note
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
from windopt.model.common.checks import whole
from windopt.model.common.keys import file_keys, named_model
from windopt.model.economics.costs import COSTS
from windopt.model.scenario.scenario import Scenario
from windopt.model.turbines.neighbours import FixedTypes
from windopt.model.turbines.turbine import Turbine, as_air_density
from windopt.model.wakes import WAKES
from windopt.model.wakes.base import Wake
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

FORMAT_VERSION = 1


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
        keys = section(
            document, ("turbine", "wind", "site", "wake"), (*file_keys(Scenario), "version")
        )
        with naming("site"):
            site = section(keys["site"], ("boundary", "min_spacing"), SITE_KEYS)
            air_density = as_air_density(site["air_density"]) if "air_density" in site else None
        with naming("turbine"), about("turbine"):
            turbine = self.turbine(keys["turbine"], air_density)
            self.diameter_m = turbine.diameter_m
        with naming("site"), about("site"):
            found: dict[str, Any] = {"turbine": turbine} | self.site(site, turbine, air_density)
        with naming("wind"), about("wind"):
            found |= self.wind(keys["wind"], turbine, found["site"])
            _note_other_hubs(found["wind"], turbine, found["fixed_types"])
        with naming("wake"):
            found["wake"] = named_model(_unsplit(keys["wake"]), WAKES, self.diameter_m)
            _note_turbulence(found["wind"], found["wake"], keys["wind"])
        if "cost" in keys:
            with naming("cost"):
                cost = self.with_foundations(_unsplit(keys["cost"]))
                found["cost"] = named_model(cost, COSTS, self.diameter_m)
        if "noise" in keys:
            with naming("noise"), about("noise"):
                found["noise"] = self.noise(keys["noise"])
        for name in "at_most", "at_least", "cables":
            with naming(name):
                _unsplit(keys.get(name))
        stem = self.path.resolve().parent.name if self.path.stem == "scenario" else self.path.stem
        keys.setdefault("name", stem)
        found |= self.frame.scenario_fields()
        return Scenario(**self.arguments(Scenario, keys, None, **found))

    def with_foundations(self, cost: Any) -> Any:
        """Return the section on cost, with a table in place of the name of its file."""
        if not isinstance(cost, Mapping):
            return cost
        cost = dict(cost)
        for name, value in cost.items():
            is_file = isinstance(value, str) and Path(value).suffix[1:].isalpha()
            if is_file and str(name).lower() == "foundation_cost":
                cost[name] = read_foundations(self.file(value))
        return cost


def _unsplit(value: Any) -> Any:
    """Check that no number was split at a comma, as in {cable_length: 20,000}."""
    for entry in value if isinstance(value, list) else [value]:
        if isinstance(entry, Mapping):
            section({name: rest for name, rest in entry.items() if str(name).isdecimal()}, ())
    return value


def _note_other_hubs(wind: WindRose | WindMap, turbine: Turbine, fixed_types: FixedTypes) -> None:
    hubs_m = {other.hub_height_m for _, other in fixed_types if other}
    if wind.height_m is None and hubs_m - {turbine.hub_height_m}:
        note(
            "The wind has no height, so it is taken to be the same at the fixed turbines' hubs as "
            "at ours. Give its `height` and `shear` to change that."
        )


def _note_turbulence(wind: WindRose | WindMap, wake: Wake, wind_section: Any) -> None:
    if not wake.needs_turbulence:
        if isinstance(wind_section, Mapping) and "turbulence_intensity" in wind_section:
            note(f"The wind's turbulence_intensity has no effect on {wake.describe()}.")
    elif wind.turbulence_intensity is not None:
        note_odd_turbulence(wind)
