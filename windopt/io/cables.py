"""A layout's cable network in files."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from windopt.model.cabling.network import Network
from windopt.model.evaluation import Evaluation


def cable_rows(layout: Evaluation) -> list[dict[str, Any]]:
    """Return a row for each cable. Turbines and types count from 1; substations are S1, S2, …"""
    if (network := layout.network) is None:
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


def cables_csv(layouts: Mapping[str, Evaluation]) -> str:
    """Return the cables of layouts by their names. GIS programs can draw the column WKT."""
    rows = []
    for name, layout in layouts.items():
        assert layout.network is not None
        for row, path in zip(cable_rows(layout), layout.network.paths, strict=True):
            line = shapely.LineString(layout.scenario.in_file_crs(path))
            rows.append({"layout": name, **row, "WKT": shapely.to_wkt(line, -1)})
    table = pd.DataFrame(rows).drop(
        columns=["layout"] if list(layouts) == [""] else [], errors="ignore"
    )
    return str(table.to_csv(index=False, lineterminator="\n"))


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
