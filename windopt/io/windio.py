"""Reads windIO 2 wind energy systems."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from windopt.engine.jit import Floats
from windopt.errors import InputError, import_extra, note
from windopt.io.documents import MAX_VALUES, dig, read_yaml
from windopt.io.files import is_yaml, naming, read_bytes
from windopt.io.windio_resource import resource_rose, turbulence
from windopt.model.checks import array, number, points
from windopt.model.scenario import Scenario
from windopt.model.site import Circle, Site
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import Wake
from windopt.model.wakes.gaussian import GaussianWake
from windopt.model.wakes.jensen import JensenWake

MAX_INCLUDES = 50
WAKES = {"Jensen": JensenWake, "Bastankhah2014": GaussianWake}


def load(path: Path) -> dict[str, Any]:
    """Parse a YAML file, with the YAML and netCDF files that it includes."""
    opened: list[Path] = []

    def include(file: Path) -> Any:
        if opened.count(file.resolve()) > 3 or len(opened) > MAX_INCLUDES:
            raise InputError("Its includes form a loop, or are too many.")
        opened.append(file.resolve())
        with naming(file):
            return read_yaml(file, include) if is_yaml(file) else _netcdf(file)

    document = read_yaml(path, include)
    if not isinstance(document, dict):
        raise InputError("It holds no YAML keys; see problems/template for a scenario file.")
    return document


def _netcdf(path: Path) -> dict[str, Any]:
    read_bytes(path, 100)
    try:
        with import_extra("xarray", "windio", "A netCDF file").open_dataset(path) as data:
            if sum(variable.size for variable in data.variables.values()) > 10 * MAX_VALUES:
                raise InputError(f"It has more than the limit of {10 * MAX_VALUES:,} values.")
            return {
                name: {"data": v.to_numpy(), "dims": list(v.dims)}
                for name, v in data.variables.items()
            }
    except InputError:
        raise
    except (OSError, ValueError):
        raise InputError("Only YAML and netCDF files can be included.") from None


def _layout(document: Any) -> Any:
    layouts = dig(document, "wind_farm/layouts", "layouts")
    if isinstance(layouts, list) and len(layouts) != 1:
        raise InputError(f"wind_farm has {len(layouts)} layouts; windopt reads one. Keep one.")
    return layouts[0] if isinstance(layouts, list) else layouts


def _xy(coordinates: Any) -> Floats:
    return points(
        "coordinates",
        array("coordinates", [dig(coordinates, "x"), dig(coordinates, "y")], signed=True).T,
    )


def positions(document: Any) -> Floats:
    """Return the layout of a system or a wind farm."""
    return _xy(dig(_layout(document), "coordinates"))


def system_scenario(path: Path, document: dict[str, Any]) -> Scenario:
    """Return the scenario of a wind energy system."""
    farm, resource = dig(document, "wind_farm"), dig(document, "site/energy_resource/wind_resource")
    turbine = _turbine(_only_type(farm))
    substations = farm.get("electrical_substations") or []
    if len(substations) > 1:
        raise InputError("Several electrical_substations are not modelled; keep one.")
    return Scenario(
        name=path.stem,
        description=str(document.get("name", "")),
        turbine=turbine,
        wind=resource_rose(resource),
        site=_site(document, turbine),
        wake=_wake((document.get("attributes") or {}).get("analysis") or {}, resource),
        turbines=len(positions(document)),
        substation=_xy(dig(substations[0], "electrical_substation/coordinates"))[0]
        if substations
        else None,
        crs=dig(_layout(document), "coordinates").get("crs"),
        objectives="aep",
    )


def _only_type(farm: Any) -> Any:
    types = farm.get("turbine_types") or {}
    used = set(_layout(farm).get("turbine_types") or types)
    if len(used) > 1:
        raise InputError("Mixed turbine_types are not modelled; use one type of turbine.")
    return types[used.pop()] if types else dig(farm, "turbines")


def _curve(performance: Any, name: str) -> tuple[Floats, Floats]:
    speeds, values = (
        array(name, dig(performance, f"{name}_curve/{name}_{key}"))
        for key in ("wind_speeds", "values")
    )
    if speeds.ndim != 1 or speeds.shape != values.shape or (np.diff(speeds) < 0).any():
        raise InputError(f"{name}_curve needs a value for each of its rising wind speeds.")
    return speeds, values


def _turbine(given: Any) -> Turbine:
    performance, diameter = (
        dig(given, "performance"),
        number("rotor_diameter", dig(given, "rotor_diameter")),
    )
    ct_speeds, ct = _curve(performance, "Ct")
    cubic = not {"power_curve", "Cp_curve"} & set(performance)
    if cubic:
        speeds = array(
            "speeds", [dig(performance, f"{k}_wind_speed") for k in ("cutin", "rated", "cutout")]
        )
        watts = np.array([0, 1, 1]) * number("rated_power", dig(performance, "rated_power"))
    elif "power_curve" in performance:
        speeds, watts = _curve(performance, "power")
    else:
        cp_speeds, cp = _curve(performance, "Cp")
        speeds = np.union1d(cp_speeds, np.arange(cp_speeds[0], cp_speeds[-1], 0.1))
        watts = (
            0.5 * 1.225 * math.pi * diameter**2 / 4 * np.interp(speeds, cp_speeds, cp) * speeds**3
        )
        watts *= number("generator_efficiency", performance.get("generator_efficiency", 1), most=1)
    turbine = Turbine(
        name=given.get("name", "turbine"),
        diameter_m=diameter,
        hub_height_m=dig(given, "hub_height"),
        speeds_ms=speeds,
        power_kw=watts / 1000,
        cubic=cubic,
        ct=0,
    )
    # Power and thrust need the same speeds, close enough for straight lines to follow a cubic.
    steps = np.arange(speeds[0], speeds[1], 0.02) if cubic else speeds
    both = np.union1d(np.union1d(speeds, steps), ct_speeds.clip(speeds[0], speeds[-1]))
    thrust = np.interp(both, ct_speeds, ct, left=0, right=0)
    if np.ptp(thrust) == 0 and (cubic or ct_speeds[0] == 0):
        return turbine.replace(ct=thrust[0])
    return turbine.replace(speeds_ms=both, power_kw=turbine.power_at(both), ct=thrust, cubic=False)


def _areas(given: Any) -> list[Any]:
    if "circle" in given:
        centre = (dig(given, "circle/center/x"), dig(given, "circle/center/y"))
        return [Circle(dig(given, "circle/radius"), centre)]
    nested = [p if isinstance(p, list) else [p] for p in dig(given, "polygons")]
    return [_xy(polygon) for group in nested for polygon in group]


def _site(document: Any, turbine: Turbine) -> Site:
    site, limits = document["site"], (document.get("optimisation") or {}).get("constraints") or {}
    spacing, areas = limits.get("minimum_spacing") or {}, limits.get("area_constraints") or {}
    if "major_axis" in spacing:
        raise InputError("An elliptical minimum_spacing is not modelled; give a radius.")
    if "parcels" in areas:
        raise InputError("area_constraints: parcels are not modelled; make them the boundaries.")
    for name in {"bathymetry", "elevation", "roads"} & set(site):
        note(f"The site's {name} plays no part in windopt's model.")
    if "radius" not in spacing:
        note("The file gives no minimum_spacing, so turbines are kept two diameters apart.")
    zones = [
        z
        for given in (site.get("exclusions"), areas.get("exclusion_zones"))
        if given
        for z in _areas(given)
    ]
    parts = _areas(dig(site, "boundaries"))
    spacing_m = spacing.get("radius", 2 * turbine.diameter_m)
    return Site(parts[0] if len(parts) == 1 else parts, min_spacing_m=spacing_m, exclusions=zones)


def _wake(analysis: dict[str, Any], resource: Any) -> Wake:
    model = analysis.get("wind_deficit_model") or {}
    if not model.get("name"):
        note("The file names no wind_deficit_model, so Jensen's is used.")
    name = model.get("name") or "Jensen"
    combine = (analysis.get("superposition_model") or {}).get("ws_superposition")
    for key, value, known in (
        ("wind_deficit_model", name, WAKES),
        ("ws_superposition", combine or "Linear", ("Linear", "Squared")),
        ("axial_induction_model", analysis.get("axial_induction_model", "1D"), ("1D",)),
    ):
        if value not in known:
            raise InputError(
                f"The {key} {value} is not modelled. Use {' or '.join(known)}, or in Python give "
                "the scenario a PyWakeModel."
            )
    unused = [
        key
        for key, value in analysis.items()
        if key not in ("wind_deficit_model", "superposition_model", "axial_induction_model")
        and not (isinstance(value, dict) and value.get("name") == "None")
    ]
    if unused:
        note(
            "windopt does not model these analysis settings, and runs without them: "
            f"{', '.join(unused)}."
        )
    growth = model.get("wake_expansion_coefficient") or {}
    k = number("k_a", growth.get("k_a", 0.04), zero=True)
    if growth.get("k_b"):
        k += number("k_b", growth["k_b"]) * turbulence(resource)
        note(f"The wake's growth is fixed at k = {k:.4g}, from the mean ambient turbulence.")
    options = {
        "k": k,
        "superposition": combine and combine.lower(),
        "local_inflow": model.get("use_effective_ws"),
    }
    options["ceps"] = model.get("ceps") if name == "Bastankhah2014" else None
    return WAKES[name](**{key: value for key, value in options.items() if value is not None})
