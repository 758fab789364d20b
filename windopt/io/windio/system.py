"""Reads windIO wind energy systems."""

import re
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.engine.wakes import turbopark
from windopt.errors import InputError
from windopt.io.common.wind_notes import note_usual_shear
from windopt.io.files.access import remark
from windopt.io.files.documents import dig
from windopt.io.gis.frames import Frame
from windopt.io.windio.document import note_unread, tracked
from windopt.io.windio.resource import resource_wind, turbulence
from windopt.io.windio.turbine import read_turbine
from windopt.journal import about
from windopt.model.cables.types import Cable
from windopt.model.common.checks import array, number, points
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import MAX_VERTICES, Circle
from windopt.model.site.ellipse import EllipticalSpacing
from windopt.model.site.site import Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import Wake
from windopt.model.wakes.gaussian import GaussianWake
from windopt.model.wakes.jensen import JensenWake
from windopt.model.wakes.turbopark import TurbOParkWake
from windopt.model.wind.wind_map import WindMap

WAKES = {"Jensen": JensenWake, "Bastankhah2014": GaussianWake, "TurbOPark": TurbOParkWake}
MOST_ON_A_CABLE = 20  # turbines; a greater capacity is likelier to be in MW or amperes
USUAL_GROWTH = 0.04  # windIO's default for k_a


def positions(document: Any) -> tuple[Floats, str | None]:
    """Return the layout of a system or a wind farm, and its coordinate system."""
    coordinates = dig(_layout(document), "coordinates")
    return _xy(coordinates), _checkable(coordinates.get("crs") or _first_crs(document))


def system_scenario(path: Path, given: dict[str, Any]) -> Scenario:
    """Return the scenario of a wind energy system."""
    document = tracked(given)
    frame = Frame(plain=_checkable(_first_crs(given)))
    farm = _farm(document)
    resource = dig(document, "site/energy_resource/wind_resource")
    with about("turbine"):
        turbine = read_turbine(_only_type(farm))
    with about("wind"):
        wind = resource_wind(resource, turbine.hub_height_m)
        note_usual_shear(wind, turbine.hub_height_m)
    with about("site"):
        site = _site(document, turbine, frame)
        substation = _substations(farm, frame)
        cables = None
        if substation is not None:
            cables = _cables(farm.get("electrical_collection_array"))
            if cables is None:  # only a routed network can have several substations
                _only("electrical_substations", list(substation))
    with about("wake"):
        wake = _wake(document.get("attributes") or {}, resource)
        if wind.turbulence_intensity is not None and not wake.needs_turbulence:
            remark("its wake model does not follow the turbulence_intensity from wind to wind.")
    if isinstance(wind, WindMap) and frame.plain != frame.crs:
        wind = wind.replace(crs=frame.plain)
    count = len(positions(document)[0])
    note_unread(document)
    return Scenario(
        name=path.stem,
        description=str(document.get("name", "")),
        turbine=turbine,
        wind=wind,
        site=site,
        wake=wake,
        turbines=count,
        substation=substation,
        cables=cables,
        objectives="aep",
        crs=frame.crs or _first_crs(given),
        user_crs=frame.user_crs,
        lonlat=frame.lonlat,
    )


def _first_crs(value: Any) -> str | None:
    """Return the first system that a document names. It holds for coordinates that name none."""
    value = getattr(value, "given", value)
    if isinstance(value, dict) and value.get("crs"):
        return str(value["crs"])
    if isinstance(value, dict):
        value = list(value.values())
    if not isinstance(value, list):
        return None
    nested = (member for member in value if isinstance(member, dict | list))
    return next(filter(None, map(_first_crs, nested)), None)


def _checkable(crs: str | None) -> str | None:
    """Without pyproj, a system that is not plainly in feet or degrees is taken as metres."""
    if not crs or find_spec("pyproj") or re.search(r"(?i)ft|foot|longlat|latlong|4326", crs):
        return crs
    remark("its crs is taken as metres with north up; install the geo extra to have that checked.")
    return None


def _only(what: str, members: Any) -> Any:
    if not isinstance(members, list):
        return members
    if len(members) != 1:
        raise InputError(f"It has {len(members)} {what}, and several are not modelled; keep one.")
    return members[0]


def _farm(document: Any) -> Any:
    return _only("wind farms", document.get("wind_farm", document))


def _layout(document: Any) -> Any:
    layouts = dig(_farm(document), "layouts")
    if isinstance(layouts, Mapping) and "coordinates" not in layouts:  # the older form names them
        layouts = list(layouts.values())
    return _only("layouts", layouts)


def _xy(coordinates: Any) -> Floats:
    xy = array("coordinates", [dig(coordinates, "x"), dig(coordinates, "y")], signed=True)
    return points("coordinates", xy.T.reshape(-1, 2), MAX_VERTICES)


def _in_metres(coordinates: Any, frame: Frame) -> Floats:
    return frame.metres(_xy(coordinates), _checkable(coordinates.get("crs")))


def _substations(farm: Any, frame: Frame) -> Floats | None:
    given = farm.get("electrical_substations")
    if not given:
        return None
    members = given if isinstance(given, list) else [given]
    places = [dig(one, "electrical_substation/coordinates", "coordinates") for one in members]
    return np.vstack([_in_metres(place, frame) for place in places])


def _cables(collection: Any) -> list[Cable] | None:
    """Return the types of cable, if each has a price and a capacity in turbines."""
    if not collection:
        return None
    types = collection.get("cables") or {}
    key = "turbines_supplied" if "turbines_supplied" in types else "capacity"
    if not {key, "cost"} <= set(types):
        return None
    if key != "capacity":
        types.get("capacity")  # marks it as read, since the count of turbines stands in for it
    else:  # windIO gives it no unit
        if not all(count in range(1, MOST_ON_A_CABLE + 1) for count in types[key]):
            remark("its cables are not used, as their capacity is not a number of turbines.")
            return None
        remark("its cables' capacity is taken as a number of turbines.")
    return [Cable(*pair) for pair in zip(types[key], types["cost"], strict=True)]


def _only_type(farm: Any) -> Any:
    types = farm.get("turbine_types") or {}
    used = set(_layout(farm).get("turbine_types") or types)
    if len(used) > 1:
        raise InputError("Mixed turbine_types are not modelled; use one type of turbine.")
    return types[used.pop()] if types else dig(farm, "turbines")


def _areas(given: Any, frame: Frame) -> list[Any]:
    if "circle" in given:
        centre = dig(given, "circle/center")
        return [Circle(dig(given, "circle/radius"), _in_metres(centre, frame)[0])]
    nested = [p if isinstance(p, list) else [p] for p in dig(given, "polygons")]
    return [_in_metres(one, frame) for group in nested for one in group]


def _site(document: Any, turbine: Turbine, frame: Frame) -> Site:
    site = document["site"]
    limits = (document.get("optimisation") or {}).get("constraints") or {}
    areas = limits.get("area_constraints") or {}
    if "parcels" in areas:
        raise InputError("area_constraints: parcels are not modelled; make them the boundaries.")
    spacing = _spacing(limits.get("minimum_spacing") or {}, turbine)
    parts = _areas(dig(site, "boundaries"), frame)
    excluded = filter(None, (site.get("exclusions"), areas.get("exclusion_zones")))
    zones = [zone for given in excluded for zone in _areas(given, frame)]
    return Site(parts[0] if len(parts) == 1 else parts, min_spacing_m=spacing, exclusions=zones)


def _spacing(given: Any, turbine: Turbine) -> float | EllipticalSpacing:
    if not {"major_axis", "minor_axis"} & set(given):
        if "radius" not in given:
            remark("it gives no minimum_spacing, so turbines are kept two diameters apart.")
        return given.get("radius", 2 * turbine.diameter_m)
    axes = dig(given, "major_axis"), dig(given, "minor_axis")
    ellipse = EllipticalSpacing(*axes, given.get("orientation"))
    if min(ellipse.along_m, ellipse.across_m) < turbine.diameter_m / 4:
        raise InputError(
            f"Its minimum_spacing has axes of {ellipse.along_m:g} and {ellipse.across_m:g} m; "
            "give them in metres, not in rotor diameters."
        )
    remark(
        "windIO does not define its ellipse's terms, so turbines are taken to keep "
        f"{ellipse.describe()}, with degrees clockwise from north."
    )
    return ellipse


def _wake(attributes: Any, resource: Any) -> Wake:
    analysis = attributes.get("analysis") or attributes.get("analyses") or {}
    model = analysis.get("wind_deficit_model") or analysis.get("wake_model") or {}
    if not model.get("name"):
        remark("it names no wind_deficit_model, so Jensen's is used.")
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
    growth = model.get("wake_expansion_coefficient") or {}
    if name == "TurbOPark":
        return _turbopark(model, growth, combine)
    if "k_a" not in growth:
        remark(f"it gives no wake_expansion_coefficient k_a, so windIO's {USUAL_GROWTH} is used.")
    k = number("k_a", growth.get("k_a", USUAL_GROWTH), zero=True)
    if growth.get("k_b"):
        k += number("k_b", growth["k_b"]) * turbulence(resource)
        remark(f"the wake's growth is fixed at k = {k:.4g}, from the mean ambient turbulence.")
    options = {
        "k": k,
        "superposition": combine.lower() if combine else combine,
        "local_inflow": model.get("use_effective_ws"),
    }
    if (
        name == "Jensen"
        and (analysis.get("rotor_averaging") or {}).get("wake_averaging") == "center"
    ):
        options["rotor"] = "hub"
    options["ceps"] = model.get("ceps") if name == "Bastankhah2014" else None
    return WAKES[name](**{key: value for key, value in options.items() if value is not None})


def _turbopark(model: Any, growth: Any, combine: str | None) -> Wake:
    """Return TurbOPark, which windopt has only with its published constants."""
    for key, given, published in (
        ("k_a", growth.get("k_a"), turbopark.GROWTH),
        ("ceps", model.get("ceps"), turbopark.LEAST_WIDTH),
        ("use_effective_ws", model.get("use_effective_ws"), False),
        ("ws_superposition", combine, "Squared"),
    ):
        if given not in (None, published):
            raise InputError(f"TurbOPark is modelled only with {key}: {published}, not {given}.")
    return TurbOParkWake()
