"""The circular farms of IEA Wind Task 37 (Baker et al. 2019), and Pollini's grids on them."""

import numpy as np

from windopt.model.scenario.scenario import Scenario
from windopt.model.site.site import Site
from windopt.model.turbines.reference import IEA37_3MW, IEA37_RADII_M
from windopt.model.wakes.iea37 import IEA37Wake
from windopt.model.wind.rose import WindRose

# For each radius: how far the 200 m grid is shifted off the centre, and the limits on the count.
POLLINI_GRIDS = {1300: (100, (16, 64)), 3000: (0, (64, 256))}

_PER_MILLE = [25, 24, 29, 36, 63, 65, 100, 122, 63, 38, 39, 83, 213, 46, 32, 22]
WIND = WindRose(np.arange(16) * 22.5, 9.8, np.array(_PER_MILLE) / 1000)


def iea37(turbines: int) -> Scenario:
    """Return the farm of case study 1 with 16, 36 or 64 turbines."""
    return Scenario(
        name=f"iea37-{turbines}",
        description=f"IEA Wind Task 37, a circle of {IEA37_RADII_M[turbines]:,} m, Gaussian wakes",
        turbine=IEA37_3MW,
        wind=WIND,
        site=Site.circle(IEA37_RADII_M[turbines], min_spacing_m=260),
        wake=IEA37Wake(),
        turbines=turbines,
        encoding="continuous",
        objectives="aep",
    )


def pollini(radius_m: int) -> Scenario:
    """Return Pollini's grid in the circle of 1,300 or 3,000 m."""
    shift, turbines = POLLINI_GRIDS[radius_m]
    steps = np.arange(-3000, 3001, 200) + shift
    candidates = [(x, y) for y in steps for x in steps if x * x + y * y <= radius_m**2]
    return iea37(16).replace(
        name=f"pollini-{radius_m}",
        description=f"Pollini's {len(candidates)} candidates in a circle of {radius_m:,} m",
        turbine=IEA37_3MW.replace(name="iea37-3.37mw", power_kw=[0, 3370, 3370]),
        site=Site.circle(radius_m, min_spacing_m=260),
        candidates=candidates,
        turbines=turbines,
        encoding="grid",
    )
