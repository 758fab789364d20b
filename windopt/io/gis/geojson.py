"""GeoJSON, in longitude and latitude or in metres."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.documents import dig, read_json
from windopt.io.gis.attributes import Picker, as_fields
from windopt.io.gis.layers import Layer, without_gaps

SUFFIXES = (".geojson", ".json")
MAX_GEOJSON_MB = 100
_MALFORMED = (ShapelyError, ValueError, TypeError, LookupError, AttributeError, RecursionError)


def read_geojson(path: Path, picks: Picker) -> Layer:
    """Return a file's geometries, the system that it names, and the properties that it `picks`."""
    document = read_json(path, MAX_GEOJSON_MB)
    if isinstance(document, dict) and {"spatialReference", "arcs"} & set(document):
        raise InputError("This is Esri JSON or TopoJSON; export it as GeoJSON.")
    systems: list[Any] = []
    geometries = []
    properties = []
    try:
        for geometry, details in _features(document, {}, systems):
            geometries.append(geometry)
            properties.append(details)
    except _MALFORMED as error:
        raise InputError(f"This is not valid GeoJSON ({error!r}); export it again.") from None
    names = list(dict.fromkeys(map(_system_name, systems)))
    if len(names) > 1:
        raise InputError(f"It mixes the systems {' and '.join(names)}; give all shapes in one.")
    crs = names[0] if names else None
    shapes = np.fromiter(geometries, object, len(geometries))
    return without_gaps(Layer(shapes, crs, as_fields(properties, picks)))


def _features(
    value: Any, details: dict[str, Any], systems: list[Any]
) -> Iterator[tuple[BaseGeometry | None, dict[str, Any]]]:
    """Yield each geometry with its properties, and add any `crs` on the way to `systems`."""
    if value is None:
        yield None, details
        return
    kind = value["type"].lower()
    if value.get("crs") and value["crs"] not in systems[-1:]:
        systems.append(value["crs"])
    if kind == "feature":
        own = value.get("properties")
        own = own if isinstance(own, dict) else {}
        if isinstance(own.get("tags"), dict):  # as OpenStreetMap's converters write
            own = own["tags"] | own
        yield from _features(value["geometry"], own, systems)
    elif kind in ("featurecollection", "geometrycollection"):
        for member in value["features" if kind == "featurecollection" else "geometries"]:
            yield from _features(member, details, systems)
    elif kind == "point" and value["coordinates"]:  # much quicker than `shape`
        yield shapely.points(np.array(value["coordinates"][:2], float).reshape(2)), details
    else:
        yield shape(value), details


def _system_name(crs: Any) -> str:
    """Return the system that a `crs` member names. A link is never followed."""
    if isinstance(crs, str):
        return crs
    paths = [f"crs/properties/{key}" for key in ("name", "code", "href", "url")]
    name = str(dig({"crs": crs}, *paths))
    if not {"href", "url"} & set(crs["properties"]):
        return f"EPSG:{name}" if name.isdecimal() else name
    code = re.search(r"(?i)epsg(?:\.io)?/(?:0/)?(\d{4,5})\b", name)
    if code is None:
        raise InputError(
            "Its `crs` is a link, and links are not followed; name the system instead, as in "
            '{"type": "name", "properties": {"name": "EPSG:25832"}}.'
        )
    return f"EPSG:{code[1]}"


def features_geojson(features: list[tuple[str, Floats, dict[str, Any]]], crs: str | None) -> str:
    """Return GeoJSON text for features, each with its type, coordinates and properties.

    `crs` names their system, unless it is the standard one.
    """
    listed = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": kind, "coordinates": coordinates.tolist()},
        }
        for kind, coordinates, properties in features
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **named, "features": listed})
