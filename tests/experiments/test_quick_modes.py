import runpy
import sys

import pandas as pd
import pytest

from tests.support import ROOT

TABLES = {
    "wagner": "table1_tda",
    "dupont": "tables",
    "nies": "comparison",
    "pollini": "tables",
    "browning": "settings",
    "cables": "costs",
    "main_job": "fronts",
    "offshore": "invented",
    "onshore": "invented",
    "own_problem": "limits",
    "own_site": "layout",
    "quality": "ablation",
    "speed": "pywake",
    "study": "summary",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_an_experiment_runs_and_writes_its_table(name, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")
    monkeypatch.setattr(sys, "argv", [name, "--quick", "--out", str(tmp_path)])
    runpy.run_path(ROOT / "experiments" / f"{name}.py", run_name="__main__")
    assert len(pd.read_csv(tmp_path / f"{TABLES[name]}.csv")) > 0
