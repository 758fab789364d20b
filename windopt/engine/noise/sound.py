"""How sound spreads outdoors, by ISO 9613-2 (1996), over flat ground and with no barriers."""

import math
from typing import NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats, inlined, kernel, plain

OCTAVES_HZ = (63, 125, 250, 500, 1000, 2000, 4000, 8000)
# ISO 9613-1's absorption by air at 10 °C, 70% humidity and 101.325 kPa, at those frequencies.
ABSORPTION_DB_KM = np.array([0.1213, 0.4063, 1.0380, 1.9242, 3.6576, 9.7015, 33.058, 118.38])
END_REGION = 30  # the ground about each end of a path reaches this many times that end's height
NEPERS = math.log(10) / 10  # turns decibels into a natural exponent


class Sound(NamedTuple):
    """A source, and the way from it to a listener."""

    power_db: Floats  # A-weighted, for each octave
    source_m: float  # heights above the ground
    listener_m: float
    ground: float  # G: from 0 for hard ground to 1 for porous


@inlined
def _near_ground(octave: int, height_m: float, z: float, ground: float) -> float:
    """Return what the ground about one end of a path takes away, in dB: the standard's table 3."""
    h2 = height_m * height_m
    fade = 1 - math.exp(-z / 50)
    dip = 0.0
    if octave == 0:
        return -1.5
    if octave == 1:
        dip = 3.0 * fade * math.exp(-0.12 * (height_m - 5) ** 2)
        dip += 5.7 * math.exp(-0.09 * h2) * (1 - math.exp(-2.8e-6 * z * z))
    elif octave == 2:
        dip = 8.6 * fade * math.exp(-0.09 * h2)
    elif octave == 3:
        dip = 14.0 * fade * math.exp(-0.46 * h2)
    elif octave == 4:
        dip = 5.0 * fade * math.exp(-0.9 * h2)
    return -1.5 + ground * (1.5 + dip)


@kernel
def intensity(sound: Sound, z: float) -> float:
    """Return 10^(L / 10), for the level L in dB(A) at a horizontal distance of z metres."""
    power_db, source_m, listener_m, ground = sound
    path_m = max(math.sqrt(z * z + (source_m - listener_m) ** 2), 1.0)
    middle = max(1 - END_REGION * (source_m + listener_m) / max(z, 1.0), 0.0)
    total = 0.0
    for octave in range(len(power_db)):
        lost_db = 11 + ABSORPTION_DB_KM[octave] * path_m / 1000
        lost_db += _near_ground(octave, source_m, z, ground)
        lost_db += _near_ground(octave, listener_m, z, ground)
        lost_db -= 3 * middle * (1 - ground if octave else 1.0)
        total += math.exp(NEPERS * (power_db[octave] - lost_db))
    return total / (path_m * path_m)  # which is 20 log₁₀ d


@kernel
def summed_intensity(sound: Sound, sources: Floats, x: float, y: float) -> float:
    """Return the intensity at a place from like sources, [i, xy]."""
    total = 0.0
    for i in range(len(sources)):
        total += intensity(sound, math.sqrt((sources[i, 0] - x) ** 2 + (sources[i, 1] - y) ** 2))
    return total


@kernel
def _intensities(sound: Sound, sources: Floats, places: Floats, out: Floats) -> None:
    for h in range(len(places)):
        out[h] = summed_intensity(sound, sources, places[h, 0], places[h, 1])


def intensities(sound: Sound, sources: Floats, places: Floats) -> Floats:
    """Return the intensity at each of some places."""
    out = np.empty(len(places))
    _intensities(sound, plain(sources), plain(places), out)
    return out
