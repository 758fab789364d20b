"""The `wind` section of a scenario file."""

import re
from typing import Any

import numpy as np
import shapely

from windopt.errors import InputError, note
from windopt.io.files.access import understood
from windopt.io.files.documents import section
from windopt.io.gis.geometry import projection_beside
from windopt.io.scenario.values import ValueReader, switch
from windopt.io.wind.read import read_wind
from windopt.model.common.projection import LONLAT, convert, system_name
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

USUAL_TURBULENCE = (0.01, 0.5)  # a mean outside these has likely mixed shares and percent
_WIND_KEYS = (
    "height",
    "shear",
    "columns",
    "sectors",
    "direction_step",
    "roughness",
    "interpolate",
    "turbulence_intensity",
    "crs",
)


class WindReader(ValueReader):
    """Reads the wind's file, and applies the keys beside it."""

    def wind(
        self, value: Any, turbine: Turbine, site: Site
    ) -> tuple[WindRose | WindMap, float | None]:
        keys = section({"file": value} if isinstance(value, str) else value, ("file",), _WIND_KEYS)
        centre = shapely.get_coordinates(as_polygon(site.boundary).centroid)
        wind = read_wind(
            self.file(keys["file"]),
            height_m=keys.get("height"),
            shear=keys.get("shear"),
            columns=keys.get("columns"),
            hub_height_m=turbine.hub_height_m,
            roughness_m=keys.get("roughness"),
            near=convert(centre, self.frame.crs, LONLAT)[0].tolist() if self.frame.crs else None,
        )
        interpolate = switch(keys, "interpolate", default=False)
        if isinstance(wind, WindMap):
            if not switch(keys, "sectors", default=True):
                raise InputError("A wind map is always sectors; set a `direction_step` instead.")
            wind = wind.replace(interpolate=interpolate, crs=self.map_crs(keys))
        elif "crs" in keys:
            raise InputError("Only a wind map has a `crs`; leave it out.")
        else:
            usual = wind.sectors or interpolate or "direction_step" in keys
            wind = wind.replace(
                sectors=switch(keys, "sectors", default=usual), interpolate=interpolate
            )
        if "turbulence_intensity" in keys:
            wind = wind.replace(turbulence_intensity=_share(keys["turbulence_intensity"]))
        return wind, keys.get("direction_step")

    def map_crs(self, keys: dict[str, Any]) -> str | None:
        """Return the system of a wind map's x and y, unless that is the scenario's own."""
        if "crs" in keys:
            return str(keys["crs"])
        frame = self.frame
        if frame.crs and (beside := projection_beside(self.file(keys["file"]))):
            understood(f"the wind map's x and y are in {system_name(beside)}, by its .prj file.")
            return beside
        if frame.plain and frame.plain != frame.crs and not frame.is_geographic(None):
            return frame.plain
        return None


def note_odd_turbulence(wind: WindRose | WindMap) -> None:
    """Say so if the mean turbulence intensity is far from any that is usual."""
    share = wind.probability if isinstance(wind, WindRose) else 1.0
    mean = float(np.sum(share * np.asarray(wind.turbulence_intensity)))
    if not USUAL_TURBULENCE[0] <= mean <= USUAL_TURBULENCE[1]:
        note(f"The turbulence intensity averages {mean:.2%}, which is unusual; check its unit.")


def _share(value: Any) -> Any:
    """Read "6%" as 0.06, and leave anything else as it is."""
    found = re.fullmatch(r"\s*(\d+(?:\.\d*)?)\s*%\s*", value) if isinstance(value, str) else None
    return float(found[1]) / 100 if found else value
