"""A maker's table of sound power: by wind speed, by frequency, or by both."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from windopt.engine.noise.sound import OCTAVES_HZ
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.units import words
from windopt.io.files.access import listed, naming, remark
from windopt.io.gis.attributes import BLANK
from windopt.io.tables.columns import Column
from windopt.io.tables.header_search import HeaderSearch, TableKind
from windopt.io.tables.table import MOST_NAMED, Table, searched_table
from windopt.model.noise.sound_power import FASTEST_MS, loudest_row, total_db

SOUND = TableKind(
    roles=("speed", "frequency", "sound_power", "bands", "by_speed"),
    example="speed,sound_power or speed,63 Hz,125 Hz,…,8000 Hz",
    harmless=r"^(?:id|no|nr|index|rpm|rotor speed|power|ct|c ?p)$|speed",
)
SAME_BAND = 0.05  # in octaves; nominal frequencies such as 63 Hz are rounded by less
_BAND = (
    r"(?:lwa?|f|oct(?:ave)?)?[ _(]*(\d+(?:[.,]\d+)?)[ _]?(k)?(?:hz)?\)?(?:[ _]?[(\[]?(?:hz|db).*)?"
)
_SPEED = r"[<>≤≥= ]*(?:v|ws)?[ _=]*(\d+(?:[.,]\d+)?) ?(?:m/s)?(?:\+| ?(?:-|–|to|up to) ?[\w -]+)?"
_NAMES = {
    "sound_power": r"\b(?:sound|noise|l ?wa?d?|swl|total|overall|level|db ?a?|schall\w*)\b"
    r"|^mode ?\d",
    "speed": r"\b(?:speed|ws|v ?(?:s|hub|\d+)?|m s|wind\w*)\b",
    "frequency": r"\b(?:freq\w*|f|hz|octaves?|band)\b",
}
_OTHER_WEIGHTING = r"\bdb ?(?:z|c|lin|linear)\b|\bunweighted\b"


def _band_hz(label: str) -> float:
    """Return the frequency that a label such as 63, "125 Hz" or "1k" names, or else NaN."""
    found = re.fullmatch(_BAND, re.sub(r"(?<=\d)[,. ](?=\d00\b)", "", label.strip().lower()))
    if not found:
        return np.nan
    return float(found[1].replace(",", ".")) * (1000 if found[2] else 1) or np.nan


def _octaves_from_63(labels: Sequence[str]) -> Floats:
    return np.log2(np.array([_band_hz(label) for label in labels]) / 62.5)


def _has_all_octaves(labels: Sequence[str]) -> bool:
    steps = _octaves_from_63(labels)
    return all((np.abs(steps - k) < SAME_BAND).any() for k in range(len(OCTAVES_HZ)))


def _is_speed(label: str) -> bool:
    found = re.fullmatch(_SPEED, label.strip().lower())
    return bool(found and float(found[1].replace(",", ".")) <= FASTEST_MS)


class _SoundSearch(HeaderSearch):
    """Also knows the headings that are numbers: frequencies, or wind speeds."""

    def places(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """Return the columns of each role."""
        headings = [heading.strip()[:100] for heading in headings[:200]]
        chosen = {str(name).strip().lower(): role for role, name in self.chosen.items()}
        bands = [k for k, heading in enumerate(headings) if _band_hz(heading) > 0]
        speeds = [k for k, heading in enumerate(headings) if _is_speed(heading)]
        places: dict[str, list[int]] = {}
        numbered = []
        if len(bands) > 1 and any(_band_hz(headings[k]) >= 500 for k in bands):
            numbered = places["bands"] = bands
            places["sound_power"] = bands[:1]  # so that the bands make a header by themselves
        elif len(speeds) > 1 and speeds[0] > 0 and "sound_power" not in self.chosen:
            return {"frequency": [speeds[0] - 1], "by_speed": speeds}
        for k, heading in enumerate(headings):
            named = (role for role, name in _NAMES.items() if re.search(name, words(heading)))
            role = chosen.get(heading.lower()) or next(named, None)
            is_free = role not in self.chosen or heading.lower() in chosen
            if role and is_free and k not in numbered:
                places.setdefault(role, []).append(k)
        return places


def read_sound_power(path: Path, columns: Mapping[str, str] | None) -> Floats:
    """Return the eight octaves, or the total, at the wind speed at which the turbine is loudest."""
    with naming(path), searched_table(path, _SoundSearch(SOUND, columns)) as table:
        texts = [text for one in table.columns for text in (one.heading, *one.below)]
        for text in (*texts, *table.prose):
            if re.search(_OTHER_WEIGHTING, words(text)):
                raise InputError(f"By {text!r:.80}, its levels are not in dB(A); A-weight them.")
        _drop_empty_speeds(table)
        if "bands" in table:
            table.excuse("sound_power")  # a total beside the bands follows from them
            bands = table.places["bands"]
            levels = np.column_stack([_levels(column) for column in bands])
            return _loudest(_in_octaves([one.heading for one in bands], levels), _row_names(table))
        if "speed" in table:
            return _loudest(_levels(table["sound_power"])[:, None], _row_names(table))
        spectra = table.places.get("by_speed") or [table["sound_power"]]
        labels = table["frequency"].use("frequency").cells.tolist()
        levels = np.array([_levels(column) for column in spectra])
        if len(labels) > 1:
            levels = _in_octaves(labels, levels)
        elif _band_hz(labels[0]) > 0:
            raise InputError(f"It has only the band {labels[0]!r}; give all octaves, or a total.")
        return _loudest(levels, [f"the speed {column.heading}" for column in spectra])


def _drop_empty_speeds(table: Table) -> None:
    """Drop the rows or columns that have only dashes, as makers write below cut-in."""
    if "by_speed" in table:
        spectra = table.places["by_speed"]
        table.excuse("by_speed")
        table.places["by_speed"] = [one for one in spectra if not _is_blank(one).all()] or spectra
    elif "speed" in table and "sound_power" in table:
        columns = table.places.get("bands") or table.places["sound_power"]
        is_empty = np.all([_is_blank(column) for column in columns], axis=0)
        if not is_empty.all():
            table.keep(~is_empty)


def _is_blank(column: Column) -> np.ndarray:
    return column.cells.str.fullmatch(BLANK).to_numpy(bool)


def _levels(column: Column) -> Floats:
    return column.use("sound power", "dB(A)").require_numbers(signed=True)


def _row_names(table: Table) -> list[str]:
    if "speed" not in table:
        return [table.columns[0].row(k) for k in range(len(table))]
    table.excuse("speed")
    return [f"the speed {cell}" for cell in table.places["speed"][0].use("speed").cells]


def _in_octaves(labels: list[str], levels: Floats) -> Floats:
    """Return [speed, octave] from [speed, band]. Thirds of octaves are added up."""
    steps = _octaves_from_63(labels)
    octave = steps.round()
    counts = {int((octave == k).sum()) for k in range(len(OCTAVES_HZ))}
    is_distinct = len(np.unique(steps[~np.isnan(steps)])) == (~np.isnan(steps)).sum()
    if not (_has_all_octaves(labels) and counts in ({1}, {3}) and is_distinct):
        raise InputError(
            f"Its bands are {listed(labels, 30)}. Give each octave from 63 to 8000 Hz once, or "
            "each third of an octave from 50 to 10000 Hz."
        )
    is_beyond = ~((octave >= 0) & (octave < len(OCTAVES_HZ)))
    unused = [
        repr(label)
        for label, beyond in zip(labels, is_beyond, strict=True)
        if beyond and not re.search(_NAMES["sound_power"], words(label))
    ]
    if unused:
        remark(f"only the octaves from 63 Hz to 8 kHz count, and not {listed(unused, MOST_NAMED)}.")
    return np.array(
        [[total_db(row[octave == k]) for k in range(len(OCTAVES_HZ))] for row in levels]
    )


def _loudest(levels: Floats, names: list[str]) -> Floats:
    k, loudest_db = loudest_row(levels)
    if len(levels) > 1:
        remark(
            f"the loudest of its {len(levels)} levels is taken: {loudest_db:.1f} dB(A), "
            f"at {names[k]}."
        )
    return levels[k]
