"""A whole scenario as plain JSON data, and back. Loading runs nothing but the model's checks."""

import base64
import dataclasses
import json
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import mapping, shape

from windopt.errors import InputError, Note
from windopt.io.files.access import MAX_TABLE_MB, naming, read_text
from windopt.journal import Entry
from windopt.model.cables.types import Cable
from windopt.model.common.checks import Frozen, array
from windopt.model.common.keys import keys_of
from windopt.model.economics.costs import COSTS
from windopt.model.metrics.built_in import METRICS
from windopt.model.metrics.criterion import TAKEN
from windopt.model.noise.noise import Noise
from windopt.model.scenario.scenario import Scenario
from windopt.model.site.areas import Circle
from windopt.model.site.depth import DepthGrid
from windopt.model.site.ellipse import EllipticalSpacing
from windopt.model.site.site import Outline, Site
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes import BUILT_IN_WAKES
from windopt.model.wakes.absent import AbsentWake
from windopt.model.wakes.base import Wake
from windopt.model.wind.map_tables import MAX_MAP_VALUES
from windopt.model.wind.rose import KusiakRose, WindRose
from windopt.model.wind.unbinned import Weibull
from windopt.model.wind.wind_map import WindMap

# These names and each class's fields are part of the run folder's format.
STORED_KINDS: dict[str, Any] = {
    "scenario": Scenario,
    "turbine": Turbine,
    "wind_rose": WindRose,
    "kusiak_rose": KusiakRose,
    "wind_map": WindMap,
    "noise": Noise,
    "site": Site,
    "circle": Circle,
    "elliptical_spacing": EllipticalSpacing,
    "depth_grid": DepthGrid,
    "cable": Cable,
    "absent_wake": AbsentWake,
    **{f"{name}_cost": kind for name, kind in COSTS.items()},
    **{f"{name}_wake": kind for name, kind in BUILT_IN_WAKES.items()},
}
_NAMES = {kind: name for name, kind in STORED_KINDS.items()}
_DERIVED: dict[type, tuple[str, ...]] = {
    KusiakRose: ("speeds_ms", "probability", "sectors", "height_m", "shear")
}
NEWEST_VERSION = max(
    version
    for kind in STORED_KINDS.values()
    for version in (kind.stored_since, *(declared.since for declared in keys_of(kind).values()))
)


def to_data(value: Any) -> Any:
    """Return a scenario, or a part of one, as JSON data.

    The user's own code cannot be stored. Their wake model keeps only its name, their cost model
    and objectives are left out, and any other subclass is stored as the class that it extends.
    """
    if isinstance(value, Wake) and type(value) not in _NAMES:
        value = AbsentWake(value.describe())
    if isinstance(value, Scenario):
        value = _without_own_code(value)
    if isinstance(value, Frozen):
        kind = next(base for base in type(value).__mro__ if base in _NAMES)
        kept = {"weibull", *(field.name for field in dataclasses.fields(kind))}
        kept -= set(_DERIVED.get(kind, ()))
        fields = {name: to_data(v) for name, v in value.stored_fields().items() if name in kept}
        return {"kind": _NAMES[kind]} | fields
    if isinstance(value, shapely.Geometry):
        return {"kind": "geometry"} | mapping(value)
    if isinstance(value, tuple):
        return [to_data(item) for item in value]
    if isinstance(value, np.ndarray) and value.ndim == 3:  # a wind map's, which is large
        packed = base64.b64encode(zlib.compress(value.astype("<f8").tobytes(), 1)).decode()
        return {"kind": "packed", "shape": value.shape, "bytes": packed}
    return value.tolist() if isinstance(value, np.ndarray) else value


def _without_own_code(scenario: Scenario) -> Scenario:
    """Drop the user's own cost model and objectives, and whatever needs them."""
    if type(scenario.cost) in (*_NAMES, type(None)) and all(
        isinstance(goal, str) for goal in scenario.objectives or ()
    ):
        return scenario
    cost = scenario.cost if type(scenario.cost) in _NAMES else None
    bare = scenario.replace(cost=cost, objectives=None, at_most=None, at_least=None)
    known = [column for column, metric in METRICS.items() if metric.is_defined(bare)]
    return bare.replace(
        objectives=[name for name in scenario.objectives or () if name in known] or None,
        at_most={name: limit for name, limit in scenario.at_most.items() if name in known},
        at_least={name: limit for name, limit in scenario.at_least.items() if name in known},
    )


def from_data(data: Any) -> Any:
    """Return what `to_data` was given."""
    if isinstance(data, list) and _holds_parts(data):
        return [from_data(item) for item in data]
    if not isinstance(data, dict) or "kind" not in data:
        return data
    if data["kind"] == "geometry":
        return shape(data)
    if data["kind"] == "packed":
        unpacked = zlib.decompressobj().decompress(
            base64.b64decode(data["bytes"]), 8 * MAX_MAP_VALUES
        )
        return np.frombuffer(unpacked, "<f8").reshape(data["shape"])
    fields = {name: from_data(value) for name, value in data.items() if name != "kind"}
    weibull = fields.pop("weibull", None)
    if weibull is not None:
        return WindRose(**fields).binned_from(Weibull(*array("weibull", weibull)))
    return STORED_KINDS[data["kind"]](**fields)


def _holds_parts(items: list[Any]) -> bool:
    """Tell a list of parts, or of (count, part) pairs, from a large table of numbers."""
    is_pairs = all(isinstance(item, list) and len(item) == 2 for item in items)
    return any(isinstance(item[1] if is_pairs else item, dict) for item in items)


def sources_to_data(scenario: Scenario) -> dict[str, Any]:
    """Return what a scenario recalls of its files: their notes, and the shapes before setbacks.

    It also says whether an ellipse's bearing came from the wind. These are kept beside the
    scenario, where older releases pass them over: none changes how a layout is scored. Files are
    named without their folders.
    """
    sources: dict[str, Any] = {
        "journal": [[entry.part, entry.brief, entry.is_note] for entry in scenario.journal],
        "outlines": [
            {"shape": to_data(outline.shape), "setback_m": outline.setback_m}
            if outline.setback_m
            else None
            for outline in scenario.site.as_given
        ],
    }
    if scenario.site.ellipse and scenario.site.ellipse.follows_wind:
        sources["ellipse_follows_wind"] = True
    return sources


def stored_scenario(data: dict[str, Any], sources: dict[str, Any] | None) -> Scenario:
    """Return a scenario from what `to_data` and `sources_to_data` gave. It repeats no notes."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Note)
        if sources is None:
            return from_data(data)
        site = from_data(data["site"])
        outlines = [
            Outline(from_data(stored["shape"]), float(stored["setback_m"])) if stored else plain
            for stored, plain in zip(sources["outlines"], site.as_given, strict=True)
        ]
        scenario = from_data(data | {"site": site.with_outlines(outlines)})
    if sources.get("ellipse_follows_wind"):
        # This comes after the checks, so that the stored bearing holds until the wind is changed.
        ellipse = scenario.site.ellipse.annotated(follows_wind=True)
        scenario = scenario.annotated(site=scenario.site.annotated(ellipse=ellipse))
    return scenario.with_journal(Entry(*entry) for entry in sources["journal"])


def needed_version(data: Any) -> int:
    """Return the lowest format version that can hold what `to_data` gave."""
    if isinstance(data, list) and _holds_parts(data):
        return max(map(needed_version, data))
    if not isinstance(data, dict) or data.get("kind") not in STORED_KINDS:
        return 1
    kind = STORED_KINDS[data["kind"]]
    versions = [kind.stored_since, *map(needed_version, data.values())]
    versions += [declared.since for name, declared in keys_of(kind).items() if name in data]
    # These two keys are as old as the format, but some of their values are not.
    if kind is Scenario and (
        data["encoding"] == "lattice" or set(data["objectives"] or ()) - TAKEN
    ):
        versions.append(2)
    return max(versions)


@contextmanager
def stored_json(path: Path, newest: int) -> Iterator[dict[str, Any]]:
    """Open a JSON file that windopt wrote. Damage that shows while it is used is a clear error."""
    with naming(path):
        try:
            data = json.loads(read_text(path, 4 * MAX_TABLE_MB))
            if data["format_version"] > newest:
                raise InputError(
                    f"It has format version {data['format_version']}, and this windopt reads up "
                    f"to {newest}; upgrade windopt."
                )
            yield data
        except InputError:
            raise
        except (
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
            RecursionError,
            ShapelyError,
            zlib.error,
        ) as error:
            raise InputError(f"The file is damaged ({error!r}); restore it from a copy.") from None
