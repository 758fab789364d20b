"""Run folders: writing them safely, and opening them again."""

import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from windopt.errors import InputError
from windopt.io.export.cables import all_cables_csv, network_from_data, network_to_data
from windopt.io.export.write import layout_geojson
from windopt.io.files.access import writing
from windopt.io.files.folder_lock import is_held, locked
from windopt.io.files.replacing import half_done, replacing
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
from windopt.model.scenario.scenario import Scenario
from windopt.runs.cost_summary import CostSummary
from windopt.runs.front import Front, cost_summary
from windopt.runs.layout import ResultLayout
from windopt.runs.stored.checkpoint.files import CHECKPOINT_FILES, has_checkpoint
from windopt.runs.stored.descriptions import (
    describe_constraint,
    describe_objective,
    stored_constraint,
    stored_objective,
)
from windopt.runs.stored.destination import check_destination, files_of_run
from windopt.version import __version__

CONSTRAINTS_SINCE = 2  # the first format version that has them
MAP_INCHES = (7.2, 6.6)  # room for the legend, and for most farms' turbine numbers
_SLOW_METRICS = ("aep_fine_gwh", "loss_from_neighbours_gwh", "loss_to_neighbours_gwh")
_PACKAGES = ("pymoo", "numba", "numpy", "scipy", "shapely")


def write_folder(result: Front, folder: Path, overwrite: bool, *, ends_run: bool = False) -> Path:
    """Save a run. Whatever stops that, the folder holds all of it or all of the earlier run.

    The folder's checkpoints go too, if this `ends_run` or they are those of a run that it replaces.
    """
    check_destination(folder, overwrite)
    may_go_on = is_held(folder) or result.settings.get("interrupted")
    with locked(folder):
        check_destination(folder, overwrite)  # another run may have ended meanwhile
        with writing(folder):
            old = files_of_run(folder)
        if ends_run or not may_go_on:
            old += map(Path, CHECKPOINT_FILES)
        with replacing(folder, old, last="run.json") as draft:
            _write(result, draft)
    return folder


def _write(result: Front, folder: Path) -> None:
    from windopt.plots.fonts import one_font_note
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
    with one_font_note():
        _write_pictures(result, folder)


def _write_pictures(result: Front, folder: Path) -> None:
    from windopt.plots import plot_convergence
    from windopt.plots.style import offscreen_axes, save_figure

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


def read_folder(folder: Path) -> dict[str, Any]:
    """Return the fields of the `Result` that a folder holds."""
    path = folder if folder.is_file() else folder / "run.json"
    if not path.exists() and half_done(path.parent):  # a save was killed: the earlier run holds
        earlier = half_done(path.parent)[0] / "old" / "run.json"
        path = earlier if earlier.exists() else path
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
