"""A turbine's sound power as people give it: a total, eight octaves, or either by wind speed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from windopt.engine.noise.sound import OCTAVES_HZ
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.model.common.checks import array
from windopt.model.common.keys import file_key

# Each octave of a turbine of 2 to 5 MW, in dB(A) below its total. Makers' sheets differ from this
# by a few dB, which changes the level at 500 m by some tenths.
USUAL_SPECTRUM_DB = np.array([-18.9, -11.9, -7.9, -5.9, -5.4, -7.9, -13.9, -26.9])
USUAL_POWER_DB = (85.0, 115.0)  # a total outside these is likely a level at some distance
MOST_DB = 150.0  # a jet engine's sound power
FASTEST_MS = 40.0  # a greater number is a frequency or a level, and no wind speed
LEAST_FALL_DB = 5.0  # at 8 kHz, turbines are 10 to 30 dB(A) below their loudest octave


def total_db(octaves_db: Floats) -> float:
    """Return the level of some sounds together."""
    return float(10 * np.log10((10 ** (octaves_db / 10)).sum()))


def loudest_row(levels_db: Floats) -> tuple[int, float]:
    """Return which row of some spectra has the greatest total, and that total."""
    totals_db = [total_db(row) for row in levels_db]
    k = int(np.argmax(totals_db))
    return k, totals_db[k]


def as_octaves(name: str, given: Any) -> Floats:
    """Return the eight octaves in dB(A). Of several wind speeds, the loudest is taken."""
    name = file_key(name)
    values = array(name, _as_rows(name, given) if isinstance(given, Mapping) else given)
    if values.ndim == 2 and values.size:
        values = _from_rows(name, values)
    if values.shape not in [(), (1,), (len(OCTAVES_HZ),)] or values.max(initial=0) > MOST_DB:
        found = f"{values.size} values" if values.max(initial=0) <= MOST_DB else f"{values.max():g}"
        raise InputError(
            f"{name} needs one total in dB(A), such as 105, or the eight octaves from 63 Hz to "
            f"8 kHz, but has {found}. Give levels by wind speed as rows, such as "
            "[[8, 104], [9, 105]]."
        )
    if values.size == 1:
        note(
            f"The {name} of {values.item():g} dB(A) is spread over a usual spectrum. Give the "
            "maker's eight octaves for a surer level."
        )
        values = array(name, (values + USUAL_SPECTRUM_DB - total_db(USUAL_SPECTRUM_DB)).clip(0))
    elif values[0] >= values.max():
        note(f"The {name} is greatest at 63 Hz, as unweighted octaves are; it must be in dB(A).")
    elif values[-1] > values.max() - LEAST_FALL_DB:
        note(
            f"The {name} is taken as eight octaves, but is no likely spectrum: a turbine is far "
            "quieter at 8 kHz. If these are totals by wind speed, give only the loudest."
        )
    if not USUAL_POWER_DB[0] <= total_db(values) <= USUAL_POWER_DB[1]:
        note(f"The {name} totals {total_db(values):.1f} dB(A), where turbines have 100 to 110.")
    return values


def _as_rows(name: str, given: Mapping[Any, Any]) -> list[Floats]:
    """Return a mapping by octave or by wind speed as rows that begin with its keys."""
    keys = array(f"The keys of {name}", list(given))
    levels = [array(name, value) for value in given.values()]
    return [np.append(key, level) for key, level in zip(keys, levels, strict=True)]


def _from_rows(name: str, rows: Floats) -> Floats:
    """Return the levels in rows that each begin with an octave's frequency or a wind speed."""
    keys = rows[:, 0]
    levels = rows[:, 1:]
    if sorted(keys) == list(OCTAVES_HZ) and levels.shape[1] == 1:
        return levels[keys.argsort(), 0]
    if keys.max() > FASTEST_MS or levels.shape[1] not in (1, len(OCTAVES_HZ)):
        raise InputError(
            f"{name} needs the octaves {', '.join(map(str, OCTAVES_HZ))} Hz, or rows that each "
            "have a wind speed in m/s and then a total or those eight octaves."
        )
    if levels.max() > MOST_DB:
        raise InputError(f"{name} has a level of {levels.max():g}; give dB(A), such as 105.")
    k, loudest_db = loudest_row(levels)
    if len(rows) > 1:
        note(
            f"The {name} is given at {len(rows)} wind speeds, and the loudest is taken: "
            f"{loudest_db:.1f} dB(A) at {keys[k]:g} m/s."
        )
    return levels[k]
