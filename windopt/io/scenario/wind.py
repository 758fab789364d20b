"""The `wind` section of a scenario file."""

from typing import Any

import numpy as np
import shapely

from windopt.errors import InputError, note
from windopt.io.files.access import understood
from windopt.io.files.documents import section
from windopt.io.gis.geometry import projection_beside
from windopt.io.scenario.values import ValueReader
from windopt.io.wind.read import read_wind
from windopt.model.common.checks import flag
from windopt.model.common.keys import file_keys
from windopt.model.common.projection import LONLAT, convert, system_name
from windopt.model.parts import ScenarioParts
from windopt.model.site.areas import as_polygon
from windopt.model.site.site import Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wind.rose import WindRose
from windopt.model.wind.wind_map import WindMap

USUAL_TURBULENCE = (0.01, 0.5)  # a mean outside these has likely mixed shares and percent
_WIND_KEYS = (
    *("columns", "roughness"),
    *file_keys(WindRose),
    *file_keys(WindMap),
    *file_keys(ScenarioParts, under="wind"),
)


class WindReader(ValueReader):
    """Reads the wind's file, and applies the keys beside it."""

    def wind(self, value: Any, turbine: Turbine, site: Site) -> dict[str, Any]:
        """Return the scenario's arguments that this section gives."""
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
        # `read_wind` has applied the height and the shear, since it may bin the wind at the hub.
        options = {name: value for name, value in keys.items() if name not in ("height", "shear")}
        if isinstance(wind, WindMap):
            if not flag("sectors", keys.get("sectors", True)):
                raise InputError("A wind map is always sectors; set a `direction_step` instead.")
            _refuse_keys_of(WindRose, WindMap, set(keys) - {"sectors"}, "a wind rose")
            changes = self.arguments(WindMap, options, crs=self.map_crs(keys, wind.crs))
        else:
            _refuse_keys_of(WindMap, WindRose, set(keys), "a wind map")
            changes = self.arguments(WindRose, options)
            is_interpolated = flag("interpolate", keys.get("interpolate"))
            if is_interpolated or "direction_step" in keys:
                changes.setdefault("sectors", True)
        changes.setdefault("interpolate", False)
        return self.arguments(ScenarioParts, keys, "wind", wind=wind.replace(**changes))

    def map_crs(self, keys: dict[str, Any], named: str | None) -> str | None:
        """Return the system of a wind map's x and y, unless that is the scenario's own."""
        if "crs" in keys:
            return str(keys["crs"])
        frame = self.frame
        if named and frame.crs:
            understood(f"the wind map's x and y are in {system_name(named)}, by its grid mapping.")
            return named
        beside = projection_beside(self.file(keys["file"])) if frame.crs else None
        if beside:
            understood(f"the wind map's x and y are in {system_name(beside)}, by its .prj file.")
            return beside
        if frame.plain and frame.plain != frame.crs and not frame.is_geographic(None):
            return frame.plain
        return None


def _refuse_keys_of(other: type, kind: type, given: set[str], other_name: str) -> None:
    """Raise an error for a key that only the other kind of wind has."""
    for name in file_keys(other):
        if name in given and name not in file_keys(kind):
            raise InputError(f"Only {other_name} has a `{name}`; leave it out.")


def note_odd_turbulence(wind: WindRose | WindMap) -> None:
    """Say so if the mean turbulence intensity is far from any that is usual."""
    share = wind.probability if isinstance(wind, WindRose) else 1.0
    mean = float(np.sum(share * np.asarray(wind.turbulence_intensity)))
    if not USUAL_TURBULENCE[0] <= mean <= USUAL_TURBULENCE[1]:
        note(f"The turbulence intensity averages {mean:.2%}, which is unusual; check its unit.")
