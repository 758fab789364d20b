"""The `noise` section of a scenario file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from windopt.errors import note
from windopt.io.files.access import naming
from windopt.io.files.documents import section
from windopt.io.gis.geometry import Source
from windopt.io.scenario.values import ValueReader
from windopt.io.site.houses import houses_in
from windopt.io.turbines.sound import read_sound_power
from windopt.model.common.keys import file_keys, plain_key
from windopt.model.common.notation import decibels
from windopt.model.noise.noise import Noise
from windopt.model.site.houses import MAX_HOUSES


class NoiseReader(ValueReader):
    """Reads the houses and the turbines' sound."""

    def noise(self, value: Any) -> Noise:
        keys = section(value, ("houses", "sound_power"), file_keys(Noise))
        with naming("houses"):
            houses = self.houses(keys["houses"])
        own = {"houses": houses}  # only `Noise` checks these, so that it gives each note once
        for name in "sound_power", "fixed_sound_power":
            if name in keys:
                with naming(name):
                    own[f"{name}_db"] = decibels(name, self.sound_power(keys[name]), None)
        noise = Noise(**self.arguments(Noise, keys, **own))
        if "ground" not in keys:
            note(f"The noise has no `ground`, so it is taken as mixed: {noise.ground:g}.")
        if "height" not in keys:
            note(f"The noise has no `height`, so levels are those at {noise.height_m:g} m.")
        return noise

    def sound_power(self, value: Any) -> Any:
        """Return the levels in a file, or else those that are written out here."""
        if isinstance(value, str) and Path(value.strip()).suffix[1:].isalpha():
            value = {"file": value}
        if not (isinstance(value, Mapping) and "file" in map(plain_key, value)):
            return value
        keys = section(value, ("file",), ("columns",))
        return read_sound_power(self.file(keys["file"]), keys.get("columns"))

    def houses(self, value: Any) -> Any:
        if isinstance(value, list):
            return self.positions(value, MAX_HOUSES)
        keys = section(
            {"file": value} if isinstance(value, str) else value, ("file",), ("layer", "columns")
        )
        source = Source.of(self.file(keys["file"]), keys.get("layer"))
        return houses_in(source, self.frame, keys.get("columns"))
