"""YAML with includes, as a document that knows which of its keys have been read."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from windopt.errors import InputError
from windopt.io.files.access import is_yaml, listed, naming, remark, understood
from windopt.io.files.documents import MAX_VALUES, read_yaml
from windopt.io.files.netcdf import read_netcdf

MAX_INCLUDES = 50
MAX_REPEATS = 3  # of one included file; more are taken as a loop
MOST_NAMED = 20
# Keys that describe, record results or run other programs, so that they cannot change ours.
_HARMLESS = (
    r"name|description|title|id|turbine_identifiers|dims|attrs|flow_model|outputs|net_AEP|gross_AEP"
    r"|model_outputs_specification|simulation_output|scada_data|HPC_config|time|TSR"
)


@dataclass(frozen=True)
class _Netcdf:
    """An included file that is opened only if it is needed, as a large bathymetry is not."""

    path: Path


def load(path: Path) -> dict[str, Any]:
    """Parse a YAML file, with the YAML files that it includes."""
    opened: list[Path] = []

    def include(file: Path) -> Any:
        if opened.count(file.resolve()) > MAX_REPEATS or len(opened) > MAX_INCLUDES:
            raise InputError("Its includes form a loop, or are too many.")
        opened.append(file.resolve())
        with naming(file):
            understood(f"included by {path.name}.")
            return read_yaml(file, include) if is_yaml(file) else _Netcdf(file)

    document = read_yaml(path, include)
    if not isinstance(document, dict):
        raise InputError("It holds no YAML keys; see problems/template for a scenario file.")
    if opened and _unfolded_size(document, {}) > MAX_VALUES:
        raise InputError(
            f"With its includes and aliases unfolded, it passes the limit of {MAX_VALUES:,} "
            "values; put large tables in CSV or netCDF files."
        )
    return document


def _unfolded_size(value: Any, known: dict[int, int]) -> int:
    """Count without unfolding: an alias is the same object again."""
    if not isinstance(value, dict | list | tuple):
        return 1
    if id(value) not in known:
        members = value.values() if isinstance(value, dict) else value
        known[id(value)] = 1 + sum(_unfolded_size(member, known) for member in members)
    return known[id(value)]


class Tracked(Mapping[Any, Any]):
    """A mapping that remembers which values were taken from it, so that none is lost in silence."""

    def __init__(self, given: Mapping[Any, Any]) -> None:
        self.given = given
        self.taken: dict[Any, Any] = {}

    def __getitem__(self, key: Any) -> Any:
        if key not in self.taken:
            self.taken[key] = tracked(self.given[key])
        return self.taken[key]

    def excuse(self, key: Any) -> None:
        """Declare that a key needs no note, whatever it holds."""
        self.taken.setdefault(key, self.given.get(key))

    def __contains__(self, key: object) -> bool:
        return key in self.given

    def __iter__(self) -> Iterator[Any]:
        return iter(self.given)

    def __len__(self) -> int:
        return len(self.given)


def tracked(value: Any) -> Any:
    """Return a value whose mappings are `Tracked`."""
    if isinstance(value, _Netcdf):
        with naming(value.path):
            value = read_netcdf(value.path)
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return [tracked(member) for member in value]
    return Tracked(value) if isinstance(value, dict) else value


def note_unread(document: Tracked, harmless: str = "") -> None:
    """Name the keys that no reader has asked for, less any that match the pattern `harmless`."""
    unread = dict.fromkeys(_unread(document, ""))
    names = [name for name in unread if not re.fullmatch(harmless, name.rpartition(".")[2])]
    if names:
        remark(f"these keys are not applied: {listed(names, MOST_NAMED)}.")


def _unread(value: Any, parent: str) -> Iterator[str]:
    if isinstance(value, list) and value and isinstance(value[0], Tracked | list):
        for member in value:
            yield from _unread(member, parent)
    if not isinstance(value, Tracked):
        return
    for key, given in value.given.items():
        is_off = given is None or (isinstance(given, dict) and given.get("name") == "None")
        if key in value.taken:
            yield from _unread(value.taken[key], f"{key}.")
        elif not (is_off or re.fullmatch(_HARMLESS, str(key))):
            yield f"{parent}{key}"
