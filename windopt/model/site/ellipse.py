"""A least spacing that is longer along the main wind than across it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from windopt.engine.geometry.spacing import Spacing
from windopt.errors import InputError
from windopt.model.common.checks import Frozen, finite, number

MOST_ELONGATION = 20  # makers ask for about 2; more than this has mixed metres and diameters
ROUNDING_M = 1e-6  # a point on a turned ellipse has no exact coordinates, so it may miss by this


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

    along_m: float
    across_m: float
    bearing_deg: float | None = None

    follows_wind: ClassVar[bool] = False  # whether the bearing came from `in_wind`

    def __post_init__(self) -> None:
        along_m, across_m = number("along", self.along_m), number("across", self.across_m)
        if max(along_m / across_m, across_m / along_m) > MOST_ELONGATION:
            raise InputError(
                f"The spacing is {along_m:g} m along and {across_m:g} m across; one may be at most "
                f"{MOST_ELONGATION} times the other."
            )
        self._set(along_m=along_m, across_m=across_m)
        if self.bearing_deg is not None:
            self._set(bearing_deg=finite("The bearing, in degrees,", self.bearing_deg) % 360)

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
        least_m, most_m = sorted((self.along_m, self.across_m))
        angle = math.radians((self.bearing_deg or 0) + 90 * (self.across_m > self.along_m))
        eccentricity = math.sqrt(1 - (least_m / most_m) ** 2)
        east, north = eccentricity * math.sin(angle), eccentricity * math.cos(angle)
        return Spacing(least_m - ROUNDING_M, east, north)


def as_ellipse(given: Any) -> EllipticalSpacing | None:
    """Return the ellipse that a value stands for, or None if it is no ellipse."""
    if isinstance(given, Mapping):
        keys = {str(k).removesuffix("_m").removesuffix("_deg"): v for k, v in given.items()}
        if not {"along", "across"} <= set(keys) <= {"along", "across", "bearing"}:
            raise InputError(
                "An elliptical spacing is EllipticalSpacing(along_m, across_m, bearing_deg), not "
                f"{given!r:.60}."
            )
        return EllipticalSpacing(keys["along"], keys["across"], keys.get("bearing"))
    return given if isinstance(given, EllipticalSpacing) else None
