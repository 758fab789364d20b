"""How loud a farm's turbines are, and the limits at the houses near it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from windopt.engine.noise.sound import OCTAVES_HZ
from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.model.common.checks import Frozen, array, at_least_zero
from windopt.model.common.keys import Converted, as_arguments, file_key, key
from windopt.model.common.notation import decibels, length
from windopt.model.common.words import counted
from windopt.model.site.houses import Houses, column_like

# Each octave of a turbine of 2 to 5 MW, in dB(A) below its total. Makers' sheets differ from this
# by a few dB, which changes the level at 500 m by some tenths.
USUAL_SPECTRUM_DB = np.array([-18.9, -11.9, -7.9, -5.9, -5.4, -7.9, -13.9, -26.9])
USUAL_POWER_DB = (85.0, 115.0)  # a total outside these is likely a level at some distance
USUAL_LIMIT_DB = (25.0, 70.0)  # laws ask for 35 to 55
MOST_DB = 150.0  # a jet engine's sound power
_LIMIT = r"(?:noise[ _])?limits?(?:[ _]db)?"


def total_db(octaves_db: Floats) -> float:
    """Return the level of some sounds together."""
    return float(10 * np.log10((10 ** (octaves_db / 10)).sum()))


def _octaves(name: str, given: Any) -> Floats:
    name = file_key(name)
    if isinstance(given, Mapping):
        if sorted(map(str, given)) != sorted(map(str, OCTAVES_HZ)):
            raise InputError(f"{name} needs the octaves {', '.join(map(str, OCTAVES_HZ))} Hz.")
        given = [given[key] for key in sorted(given, key=int)]
    values = array(name, given)
    if values.shape not in [(), (1,), (len(OCTAVES_HZ),)] or values.max(initial=0) > MOST_DB:
        found = f"{values.size} values" if values.max(initial=0) <= MOST_DB else f"{values.max():g}"
        raise InputError(
            f"{name} needs one total in dB(A), such as 105, or the eight octaves from 63 Hz to "
            f"8 kHz, but has {found}."
        )
    if values.size == 1:
        note(
            f"The {name} of {values.item():g} dB(A) is spread over a usual spectrum. Give the "
            "maker's eight octaves for a surer level."
        )
        values = array(name, (values + USUAL_SPECTRUM_DB - total_db(USUAL_SPECTRUM_DB)).clip(0))
    elif values[0] >= values.max():
        note(f"The {name} is greatest at 63 Hz, as unweighted octaves are; it must be in dB(A).")
    if not USUAL_POWER_DB[0] <= total_db(values) <= USUAL_POWER_DB[1]:
        note(f"The {name} totals {total_db(values):.1f} dB(A), where turbines have 100 to 110.")
    return values


def _check_limits(limits_db: Floats) -> None:
    impossible = (limits_db == 0) | (limits_db > MOST_DB)
    if impossible.any():
        k = impossible.argmax()
        raise InputError(
            f"House {k + 1} has a limit of {limits_db[k]:g} dB(A); give one such as 40, or leave "
            "it empty."
        )
    unusual = (limits_db < USUAL_LIMIT_DB[0]) | (limits_db > USUAL_LIMIT_DB[1])
    if unusual.any():
        k = unusual.argmax()
        note(f"House {k + 1} has an unusual noise limit of {limits_db[k]:g} dB(A).")


def _without_nan(limits_db: Floats) -> tuple[float | None, ...]:
    """JSON has no NaN, so a house without a limit is stored with None."""
    return tuple(None if math.isnan(limit) else limit for limit in limits_db.tolist())


@dataclass(frozen=True, eq=False, repr=False)
class Noise(Frozen):
    """The houses near a farm and the sound of its turbines, for levels by ISO 9613-2 (1996).

    Give it to a `Scenario` as its `noise`. The metric "noise" is then the level at the loudest
    house, which can be an objective or have a limit, as in `at_most={"noise": 40}`. The scenario's
    fixed turbines count too. It is for screening: the ground is flat, there are no barriers, and
    every house is downwind of every turbine. Each argument is also an attribute.

    Args:
        houses: The positions of the houses, as (n, 2) in metres. Or give a DataFrame with the
            columns x and y and perhaps limit and name, as `read_houses` does.
        sound_power_db: A turbine's A-weighted sound power in dB(A). Give the eight octaves from
            63 Hz to 8 kHz, or one total, which is then spread over a usual spectrum. The attribute
            is always the octaves.
        ground: The ground factor G, from 0 for water and paving to 1 for fields.
        height_m: The height above the ground at which the level is wanted, in metres.
        limits_db: A limit in dB(A) for each house, or NaN or None for one that has none of its
            own. A house's own limit always holds, and takes the place of the general one there.
        names: A name for each house, for the report. By default they are numbered from 1.
        fixed_sound_power_db: The sound power of the scenario's fixed turbines, like
            `sound_power_db`. By default they are as loud as the new ones.

    Examples:
        >>> noise = wo.Noise([(500, 0)], [86, 93, 97, 99, 99.5, 97, 91, 78])
        >>> layout = wo.load_scenario("iea37-16").replace(noise=noise).evaluate([(0, 0)])
        >>> round(layout.noise_db, 1)
        39.1
    """

    houses: Converted[Floats]
    sound_power_db: Converted[Floats] = key(check=_octaves, read=decibels)
    _: KW_ONLY
    ground: float = key(0.5, at_least_zero(most=1))
    height_m: float = key(4.0, at_least_zero(most=300), read=length)
    limits_db: Converted[Floats | None] = key(None, store=_without_nan, in_file=False)
    names: Converted[tuple[str, ...] | None] = key(None, in_file=False)
    fixed_sound_power_db: Converted[Floats | None] = key(None, _octaves, read=decibels)

    stored_since = 2

    def __post_init__(self) -> None:
        houses = Houses(self.houses, self.names)
        if not len(houses):
            raise InputError("Noise needs at least one house.")
        limits_db = column_like(self.houses, _LIMIT) if self.limits_db is None else self.limits_db
        if limits_db is not None:
            limits_db = array("limits_db", limits_db, gaps=True)
            houses.check_one_each("limits_db", limits_db)
            _check_limits(limits_db)
            if np.isnan(limits_db).all():
                limits_db = None
        self._set(houses=houses.xy, names=houses.names, limits_db=limits_db)
        super().__post_init__()

    def __repr__(self) -> str:
        houses = counted(len(self.houses), "house")
        return f"Noise({houses}, {total_db(self.sound_power_db):.1f} dB(A))"

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed. New houses do not take the old limits.

        Args:
            **changes: New values for any arguments of `Noise`, as in `ground=1`.
        """
        if "houses" in changes:
            changes = {"limits_db": None, "names": None} | as_arguments(type(self), changes)
        return super().replace(**changes)

    @cached_property
    def named_houses(self) -> Houses:
        """The houses with their names."""
        return Houses(self.houses, self.names)

    def label(self, k: int) -> str:
        """Return what to call the k-th house."""
        return self.named_houses.label(k)
