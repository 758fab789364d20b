"""Turns layouts into sound levels at a scenario's houses."""

from functools import cached_property

import numpy as np

from windopt.engine.jit import Floats, plain
from windopt.engine.receivers import EXCESS, LEVEL, SILENCE, Receivers, loudest, make_receivers
from windopt.engine.sound import Sound, intensities
from windopt.model.neighbours import Neighbours
from windopt.model.noise import Noise


class Acoustics:
    """The sound of a scenario's turbines.

    Attributes:
        limits_db: Each house's limit: its own, or else the `general_db` one, or else infinity.
    """

    def __init__(self, noise: Noise, neighbours: Neighbours, general_db: float) -> None:
        self.noise, self._neighbours = noise, neighbours
        own = np.full(len(noise.houses), np.nan) if noise.limits_db is None else noise.limits_db
        self.limits_db = np.where(np.isnan(own), general_db, own)
        self._ours = self._sound(noise.sound_power_db, neighbours.types[0].hub_height_m)

    def _sound(self, power_db: Floats, hub_m: float) -> Sound:
        return Sound(plain(power_db), hub_m, self.noise.height_m, self.noise.ground)

    def _from_fixed(self, places: Floats) -> Floats:
        (xy, types, of_each, _), noise = self._neighbours, self.noise
        theirs = noise.fixed_sound_power_db
        power_db = noise.sound_power_db if theirs is None else theirs
        sounds = [self._sound(power_db, turbine.hub_height_m) for turbine in types]
        return np.sum(
            [intensities(one, xy[of_each == k], places) for k, one in enumerate(sounds)], 0
        )

    @cached_property
    def receivers(self) -> Receivers:
        """The houses in the form that the engine reads."""
        houses = self.noise.houses
        weights = np.array([np.ones(len(houses)), 10 ** (-self.limits_db / 10)])
        return make_receivers(self._ours, houses, weights, self._from_fixed(houses))

    def levels_db(self, xy: Floats, places: Floats | None = None) -> Floats:
        """Return a layout's level at each house, or at other places."""
        places = self.noise.houses if places is None else places
        total = intensities(self._ours, xy, places) + self._from_fixed(places)
        return 10 * np.log10(total.clip(SILENCE))

    def loudest_db(self, xy: Floats) -> float:
        """Return the level at the loudest house."""
        return loudest(self.receivers, self._ours, LEVEL, xy)

    def excess_db(self, xy: Floats) -> float:
        """Return the most by which any house is above its limit; negative if all are below."""
        return loudest(self.receivers, self._ours, EXCESS, xy)
