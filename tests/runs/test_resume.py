import errno
import os
import signal
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest

import windopt as wo
from tests.support import ROOT, scenario_on
from windopt.algorithms.registry import NAMES
from windopt.runs import run
from windopt.runs.history import History

SMALL = {"turbines": 7, "objectives": "power", "seed": 1}


@pytest.fixture
def broken_off(monkeypatch, tmp_path):
    """Start a run that checkpoints every generation, and press Ctrl-C after the third."""

    def start(**options):
        def show(bar, search):
            if search.n_gen == 4:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(run, "show_progress", show)
            patch.setattr(run, "clock", lambda: 0.0)
            patch.setattr(run, "CHECKPOINT_S", 0.0)
            patch.setattr("windopt.plots.style.save_figure", lambda ax, path: None)
            return wo.optimize(scenario_on("holes"), out=tmp_path, **SMALL | options)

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
    assert not list(tmp_path.glob("*.pickle"))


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
    for path in tmp_path.glob("*.pickle"):
        path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(wo.InputError, match="checkpoint is damaged"):
        wo.resume(tmp_path)
    assert wo.load_result(tmp_path).evaluations == 12
    (tmp_path / "checkpoint-older.pickle").write_bytes(older)
    with pytest.warns(wo.Note, match="goes on from the one before"):
        assert wo.resume(tmp_path).evaluations == 24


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
        history.record(search)
        sizes += [tracemalloc.get_traced_memory()[0]] * (search.n_gen in (200, 10_000))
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
