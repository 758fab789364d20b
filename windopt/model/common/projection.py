"""Coordinate systems, through pyproj: converting between them, and how true each is at a site."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, import_extra

LONLAT = "EPSG:4326"
MOST_TURN_DEG = 3.5  # a UTM zone's grid north stays this near to true north
MOST_SCALE_ERROR = 0.005
PROBE_M = 100.0
# Each way in which a definition can name a file, unless what follows is ALLOWED.
_NAMES_A_FILE = (
    r'(?i)(?:grids|init|file|model)\s*=(?!(?:ALLOWED)(?:\s+\+|\s*$|\s*"\s*[\]),}]))'
    r'|\bparameterfile\b(?!\["[^"]*",\s*"(?:ALLOWED)"[,\]])'
    r'|proj4_grids(?!",\s*"(?:ALLOWED)"\])'
    r'|\bgeoidmodel\b(?!\["(?!PROJ )[^"]*"[,\]]|\["PROJ (?:ALLOWED)"[,\]])'
    r"|\\u00[0-7]"  # JSON could spell any of the above this way
)
_BARE_NAME = r"[\w@.,:-]*"  # pyproj seeks it only among PROJ's own data
_NO_FILE = r"@?null|epsg:\d+"


def _pyproj() -> Any:
    return import_extra("pyproj", "geo", "Longitude, latitude or a named coordinate system")


def names_a_file(definition: str) -> bool:
    """Return whether a system's definition names any file, even one of PROJ's own."""
    return bool(re.search(_NAMES_A_FILE.replace("ALLOWED", _NO_FILE), definition))


def require_self_contained(definition: str) -> None:
    """Raise an error if a system's definition would make pyproj open a path or an address."""
    found = re.search(_NAMES_A_FILE.replace("ALLOWED", _BARE_NAME), definition)
    if found:
        raise InputError(
            f"The coordinate system refers to another file ({definition[found.start() :]!r:.60}), "
            "which windopt does not open; give a code like EPSG:25832."
        )


@contextmanager
def _offline() -> Iterator[None]:
    """Keep PROJ from fetching the grids that a system calls for, even if PROJ_NETWORK is on."""
    network = _pyproj().network
    was_on = network.is_network_enabled()
    if was_on:
        network.set_network_enabled(False)
    try:
        yield
    finally:
        if was_on:
            network.set_network_enabled(True)


@lru_cache(maxsize=32)
def system(name: str) -> Any:
    """Return pyproj's CRS for a code, a PROJ string or WKT."""
    pyproj = _pyproj()
    require_self_contained(str(name))
    try:
        with _offline():
            found = pyproj.CRS.from_user_input(name)
        require_self_contained(found.to_wkt())
    except pyproj.exceptions.CRSError:
        found = None
    if found is None or not (found.is_geographic or found.is_projected):
        raise InputError(
            f"The coordinate system {name!r:.80} is unknown, or is no map; give a code like "
            "EPSG:25832."
        )
    return found


def system_name(name: str) -> str:
    """Return a system's name, short enough to print."""
    return system(name).name if "[" in name else name


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> Any:
    pyproj = _pyproj()
    try:
        return pyproj.Transformer.from_crs(system(source), system(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"There is no way from {system_name(source)} to {system_name(target)}, or it needs a "
            "grid that is not installed; give a code like EPSG:25832."
        ) from None


def convert(xy: Floats, source: str, target: str) -> Floats:
    """Return points in another coordinate system; longitude comes before latitude."""
    with _offline():
        moved = _transformer(source, target).transform(xy[:, 0].tolist(), xy[:, 1].tolist())
    return np.column_stack(moved).reshape(-1, 2)


def convert_back(xy: Floats, source: str, target: str) -> Floats:
    """Like `convert`, but so that the way back is exact. A change of datum errs by millimetres."""
    error = convert(convert(xy, source, target), target, source) - xy
    return convert(xy - error, source, target)


def local_system(longitude: float, latitude: float) -> str:
    """Return a system in metres whose north and scale are true at a place."""
    longitude = (longitude + 180) % 360 - 180
    return f"+proj=tmerc +lon_0={longitude:.4f} +lat_0={latitude:.4f} +datum=WGS84"


def is_local(crs: str | None) -> bool:
    """Return whether a system is one that `local_system` gave, and so means nothing to a user."""
    return bool(crs and re.fullmatch(r"\+proj=tmerc \+lon_0=\S+ \+lat_0=\S+ \+datum=WGS84", crs))


class Distortion(NamedTuple):
    """How a projection differs from the ground at one place.

    Attributes:
        turn_deg: The angle from true north to its y axis, clockwise.
        scale: Its units for a metre, in the direction in which that is farthest from 1.
        is_upright: Whether its x axis lies a right angle clockwise from its y axis.
    """

    turn_deg: float
    scale: float
    is_upright: bool

    @property
    def faults(self) -> list[str]:
        """Why wakes cannot be computed in this projection, if they cannot."""
        faults = []
        if not self.is_upright:
            faults.append("its axes are not east and north")
        elif abs(self.turn_deg) > MOST_TURN_DEG:
            faults.append(f"its north is {abs(self.turn_deg):.1f}° from true north")
        if abs(self.scale - 1) > MOST_SCALE_ERROR:
            faults.append(f"one of its units is {1 / self.scale:.4g} m on the ground")
        return faults


def distortion(crs: str, longitude: float, latitude: float) -> Distortion:
    """Measure a projection by a short step east and one north."""
    steps = np.array([[0, 0], [PROBE_M, 0], [0, PROBE_M]])
    origin, *ends = convert(steps, local_system(longitude, latitude), crs)
    if not np.isfinite([origin, *ends]).all():
        raise InputError(f"The site lies beyond the reach of {system_name(crs)}; check its `crs`.")
    axes = (np.array(ends) - origin) / PROBE_M
    east, north = axes
    scale = max(np.linalg.svd(axes, compute_uv=False), key=lambda s: abs(math.log(s)))
    turn_deg = -math.degrees(math.atan2(*north))
    square = abs((math.degrees(math.atan2(*east)) + turn_deg - 90 + 180) % 360 - 180)
    return Distortion(turn_deg, float(scale), square <= MOST_TURN_DEG and abs(turn_deg) < 135)
