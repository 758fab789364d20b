"""How loud a farm's turbines are, and the limits at the houses near it."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.model.common.checks import Frozen, array, at_least_zero
from windopt.model.common.keys import Converted, as_arguments, key
from windopt.model.common.notation import decibels, length
from windopt.model.common.words import counted
from windopt.model.noise.sound_power import MOST_DB, as_octaves, total_db
from windopt.model.site.houses import Houses, column_like

USUAL_LIMIT_DB = (25.0, 70.0)  # laws ask for 35 to 55
_LIMIT = r"(?:noise[ _])?limits?(?:[ _]db)?"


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
            63 Hz to 8 kHz, or one total, which is then spread over a usual spectrum. Or give rows
            that each have a wind speed and then either of those; the loudest is taken. The
            attribute is always the octaves.
        ground: The ground factor G, from 0 for hard ground to 1 for porous. Even over fields,
            give 0 or 0.5, as the rules for permits do: for a source as high as a hub, 1 gives
            levels that are too low, by over 3 dB against 0.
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
    sound_power_db: Converted[Floats] = key(check=as_octaves, read=decibels)
    _: KW_ONLY
    ground: float = key(0.5, at_least_zero(most=1))
    height_m: float = key(4.0, at_least_zero(most=300), read=length)
    limits_db: Converted[Floats | None] = key(None, store=_without_nan, in_file=False)
    names: Converted[tuple[str, ...] | None] = key(None, in_file=False)
    fixed_sound_power_db: Converted[Floats | None] = key(None, as_octaves, read=decibels)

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
            **changes: New values for any arguments of `Noise`, as in `ground=0`.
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
