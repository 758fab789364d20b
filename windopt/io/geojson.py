"""GeoJSON, in longitude and latitude or in metres."""

import json
from pathlib import Path
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from windopt.engine.jit import Floats
from windopt.errors import InputError
from windopt.io.documents import dig, read_json
from windopt.io.frames import LONLAT, Frame
from windopt.model.checks import MAX_CANDIDATES, points

SUFFIXES = (".geojson", ".json")


def read_geojson(path: Path, frame: Frame) -> tuple[list[BaseGeometry], str | None]:
    """Return a file's single points, lines and polygons, and the system that they are in."""
    document = read_json(path)
    try:
        parts = [part for geometry in _geometries(document) for part in shapely.get_parts(geometry)]
    except (
        ShapelyError,
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        RecursionError,
    ) as error:
        raise InputError(f"This is not valid GeoJSON ({error!r}); export it again.") from None
    xy = points("The GeoJSON", shapely.get_coordinates(parts), MAX_CANDIDATES)
    if len(xy) == 0:
        raise InputError("It holds no geometry; export it again with its features.")
    if document.get("crs"):
        return parts, str(dig(document, "crs/properties/name"))
    return parts, LONLAT if frame.may_be_degrees(xy) else None


def _geometries(value: Any) -> list[BaseGeometry]:
    if value is None:
        return []
    kind = value["type"].lower()
    if kind == "feature":
        return _geometries(value["geometry"])
    if kind in ("featurecollection", "geometrycollection"):
        members = value["features" if kind == "featurecollection" else "geometries"]
        return [geometry for member in members for geometry in _geometries(member)]
    return [shapely.force_2d(shape(value))]


def points_geojson(xy: Floats, crs: str | None) -> str:
    """Return points as GeoJSON text. `crs` names their system, unless it is the standard one."""
    features = [
        {
            "type": "Feature",
            "properties": {"turbine": k},
            "geometry": {"type": "Point", "coordinates": p},
        }
        for k, p in enumerate(xy.tolist(), 1)
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **named, "features": features})
