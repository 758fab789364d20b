"""Run folders: writing them safely, and opening them again."""

import json
import os
import platform
import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from windopt.errors import InputError
from windopt.io.files import is_draft, writing
from windopt.io.layouts import layout_csv, layout_geojson
from windopt.io.stored import from_data, stored_json, to_data
from windopt.model.checks import points
from windopt.model.evaluation import Evaluation
from windopt.model.objectives import BY_COLUMN, Objective
from windopt.runs.checkpoint import has_checkpoint
from windopt.runs.report import report_html
from windopt.runs.result import Layout, Result, showpiece

FORMAT_VERSION = 1
_PACKAGES = ("windopt", "pymoo", "numba", "numpy", "scipy", "shapely")


def check_destination(folder: Path, overwrite: bool) -> None:
    """Raise an error if saving a run to `folder` would fail, or destroy something unasked."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest} is not a folder that can be written to; choose another.")
    if not folder.exists() or all(is_draft(path) for path in folder.iterdir()):
        return
    if has_checkpoint(folder) and not overwrite:
        raise InputError(
            f"{folder} holds an unfinished run; go on with `windopt resume {folder}`, or replace "
            "it with --overwrite (overwrite=True in Python)."
        )
    if not (folder / "run.json").is_file() and not has_checkpoint(folder):
        raise InputError(f"{folder} holds files that are not a run; choose a new or empty folder.")
    if not overwrite:
        raise InputError(
            f"{folder} already holds a run; choose another folder, or replace it with "
            "--overwrite (overwrite=True in Python)."
        )


def save_result(result: Result, folder: Path, overwrite: bool) -> Path:
    """Write everything beside its place first, so that a failure leaves an earlier run whole."""
    check_destination(folder, overwrite)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix=".", suffix=".draft", dir=folder))
        try:
            _write(result, draft)
            _publish(draft, folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return folder


def _publish(draft: Path, folder: Path) -> None:
    """Move the draft's files in, run.json last. Files that the user added stay."""
    new = {path.relative_to(draft) for path in draft.rglob("*") if path.is_file()}
    for path in folder.glob("layouts/[0-9][0-9][0-9][0-9].*"):
        if path.relative_to(folder) not in new:
            path.unlink()
    (folder / "layouts").mkdir(exist_ok=True)
    for name in sorted(new, key=lambda name: name.name == "run.json"):
        (draft / name).replace(folder / name)


def _write(result: Result, folder: Path) -> None:
    from windopt.plots.style import offscreen_axes, save_figure

    (folder / "layouts").mkdir()
    for row, layout in zip(result._rows, result.layouts, strict=True):
        (folder / row["layout"]).write_text(layout_csv(layout.xy, result.scenario))
        if result.scenario.crs:
            text = layout_geojson(layout.xy, result.scenario)
            (folder / row["layout"]).with_suffix(".geojson").write_text(text)
    (folder / "report.html").write_text(report_html(result), encoding="utf-8")
    result.front.to_csv(folder / "front.csv", index=False)
    (folder / "run.json").write_text(json.dumps(_describe(result)), encoding="utf-8")
    for name, plot in ("front.png", result.plot_front), ("layout.png", showpiece(result).plot):
        save_figure(plot(offscreen_axes()), folder / name)


def _describe(result: Result) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "settings": result.settings,
        "seed": result.settings.get("seed"),
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "versions": {name: version(name) for name in _PACKAGES}
        | {"python": platform.python_version()},
        "objectives": list(map(describe_objective, result.objectives)),
        "direction_check": result.direction_check,
        "scenario": to_data(result.scenario),
        "history": result._snapshots,
        "front": result._rows,
        "layouts": [
            {
                "xy": layout.xy.tolist(),
                "turbine_power_kw": layout.turbine_power_kw.tolist(),
                "direction_power_kw": layout.direction_power_kw.tolist(),
                "free_power_kw": layout.free_power_kw,
            }
            for layout in result.layouts
        ],
    }


def _not_stored(layout: Evaluation) -> float:
    raise InputError("A run folder keeps the values of your own objective, but not its function.")


def describe_objective(goal: Objective) -> dict[str, Any]:
    """Return an objective as JSON data."""
    return {"name": goal.name, "maximize": goal.maximize, "label": goal.label}


def stored_objective(data: dict[str, Any]) -> Objective:
    """Return the objective that was described. A user's own comes back without its function."""
    return BY_COLUMN.get(data["name"]) or Objective(function=_not_stored, **data)


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Open a run folder. It needs no other file, and nothing in it is executed."""
    path = Path(folder) if Path(folder).is_file() else Path(folder) / "run.json"
    if not path.exists() and has_checkpoint(path.parent):
        raise InputError(f"{folder} holds an unfinished run; finish it with `windopt resume`.")
    with stored_json(path, FORMAT_VERSION) as data:
        return _restore(data)


def _restore(data: dict[str, Any]) -> Result:
    scenario = from_data(data["scenario"])
    result = Result(
        scenario=scenario,
        objectives=tuple(map(stored_objective, data["objectives"])),
        layouts=tuple(
            Layout(
                scenario,
                points("A layout", stored["xy"]),
                np.array(stored["turbine_power_kw"], float),
                np.array(stored["direction_power_kw"], float),
                stored["free_power_kw"],
            )
            for stored in data["layouts"]
        ),
        settings=data["settings"],
        evaluations=data["evaluations"],
        seconds=data["seconds"],
        direction_check=data["direction_check"],
        _snapshots=data["history"],
        _rows=data["front"],
    )
    for layout, row in zip(result.layouts, result._rows, strict=True):
        layout.__dict__["_fine_gwh"] = row["aep_fine_gwh"]  # spares computing it again
    return result
