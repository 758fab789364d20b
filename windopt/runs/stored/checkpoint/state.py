"""A run's whole state as a pickle, for the code that wrote it.

A wind map or a depth grid can be many megabytes. They go into a file of their own, which is
written once, and the state refers to them by name.
"""

import io
import pickle
from pathlib import Path
from typing import Any

import cloudpickle

from windopt.model.scenario.scenario import Scenario
from windopt.runs.stored.checkpoint.files import (
    MAPS,
    STATE,
    StampedPickle,
    read_pickle,
    write_pickle,
)

NO_STATE = pickle.dumps(None)


def write_maps(folder: Path, scenario: Scenario) -> None:
    """Save the maps that `write_state` leaves out, if the scenario has any."""
    maps = _maps(scenario)
    if maps:
        write_pickle(folder / MAPS, cloudpickle.dumps(maps))


def write_state(folder: Path, state: Any, scenario: Scenario) -> None:
    """Save a state without its scenario's maps, and keep the one before it."""
    names = {id(part): name for name, part in _maps(scenario).items()}

    class Pickler(cloudpickle.Pickler):
        def persistent_id(self, part: Any) -> str | None:
            return names.get(id(part))

    data = io.BytesIO()
    Pickler(data).dump(state)
    _write(folder, data.getvalue())


def write_no_state(folder: Path) -> None:
    """Save a pickle with only a stamp, so that earlier releases still see an unfinished run."""
    _write(folder, NO_STATE)


class StateReader(pickle.Unpickler):
    """Loads a state, and puts its maps back."""

    def __init__(self, source: StampedPickle) -> None:
        super().__init__(io.BytesIO(source.data))
        self.source = source
        self._maps: dict[str, Any] | None = None

    def persistent_load(self, name: str) -> Any:
        """Return a map by its name."""
        if self._maps is None:
            found = read_pickle(self.source.path.with_name(MAPS))
            if found is None:
                raise pickle.UnpicklingError(f"{MAPS} is missing or damaged")
            self._maps = type(self)(found).load()
        return self._maps[name]


def _write(folder: Path, data: bytes) -> None:
    newest, older = STATE
    write_pickle(folder / newest, data, older=folder / older)


def _maps(scenario: Scenario) -> dict[str, Any]:
    parts = {"wind_map": scenario.wind_map, "depth": scenario.site.depth}
    return {name: part for name, part in parts.items() if hasattr(part, "stored_fields")}
