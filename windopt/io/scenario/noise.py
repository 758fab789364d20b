"""The `noise` section of a scenario file."""

import re
from typing import Any

from windopt.errors import note
from windopt.io.files.access import naming
from windopt.io.files.documents import section
from windopt.io.gis.geometry import Source
from windopt.io.scenario.values import ValueReader
from windopt.io.site.houses import houses_in
from windopt.model.noise.noise import MAX_HOUSES, Noise


class NoiseReader(ValueReader):
    """Reads the houses and the turbines' sound."""

    def noise(self, value: Any) -> Noise:
        keys = section(value, ("houses", "sound_power"), ("ground", "height", "fixed_sound_power"))
        with naming("houses"):
            houses = self.houses(keys["houses"])
        noise = Noise(
            houses,
            _decibels(keys["sound_power"]),
            fixed_sound_power_db=_decibels(keys.get("fixed_sound_power")),
        )
        if "ground" not in keys:
            note(f"The noise has no `ground`, so it is taken as mixed: {noise.ground:g}.")
        if "height" not in keys:
            note(f"The noise has no `height`, so levels are those at {noise.height_m:g} m.")
        height_m = self.length("height", keys.get("height", noise.height_m), zero=True)
        return noise.replace(ground=keys.get("ground", noise.ground), height_m=height_m)

    def houses(self, value: Any) -> Any:
        if isinstance(value, list):
            return self.positions(value, MAX_HOUSES)
        keys = section(
            {"file": value} if isinstance(value, str) else value, ("file",), ("layer", "columns")
        )
        source = Source.of(self.file(keys["file"]), keys.get("layer"))
        return houses_in(source, self.frame, keys.get("columns"))


def _decibels(value: Any) -> Any:
    """Read "105 dB(A)" as 105, and leave anything else as it is."""
    return (
        re.sub(r"(?i)\s*db ?\(?a?\)?\s*$", "", value).replace(",", ".")
        if isinstance(value, str)
        else value
    )
