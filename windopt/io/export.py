"""Writes a layout for other programs."""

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
    """Write a layout as .csv, as .geojson, or with its scenario as a windIO system (.yaml)."""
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
