"""The case files of IEA Wind Task 37."""

import re
from pathlib import Path
from typing import Any

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.access import naming, understood
from windopt.io.files.documents import dig, read_yaml
from windopt.model.common.checks import array, number, points
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import Area, Circle, as_area
from windopt.model.site.site import Site
from windopt.model.turbines.reference import IEA37_RADII_M, iea37_turbine
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.iea37 import IEA37Wake
from windopt.model.wind.rose import WindRose


def read_turbine(path: Path) -> Turbine:
    """Read a turbine file. The cases fix its thrust coefficient at 8/9."""
    parts = dig(read_yaml(path), "definitions")

    def default(part: str, key: str) -> float:
        return number(key, dig(parts, f"{part}/{key}/default", f"{part}/properties/{key}/default"))

    cut_in, rated, cut_out = (
        default("operating_mode", f"{k}_wind_speed") for k in ("cut_in", "rated", "cut_out")
    )
    watts = dig(
        parts, "wind_turbine/rated_power/maximum", "wind_turbine_lookup/properties/power/maximum"
    )
    understood("an IEA37 turbine, with a cubic power curve and a thrust coefficient of 8/9.")
    diameter = 2 * default("rotor", "radius")
    height = default("hub", "height")
    return iea37_turbine(
        path.stem, diameter, height, number("rated_power", watts) / 1000, (cut_in, rated, cut_out)
    )


def read_wind(path: Path) -> WindRose:
    """Read a wind rose, in which any speed frequencies are conditional on the direction."""
    inflow = dig(read_yaml(path), "definitions/wind_inflow/properties")
    directions = dig(inflow, "direction/bins")
    frequency = array("frequency", dig(inflow, "direction/frequency", "probability/default"))
    understood("an IEA37 wind rose, in degrees and m/s.")
    if "bins" not in dig(inflow, "speed"):
        return WindRose(directions, dig(inflow, "speed/default"), frequency)
    conditional = array("speed frequency", dig(inflow, "speed/frequency"))
    if conditional.shape[:1] != frequency.shape or conditional.ndim != 2:
        raise InputError("speed: frequency needs one row for each direction.")
    return WindRose(directions, dig(inflow, "speed/bins"), frequency[:, None] * conditional)


def read_boundary(path: Path) -> Area:
    """Read a file of named polygons."""
    polygons = dig(read_yaml(path), "boundaries")
    return as_area(
        "The boundary", list(polygons.values()) if isinstance(polygons, dict) else polygons
    )


def positions(document: Any) -> Floats:
    """Return the layout in a case file."""
    items = dig(document, "definitions/position/items")
    if isinstance(items, dict):
        items = array("position", [dig(items, "xc"), dig(items, "yc")], signed=True).T
    return points("position", items)


def case_scenario(path: Path, document: Any) -> Scenario:
    """Return the scenario of a case file, with the turbine and the wind that it refers to."""
    count = len(positions(document))
    turbine_file = _referenced(path, dig(document, "definitions/wind_plant"))
    with naming(turbine_file):
        turbine = read_turbine(turbine_file)
    wind_file = _referenced(path, dig(document, "definitions/plant_energy"))
    with naming(wind_file):
        wind = read_wind(wind_file)
    # Case files do not refer to their boundary: it follows from the case's number or its count.
    case = re.search(r"case study ([34])\b", str(document.get("title")), re.IGNORECASE)
    if case:
        boundary_file = path.with_name(f"iea37-boundary-cs{case[1]}.yaml")
        with naming(boundary_file):
            boundary = read_boundary(boundary_file)
    elif count in IEA37_RADII_M:
        boundary = Circle(IEA37_RADII_M[count])
    else:
        raise InputError(
            "Its boundary is not one of the four cases'. Write a scenario file that names these "
            "turbine and wind files, and a boundary."
        )
    understood("an IEA37 case, with that case's boundary and a spacing of two diameters.")
    return Scenario(
        name=path.stem,
        description=str(document.get("title", "")),
        turbine=turbine,
        wind=wind,
        site=Site(boundary, min_spacing_m=2 * turbine.diameter_m),
        wake=IEA37Wake(),
        turbines=count,
        objectives="aep",
    )


def _referenced(path: Path, part: Any) -> Path:
    """Return the first YAML file that a part of a document refers to with `$ref`."""
    waiting = [part]
    for value in waiting:
        if isinstance(value, dict):
            if str(value.get("$ref")).endswith(".yaml"):
                return path.parent / value["$ref"]
            waiting.extend(value.values())
        elif isinstance(value, list):
            waiting.extend(value)
    raise InputError("A $ref to the turbine file or to the wind file is missing; add it.")
