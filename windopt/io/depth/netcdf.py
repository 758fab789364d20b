"""Depth grids in netCDF files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.common.grid_mapping import metres_per, system_of
from windopt.io.common.units import words
from windopt.io.depth.layers import Layer, choose
from windopt.io.depth.raster import Raster
from windopt.io.files import cf
from windopt.io.files.access import remark
from windopt.io.files.netcdf import open_netcdf
from windopt.model.common.projection import LONLAT, system

# The names, standard names and units by which an axis is known.
_AXES = {
    "x": r"x|x ?coord\w*|east(?:ing)?s?|(?:grid |r)?(?:lon|long|longitude)s?"
    r"|projection x coordinate|degrees? ?e(?:ast)?",
    "y": r"y|y ?coord\w*|north(?:ing)?s?|(?:grid |r)?(?:lat|latitude)s?"
    r"|projection y coordinate|degrees? ?n(?:orth)?",
}


@contextmanager
def netcdf_raster(path: Path, variable: Any) -> Iterator[Raster]:
    """Open the chosen variable, or else the one that holds the depth."""
    with open_netcdf(path, "geo") as data:
        bounds = [one.attrs.get("bounds") for one in data.variables.values()]
        grids = [
            one.squeeze()
            for name, one in data.data_vars.items()
            if one.squeeze().ndim >= 2 and one.dtype.kind in "fiu" and name not in bounds
        ]
        if not grids:
            raise InputError(
                "It holds no variable on a grid of x and y; export the depth as such a grid."
            )
        layers = list(map(_layer, grids))
        k = choose(layers, variable, "variable")
        x, y = (_axis(data, grids[k], which) for which in "xy")
        for name, size in grids[k].sizes.items():
            if name not in (*x.dims, *y.dims):
                raise InputError(
                    f"{layers[k].label} has {size:,} values along {name!r} at each place; cut it "
                    "down to one of those."
                )
        values = grids[k].transpose(*y.dims, *x.dims)
        is_degrees = _is_degrees(x)

        def read(rows: slice, columns: slice) -> Floats:
            return cf.values_of(values[rows, columns]).astype(float)

        yield Raster(
            x.to_numpy().astype(float),
            y.to_numpy().astype(float),
            read,
            _geographic_system(data, values, x) if is_degrees else _named_system(data, values, x),
            layers[k],
            axis_unit_m=None if is_degrees else _axis_unit_m(x),
            packing=cf.packing(values),
        )


def _layer(values: Any) -> Layer:
    attributes = values.attrs
    names = (attributes.get("standard_name", ""), values.name, attributes.get("long_name", ""))
    return Layer(
        (str(values.name),),
        repr(values.name),
        tuple(map(str, names)),
        unit=str(attributes.get("units", attributes.get("unit", ""))),
        positive=words(str(attributes.get("positive", ""))),
        has_codes=any(key in attributes for key in ("flag_values", "flag_masks", "flag_meanings")),
    )


def _axis(data: Any, values: Any, which: str) -> Any:
    """Return the coordinates of a variable's dimension that runs east ("x") or north ("y")."""
    # A dimension's own coordinates come first, but they may also have another name.
    for name in sorted(data.variables, key=lambda name: name not in values.dims):
        axis = data[name]
        if axis.ndim == 1 and axis.dims[0] in values.dims and axis.dtype.kind in "fiu":
            attributes = (axis.attrs.get(key, "") for key in ("axis", "standard_name", "units"))
            if any(re.fullmatch(_AXES[which], words(str(one))) for one in (name, *attributes)):
                return axis
    raise InputError(
        f"Its dimensions are {' and '.join(map(str, values.dims))}, and none has coordinates that "
        f"are known as {which}; name them x and y, or lon and lat. If the grid is curved, "
        "resample it on a straight one."
    )


def _is_degrees(x: Any) -> bool:
    unit = str(x.attrs.get("units", ""))
    names = words(f"{x.name} {x.attrs.get('standard_name', '')} {unit}")
    in_range = np.abs(x.to_numpy()).max() < 720  # a grid may go on past 360°
    return bool(re.search(r"\b(?:r?lon|deg)", names) and in_range and not metres_per(unit))


def _axis_unit_m(x: Any) -> float | None:
    unit = str(x.attrs.get("units", ""))
    metres = metres_per(unit)
    if metres is None and not re.fullmatch(r"1|none|unknown|deg.*|", words(unit)):
        raise InputError(
            f"Its {x.name!r} is in {unit!r:.60}, which is no known unit of length; give it in "
            "metres."
        )
    return metres


def _named_system(data: Any, values: Any, x: Any) -> str | None:
    return system_of(cf.grid_mapping(data, values, x), cf.unit_of(x))


def _geographic_system(data: Any, values: Any, x: Any) -> str:
    """Return the system of a grid in degrees. That is WGS 84 unless the file says otherwise."""
    try:
        named = _named_system(data, values, x)
        return named if named and system(named).is_geographic else LONLAT
    except InputError as error:
        if "grid_mapping" in values.attrs:
            raise
        remark(f"its degrees are taken as those of WGS 84. {error}")
        return LONLAT
