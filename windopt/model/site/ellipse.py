"""A least spacing that is longer along the main wind than across it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from windopt.engine.geometry.spacing import Spacing
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, finite, number
from windopt.model.common.keys import from_keys, key
from windopt.model.common.notation import degrees, length

MOST_ELONGATION = 20  # makers ask for about 2; more than this has mixed metres and diameters
ROUNDING_M = 1e-6  # a point on a turned ellipse has no exact coordinates, so it may miss by this
LEAST_DIAMETERS = 0.25  # a spacing of fewer metres than this was meant in diameters


def _read_distance(name: str, value: Any, diameter_m: float | None) -> float:
    metres = number(name, length(name, value, diameter_m))
    if diameter_m is not None and metres < LEAST_DIAMETERS * diameter_m:
        raise InputError(f"{name} is {metres:g} m; for diameters, write {metres:g}D.")
    return metres


def _as_bearing(name: str, value: Any) -> float:
    return finite("The bearing, in degrees,", value) % 360


@dataclass(frozen=True)
class EllipticalSpacing(Frozen):
    """A least spacing that depends on the direction, as turbine makers ask for on land.

    Give it to a `Site` as its `min_spacing_m`. Each turbine has an ellipse around it, within which
    no other may stand. Each argument is also an attribute.

    Args:
        along_m: The least distance between two turbines that stand in line with the bearing, in
            metres.
        across_m: The least distance between two that stand at right angles to it, in metres.
        bearing_deg: The direction of `along_m`, in degrees clockwise from north. By default a
            `Scenario` sets it to the direction from which the wind brings the most energy.

    Examples:
        >>> spacing = wo.EllipticalSpacing(along_m=400, across_m=240, bearing_deg=270)
        >>> site = wo.Site.rectangle(2000, 1000, min_spacing_m=spacing)
        >>> site.too_close([(300, 0), (0, 300)]).tolist()  # 300 m to the east, and to the north
        [True, False]
    """

    along_m: float = key(check=number, read=_read_distance)
    across_m: float = key(check=number, read=_read_distance)
    bearing_deg: float | None = key(None, _as_bearing, read=degrees)

    stored_since = 2
    follows_wind: ClassVar[bool] = False  # whether the bearing came from `in_wind`

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.longer_m / self.shorter_m > MOST_ELONGATION:
            raise InputError(
                f"The spacing is {self.along_m:g} m along and {self.across_m:g} m across; one may "
                f"be at most {MOST_ELONGATION} times the other."
            )

    @property
    def shorter_m(self) -> float:
        """The shorter of the two distances."""
        return min(self.along_m, self.across_m)

    @property
    def longer_m(self) -> float:
        """The longer of the two distances."""
        return max(self.along_m, self.across_m)

    def in_wind(self, direction_deg: float) -> Self:
        """Return the ellipse turned into a wind, remembering that nobody gave its bearing."""
        return self.replace(bearing_deg=direction_deg).annotated(follows_wind=True)

    def describe(self) -> str:
        """Return the rule in words that can follow "turbines keep at least"."""
        line = "the main wind" if self.bearing_deg is None else f"{self.bearing_deg:g}°"
        return f"{self.along_m:g} m apart along {line} and {self.across_m:g} m across that"

    @property
    def rule(self) -> Spacing:
        """The ellipse in the form that the engine reads."""
        long_axis_deg = self.bearing_deg or 0.0
        if self.across_m > self.along_m:
            long_axis_deg += 90
        angle = math.radians(long_axis_deg)
        eccentricity = math.sqrt(1 - (self.shorter_m / self.longer_m) ** 2)
        east = eccentricity * math.sin(angle)
        north = eccentricity * math.cos(angle)
        return Spacing(self.shorter_m - ROUNDING_M, east, north)


def as_spacing(name: str, given: Any) -> float | EllipticalSpacing:
    """Return a checked distance or ellipse. An ellipse may be a dictionary of its keys."""
    if isinstance(given, Mapping):
        return read_spacing(name, given, None)
    return given if isinstance(given, EllipticalSpacing) else number(name, given)


def read_spacing(name: str, given: Any, diameter_m: float | None) -> float | EllipticalSpacing:
    """Like `as_spacing`, for distances that may be in rotor diameters."""
    if isinstance(given, EllipticalSpacing):
        return given
    if not isinstance(given, Mapping):
        return _read_distance(name, given, diameter_m)
    try:
        return from_keys(EllipticalSpacing, given, diameter_m)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
