import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2

import windopt as wo
from windopt.problems.indicators import Indicators
from windopt.studies import markup, statistics
from windopt.studies.fingerprint import fingerprint

SETTINGS = {"turbines": (20, 30), "evaluations": 60, "workers": 2}


def entrants():
    def own(problem):
        return NSGA2(pop_size=10, **wo.default_operators(problem))

    return {"random": "random", "=own|$": own, "unsuited": "tda"}


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return wo.compare(
        ["mosetti-a", "mosetti-b"], entrants(), seeds=6, out=folder, **SETTINGS
    ), folder


def test_a_study_its_files_and_doing_only_what_is_missing(done):
    study, folder = done
    runs = study.runs.set_index(["scenario", "algorithm", "seed"])
    alone = wo.optimize("mosetti-b", algorithm="random", turbines=(20, 30), evaluations=60, seed=4)
    assert runs.loc[("mosetti-b", "random", 4), "best"] == alone.best().power_kw
    assert runs["reference_front"].dropna().groupby("scenario").first().tolist() == [
        "true",
        "pooled",
    ]
    assert runs["error"].dropna().index.unique("algorithm").tolist() == ["unsuited"]
    assert (len(study.summary()), len(study.tests())) == (20, 2)
    assert "'=own|$" in pd.read_csv(folder / "runs.csv")["algorithm"].tolist()
    assert {"tables.md", "tables.tex", "convergence-0.png", "attainment-1.png"} < {
        p.name for p in folder.iterdir()
    }
    assert wo.load_study(folder).runs.equals(study.runs)

    (folder / "runs/scenario0-algorithm1-seed2.json").write_text("{")
    again = wo.compare(["mosetti-a", "mosetti-b"], entrants(), seeds=6, out=folder, **SETTINGS).runs
    assert (again["seconds"].dropna() != study.runs["seconds"].dropna()).sum() == 1
    assert again.drop(columns="seconds").equals(study.runs.drop(columns="seconds"))
    for change in {"evaluations": 61}, {"turbines": 25}:
        with pytest.raises(wo.InputError, match="holds a study with"):
            wo.compare(["mosetti-a", "mosetti-b"], entrants(), out=folder, **SETTINGS | change)


@pytest.mark.slow
def test_a_process_that_dies_fails_only_its_own_run():
    def fatal(problem):
        os._exit(1)

    runs = wo.compare("mosetti-b", [fatal, "random"], seeds=1, **SETTINGS).runs
    assert runs["error"].notna().tolist() == [True, False]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_results(tmp_path):
    distributed = pytest.importorskip("distributed")
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "at.json",
    ]
    dask = [sys.executable, "-m", "dask"]
    commands = [[*dask, "scheduler", "--port", "0", *local]] + 2 * [
        [*dask, "worker", "--no-nanny", "--nthreads", "1", *local]
    ]
    processes = [
        subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for command in commands
    ]
    victim = processes[1].pid

    def own(problem):
        if os.getpid() == victim:
            time.sleep(0.2)
            os.kill(victim, 9)
        return NSGA2(pop_size=10, **wo.default_operators(problem))

    try:
        with distributed.Client(scheduler_file=tmp_path / "at.json", timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            there = wo.compare(
                "mosetti-b", [own], seeds=6, scheduler=client.scheduler.address, **SETTINGS
            )
        assert processes[1].wait(10) != 0
    finally:
        for process in processes:
            process.kill()
            process.wait()
    here = wo.compare("mosetti-b", [own], seeds=6, **SETTINGS)
    assert there.runs["error"].isna().all()
    assert there.runs.drop(columns="seconds").equals(here.runs.drop(columns="seconds"))


def test_statistics_by_hand():
    assert statistics.median_interval(range(1, 31)) == (
        15.5,
        10,
        21,
    )  # as in tables of the sign test
    assert np.isnan(statistics.median_interval(range(5))[1])
    assert statistics.holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    assert statistics.rank_test([4, 5, 6], [1, 2, 3]) == (pytest.approx(2 / 20), 1)


def test_indicators_by_hand():
    best, worse = np.array([[0.0, 10], [10, 0]]), np.array([[0.0, 10]])
    indicators = Indicators([best, worse], None)
    assert indicators.point.tolist() == [11, 11]
    assert (indicators.hypervolume(best), indicators.hypervolume(worse)) == (21, 11)
    assert (indicators.igd_plus(best), indicators.igd_plus(worse)) == (0, 0.5)


def test_names_stay_text():
    table = pd.DataFrame({"name": ["a|<b>_50%&"], "value": [1.5]})
    assert r"| a\|\<b\>\_50%\& | 1.5 |" in markup.as_markdown(table)
    assert r"a\textbar{}\textless{}b\textgreater{}\_50\%\& & 1.5 \\" in markup.as_latex(table)


def test_editing_an_entrant_changes_its_fingerprint():
    def written(size, factor):
        names = {"__name__": "__main__"}
        exec(
            f"SIZE = {size}\nclass Step:\n def do(self): return {factor}\ndef own(p): return "
            "Step(), SIZE",
            names,
        )
        return fingerprint(names["own"])

    assert written(1, 2) == written(1, 2)
    assert len({written(1, 2), written(3, 2), written(1, 3)}) == 3
