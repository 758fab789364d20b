"""Turns what `Scenario.replace` is given, which may be keys of any section, into its arguments."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from windopt.errors import InputError, unknown
from windopt.model.common.keys import (
    argument_names,
    as_arguments,
    file_key,
    file_keys,
    from_keys,
    named_model,
    plain_key,
)
from windopt.model.economics.costs import COSTS
from windopt.model.noise.noise import Noise
from windopt.model.parts import ScenarioParts
from windopt.model.site.site import Site
from windopt.model.turbines.reference import TURBINES
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes import WAKES
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

# The classes of each section. Those of a wake and a cost go by the name of their `model`.
_CLASSES: dict[str, list[type]] = {
    "turbine": [Turbine],
    "wind": [WindRose, WindMap],
    "site": [Site],
    "noise": [Noise],
}
_MODELS: dict[str, Mapping[str, type]] = {"wake": WAKES, "cost": COSTS}
_SECTIONS = (*_CLASSES, *_MODELS)
# What to give in Python for each key that names a file.
_INSTEAD_OF_FILE = {
    "turbine": "read_turbine(path)",
    "wind": "read_wind(path)",
    "houses": "read_houses(path, scenario)",
    "depth": "read_depth(path, site)",
    "fixed": "read_layout(path, scenario)",
    "candidates": "read_layout(path, scenario)",
    "substation": "read_layout(path, scenario)",
    "foundation_cost": "prices by depth, as in {20: 3e6, 40: 5e6}",
}


def changed_arguments(scenario: ScenarioParts, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of a scenario that some changes touch, with their new values."""
    own: dict[str, Any] = {}
    by_section: dict[str, dict[str, Any]] = {}
    for written, value in _single_keys(changes):
        section, name = _place_of(written, scenario)
        _refuse_file(name, value)
        keys = by_section.setdefault(section, {}) if section else own
        if name in keys:
            raise InputError(f"The key {name!r} is given twice; keep one.")
        keys[name] = value
    diameter_m = scenario.turbine.diameter_m
    for section in _SECTIONS:  # the turbine is first, since lengths may be in its diameters
        part = own.get(section, getattr(scenario, section))
        if section in by_section:
            part = own[section] = _changed_part(section, part, by_section[section], diameter_m)
        if isinstance(part, Turbine):
            diameter_m = part.diameter_m
    return as_arguments(type(scenario), own, diameter_m)


def _single_keys(changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield each change, with those that are written as a whole section as "section.key"."""
    for name, value in changes.items():
        _refuse_file(name, value)
        if name in _SECTIONS and isinstance(value, Mapping):
            yield from ((f"{name}.{inner}", entry) for inner, entry in value.items())
        elif name in _MODELS and isinstance(value, str):
            yield f"{name}.model", value
        elif name == "turbine" and isinstance(value, str):
            yield "turbine.name", value
        else:
            yield name, value


def _place_of(written: str, scenario: ScenarioParts) -> tuple[str | None, str]:
    """Return the section that a key belongs to, or None for the scenario itself, and the key."""
    section, dot, name = written.partition(".")
    if dot:
        if section not in _SECTIONS:
            raise unknown("section", section, _SECTIONS)
        if plain_key(name) in file_keys(type(scenario), under=section):
            return None, plain_key(name)
        return section, "model" if plain_key(name) == "model" else name
    own = argument_names(type(scenario))
    if written in own:
        return None, written
    known = {section: _keys_in(section, scenario) for section in _SECTIONS}
    homes = [section for section in _SECTIONS if written in known[section]]
    if len(homes) > 1:
        ways = " or ".join(f"{section}={{{written!r}: ...}}" for section in homes)
        raise InputError(f"Several sections have the key {written!r}; write {ways}.")
    if not homes:
        names = [*own, *(name for names in known.values() for name in names)]
        raise unknown("key", written, dict.fromkeys(map(file_key, names)))
    return homes[0], written


def _keys_in(section: str, scenario: ScenarioParts) -> list[str]:
    """Return the keys that a section can have, whichever class it is of."""
    is_model = section in _MODELS
    kinds = [*_MODELS[section].values()] if is_model else [*_CLASSES[section]]
    kinds.append(type(getattr(scenario, section)))
    names = ["model"] if is_model else []
    for kind in kinds:
        names += [*argument_names(kind), *getattr(kind, "elsewhere", ())]
    return names


def _refuse_file(name: str, value: Any) -> None:
    if name in _INSTEAD_OF_FILE and _names_file(value):
        raise InputError(f"`replace` reads no files; for {name}, give {_INSTEAD_OF_FILE[name]}.")


def _names_file(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) > 0 and _names_file(value[0])
    if isinstance(value, Mapping):
        return "file" in value
    if isinstance(value, str):
        return Path(value).suffix[1:].isalpha()
    return isinstance(value, os.PathLike)


def _changed_part(section: str, part: Any, keys: dict[str, Any], diameter_m: float) -> Any:
    """Return a section's part with some keys changed, or a new one if the keys name it."""
    try:
        if section in _MODELS and ("model" in keys or part is None):
            return named_model(keys, _MODELS[section], diameter_m)
        if section == "turbine" and "name" in keys:
            part = _built_in_turbine(keys.pop("name"))
        if part is None:
            return from_keys(_CLASSES[section][0], keys, diameter_m)
        arguments = as_arguments(type(part), keys, diameter_m)
        changed = part.replace(**arguments)
        if section == "wind" and "shear" in arguments and changed.height_m is None:
            raise InputError("shear needs the height at which the wind was measured; add it.")
        return changed
    except InputError as error:
        raise InputError(f"{section}: {error}") from None


def _built_in_turbine(name: Any) -> Turbine:
    if str(name).lower() not in TURBINES:
        raise unknown("turbine", name, TURBINES)
    return TURBINES[str(name).lower()]
