"""A study's folder: study.json holds its plan, and runs/ a JSON file for each run that ended."""

import itertools
import json
from pathlib import Path
from typing import Any

from windopt.errors import InputError, note
from windopt.io.files.access import is_draft, write_text, writing
from windopt.io.files.replacing import check_places, check_replaceable
from windopt.io.scenario.stored import stored_json

FORMAT_VERSION = 1
Key = tuple[str, str, int]  # scenario, algorithm, seed
Records = dict[Key, dict[str, Any]]
_MUST_MATCH = {
    "budget": "another budget",
    "scenarios": "other scenarios",
    "algorithms": "other algorithms",
    "options": "other counts, objectives, limits, encoding or population",
}


def keys(plan: dict[str, Any]) -> list[Key]:
    """Return all runs of a plan."""
    return list(itertools.product(plan["scenarios"], plan["algorithms"], plan["seeds"]))


def _path(folder: Path, plan: dict[str, Any], key: Key) -> Path:
    """Return a run's file. Its name has numbers, since the user's names may hold any character."""
    scenario = sorted(plan["scenarios"]).index(key[0])
    algorithm = sorted(plan["algorithms"]).index(key[1])
    return folder / "runs" / f"scenario{scenario}-algorithm{algorithm}-seed{key[2]}.json"


def table_files(plan: dict[str, Any]) -> list[Path]:
    """Return the names that a study's tables and figures may have."""
    names = ["runs.csv", "summary.csv", "tests.csv", "tables.md", "tables.tex"]
    for k in range(len(plan["scenarios"])):
        names += [f"convergence-{k}.png", f"attainment-{k}.png"]
    return list(map(Path, names))


def read_plan(folder: Path) -> dict[str, Any]:
    """Return a folder's plan."""
    with stored_json(folder / "study.json", FORMAT_VERSION) as data:
        return {name: data[name] for name in (*_MUST_MATCH, "seeds", "true_fronts")}


def read_records(folder: Path, plan: dict[str, Any]) -> Records:
    """Return the runs that a folder holds. A damaged one counts as missing."""
    records = {}
    for key in keys(plan):
        path = _path(folder, plan, key)
        if path.exists():
            try:
                with stored_json(path, FORMAT_VERSION) as data:
                    records[key] = data | {
                        "error": data["error"]
                    }  # without that key, it is damaged
            except InputError as error:
                note(f"A run counts as missing. {error}")
    return records


def open_for(folder: Path, plan: dict[str, Any]) -> Records:
    """Make or check a study's folder, and return its runs. Seeds that it has join the plan's."""
    if (folder / "study.json").exists():
        earlier = read_plan(folder)
        for name, what in _MUST_MATCH.items():
            if earlier[name] != plan[name]:
                raise InputError(f"{folder} holds a study with {what}; choose another folder.")
        plan["seeds"] = sorted({*plan["seeds"], *earlier["seeds"]})
    elif folder.is_dir() and not all(map(is_draft, folder.iterdir())):
        raise InputError(
            f"{folder} holds files that are not a study; choose a new or empty folder."
        )
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        check_places(folder, [_path(Path(), plan, key) for key in keys(plan)])
        check_replaceable(folder, table_files(plan))
        write_text(folder / "study.json", json.dumps({"format_version": FORMAT_VERSION} | plan))
        (folder / "runs").mkdir(exist_ok=True)
    return read_records(folder, plan)


def write_record(folder: Path, plan: dict[str, Any], key: Key, record: dict[str, Any]) -> None:
    """Save one run."""
    scenario, algorithm, seed = key
    head = {
        "format_version": FORMAT_VERSION,
        "scenario": scenario,
        "algorithm": algorithm,
        "seed": seed,
    }
    write_text(_path(folder, plan, key), json.dumps(head | record))
