"""The kinds of value in a scenario file: files, lengths, positions and turbines."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.documents import section
from windopt.io.gis.frames import Frame
from windopt.io.gis.geometry import Source, is_wkt
from windopt.io.site.layouts import Choice, read_points
from windopt.io.turbines.read import read_turbine
from windopt.model.common.checks import number, points
from windopt.model.common.keys import as_arguments, file_key, file_keys
from windopt.model.common.notation import length
from windopt.model.turbines.turbine import Turbine


class ValueReader:
    """Reads values whose meaning depends on the file's folder, coordinates or turbine."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.frame = Frame()
        self.diameter_m: float | None = None  # known once the turbine is read

    def arguments(
        self, kind: type, keys: dict[str, Any], under: str | None = None, **own: Any
    ) -> dict[str, Any]:
        """Return the arguments of a class from one section, read as its keys declare.

        `own` holds the arguments that the caller has read itself, as from other files.
        """
        done = set(map(file_key, own))
        names = [name for name in file_keys(kind, under) if name in keys and name not in done]
        return as_arguments(kind, {name: keys[name] for name in names}, self.diameter_m) | own

    def file(self, name: Any) -> Path:
        if not isinstance(name, str):
            raise InputError(f"Expected a file's name, but found {name!r:.60}.")
        return self.path.parent / name.strip().replace("\\", "/")

    def source(self, value: Any, layer: Any = None) -> Any:
        """Return a file with its layers, or else the list or the WKT that is written out here."""
        if isinstance(value, Mapping):
            keys = section(value, ("file",), ("layer",))
            value = keys["file"]
            layer = keys.get("layer", layer)
        if isinstance(value, str) and not (is_wkt(value) and value.rstrip().endswith(")")):
            return Source.of(self.file(value), layer)
        if layer is not None:
            raise InputError("Only a file has layers; leave out `layer`.")
        return value

    def length(self, name: str, value: Any, *, zero: bool = False) -> float:
        """Read metres, or rotor diameters as in 4D."""
        return number(name, length(name, value, self.diameter_m), zero=zero)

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

    def positions(self, value: Any, most: int, among: Choice | None = None) -> Floats:
        """Read a list of points, or a file. `among` chooses those of a file that are meant."""
        source = self.source(value)
        if isinstance(source, Source):
            return read_points(source, self.frame, most, among)
        lone = isinstance(source, list) and len(source) == 2 and not isinstance(source[0], list)
        xy = points("The list", [source] if lone else source, most)
        return self.frame.metres(xy, None) if len(xy) else xy
