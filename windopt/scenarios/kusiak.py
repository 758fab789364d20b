"""Benchmarks on Kusiak and Song's (2010) Park model and their second wind scenario."""

import numpy as np
import shapely

from windopt.io.benchmarks.windflo import windflo_scenario
from windopt.model.scenario.scenario import Scenario
from windopt.model.wind.rose import KusiakRose

# fmt: off
_SCALE_MS = [
    7.0, 5.0, 5.0, 5.0, 5.0, 4.0, 5.0, 6.0, 7.0, 7.0, 8.0, 9.5,
    10.0, 8.5, 8.5, 6.5, 4.6, 2.6, 8.0, 5.0, 6.4, 5.2, 4.5, 3.9,
]
_FREQUENCY = [
    0.0002, 0.0080, 0.0227, 0.0242, 0.0225, 0.0339, 0.0423, 0.0290, 0.0617, 0.0813, 0.0994, 0.1394,
    0.1839, 0.1115, 0.0765, 0.0080, 0.0051, 0.0019, 0.0012, 0.0010, 0.0017, 0.0031, 0.0097, 0.0317,
]
# fmt: on
WIND = KusiakRose.from_windflo(np.arange(0, 360, 15), _FREQUENCY, _SCALE_MS, 2.0)

# Wagner, Day and Neumann 2013, section 4.3: the field's width and height in km for each count.
FIELDS_KM = dict.fromkeys(range(10, 101, 10), (3, 3)) | {
    200: (8, 5),
    300: (10, 6),
    400: (12, 6),
    500: (14, 7),
    1000: (20, 10),
}


def wagner(turbines: int) -> Scenario:
    """Return one of Wagner, Day and Neumann's fields."""
    width, height = FIELDS_KM[turbines]
    return windflo_scenario(f"wagner-{turbines}", WIND, 1000 * width, 1000 * height, []).replace(
        description=f"Wagner's {width} × {height} km field, Park wakes",
        cost=None,
        turbines=turbines,
        encoding="continuous",
        objectives="power",
    )


def windflo() -> Scenario:
    """Return the field with two obstacles in Nies and Zuidhof's (2015) report."""
    obstacles = [shapely.box(3000, 4000, 4000, 6500), shapely.box(6500, 13500, 7000, 14000)]
    return windflo_scenario("windflo", WIND, 7000, 14000, obstacles)
