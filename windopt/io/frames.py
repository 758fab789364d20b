"""Coordinate systems: from the user's to metres east and north, and back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windopt.engine.jit import Floats
from windopt.errors import InputError, import_extra
from windopt.model.scenario import Scenario

LONLAT = "EPSG:4326"
FARTHEST_M = 1e6  # from the centre of a projection that windopt chose


def _pyproj() -> Any:
    return import_extra("pyproj", "geo", "Longitude, latitude or a named coordinate system")


def _system(name: str) -> Any:
    pyproj = _pyproj()
    try:
        return pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"The coordinate system {name!r} is unknown; give a code like EPSG:25832."
        ) from None


def convert(xy: Floats, source: str, target: str) -> Floats:
    """Return points in another coordinate system; longitude comes before latitude."""
    transformer = _pyproj().Transformer.from_crs(_system(source), _system(target), always_xy=True)
    return np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))


def like_degrees(xy: Floats) -> bool:
    """Return whether points could be a wind farm in degrees, and could not be one in metres."""
    return len(xy) > 1 and bool(np.abs(xy).max() <= 180 and 0 < np.ptp(xy, axis=0).max() < 5)


@dataclass
class Frame:
    """The metres that a scenario works in. While one is read, its first geometry settles them.

    `crs` is their projection, if it is known. `plain` is the system of coordinates that name none.
    """

    crs: str | None = None
    plain: str | None = None
    lonlat: bool = False
    settled: bool = False

    @staticmethod
    def of(scenario: Scenario | None) -> "Frame":
        """Return the frame of a finished scenario."""
        if scenario is None:
            return Frame(settled=True)
        return Frame(scenario.crs, None, scenario.lonlat, settled=True)

    def metres(self, xy: Floats, system: str | None) -> Floats:
        """Return points that are given in `system`, or else in the plain one, in this frame."""
        system = system or self.plain
        if system is None:
            self._check_plain(xy)
            self.settled = True
            return xy
        geographic = _system(system).is_geographic
        if geographic and ((np.abs(xy) > (360, 90)).any()):
            raise InputError("Some degrees are out of range; give longitude first, then latitude.")
        if not self.settled:
            self._settle(xy, system)
        if self.crs is None:
            if not geographic:
                return xy
            raise InputError(
                "It is in longitude and latitude, but the site is in metres of no named system; "
                "add a key like `crs: EPSG:25832` to the scenario's site."
            )
        found = xy if system == self.crs else convert(xy, system, self.crs)
        if not np.isfinite(found).all():
            raise InputError("It lies too far from the site; check the order of its coordinates.")
        return found

    def may_be_degrees(self, xy: Floats) -> bool:
        """Return whether points that name no system are likelier to be degrees than metres."""
        in_range = len(xy) > 0 and bool((np.abs(xy) <= (180, 90)).all())
        return like_degrees(xy) or (in_range and self.crs is not None)

    def _check_plain(self, xy: Floats) -> None:
        if self.may_be_degrees(xy):
            raise InputError(
                "The coordinates look like degrees, but are given as metres. Name the columns "
                "longitude and latitude, or add `crs: EPSG:4326` to the scenario's site."
            )
        if self._is_local and np.abs(xy).max(initial=0) > FARTHEST_M:
            raise InputError(
                "It is in metres of no named system, but the boundary is in longitude and "
                "latitude; add a key like `crs: EPSG:25832` to the scenario's site."
            )

    @property
    def _is_local(self) -> bool:
        return (self.crs or "").startswith("+proj=tmerc")

    def _settle(self, xy: Floats, system: str) -> None:
        """Work in the user's projection, or for degrees in one that is true at the site."""
        self.settled, self.lonlat = True, _system(system).is_geographic
        named = [s for s in (self.plain, system) if s and not _system(s).is_geographic]
        longitude, latitude = convert(xy[:1], system, LONLAT)[0]
        if not named:
            offsets = (xy - xy[0] + 180) % 360 - 180  # a site may straddle the date line
            centre = xy[0] + (offsets.min(axis=0) + offsets.max(axis=0)) / 2
            self.crs = f"+proj=tmerc +lon_0={centre[0]:.4f} +lat_0={centre[1]:.4f} +datum=WGS84"
            return
        self.crs = named[0]
        projection = _pyproj().Proj(_system(self.crs))
        scale = projection.get_factors(longitude, latitude).meridional_scale
        if not abs(scale / _system(self.crs).axis_info[0].unit_conversion_factor - 1) < 0.01:
            raise InputError(
                f"At this site a unit of {self.crs} is not a metre on the ground; give the "
                "coordinates in UTM, or in longitude and latitude."
            )

    def shape(self, geometry: BaseGeometry, system: str | None) -> BaseGeometry:
        """Return a geometry in this frame."""
        return shapely.transform(geometry, lambda xy: self.metres(xy, system))
