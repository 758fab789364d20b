"""Settles the metres that a scenario works in, and brings the user's coordinates into them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError, note
from windopt.io.files.access import remark
from windopt.model.common.projection import (
    LONLAT,
    MOST_SCALE_ERROR,
    convert,
    distortion,
    local_system,
    system,
    system_name,
)
from windopt.model.scenario.scenario import Scenario

FARTHEST_M = 1e6  # from the centre of a projection that windopt chose
WIDEST_FARM_DEG = 5
OUTSIDE_USE_DEG = 4  # a country often stretches one UTM zone about this far past its edge
CENTRE_SAMPLES = 1000  # so many of a shape's points are enough to find its centre
_ADD_CRS = "add a key like `crs: EPSG:25832` to the scenario's site."


def unwrapped(degrees: Floats) -> Floats:
    """Return longitudes and latitudes without a jump at 180°, or from 360° to 0°."""
    if len(degrees) == 0 or np.ptp(degrees[:, 0]) <= 180:
        return degrees
    longitudes = degrees[:, 0]
    for moved in longitudes % 360, np.where(longitudes > 180, longitudes - 360, longitudes):
        if 0 < np.ptp(moved) < 90:
            return np.column_stack([moved, degrees[:, 1]])
    return degrees


def past_180(xy: Floats, *, is_mapped: bool) -> bool:
    """Return whether points seem to be degrees whose longitudes run from 0 to 360.

    Unless the site `is_mapped`, they must be too close together to be metres.
    """
    if xy[:, 0].max() <= 180 or (np.abs(xy - (180, 0)) > (180, 90)).any():
        return False
    spans = np.ptp(unwrapped(xy), axis=0)
    return bool(spans.max() < WIDEST_FARM_DEG and (is_mapped or (spans.all() and (xy % 1).any())))


def like_degrees(xy: Floats) -> bool:
    """Return whether points could be a wind farm in degrees, and could not be one in metres."""
    in_range = len(xy) > 1 and np.abs(xy).max() <= 180 + WIDEST_FARM_DEG
    return bool(in_range and 0 < np.ptp(unwrapped(xy), axis=0).max() < WIDEST_FARM_DEG)


@dataclass
class Frame:
    """The metric coordinate system of a scenario. The first geometry that is read decides it.

    Attributes:
        crs: The projection that windopt computes in, if it is known.
        plain: The system that is assumed for coordinates whose file names none.
        user_crs: The user's projection, if it is not fit to compute in.
        lonlat: Whether the site was given in degrees.
        settled: Whether `crs` has been decided.
    """

    crs: str | None = None
    plain: str | None = None
    user_crs: str | None = None
    lonlat: bool = False
    settled: bool = False

    @staticmethod
    def of(scenario: Scenario | None) -> "Frame":
        """Return the frame of a finished scenario."""
        if scenario is None:
            return Frame(settled=True)
        own = scenario.user_crs
        return Frame(scenario.crs, own, own, scenario.lonlat, settled=True)

    def scenario_fields(self) -> dict[str, Any]:
        """Return the arguments that give a `Scenario` this frame."""
        return {"crs": self.crs, "user_crs": self.user_crs, "lonlat": self.lonlat}

    def is_geographic(self, given: str | None) -> bool:
        """Return whether coordinates that are `given` in a system, or in none, are degrees."""
        name = given or self.plain
        return bool(name and system(name).is_geographic)

    def metres(self, xy: Floats, given: str | None) -> Floats:
        """Return points that are `given` in a system, or else in the plain one, in this frame."""
        geographic = self.is_geographic(given)
        if not geographic and given is None:
            self._check_plain(xy)
        given = given or self.plain
        if given is None:
            self.settled = True
            return xy
        if geographic and ((np.abs(xy) > (360, 90)).any()):
            raise InputError("Some degrees are out of range; give longitude first, then latitude.")
        if not self.settled:
            self._settle(xy, given)
        if self.crs is None:
            return _as_they_stand(xy, given)
        found = xy if given == self.crs else convert(xy, given, self.crs)
        if not np.isfinite(found).all():
            raise InputError("It lies too far from the site; check the order of its coordinates.")
        return found

    def shape(self, geometry: BaseGeometry, given: str | None) -> BaseGeometry:
        """Return a geometry in this frame."""
        return shapely.transform(geometry, lambda xy: self.metres(xy, given))

    def may_be_degrees(self, xy: Floats) -> bool:
        """Return whether points that name no system are likelier to be degrees than metres."""
        in_range = len(xy) > 0 and bool((np.abs(xy) <= (180, 90)).all())
        return like_degrees(xy) or (in_range and self.crs is not None)

    def _check_plain(self, xy: Floats) -> None:
        if like_degrees(xy) or (self.plain is None and self.may_be_degrees(xy)):
            raise InputError(
                "The coordinates look like degrees, but are given as metres. Add `crs: EPSG:4326` "
                "to the scenario's site, or in a table name the columns longitude and latitude."
            )
        is_local = self.lonlat and not self.plain and (self.crs or "").startswith("+proj=tmerc")
        if is_local and np.abs(xy).max(initial=0) > FARTHEST_M:
            raise InputError(
                "It is in metres of no named system, but the boundary is in longitude and "
                f"latitude; {_ADD_CRS}"
            )

    def _settle(self, xy: Floats, given: str) -> None:
        """Work in the user's projection if it is true enough at the site, else in a local one."""
        self.settled = True
        self.lonlat = system(given).is_geographic
        longitude, latitude = _centre(xy, given)
        named = [name for name in (self.plain, given) if name and not system(name).is_geographic]
        self.crs = local_system(longitude, latitude)
        if not named:
            return
        _check_area_of_use(named[0], longitude, latitude)
        faults = distortion(named[0], longitude, latitude).faults
        if faults:
            self.user_crs = named[0]
            self.plain = self.plain or named[0]
            note(
                f"At this site, {system_name(named[0])} does not suit wakes: "
                f"{', and '.join(faults)}. So windopt computes and draws in local metres about the "
                "site's centre, with true north up. "
                "Layouts are read and written in your own system."
            )
        else:
            self.crs = named[0]


def _centre(xy: Floats, given: str) -> tuple[float, float]:
    degrees = unwrapped(convert(xy[:: len(xy) // CENTRE_SAMPLES + 1], given, LONLAT))
    if not np.isfinite(degrees).all():
        raise InputError(f"It lies beyond the reach of {system_name(given)}; check its `crs`.")
    longitude, latitude = (degrees.min(axis=0) + degrees.max(axis=0)) / 2
    return (longitude + 180) % 360 - 180, latitude


def _check_area_of_use(name: str, longitude: float, latitude: float) -> None:
    area = system(name).area_of_use
    if area is None:
        return
    west, south, east, north = np.add(area.bounds, OUTSIDE_USE_DEG * np.array([-1, -1, 1, 1]))
    width = east - west
    if area.east < area.west:  # it lies across the 180th meridian
        width += 360
    if (longitude - west) % 360 > width or not south <= latitude <= north:
        note(
            f"The site lies at longitude {longitude:.2f} and latitude {latitude:.2f}, where "
            f"{system_name(name)} is not meant for use; check the `crs`, and that x comes first."
        )


def _as_they_stand(xy: Floats, given: str) -> Floats:
    """Return coordinates unchanged for a site without a `crs`, if they are true metres."""
    if system(given).is_geographic:
        raise InputError(
            "It is in longitude and latitude, but the site is in metres of no named system; "
            + _ADD_CRS
        )
    found = distortion(given, *_centre(xy, given))
    if abs(found.scale - 1) > MOST_SCALE_ERROR or not found.is_upright:
        raise InputError(
            f"It is in {system_name(given)}, and {', and '.join(found.faults)}. Read it with a "
            f"scenario whose system is known: {_ADD_CRS}"
        )
    remark(f"the site names no `crs`, so it is taken to share this file's, {system_name(given)}.")
    return xy
