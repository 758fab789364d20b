"""Scenario files of WindFLO, the evaluator of the GECCO layout competitions."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from windopt.errors import InputError
from windopt.io.files.access import naming, read_xml, understood, xml_number
from windopt.model.common.checks import MAX_TURBINES
from windopt.model.economics.costs import GeccoCost
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.site import Site
from windopt.model.turbines.reference import KUSIAK
from windopt.model.wakes.park import ParkWake
from windopt.model.wind.rose import KusiakRose

SPACING_M = 308  # eight rotor radii
MOST_PER_SQUARE = 1.3  # turbines in a square of the spacing: hexagons hold 1.15, and edges add some


def windflo_scenario(
    name: str,
    wind: KusiakRose,
    width_m: float,
    height_m: float,
    obstacles: Sequence[shapely.Polygon],
) -> Scenario:
    """Return a competition field. The count is free, up to all that the site can hold."""
    site = Site.rectangle(width_m, height_m, min_spacing_m=SPACING_M, exclusions=obstacles)
    most = int(np.clip(MOST_PER_SQUARE * site.area_km2 * 1e6 / SPACING_M**2, 1, MAX_TURBINES))
    return Scenario(
        name=name,
        description=f"WindFLO's {width_m / 1000:g} × {height_m / 1000:g} km field, Park wakes",
        turbine=KUSIAK,
        wind=wind,
        site=site,
        wake=ParkWake(),
        cost=GeccoCost(),
        turbines=(1, most),
        encoding="variable",
        objectives="cost_of_energy",
    )


def read_windflo(path: Path) -> Scenario:
    """Read a WindFLO XML file."""
    with naming(path):
        root = read_xml(path)
        names = ("theta", "omega", "c", "k")
        sectors = [[xml_number(angle, name) for name in names] for angle in root.iter("angle")]
        if len(sectors) != 24:
            raise InputError(f"A WindFLO file has 24 <angle> elements; this has {len(sectors)}.")
        obstacles = [
            shapely.box(*(xml_number(obstacle, name) for name in ("xmin", "ymin", "xmax", "ymax")))
            for obstacle in root.iter("obstacle")
        ]
        wind = KusiakRose.from_windflo(*np.array(sectors).T)
        width = xml_number(root, "Width")
        height = xml_number(root, "Height")
        understood(f"a WindFLO field with 24 Weibull sectors and {len(obstacles)} obstacles.")
        return windflo_scenario(path.stem, wind, width, height, obstacles)
