"""Writes a layout and its scenario as a windIO 2 wind energy system."""

from typing import Any

import numpy as np
import shapely
import yaml

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.io.windio.wakes import wake_analysis
from windopt.model.cables.network import Network
from windopt.model.cables.types import Cable
from windopt.model.evaluation import Evaluation
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import Area, Circle, as_polygon
from windopt.model.site.site import Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.rose import WindRose
from windopt.model.wind.turbulence import on_other_speeds

MOST_SPEEDS = 200  # a rose with more distinct speeds is written on even steps
SPEED_STEP_MS = 0.25
CUBIC_STEP_MS = 0.05  # close enough for straight lines to follow a cubic power curve
MOST_MAP_VALUES = 200_000  # nodes × sectors, which make a file of about 10 MB


def windio_yaml(layout: Evaluation) -> str:
    """Return the system as YAML text, with the wind as it is evaluated: at the hub, spread out."""
    scenario = layout.scenario
    xy = layout.xy
    if len(scenario.fixed):
        raise InputError("windIO has no fixed turbines; write the layout as CSV or GeoJSON.")
    name = scenario.name
    farm = {
        "name": name,
        "layouts": [{"coordinates": _coordinates(xy, scenario)}],
        "turbines": _turbine(scenario.turbine),
    }
    if len(scenario.substations):
        farm["electrical_substations"] = [
            {"electrical_substation": {"coordinates": _coordinates(place[None], scenario)}}
            for place in scenario.substations
        ]
    if layout.network is not None:
        farm["electrical_collection_array"] = _collection_array(layout.network, scenario.cables)
    if scenario.site.depth:
        note(
            "The site's depth is left out, so the file also allows land and water that is too deep."
        )
    if scenario.noise:
        note("windIO has no houses, so the scenario's noise and its limits are left out.")
    wind = _map(scenario) if scenario.wind_map else _resource(scenario.model.wind)
    resource: dict[str, Any] = {"name": name, "wind_resource": wind}
    if scenario.wake.needs_turbulence and not scenario.wind_map:
        resource["wind_resource"]["turbulence_intensity"] = _turbulence(
            scenario.model.wind, resource["wind_resource"]["wind_speed"]
        )
    system = {
        "name": name,
        "site": {"name": name, **_site(scenario), "energy_resource": resource},
        "wind_farm": farm,
        "attributes": {"flow_model": {"name": "windopt"}, "analysis": wake_analysis(scenario)},
        "optimisation": {"constraints": {"minimum_spacing": _spacing(scenario.site)}},
    }
    return yaml.safe_dump(system, sort_keys=False, default_flow_style=None, width=100)


def _spacing(site: Site) -> dict[str, Any]:
    ellipse = site.ellipse
    if not ellipse:
        return {"radius": site.min_spacing_m}
    turn_deg = 90 if ellipse.across_m > ellipse.along_m else 0
    return {
        "major_axis": site.max_spacing_m,
        "minor_axis": site.min_spacing_m,
        "orientation": ((ellipse.bearing_deg or 0) + turn_deg) % 360,
    }


def _coordinates(xy: Floats, scenario: ScenarioParts) -> dict[str, Any]:
    x, y = scenario.in_user_crs(xy).T.tolist()
    crs = scenario.user_crs or scenario.crs
    return {"x": x, "y": y} | ({"crs": crs} if crs else {})


def _collection_array(network: Network, cables: tuple[Cable, ...]) -> dict[str, Any]:
    """windIO numbers nodes as we do. Its edges have no bends, and capacities are in turbines."""
    edges = np.column_stack([np.arange(len(network.target)), network.target, network.kind])
    types = {
        "cable_type": list(range(len(cables))),
        "cross_section": [None] * len(cables),
        "capacity": [cable.turbines for cable in cables],
        "cost": [cable.cost_per_m for cable in cables],
    }
    return {"edges": edges.tolist(), "cables": types}


def _turbulence(wind: WindRose, speeds_ms: list[float]) -> dict[str, Any]:
    table = wind.turbulence_intensity
    if not isinstance(table, np.ndarray):
        return {"data": table, "dims": []}
    order = np.argsort(wind.directions_deg)
    rows = np.asarray(on_other_speeds(table[order], wind.speeds_ms[order], np.array(speeds_ms)))
    return {"data": rows.tolist(), "dims": ["wind_direction", "wind_speed"]}


def _areas(areas: list[Area], scenario: ScenarioParts) -> dict[str, Any]:
    if len(areas) == 1 and isinstance(areas[0], Circle):
        circle = areas[0]
        x, y = scenario.in_user_crs(np.array([circle.centre]))[0].tolist()
        return {"circle": {"center": {"x": x, "y": y}, "radius": circle.radius_m}}
    polygons = [part for area in areas for part in shapely.get_parts(as_polygon(area, around=True))]
    # windIO's polygons have no holes, so one that has them goes as triangles.
    solid = []
    for polygon in polygons:
        if polygon.interiors:
            solid.extend(shapely.constrained_delaunay_triangles(polygon).geoms)
        else:
            solid.append(polygon)
    outlines = [np.array(piece.exterior.coords)[:-1] for piece in solid]
    return {"polygons": [_coordinates(corners, scenario) for corners in outlines]}


def _site(scenario: ScenarioParts) -> dict[str, Any]:
    site = scenario.site
    outlines = [site.boundary]
    zones = list(site.exclusions)
    if scenario.cables and site.crossable:
        note("windIO has no exclusions that cables may cross, so the crossable ones are left out.")
        zones = [zone for zone in zones if zone not in site.crossable]
    if scenario.cables and site.cable_area is not None:
        note("windIO has no area for cables, so the site's `cable_area` is left out.")
    if not isinstance(site.boundary, Circle):
        parts = shapely.get_parts(site.boundary)
        outlines = [shapely.Polygon(part.exterior) for part in parts]
        zones += [
            shapely.Polygon(hole).difference(site.boundary)
            for part in parts
            for hole in part.interiors
        ]
    areas = {"boundaries": outlines, "exclusions": zones}
    return {key: _areas(some, scenario) for key, some in areas.items() if some}


def _turbine(turbine: Turbine) -> dict[str, Any]:
    speeds = turbine.speeds_ms
    watts = 1000 * turbine.power_kw
    performance: dict[str, Any]
    if turbine.cubic and len(speeds) == 3 and watts[0] == 0 and watts[1] == watts[2]:
        keys = ("cutin_wind_speed", "rated_wind_speed", "cutout_wind_speed", "rated_power")
        performance = dict(zip(keys, [*speeds.tolist(), float(watts[1])], strict=True))
    else:
        fine = speeds
        if turbine.cubic:
            fine = np.union1d(speeds, np.arange(speeds[0], speeds[-1], CUBIC_STEP_MS))
        curve = {
            "power_values": (1000 * turbine.power_at(fine)).tolist(),
            "power_wind_speeds": fine.tolist(),
        }
        performance = {"power_curve": curve}
    ct_speeds = speeds if np.ndim(turbine.ct) else np.array([0, speeds[-1]])
    performance["Ct_curve"] = {
        "Ct_values": turbine.ct_at(ct_speeds).tolist(),
        "Ct_wind_speeds": ct_speeds.tolist(),
    }
    size = {"hub_height": turbine.hub_height_m, "rotor_diameter": turbine.diameter_m}
    return {"name": turbine.name, "performance": performance, **size}


def _resource(wind: WindRose) -> dict[str, Any]:
    """Return a rose as a table in which all directions share their speeds.

    If there are too many distinct speeds, each bin is split between the two nearest steps.
    """
    speeds = np.unique(wind.speeds_ms[wind.probability > 0])
    if len(speeds) > MOST_SPEEDS:
        speeds = np.arange(0, speeds[-1] + 2 * SPEED_STEP_MS, SPEED_STEP_MS)
    place = np.interp(wind.speeds_ms, speeds, np.arange(len(speeds)))
    table = np.zeros((len(place), len(speeds) + 1))
    rows = np.arange(len(place))[:, None]
    np.add.at(table, (rows, place.astype(int)), wind.probability * (1 - place % 1))
    np.add.at(table, (rows, place.astype(int) + 1), wind.probability * (place % 1))
    order = np.argsort(wind.directions_deg)
    return {
        "wind_direction": wind.directions_deg[order].tolist(),
        "wind_speed": speeds.tolist(),
        "probability": {
            "data": table[order, :-1].tolist(),
            "dims": ["wind_direction", "wind_speed"],
        },
    }


def _map(scenario: ScenarioParts) -> dict[str, Any]:
    """Return the part of a wind map that the site needs, at the hub."""
    wind = scenario.map_at_hub
    assert wind is not None
    remedy = "write the layout as CSV or GeoJSON"
    if scenario.user_crs:
        raise InputError(
            f"windopt holds this site's wind map in local metres, which windIO lacks; {remedy}."
        )
    if wind.frequency.size > MOST_MAP_VALUES:
        raise InputError(f"The wind map is too large for a YAML file; {remedy}.")
    if wind.interpolate:
        note("windIO cannot say that sectors are interpolated, so the energy will differ a little.")
    tables = {
        "sector_probability": wind.frequency,
        "weibull_a": wind.weibull_a,
        "weibull_k": wind.weibull_k,
    }
    found = {
        "x": wind.x_m.tolist(),
        "y": wind.y_m.tolist(),
        "wind_direction": wind.directions_deg.tolist(),
    }
    if wind.turbulence_intensity:
        found["turbulence_intensity"] = {"data": wind.turbulence_intensity, "dims": []}
    return found | {
        name: {"data": table.transpose(1, 0, 2).tolist(), "dims": ["x", "y", "wind_direction"]}
        for name, table in tables.items()
    }
