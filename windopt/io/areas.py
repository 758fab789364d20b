"""Boundaries and exclusions, from files or from lists of corners."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.errors import InputError, note
from windopt.io import geojson, iea37
from windopt.io.files import is_yaml, naming
from windopt.io.frames import Frame
from windopt.io.layouts import POSITION_ROLES, table_positions
from windopt.io.tables import read_table
from windopt.model.checks import points
from windopt.model.site import MAX_VERTICES, as_area, is_corner

ARC_STEPS = 32  # for each quarter turn of a setback


def read_shapes(source: Any, frame: Frame, *, keep_out: bool) -> list[BaseGeometry]:
    """Return the shapes in a file or a list, in metres.

    An edge between two corners in degrees may be meant as straight on the map or on the ground,
    and the two differ by up to metres. A boundary keeps within both; an exclusion covers both.
    """
    with naming(source if isinstance(source, Path) else "The list of corners"):
        parts, system = _parts(source, frame, keep_out)
        for k, part in enumerate(parts, 1):
            if part.geom_type == "Polygon":
                as_area(f"Polygon {k}" if len(parts) > 1 else "The polygon", part)
        found = list(frame.shape(shapely.GeometryCollection(parts), system).geoms)
        for k, (given, part) in enumerate(zip(parts, found, strict=True)):
            if given.length < 1e-3 * part.length:
                bent = frame.shape(given.segmentize(max(0.002, given.length / 5000)), system)
                found[k] = part.union(bent) if keep_out else part.intersection(bent).buffer(0)
        return found


def _parts(source: Any, frame: Frame, keep_out: bool) -> tuple[list[BaseGeometry], str | None]:
    if not isinstance(source, Path):
        if not isinstance(source, list | tuple) or not source:
            raise InputError(f"Give a file or a list of [x, y] corners, not {source!r:.60}.")
        return [
            _outline(corners) for corners in ([source] if is_corner(source[0]) else source)
        ], None
    if source.suffix.lower() in geojson.SUFFIXES:
        return geojson.read_geojson(source, frame)
    if is_yaml(source):
        return list(shapely.get_parts(iea37.read_boundary(source))), None
    table = read_table(source, (*POSITION_ROLES, "part"), headerless=("x", "y"))
    xy, system = table_positions(table, frame)
    # A column like "zone" parts the rows into polygons, unless it only numbers the corners.
    part = pd.factorize(table.cells["part"])[0] if "part" in table else np.zeros(len(xy), int)
    part = part if np.bincount(part).max() > 1 else np.zeros_like(part)
    if keep_out and table.others and len(xy) > 2 and not part.any() and (xy[0] != xy[-1]).any():
        note(
            f"{source}: its rows are taken as the corners of one polygon. If they are separate "
            "places, such as houses, give the file under `points`."
        )
    return [_outline(xy[part == k]) for k in range(part.max() + 1)], system


def _outline(corners: Any) -> BaseGeometry:
    """Return a polygon; one or two corners give a point or a line, to keep a setback from."""
    xy = points("The outline", corners, MAX_VERTICES)
    return shapely.Polygon(xy) if len(xy) > 2 else shapely.MultiPoint(xy).convex_hull


def as_boundary(shapes: list[BaseGeometry], setback_m: float) -> BaseGeometry:
    """Return the ground within polygons or closed lines, less a setback from their edge."""
    areas = [s for s in shapes if s.area > 0] or [
        shapely.Polygon(s.coords) for s in shapes if s.is_closed and s.length
    ]
    if not areas:
        raise InputError("It holds no polygon; a boundary needs three or more corners.")
    if (ground := _grown(as_area("The boundary", areas), -setback_m)).is_empty:
        raise InputError(f"A setback of {setback_m:g} m leaves no ground within it; lessen that.")
    return ground


def as_exclusion(shapes: list[BaseGeometry], setback_m: float) -> BaseGeometry:
    """Return the ground within a setback of some shapes."""
    if setback_m == 0 and any(shape.area == 0 for shape in shapes):
        raise InputError("It holds points or lines, which exclude nothing; add a setback.")
    return _grown(shapely.union_all(shapes), setback_m)


def _grown(shape: BaseGeometry, distance_m: float) -> BaseGeometry:
    """Offset an outline by a little extra, so that the chords of its arcs keep the distance too."""
    if distance_m == 0:
        return shape
    return shape.buffer(distance_m / math.cos(math.pi / (2 * ARC_STEPS)), quad_segs=ARC_STEPS)
