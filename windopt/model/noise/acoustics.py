"""Turns layouts into sound levels at a scenario's houses."""

from functools import cached_property

import numpy as np

from windopt.engine.noise.receptors import (
    SILENCE,
    Receptors,
    fit_falloff,
    loudest,
    make_receptors,
    rough_intensities,
)
from windopt.engine.noise.sound import Sound, intensities
from windopt.engine.runtime.jit import Floats, plain
from windopt.model.noise.noise import Noise
from windopt.model.turbines.catalogue import Catalogue
from windopt.model.turbines.layout import Layout


class Acoustics:
    """The sound of a scenario's turbines.

    Attributes:
        limits_db: Each house's limit: its own, or else the `general_db` one, or else infinity.
    """

    def __init__(
        self, noise: Noise, catalogue: Catalogue, neighbours: Layout, general_db: float
    ) -> None:
        self.noise = noise
        self._catalogue = catalogue
        self._neighbours = neighbours
        own = np.full(len(noise.houses), np.nan) if noise.limits_db is None else noise.limits_db
        self.limits_db = np.where(np.isnan(own), general_db, own)
        self._ours = self._sound(noise.sound_power_db, catalogue.types[0].hub_height_m)
        self._falloff, self._doubt = fit_falloff(self._ours)
        self._by_limit = 10 ** (-self.limits_db / 10)  # turns intensities into multiples of those

    def _sound(self, power_db: Floats, hub_m: float) -> Sound:
        return Sound(plain(power_db), hub_m, self.noise.height_m, self.noise.ground)

    @cached_property
    def _fixed(self) -> list[tuple[Sound, Floats]]:
        """The fixed turbines of each type."""
        fixed = self._neighbours
        theirs = self.noise.fixed_sound_power_db
        power_db = self.noise.sound_power_db if theirs is None else theirs
        return [
            (self._sound(power_db, one.hub_height_m), fixed.xy[fixed.types == k])
            for k, one in enumerate(self._catalogue.types)
        ]

    @cached_property
    def _background(self) -> Floats:
        return np.sum([intensities(*group, self.noise.houses) for group in self._fixed], axis=0)

    @cached_property
    def receptors(self) -> Receptors:
        """The houses in the form that a search reads."""
        return make_receptors(self._falloff, self.noise.houses, self._by_limit, self._background)

    def levels_db(self, xy: Floats) -> Floats:
        """Return a layout's level at each house."""
        total = intensities(self._ours, xy, self.noise.houses) + self._background
        return 10 * np.log10(total.clip(SILENCE))

    def rough_levels_db(self, xy: Floats, places: Floats) -> Floats:
        """Return its level at many other places by a fit, which is close enough for a map."""
        groups = [(self._falloff, xy)]
        groups += [(fit_falloff(sound)[0], fixed) for sound, fixed in self._fixed if len(fixed)]
        each = [rough_intensities(make_receptors(fit, places), some) for fit, some in groups]
        return 10 * np.log10(np.sum(each, axis=0).clip(SILENCE))

    def loudest_db(self, xy: Floats) -> float:
        """Return the level at the loudest house."""
        return self._loudest_db(xy, np.ones(len(self.limits_db)))

    def excess_db(self, xy: Floats) -> float:
        """Return the most by which any house is above its limit; −100 if none has a limit."""
        return self._loudest_db(xy, self._by_limit)

    def _loudest_db(self, xy: Floats, weights: Floats) -> float:
        rough = rough_intensities(self.receptors, xy)
        houses = self.noise.houses
        return loudest(self._ours, self._doubt, houses, self._background, weights, plain(xy), rough)
