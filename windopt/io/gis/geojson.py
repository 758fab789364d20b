"""GeoJSON, in longitude and latitude or in metres."""

import json
from pathlib import Path
from typing import Any

from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.files.documents import dig, read_json

SUFFIXES = (".geojson", ".json")
MAX_GEOJSON_MB = 100
_MALFORMED = (ShapelyError, ValueError, TypeError, LookupError, AttributeError, RecursionError)


def read_geojson(path: Path) -> tuple[list[BaseGeometry], str | None, list[dict[str, Any]]]:
    """Return a file's geometries, the system that it names, and each geometry's properties."""
    document = read_json(path, MAX_GEOJSON_MB)
    try:
        features = _features(document, {})
    except _MALFORMED as error:
        raise InputError(f"This is not valid GeoJSON ({error!r}); export it again.") from None
    crs = None
    if document and document.get("crs"):
        crs = str(dig(document, "crs/properties/name"))
    return [geometry for geometry, _ in features], crs, [details for _, details in features]


def _features(value: Any, details: dict[str, Any]) -> list[tuple[BaseGeometry, dict[str, Any]]]:
    if value is None:
        return []
    kind = value["type"].lower()
    if kind == "feature":
        own = value.get("properties")
        return _features(value["geometry"], own if isinstance(own, dict) else {})
    if kind in ("featurecollection", "geometrycollection"):
        members = value["features" if kind == "featurecollection" else "geometries"]
        return [feature for member in members for feature in _features(member, details)]
    return [(shape(value), details)]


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
