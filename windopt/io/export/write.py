"""Writes a layout for other programs."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.io.export.cables import cable_rows, cables_csv
from windopt.io.files.access import is_yaml, naming, write_text
from windopt.io.gis import geojson
from windopt.io.site.layouts import layout_csv
from windopt.io.windio.writer import windio_yaml
from windopt.model.cables.optiwindnet import routed_by_optiwindnet
from windopt.model.common.checks import number, require
from windopt.model.evaluation import Evaluation


def write_layout(
    layout: Evaluation, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Write a layout to a file, for other programs or for `read_layout`.

    A table or a GeoJSON file has the positions in the coordinate system that the site was given
    in. For a site in longitude and latitude, a table has those beside x and y in metres. If the
    scenario has `cables`, GeoJSON and windIO files hold their network too.

    Args:
        layout: An `Evaluation`, such as `result.best()` or `scenario.evaluate(xy)`.
        path: The file to write. Its ending chooses the format: .csv for a table, .geojson for a
            GIS, or .yaml for a windIO system, which holds the scenario too.
        overwrite: Whether a file that exists may be replaced.

    Raises:
        InputError: The file exists and may not be replaced, or its ending is none of those.

    Examples:
        >>> layout = wo.load_scenario("mosetti-a").evaluate([(100, 100), (500, 300)])
        >>> wo.write_layout(layout, "layout.csv")
        >>> wo.read_layout("layout.csv").tolist()
        [[100.0, 100.0], [500.0, 300.0]]
    """
    require(layout, Evaluation, "scenario.evaluate(xy)")
    path = Path(path)
    with naming(path):
        _require_free(path, overwrite)
        if is_yaml(path):
            text = windio_yaml(layout)
        elif path.suffix.lower() in geojson.SUFFIXES:
            text = layout_geojson(layout)
        elif path.suffix.lower() == ".csv":
            text = layout_csv(layout.xy, layout.scenario)
        else:
            raise InputError("The name must end in .csv, .geojson or .yaml.")
    write_text(path, text)


def write_cables(
    layout: Evaluation,
    path: str | os.PathLike[str],
    *,
    optiwindnet_seconds: float | None = None,
    overwrite: bool = False,
) -> Evaluation:
    """Write a layout's cable network to a file. The scenario must have `cables`.

    Args:
        layout: A layout from a result or from `Scenario.evaluate`.
        path: The file's path. A .csv file gets a row for each cable. A .geojson or windIO .yaml
            file gets the turbines too.
        optiwindnet_seconds: If given, optiwindnet routes the cables instead, for about so many
            seconds. That needs the `optiwindnet` extra, and does not repeat exactly.
        overwrite: Whether an existing file may be replaced.

    Returns:
        The layout with the network that was written, whose `cable_cost` you can compare.
    """
    require(layout, Evaluation, "scenario.evaluate(xy)")
    if not layout.scenario.cables:
        raise InputError(f"{layout.scenario.name} has no `cables`, and so no network to write.")
    path = Path(path)
    with naming(path):
        _require_free(path, overwrite)
    if optiwindnet_seconds is not None:
        router = layout.scenario.wiring.router
        seconds = number("optiwindnet_seconds", optiwindnet_seconds)
        network = routed_by_optiwindnet(
            router.ground, router.substations, router.cables, layout.xy, seconds
        )
        layout = layout.afresh().given(network=network)
    if path.suffix.lower() == ".csv":
        write_text(path, cables_csv(layout))
    else:
        write_layout(layout, path, overwrite=True)
    return layout


def layout_geojson(layout: Evaluation) -> str:
    """Return turbines and any cables as GeoJSON text, in the system that the site was given in."""
    scenario = layout.scenario
    paths = layout.network.paths if layout.network else ()
    features: list[tuple[str, Floats, dict[str, Any]]] = [
        ("Point", place, {"turbine": k})
        for k, place in enumerate(scenario.in_file_crs(layout.xy), 1)
    ]
    for path, row in zip(paths, cable_rows(layout), strict=True):
        features.append(("LineString", scenario.in_file_crs(path), row))
    crs = None if scenario.lonlat else scenario.user_crs or scenario.crs
    return geojson.features_geojson(features, crs)


def _require_free(path: Path, overwrite: bool) -> None:
    if path.exists() and not overwrite:
        raise InputError(
            "It exists; choose another name, or replace it with --overwrite "
            "(overwrite=True in Python)."
        )
