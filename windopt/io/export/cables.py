"""A layout's cable network in files."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from windopt.model.cables.network import Network
from windopt.model.evaluation import Evaluation


def cable_rows(layout: Evaluation) -> list[dict[str, Any]]:
    """Return a row for each cable. Turbines and types count from 1; substations are S1, S2, …"""
    network = layout.network
    if network is None:
        return []
    types = [layout.scenario.cables[k] for k in network.kind]
    return [
        {
            "from": i + 1,
            "to": str(target + 1) if target >= 0 else f"S{-target}",
            "turbines_carried": int(network.load[i]),
            "type": int(network.kind[i]) + 1,
            "capacity": types[i].turbines,
            "length_m": float(network.length_m[i]),
            "cost": float(network.length_m[i]) * types[i].cost_per_m,
        }
        for i, target in enumerate(network.target.tolist())
    ]


def cables_csv(layout: Evaluation) -> str:
    """Return a layout's cables as CSV text. GIS programs can draw the column WKT."""
    return _as_csv(_rows_with_wkt(layout))


def all_cables_csv(layouts: Mapping[str, Evaluation]) -> str:
    """Return several layouts' cables as CSV text, with the layout's name in the first column."""
    return _as_csv(
        [{"layout": name} | row for name, one in layouts.items() for row in _rows_with_wkt(one)]
    )


def _rows_with_wkt(layout: Evaluation) -> list[dict[str, Any]]:
    assert layout.network is not None
    lines = [shapely.LineString(layout.scenario.in_file_crs(path)) for path in layout.network.paths]
    pairs = zip(cable_rows(layout), lines, strict=True)
    return [row | {"WKT": shapely.to_wkt(line, -1)} for row, line in pairs]


def _as_csv(rows: list[dict[str, Any]]) -> str:
    return str(pd.DataFrame(rows).to_csv(index=False, lineterminator="\n"))


def network_to_data(network: Network) -> dict[str, Any]:
    """Return a network as JSON data."""
    arrays = {name: np.asarray(v).tolist() for name, v in vars(network).items() if name != "paths"}
    return arrays | {"paths": [path.tolist() for path in network.paths]}


def network_from_data(data: dict[str, Any]) -> Network:
    """Return what `network_to_data` was given."""
    target, load, kind, stranded = (
        np.array(data[name], np.int64) for name in ("target", "load", "kind", "stranded")
    )
    paths = tuple(np.array(path, float) for path in data["paths"])
    length_m = np.array(data["length_m"], float)
    return Network(target, load, kind, length_m, paths, float(data["cost"]), stranded)
