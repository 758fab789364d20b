"""The folder that a run goes to: whether it may be used, and which files in it are a run's."""

import itertools
import json
import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path

from windopt.errors import InputError
from windopt.io.files.access import is_draft, write_text, writing
from windopt.io.files.folder_lock import LOCK_NAME, locked
from windopt.io.files.replacing import (
    check_places,
    check_replaceable,
    half_done,
    unused_name,
)
from windopt.io.site.layouts import layout_csv
from windopt.model.evaluation import Evaluation
from windopt.runs.stored.checkpoint.files import has_checkpoint

# Every run writes these. run.json is the first to go, so that it never stands for half a run.
_ALWAYS = ("run.json", "front.csv", "report.html", "front.png", "layout.png")
_CABLES_HEADER = b"layout,from,to,"
_LAYOUT_HEADERS = (b"x,y\n", b"x,y,longitude,", b"x,y,local_x,")


def check_destination(folder: Path, overwrite: bool) -> None:
    """Raise an error if saving a run to `folder` would fail, or destroy something unasked."""
    with writing(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(f"{nearest} is not a folder that can be written to; choose another.")
        if not folder.exists():
            return
        if half_done(folder) or ((folder / LOCK_NAME).exists() and not overwrite):
            with locked(folder, quiet=True):  # which is refused if a run is writing there
                pass
        if all(is_draft(path) or path.match("nearest*.csv") for path in folder.iterdir()):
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


def check_before_search(folder: Path) -> None:
    """Raise an error if the run in a locked folder could not be replaced."""
    with writing(folder):
        check_places(folder, [Path("layouts", "0000.csv")])
        check_replaceable(folder, files_of_run(folder))


def files_of_run(folder: Path) -> list[Path]:
    """Return the names that belong to the run in a folder, checkpoints aside."""
    names = list(map(Path, _ALWAYS))
    count, suffixes = _layout_files(folder)
    names += [Path("layouts", f"{k:04d}{suffix}") for k in range(count) for suffix in suffixes]
    if _begins_with(folder / "cables.csv", _CABLES_HEADER):
        names.append(Path("cables.csv"))
    for path in sorted(folder.glob("nearest*.csv")):
        if re.fullmatch(r"nearest(-\d+)?", path.stem) and _begins_with(path, *_LAYOUT_HEADERS):
            names.append(Path(path.name))
    return names


def _layout_files(folder: Path) -> tuple[int, tuple[str, ...]]:
    """Return a run's number of layouts, and their files' endings.

    If run.json cannot say, its layouts are those that are numbered in a row.
    """
    both = (".csv", ".geojson")
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        data = json.loads((folder / "run.json").read_bytes())
        return len(data["front"]), both if data["scenario"]["crs"] else (".csv",)
    count = next(k for k in itertools.count() if not (folder / f"layouts/{k:04d}.csv").exists())
    return count, both


def _begins_with(path: Path, *headers: bytes) -> bool:
    """Tell a file that a run wrote from a user's own of the same name."""
    with suppress(OSError):
        return path.is_file() and path.read_bytes().startswith(headers)
    return False


def write_nearest(layout: Evaluation, folder: Path) -> str:
    """Save the layout that came nearest in a run with no feasible one, and say where it is.

    An earlier run in the folder is worth more, so that stays, and the layout goes next to it.
    """
    text = layout_csv(layout.xy, layout.scenario)
    stays = ""
    path = folder / "nearest.csv"
    if (folder / "run.json").exists():
        stays = f" The earlier run in {folder} is unchanged."
        path = Path(f"{folder.resolve()}-nearest.csv")
    try:
        path = unused_name(path)
        write_text(path, text)
    except InputError as error:
        try:
            path = Path(tempfile.mkdtemp(prefix="windopt-"), "nearest.csv")
            write_text(path, text)
        except (OSError, InputError):
            return f"The nearest layout is not saved, since {error}"
    return f"The nearest layout is saved as {path}.{stays}"
