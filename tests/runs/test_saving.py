"""A folder holds one whole run, whatever goes wrong while another is saved."""

import errno
import json
import os
import shutil
import warnings
from contextlib import suppress
from pathlib import Path

import pytest

import windopt as wo
from windopt.io.files import replacing
from windopt.studies.trial import run_trial

QUICK = {"algorithm": "random", "evaluations": 20, "seed": 1, "progress": False}
IMPOSSIBLE = {"turbines": 3, "at_most": {"cable_length": 1}}
STUDY = {"evaluations": 20, "workers": 1, "progress": False}
USERS = {
    "notes.txt": b"mine",
    "nearest_houses.csv": b"x,y\n1,2\n",
    "cables.csv": b"turbines,cost_per_m\n",
    "layouts/0000.geojson": b"{}",
    "layouts/0001.png": b"a picture",
    "layouts/2024.csv": b"x,y\n3,4\n",
}


@pytest.fixture(autouse=True)
def _quick_pictures(monkeypatch):
    def write(result, folder):
        for name in "front.png", "layout.png":
            (folder / name).write_text(str(len(result)))

    monkeypatch.setattr("windopt.runs.stored.folder._write_pictures", write)


@pytest.fixture(scope="module")
def old():
    return wo.optimize("mosetti-a", turbines=(3, 5), **QUICK)


@pytest.fixture(scope="module")
def new():
    return wo.optimize("mosetti-a", turbines=(7, 8), **QUICK)


@pytest.fixture
def folder(old, tmp_path):
    return with_users_files(old.save(tmp_path / "run"))


def with_users_files(folder):
    for name, data in USERS.items():
        (folder / name).write_bytes(data)
    return folder


def content(folder):
    paths = sorted(folder.rglob("*"))
    return {p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in paths}


def fail_move(patch, number, error, *, after=False):
    """Make one move of a file raise an error, before or after it is made."""
    replace = Path.replace
    calls = []

    def move(source, target):
        calls.append(source)
        if len(calls) != number or after:
            replace(source, target)
        if len(calls) == number:
            raise error

    patch.setattr(Path, "replace", move)


MOVES = (5 + 3) + (5 + 2)  # the five files of any run and the layouts, of the old and the new


@pytest.mark.parametrize(
    ("error", "raised", "after"),
    [
        (PermissionError(errno.EACCES, "Permission denied"), wo.InputError, False),
        (KeyboardInterrupt(), KeyboardInterrupt, False),
        (KeyboardInterrupt(), KeyboardInterrupt, True),
    ],
)
def test_a_save_that_stops_at_any_move_changes_nothing(
    error, raised, after, folder, new, tmp_path, monkeypatch
):
    before = content(folder)
    for number in range(1, MOVES + 1):
        with monkeypatch.context() as patch:
            fail_move(patch, number, error, after=after)
            with pytest.raises(raised):
                new.save(folder, overwrite=True)
        assert content(folder) == before
    new.save(folder, overwrite=True)
    assert content(folder) == content(with_users_files(new.save(tmp_path / "fresh")))


@pytest.mark.parametrize("number", range(2, MOVES + 1, 3))
def test_a_save_that_cannot_be_undone_says_so_and_is_undone_later(number, folder, new, monkeypatch):
    def gone(*_):
        raise OSError(errno.EIO, "Input/output error")

    before = content(folder)
    with monkeypatch.context() as patch:
        fail_move(patch, number, OSError(errno.EIO, "Input/output error"))
        patch.setattr(shutil, "move", gone)
        with pytest.raises(wo.InputError, match="cannot be put back") as caught:
            new.save(folder, overwrite=True)
    assert "unchanged" not in str(caught.value)
    assert len(wo.load_result(folder)) == 3
    with pytest.raises(wo.InputError, match="already holds a run"):
        new.save(folder)
    assert content(folder) == before


def test_a_list_of_moves_cannot_lead_out_of_the_folder(folder, tmp_path):
    (tmp_path / "outside").write_text("mine")
    (folder / ".x.draft").mkdir()
    (folder / ".x.draft" / "moves.json").write_text(json.dumps([["inside", "../outside"]]))
    replacing.undo_half_done(folder)
    assert (tmp_path / "outside").exists()


@pytest.mark.parametrize("fault", ["read-only", "open elsewhere", "a file", "a folder"])
def test_a_folder_that_cannot_be_replaced_is_refused_before_the_search(fault, folder, monkeypatch):
    if fault == "read-only":
        monkeypatch.setattr(os, "access", lambda path, _: Path(path).name != "layouts")
    elif fault == "open elsewhere":
        fail_move(monkeypatch, 2, PermissionError(errno.EACCES, "In use"))
    elif fault == "a file":
        shutil.rmtree(folder / "layouts")
        (folder / "layouts").touch()
    else:
        (folder / "front.csv").unlink()
        (folder / "front.csv").mkdir()
    before = content(folder)
    with pytest.raises(wo.InputError, match=r"layouts is not a folder|front\.csv"):
        wo.optimize("mosetti-a", out=folder, overwrite=True, callback=pytest.fail, **QUICK)
    assert content(folder) == before


def test_a_search_whose_save_failed_can_be_resumed(folder, new, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("windopt.runs.stored.folder._write_pictures", full)
        with pytest.raises(wo.InputError, match=r"No space.*unchanged.*windopt resume"):
            wo.optimize("mosetti-a", turbines=(7, 8), out=folder, overwrite=True, **QUICK)
    assert len(wo.load_result(folder)) == 3
    assert wo.resume(folder).front.equals(new.front)
    assert not list(folder.glob("checkpoint*"))


def test_a_users_file_in_the_way_gets_another_name(old, new, tmp_path):
    new.save(tmp_path)
    (tmp_path / "layouts/0002.csv").write_text("mine")
    with pytest.warns(wo.Note, match="0002-yours.csv"):
        old.save(tmp_path, overwrite=True)
    assert (tmp_path / "layouts/0002-yours.csv").read_text() == "mine"


def test_a_saved_run_replaces_an_unfinished_one_with_its_checkpoints(folder, new):
    (folder / "checkpoint.json").write_text("of another run")
    assert not list(new.save(folder, overwrite=True).glob("checkpoint*"))


def test_the_nearest_layout_never_lies_beside_a_run(folder, tmp_path):
    before = content(folder)
    with pytest.raises(wo.InfeasibleError, match=r"run-nearest\.csv.*unchanged") as caught:
        wo.optimize("mosetti-a", out=folder, overwrite=True, **IMPOSSIBLE, **QUICK)
    assert content(folder) == before
    assert (wo.read_layout(tmp_path / "run-nearest.csv") == caught.value.layout.xy).all()

    other = tmp_path / "other"
    for _ in range(2):
        with suppress(wo.InfeasibleError):
            wo.optimize("mosetti-a", out=other, **IMPOSSIBLE, **QUICK)
    assert list(content(other)) == ["nearest-2.csv", "nearest.csv"]
    wo.optimize("mosetti-a", turbines=3, out=other, **QUICK)
    assert not list(other.glob("nearest*"))


@pytest.fixture
def _quick_study(monkeypatch):
    def run_here(parcels, _):
        yield from enumerate(map(run_trial, parcels))

    monkeypatch.setattr("windopt.studies.compare.run_locally", run_here)
    monkeypatch.setattr("windopt.plots.style.save_figure", lambda ax, path: path.touch())


@pytest.mark.usefixtures("_quick_study")
def test_a_studys_tables_change_together(tmp_path, monkeypatch):
    wo.compare("mosetti-a", "random", seeds=1, out=tmp_path, **STUDY)
    larger = wo.compare("mosetti-a", "random", seeds=2, **STUDY)
    before = content(tmp_path)
    with monkeypatch.context() as patch:
        fail_move(patch, 12, OSError(errno.EIO, "Input/output error"))
        with pytest.raises(wo.InputError, match="unchanged"):
            larger.write_tables(tmp_path)
    monkeypatch.setattr(os, "access", lambda path, _: Path(path).name != "runs")
    with pytest.raises(wo.InputError, match="runs is not a folder that can be written"):
        wo.compare("mosetti-a", "random", seeds=2, out=tmp_path, **STUDY)
    assert content(tmp_path) == before


@pytest.mark.usefixtures("_quick_study")
@pytest.mark.parametrize("code", ["ENOLCK", "EOPNOTSUPP", "ENOSYS"])
def test_a_drive_without_locks_gets_one_note(code, new, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(getattr(errno, code), code)

    def stop(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    for work in (
        lambda: wo.optimize("mosetti-a", turbines=3, out=tmp_path / "a", callback=stop, **QUICK),
        lambda: wo.resume(tmp_path / "a", progress=False),
        lambda: new.save(tmp_path / "a", overwrite=True),
        lambda: wo.compare("mosetti-a", "random", seeds=1, out=tmp_path / "b", **STUDY),
    ):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            work()
        (note,) = [one for one in caught if "lock" in str(one.message)]
        assert note.category is wo.Note
    assert not list(tmp_path.rglob(".*"))
