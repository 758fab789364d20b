"""Run folders: writing them safely, and opening them again."""

import itertools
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
from windopt.io.export.cables import all_cables_csv, network_from_data, network_to_data
from windopt.io.export.write import layout_geojson
from windopt.io.files.access import is_draft, write_text, writing
from windopt.io.files.folder_lock import LOCK_NAME, locked
from windopt.io.scenario.stored import (
    NEWEST_VERSION,
    needed_version,
    sources_to_data,
    stored_json,
    stored_scenario,
    to_data,
)
from windopt.io.site.layouts import layout_csv
from windopt.model.common.checks import points
from windopt.model.evaluation import Evaluation
from windopt.model.scenario.scenario import Scenario
from windopt.runs.cost_summary import CostSummary
from windopt.runs.front import Front, cost_summary
from windopt.runs.layout import ResultLayout
from windopt.runs.stored.checkpoint.files import has_checkpoint
from windopt.runs.stored.descriptions import (
    describe_constraint,
    describe_objective,
    stored_constraint,
    stored_objective,
)
from windopt.version import __version__

CONSTRAINTS_SINCE = 2  # the first format version that has them
MAP_INCHES = (7.2, 6.6)  # room for the legend, and for most farms' turbine numbers
_SLOW_METRICS = ("aep_fine_gwh", "loss_from_neighbours_gwh", "loss_to_neighbours_gwh")
_PACKAGES = ("pymoo", "numba", "numpy", "scipy", "shapely")


def check_destination(folder: Path, overwrite: bool) -> None:
    """Raise an error if saving a run to `folder` would fail, or destroy something unasked."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest} is not a folder that can be written to; choose another.")
    if folder.exists() and not overwrite:
        _check_unlocked(folder)
    if not folder.exists() or all(
        is_draft(path) or path.match("nearest*.csv") for path in folder.iterdir()
    ):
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


def _check_unlocked(folder: Path) -> None:
    """Raise an error if a run is writing to a folder."""
    if (folder / LOCK_NAME).exists():
        with locked(folder):
            pass


def write_folder(result: Front, folder: Path, overwrite: bool) -> Path:
    """Save a run. It goes into a draft first, so that a failure leaves an earlier run whole."""
    check_destination(folder, overwrite)
    with locked(folder), writing(folder):
        check_destination(folder, overwrite)  # another run may have ended meanwhile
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
    if Path("cables.csv") not in new and _has_cables(folder):
        (folder / "cables.csv").unlink()
    (folder / "layouts").mkdir(exist_ok=True)
    for name in sorted(new, key=lambda name: name.name == "run.json"):
        (draft / name).replace(folder / name)


def _has_cables(folder: Path) -> bool:
    """Return whether a folder's cables.csv is that of an earlier run, and not the user's own."""
    path = folder / "cables.csv"
    return path.is_file() and path.read_bytes().startswith(b"layout,from,to,")


def _write(result: Front, folder: Path) -> None:
    from windopt.plots import plot_convergence
    from windopt.plots.style import offscreen_axes, save_figure
    from windopt.runs.report.page import report_html

    (folder / "layouts").mkdir()
    for row, layout in zip(result.rows, result.layouts, strict=True):
        (folder / row["layout"]).write_text(layout_csv(layout.xy, result.scenario))
        if result.scenario.crs:
            text = layout_geojson(layout)
            (folder / row["layout"]).with_suffix(".geojson").write_text(text)
    if result.scenario.cables:
        by_file = {row["layout"]: e for row, e in zip(result.rows, result.layouts, strict=True)}
        (folder / "cables.csv").write_text(all_cables_csv(by_file))
    (folder / "report.html").write_text(report_html(result), encoding="utf-8")
    result.front.to_csv(folder / "front.csv", index=False)
    (folder / "run.json").write_text(json.dumps(_describe(result)), encoding="utf-8")
    chosen = result.recommended()
    ax = offscreen_axes()
    if len(result.objectives) == 1 and result.snapshots:
        save_figure(plot_convergence(result, ax), folder / "front.png")
    else:
        save_figure(result.plot_front(ax, chosen=chosen), folder / "front.png")
    save_figure(chosen.plot(offscreen_axes(MAP_INCHES)), folder / "layout.png")


def _describe(result: Front) -> dict[str, Any]:
    scenario = to_data(result.scenario)
    format_version = needed_version(scenario)
    if result.constraints:
        format_version = max(format_version, CONSTRAINTS_SINCE)
    data = {
        "format_version": format_version,
        "settings": result.settings,
        "seed": result.settings.get("seed"),
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "versions": {"windopt": __version__}
        | {name: version(name) for name in _PACKAGES}
        | {"python": platform.python_version()},
        "objectives": list(map(describe_objective, result.objectives)),
        "constraints": list(map(describe_constraint, result.constraints)),
        "direction_check": result.direction_check,
        "scenario": scenario,
        "history": result.snapshots,
        "front": result.rows,
        "layouts": list(map(_layout_data, result.layouts)),
        "sources": sources_to_data(result.scenario),
        "notes": result.notes,
        "start": None,
    }
    if result.start is not None:
        data["start"] = _layout_data(result.start)
        data["start"]["figures"] = result.start_figures
        data["start"]["violations"] = result.start.own_violations
    cost = cost_summary(result)
    if cost.metrics and scenario.get("cost") is None:  # the model is the user's own
        data["own_cost"] = cost._asdict()
    return data


def _layout_data(layout: ResultLayout) -> dict[str, Any]:
    data = {
        "xy": layout.xy.tolist(),
        "turbine_power_kw": layout.turbine_power_kw.tolist(),
        "direction_power_kw": layout.direction_power_kw.tolist(),
        "free_power_kw": layout.free_power_kw,
    }
    if layout.network:
        data["network"] = network_to_data(layout.network)
    return data


def _stored_layout(
    scenario: Scenario,
    stored: dict[str, Any],
    metrics: dict[str, Any],
    own_cost: CostSummary | None,
) -> ResultLayout:
    known = {name: metrics[name] for name in _SLOW_METRICS if name in metrics}
    if "network" in stored:  # a later release might route it otherwise
        known["network"] = network_from_data(stored["network"])
    layout = ResultLayout(
        scenario,
        points("A layout", stored["xy"]),
        np.array(stored["turbine_power_kw"], float),
        np.array(stored["direction_power_kw"], float),
        stored["free_power_kw"],
        tuple(stored.get("violations", ())),
    ).given(**known)
    if own_cost is None:
        return layout
    costs = layout.costs | {name: metrics[name] for name in own_cost.metrics}
    return layout.given(costs=costs, **known)


def write_nearest(layout: Evaluation, folder: Path) -> Path:
    """Save the layout that came nearest in a run with no feasible one, under a new name."""
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    names = itertools.chain(["nearest.csv"], (f"nearest-{k}.csv" for k in itertools.count(2)))
    path = next(folder / name for name in names if not (folder / name).exists())
    write_text(path, layout_csv(layout.xy, layout.scenario))
    return path


def read_folder(folder: Path) -> dict[str, Any]:
    """Return the fields of the `Result` that a folder holds."""
    path = folder if folder.is_file() else folder / "run.json"
    if not path.exists() and has_checkpoint(path.parent):
        raise InputError(f"{folder} holds an unfinished run; finish it with `windopt resume`.")
    if not path.exists() and (path.parent / "nearest.csv").exists():
        raise InputError(f"The run in {folder} found no feasible layout; nearest.csv came nearest.")
    with stored_json(path, NEWEST_VERSION) as data:
        scenario = stored_scenario(data["scenario"], data.get("sources"))
        own_cost = None
        if "own_cost" in data:
            own_cost = CostSummary(tuple(data["own_cost"]["metrics"]), data["own_cost"]["losses"])
        pairs = zip(data["layouts"], data["front"], strict=True)
        fields = {
            "scenario": scenario,
            "settings": data["settings"],
            "evaluations": data["evaluations"],
            "seconds": data["seconds"],
            "direction_check": data["direction_check"],
            "objectives": tuple(map(stored_objective, data["objectives"])),
            "constraints": tuple(map(stored_constraint, data.get("constraints", ()))),
            "layouts": tuple(_stored_layout(scenario, one, row, own_cost) for one, row in pairs),
            "notes": data.get("notes", []),
            "snapshots": data["history"],
            "rows": data["front"],
            "own_cost": own_cost,
        }
        start = data.get("start")
        if start:
            fields["start"] = _stored_layout(scenario, start, start["figures"], own_cost)
            fields["start_figures"] = start["figures"]
        return fields
