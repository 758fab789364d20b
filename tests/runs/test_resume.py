import errno
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import time
import tracemalloc
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pytest

import windopt as wo
from tests.release.make_f4b557b import EastProblem, offshore, onshore
from tests.support import ROOT, scenario_on
from windopt.algorithms.registry import NAMES
from windopt.runs import run
from windopt.runs.history import History, Spent
from windopt.runs.stored.checkpoint import bytecode, files, foreign

SMALL = {"turbines": 7, "objectives": "power", "seed": 1}


@pytest.fixture
def broken_off(monkeypatch, tmp_path):
    """Start a run that checkpoints every generation, and press Ctrl-C after the third."""

    def start(scenario=None, *, is_killed=False, **options):
        def show(bar, search):
            if search.n_gen == 4:
                raise SystemExit if is_killed else KeyboardInterrupt

        with monkeypatch.context() as patch, suppress(SystemExit):
            patch.setattr(run, "show_progress", show)
            patch.setattr(run, "clock", lambda: 0.0)
            patch.setattr(run, "CHECKPOINT_S", 0.0)
            patch.setattr("windopt.plots.style.save_figure", lambda ax, path: None)
            return wo.optimize(scenario or scenario_on("holes"), out=tmp_path, **SMALL | options)

    return start


@pytest.mark.parametrize(
    "name", [name for name in NAMES if name not in ("packing", "nsga3", "moead", "sms-emoa")]
)
def test_a_resumed_run_ends_like_an_unbroken_one(name, broken_off, tmp_path, monkeypatch):
    monkeypatch.setattr("windopt.plots.style.save_figure", lambda ax, path: None)
    options = {"algorithm": name, "generations": 6}
    if name not in ("tda", "eps", "particles", "topology", "openwind"):
        options["population"] = 4
    assert broken_off(**options).settings["interrupted"]
    resumed, unbroken = wo.resume(tmp_path), wo.optimize(scenario_on("holes"), **SMALL | options)
    assert np.array_equal(resumed.best().xy, unbroken.best().xy)
    assert resumed.history.drop(columns="seconds").equals(unbroken.history.drop(columns="seconds"))
    assert not list(tmp_path.glob("checkpoint*"))


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_real_signals(stop, tmp_path):
    unbroken = wo.optimize("mosetti-b", algorithm="nsga2", population=20, generations=120, seed=1)
    line = "optimize mosetti-b --algorithm nsga2 --population 20 --generations 120 --seed 1 --out"
    allow = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        [sys.executable, "-m", "windopt", *line.split(), tmp_path], preexec_fn=allow
    ) as process:
        while not (tmp_path / "checkpoint.pickle").exists() and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.3)
        process.send_signal(getattr(signal, stop))
    assert (tmp_path / "front.csv").exists() == (stop == "SIGINT")
    with pytest.raises(wo.InputError, match="unfinished run"):
        wo.optimize("mosetti-b", out=tmp_path)
    assert wo.resume(tmp_path).front.equals(unbroken.front)


def test_a_resume_that_is_stopped_at_once_keeps_the_later_front(broken_off, tmp_path, monkeypatch):
    saved = broken_off(algorithm="ga", generations=6, population=4)

    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(run.Run, "_loop", stop)
    assert wo.resume(tmp_path).evaluations == saved.evaluations == 12
    assert wo.load_result(tmp_path / "run.json").evaluations == 12


def test_damaged_checkpoints(broken_off, tmp_path):
    broken_off(algorithm="ga", generations=6, population=4)
    older = (tmp_path / "checkpoint-older.pickle").read_bytes()
    for path in tmp_path.glob("checkpoint*"):
        path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(wo.InputError, match="checkpoint is damaged"):
        wo.resume(tmp_path)
    assert wo.load_result(tmp_path).evaluations == 12
    (tmp_path / "checkpoint-older.pickle").write_bytes(older)
    with pytest.warns(wo.Note, match="goes on from the one before"):
        assert wo.resume(tmp_path).evaluations == 24


GA = {"algorithm": "ga", "generations": 6, "population": 4}
NORTH = wo.Objective("north", lambda layout: layout.xy[:, 1].mean(), maximize=True)


def upgrade(monkeypatch):
    monkeypatch.setattr(files, "__version__", "9.9.9")


def change_python(monkeypatch):
    monkeypatch.setattr(files, "PYTHON", "cpython-399")
    monkeypatch.setattr(foreign, "PYTHON", "cpython-399")


def checkpointed(folder):
    return json.loads((folder / "checkpoint.json").read_text())["data"]


@pytest.mark.parametrize("change", ["windopt", "python", "damage", "moved class"])
def test_a_run_whose_pickle_does_not_fit_goes_on_from_plain_data(
    change, broken_off, tmp_path, monkeypatch
):
    broken_off(is_killed=True, at_most={"area": 9}, **GA)
    before = checkpointed(tmp_path)
    if change == "windopt":
        upgrade(monkeypatch)
    elif change == "python":
        change_python(monkeypatch)
    elif change == "damage":
        for path in tmp_path.glob("*.pickle"):
            path.write_bytes(path.read_bytes()[:-9])
    else:
        monkeypatch.delattr("windopt.runs.history.History")
        monkeypatch.setattr("windopt.runs.stored.checkpoint.write.write_state", lambda *_: None)
    held = []

    def watch(search):
        held.append([search.problem.decode(one.X).tolist() for one in search.pop])

    with pytest.warns(wo.Note, match="ga starts anew .* with 4 of its generations left"):
        result = wo.resume(tmp_path, callback=watch)
    assert sorted(held[0]) == sorted(layout["xy"] for layout in before["layouts"])
    assert result.history["generation"].tolist() == [1, 2, 3, 4, 5, 6]
    assert result.history["evaluations"].tolist() == [4, 8, 12, 16, 20, 24]
    assert result.seconds > before["spent"]["seconds"] > 0
    assert result.settings["budget"] == {"generations": 6}
    assert result.scenario.at_most == {"area_km2": 9}
    assert not list(tmp_path.glob("checkpoint*"))


def test_a_restarted_run_can_be_stopped_and_resumed_again(broken_off, tmp_path, monkeypatch):
    saved = broken_off("iea37-16", encoding="lattice", generations=6, population=4)
    upgrade(monkeypatch)
    monkeypatch.setattr(run, "CHECKPOINT_S", 0.0)
    monkeypatch.setattr(run, "SEARCH_PER_CHECKPOINT", 0)

    def kill(search):
        if search.n_gen == 2:
            raise SystemExit

    with pytest.raises(SystemExit):
        wo.resume(tmp_path, callback=kill)
    assert checkpointed(tmp_path)["spent"]["generations"] == 4
    change_python(monkeypatch)
    result = wo.resume(tmp_path)
    assert result.history["generation"].tolist() == [1, 2, 3, 4, 5, 6]
    assert result.history["power_kw"].is_monotonic_increasing
    assert result.best().power_kw >= saved.best().power_kw


def test_own_code_is_taken_from_the_pickle_of_another_version(broken_off, tmp_path, monkeypatch):
    broken_off(objectives=NORTH, is_killed=True, **GA)
    upgrade(monkeypatch)
    result = wo.resume(tmp_path)
    assert result.front["north"][0] == pytest.approx(result.best().xy[:, 1].mean())
    assert result.evaluations == 24


def test_own_code_of_another_python_is_refused_and_the_folder_is_a_start(
    broken_off, tmp_path, monkeypatch
):
    broken_off(objectives=NORTH, is_killed=True, **GA)
    best = max(np.mean(held["xy"], axis=0)[1] for held in checkpointed(tmp_path)["layouts"])
    change_python(monkeypatch)
    with pytest.raises(wo.InputError, match=r"objective north.*another Python.*start="):
        wo.resume(tmp_path)
    options = SMALL | GA | {"objectives": NORTH, "generations": 1, "seed": 2}
    result = wo.optimize(scenario_on("holes"), start=tmp_path, **options)
    assert result.front["north"][0] >= best - 1e-9


def test_own_code_in_a_module_outlives_a_change_of_python(broken_off, tmp_path, monkeypatch):
    broken_off(EastProblem(100), turbines=None, objectives=None, is_killed=True, **GA)
    change_python(monkeypatch)
    result = wo.resume(tmp_path)
    assert result.best().xy[:, 0].mean() >= 100
    assert result.evaluations == 24


def test_a_subclass_in_the_scenario_is_never_replaced_by_its_base(broken_off, tmp_path):
    @dataclass(frozen=True, kw_only=True)
    class Taxed(wo.LCOECost):
        pass

    broken_off(scenario_on("holes").replace(cost=Taxed()), is_killed=True, **GA)
    for path in tmp_path.glob("*.pickle"):
        path.unlink()
    with pytest.raises(wo.InputError, match=r"own code \(the Taxed\)"):
        wo.resume(tmp_path)


@pytest.mark.parametrize("make", [offshore, onshore])
def test_a_map_is_written_once_and_comes_back(make, broken_off, tmp_path, monkeypatch):
    written = []
    write_bytes = files.write_bytes

    def record(path, data):
        written.append((path.name, data))
        write_bytes(path, data)

    monkeypatch.setattr(files, "write_bytes", record)
    options = GA | {"turbines": 4}
    broken_off(make(), is_killed=True, **options)
    words = b"WindMap", b'wind_map",', b"DepthGrid", b"depth_grid"
    with_map = [name for name, data in written if any(word in data for word in words)]
    assert with_map == ["checkpoint-problem.json", "checkpoint-maps.pickle"]
    assert len(written) == 2 + 2 * 3
    copy = shutil.copytree(tmp_path, tmp_path.with_name(f"{tmp_path.name}-copy"))
    unbroken = wo.optimize(make(), **SMALL | options)
    assert np.array_equal(wo.resume(tmp_path).best().xy, unbroken.best().xy)
    upgrade(monkeypatch)
    best = wo.resume(copy).best()
    assert best.aep_gwh == pytest.approx(make().evaluate(best.xy).aep_gwh)


def test_a_run_that_cannot_be_pickled_goes_on_from_plain_data(broken_off, tmp_path, monkeypatch):
    def refuse(*_):
        raise TypeError("cannot pickle 'generator' object")

    monkeypatch.setattr("windopt.runs.stored.checkpoint.write.write_state", refuse)
    broken_off(is_killed=True, **GA)
    with pytest.warns(wo.Note, match="could not be pickled"):
        assert wo.resume(tmp_path).evaluations == 24


@pytest.mark.parametrize("name", ["checkpoint.json", "checkpoint.pickle"])
def test_a_checkpoint_of_a_newer_format_is_refused(name, broken_off, tmp_path):
    broken_off(is_killed=True, **GA)
    body = b"windopt 9.0.0 with pymoo 1.0 on cpython-399 (format 4)\n"
    newer = {
        "checkpoint.json": b'{"format_version": 4}',
        "checkpoint.pickle": hashlib.sha256(body).digest() + body,
    }
    (tmp_path / name).write_bytes(newer[name])
    with pytest.raises(wo.InputError, match=r"format 4.*upgrade windopt"):
        wo.resume(tmp_path)


def test_plain_data_that_was_changed_gives_way_to_the_one_before(broken_off, tmp_path, monkeypatch):
    broken_off(is_killed=True, **GA)
    path = tmp_path / "checkpoint.json"
    path.write_text(path.read_text().replace('"generations": 2', '"generations": 5'))
    upgrade(monkeypatch)
    with pytest.warns(wo.Note, match="5 of its generations left"):
        wo.resume(tmp_path)


def test_the_stamp_takes_the_version_from_the_code_and_not_from_what_is_installed(monkeypatch):
    monkeypatch.setattr(files, "version", lambda package: "0.0.1")
    assert files.stamp().startswith(f"windopt {wo.__version__} with pymoo 0.0.1 ")
    assert wo.__version__ not in ("0.1.0", "0.2.0")


def test_bytecode_is_known_by_the_python_that_compiled_it():
    # What each Python makes of `lambda layout: layout.xy`.
    compiled = {
        (3, 11): "97007c006a00" + "0000" * 4 + "5300",
        (3, 12): "97007c006a00" + "0000" * 9 + "5300",
        (3, 13): "950055005200" + "0000" * 9 + "2400",
    }
    for python, instructions in compiled.items():
        is_ours = python == sys.version_info[:2]
        assert bytecode.is_this_pythons(bytes.fromhex(instructions)) == is_ours
    for function in wo.optimize, wo.resume, NORTH.function:
        assert bytecode.is_this_pythons(function.__code__.co_code)


def test_a_full_disk_leaves_the_last_good_state(broken_off, tmp_path, monkeypatch):
    broken_off(algorithm="ga", generations=6, population=4)

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(wo.InputError, match="No space left"):
            wo.resume(tmp_path)
    assert wo.resume(tmp_path).evaluations == 24


@pytest.mark.parametrize("name", ["auto", "ga", "tda", "eps", "cmaes", "particles", "topology"])
def test_a_run_never_ends_below_its_start(name, tmp_path):
    options = {"encoding": "grid" if name == "topology" else "continuous", "turbines": 12}
    good = wo.optimize("iea37-16", generations=1, population=5, seed=1, **options)
    wo.write_layout(good.best(), tmp_path / "mine.csv")
    for start in good, [tmp_path / "mine.csv"], good.best().xy.tolist():
        result = wo.optimize(
            "iea37-16", algorithm=name, evaluations=5, start=start, seed=2, **options
        )
        assert result.best().power_kw >= good.best().power_kw - 1e-6


def test_history_takes_no_more_memory_as_generations_pass():
    problem, history, sizes = wo.GridProblem("mosetti-a", turbines=(1, 3)), History(), []
    search = wo.algorithms.RandomSearch().setup(problem, seed=1)
    search.next()
    tracemalloc.start()
    for search.n_gen in range(2, 10_002):
        history.record(search, Spent().plus(search))
        if search.n_gen in (200, 10_000):
            sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] < 1.5 * sizes[0]
    assert [history.snapshots()[k]["generation"] for k in (0, -1)] == [1, 10_000]


def test_a_folder_of_format_version_1_opens():
    result = wo.load_result(ROOT / "tests/runs/format-1")
    assert result.front["n_turbines"].tolist() == [4, 5]
    assert (result.settings["seed"], len(result.history)) == (1, 2)
    for layout, row in zip(result.layouts, result.front.itertuples(), strict=True):
        again = result.scenario.evaluate(wo.read_layout(ROOT / "tests/runs/format-1" / row.layout))
        assert (again.aep_gwh, again.lcoe, again.feasible) == (
            pytest.approx(layout.aep_gwh),
            pytest.approx(row.lcoe),
            True,
        )
