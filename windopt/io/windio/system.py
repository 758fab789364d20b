"""Reads windIO wind energy systems."""

import re
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.wind_notes import note_usual_shear
from windopt.io.files.access import listed, remark
from windopt.io.files.documents import dig
from windopt.io.gis.frames import Frame
from windopt.io.windio.document import MOST_NAMED, Tracked, note_unread, tracked
from windopt.io.windio.resource import resource_wind
from windopt.io.windio.turbine import read_turbine
from windopt.io.windio.wakes import read_wake
from windopt.journal import about
from windopt.model.cables.types import Cable
from windopt.model.common.checks import array, points
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import MAX_VERTICES, Circle
from windopt.model.site.ellipse import EllipticalSpacing
from windopt.model.site.site import Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.wind_map import WindMap

MOST_ON_A_CABLE = 20  # turbines; a greater capacity is likelier to be in MW or amperes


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
            cables = _cables(farm.get("electrical_collection_array"), _is_ours(given))
            if cables is None:  # only a routed network can have several substations
                _only("electrical_substations", list(substation))
    with about("wake"):
        wake = read_wake(document.get("attributes") or {}, resource)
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


def _is_ours(document: dict[str, Any]) -> bool:
    """Return whether windopt wrote a file, so that its cables' capacity is surely in turbines."""
    return (document.get("attributes") or {}).get("flow_model") == {"name": "windopt"}


def _cables(collection: Any, is_ours: bool) -> list[Cable] | None:
    """Return the types of cable, if each has a price and a capacity in turbines."""
    if not collection:
        return None
    types = collection.get("cables") or Tracked({})
    if is_ours:  # a network of ours is routed again, and its types have no other properties
        collection.excuse("edges")
        for name in "cable_type", "cross_section":
            types.excuse(name)
    # The schema lacks this key, but the IEA 740-10-MW plant and older files of ours have it.
    key = "turbines_supplied" if "turbines_supplied" in types else "capacity"
    if not {key, "cost"} <= set(types):
        return None
    if key != "capacity":
        types.get("capacity")  # marks it as read, since the count of turbines stands in for it
    elif not is_ours:  # windIO gives it no unit
        if not all(count in range(1, MOST_ON_A_CABLE + 1) for count in types[key]):
            remark("its cables are not used, as their capacity is not a number of turbines.")
            return None
        remark("its cables' capacity is taken as a number of turbines.")
    return [Cable(*pair) for pair in zip(types[key], types["cost"], strict=True)]


def _only_type(farm: Any) -> Any:
    """Return the turbine that the layout names, or else the farm's own. Others get a note."""
    types = farm.get("turbine_types") or Tracked({})
    if not isinstance(types, Tracked):
        raise InputError("turbine_types must map numbers to turbines, as in {0: ...}.")
    keys = {str(key): key for key in types}  # JSON, and some writers of YAML, make them text
    named = _layout(farm).get("turbine_types")
    used = {str(key) for key in np.ravel([] if named is None else named)}
    if len(used) > 1:
        raise InputError("Mixed turbine_types are not modelled; use one type of turbine.")
    if types and not used and not farm.given.get("turbines"):
        if len(keys) > 1:
            raise InputError(
                f"It has {len(keys)} turbine_types, but its layout does not say which it uses; "
                "give the layout a list of turbine_types."
            )
        used = set(keys)
    if types and not used <= set(keys):
        raise InputError(
            f"Its layout uses the turbine type {used.pop()}, but turbine_types has only "
            f"{listed(list(keys), MOST_NAMED)}."
        )
    spare = [key for text, key in keys.items() if text not in used]
    if spare:
        names = [_type_name(key, types.given[key]) for key in spare]
        remark(f"its layout does not use these turbine_types: {listed(names, MOST_NAMED)}.")
        for key in spare:
            types.excuse(key)
    return types[keys[used.pop()]] if types and used else dig(farm, "turbines")


def _type_name(key: Any, turbine: Any) -> str:
    name = turbine.get("name") if isinstance(turbine, dict) else None
    return f"{key} ({name})" if name else str(key)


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
