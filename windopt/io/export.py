"""Writes a layout for other programs."""

from __future__ import annotations

import os
from pathlib import Path

from windopt.errors import InputError
from windopt.io import geojson
from windopt.io.files import is_yaml, naming, write_text
from windopt.io.layouts import layout_csv, layout_geojson
from windopt.io.windio.writer import windio_yaml
from windopt.model.checks import require
from windopt.model.evaluation import Evaluation


def write_layout(
    layout: Evaluation, path: str | os.PathLike[str], *, overwrite: bool = False
) -> None:
    """Write a layout to a file, for other programs or for `read_layout`.

    A table or a GeoJSON file has the positions in the coordinate system that the site was given
    in. For a site in longitude and latitude, a table has those beside x and y in metres.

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
    with naming(path := Path(path)):
        if path.exists() and not overwrite:
            raise InputError(
                "It exists; choose another name, or replace it with --overwrite "
                "(overwrite=True in Python)."
            )
        if is_yaml(path):
            text = windio_yaml(layout.scenario, layout.xy)
        elif path.suffix.lower() in geojson.SUFFIXES:
            text = layout_geojson(layout.xy, layout.scenario)
        elif path.suffix.lower() == ".csv":
            text = layout_csv(layout.xy, layout.scenario)
        else:
            raise InputError("The name must end in .csv, .geojson or .yaml.")
    write_text(path, text)
