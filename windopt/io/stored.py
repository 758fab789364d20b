"""A whole scenario as plain JSON data, and back. Loading runs nothing but the model's checks."""

import dataclasses
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import mapping, shape

from windopt.errors import InputError
from windopt.io.files import MAX_TABLE_MB, naming, read_text
from windopt.model import costs, wakes
from windopt.model.checks import Frozen
from windopt.model.plugins import AbsentWake, PluginWake
from windopt.model.scenario import Scenario
from windopt.model.site import Circle, Site
from windopt.model.turbine import Turbine
from windopt.model.wind import KusiakRose, WindRose

# These names and each class's fields are part of the run folder's format.
_KINDS: dict[str, type] = {
    "scenario": Scenario,
    "turbine": Turbine,
    "wind_rose": WindRose,
    "kusiak_rose": KusiakRose,
    "site": Site,
    "circle": Circle,
    "mosetti_wake": wakes.MosettiWake,
    "park_wake": wakes.ParkWake,
    "iea37_wake": wakes.IEA37Wake,
    "dupont_wake": wakes.DuPontWake,
    "jensen_wake": wakes.JensenWake,
    "gaussian_wake": wakes.GaussianWake,
    "absent_wake": AbsentWake,
    "lcoe_cost": costs.LCOECost,
    "mosetti_cost": costs.MosettiCost,
    "gecco_cost": costs.GeccoCost,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}
_DERIVED: dict[type, tuple[str, ...]] = {
    KusiakRose: ("speeds_ms", "probability", "sectors", "height_m", "shear")
}


def to_data(value: Any) -> Any:
    """Return a scenario, or a part of one, as JSON data."""
    if isinstance(value, PluginWake):
        value = AbsentWake(value._label)
    if isinstance(value, Frozen):
        skipped = _DERIVED.get(type(value), ())
        names = [f.name for f in dataclasses.fields(value) if f.name not in skipped]  # type: ignore[arg-type]
        return {"kind": _NAMES[type(value)]} | {n: to_data(getattr(value, n)) for n in names}
    if isinstance(value, shapely.Geometry):
        return {"kind": "geometry"} | mapping(value)
    if isinstance(value, tuple):
        return [to_data(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


def from_data(data: Any) -> Any:
    """Return what `to_data` was given."""
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return [from_data(item) for item in data]
    if not isinstance(data, dict):
        return data
    if data["kind"] == "geometry":
        return shape(data)
    return _KINDS[data["kind"]](**{k: from_data(v) for k, v in data.items() if k != "kind"})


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
        ) as error:
            raise InputError(f"The file is damaged ({error!r}); restore it from a copy.") from None
