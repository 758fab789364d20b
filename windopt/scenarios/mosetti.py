"""The 2 km square of Mosetti, Poloni and Diviacco (1994) and of Grady et al. (2005)."""

import numpy as np

from windopt.model.economics.costs import MosettiCost
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.site import Site
from windopt.model.turbines.reference import MOSETTI
from windopt.model.wakes.dupont import DuPontWake
from windopt.model.wakes.mosetti import MosettiWake
from windopt.model.wind.rose import WindRose

CASES = {
    "a": "12 m/s from north",
    "b": "12 m/s from 36 directions",
    "c": "three speeds from 36 directions",
}


def mosetti_wind(case: str) -> WindRose:
    """Return the wind of case a, b or c."""
    directions = np.arange(0, 360, 10)
    if case == "a":
        return WindRose([0], 12, [1])
    if case == "b":
        return WindRose(directions, 12, np.full(36, 1 / 36))
    # Mosetti published only a bar chart. This is Feng and Shen's (2015) reading of it, which is
    # flat up to 260° and symmetric about its peak at 310°.
    probability = np.tile([0.004045, 0.008427, 0.011461], (36, 1))
    rising = [
        (0.010618, 0.013652),
        (0.012640, 0.016349),
        (0.015000, 0.019045),
        (0.014664, 0.030674),
        (0.019551, 0.035898),
    ]
    probability[27:, 1:] = rising + rising[-2::-1]
    return WindRose(directions, [8, 12, 17], probability)


def mosetti(case: str) -> Scenario:
    """Return the 10 × 10 grid under one of the three winds."""
    centres = np.arange(100, 2000, 200)
    return Scenario(
        name=f"mosetti-{case}",
        description=f"Mosetti's 10 × 10 grid, {CASES[case]}",
        turbine=MOSETTI,
        wind=mosetti_wind(case),
        site=Site.rectangle(2000, 2000, min_spacing_m=200),
        wake=MosettiWake(),
        cost=MosettiCost(),
        candidates=[(x, y) for y in centres for x in centres],
        turbines=(1, 100),
        encoding="grid",
        objectives=("power", "count"),
    )


def dupont(case: str) -> Scenario:
    """Return Du Pont and Cagan's (2012) form of a case: free positions, and their own wake."""
    return mosetti(case).replace(
        name=f"dupont-{case}",
        description=f"Mosetti's square with free positions, {CASES[case]}",
        wake=DuPontWake(),
        turbines=(26, 80) if case == "a" else (15, 60),
        encoding="variable",
    )
