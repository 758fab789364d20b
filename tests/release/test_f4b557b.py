"""What release f4b557b stored, and the programs that its manual showed, still work."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import windopt as wo
from tests.release.make_f4b557b import STUDY, WideWake, entrants, offshore, onshore
from tests.support import ROOT
from tests.test_docs import follow

STORED = Path(__file__).parent / "f4b557b"


def resumed(name, tmp_path):
    folder = shutil.copytree(STORED / name, tmp_path / "run")
    result = wo.resume(folder, progress=False)
    assert "interrupted" not in result.settings
    assert not list(folder.glob("checkpoint*"))
    assert all(layout.feasible for layout in result.layouts)
    assert wo.load_result(folder).front.equals(result.front)
    return result


@pytest.mark.parametrize("name", ["grid", "offshore", "onshore", "own-constraint"])
def test_a_run_folder_opens_whole_and_saves_again(name, tmp_path):
    result = wo.load_result(STORED / name)
    front = pd.read_csv(STORED / name / "front.csv")
    pd.testing.assert_frame_equal(result.front, front, rtol=1e-14)
    for layout, (_, row) in zip(result.layouts, front.iterrows(), strict=True):
        again = result.scenario.evaluate(layout.xy).to_dict()
        columns = [column for column in front if column in again]
        assert [again[column] for column in columns] == pytest.approx(row[columns].tolist(), 1e-7)
    assert wo.load_result(result.save(tmp_path)).front.equals(result.front)
    before, after = (json.loads((at / "run.json").read_text()) for at in (STORED / name, tmp_path))
    assert after["format_version"] == before["format_version"]


@pytest.mark.parametrize("make", [offshore, onshore])
def test_a_stored_scenario_scores_new_layouts_like_the_one_it_was_made_from(make):
    stored = wo.load_result(STORED / make.__name__).scenario
    xy = [(100, 100), (700, 300), (1300, 600), (300, 1300)]
    found, expected = stored.evaluate(xy).to_dict(), make().evaluate(xy).to_dict()
    assert found.pop("violations") == expected.pop("violations")
    assert found == pytest.approx(expected)


def test_an_interrupted_run_with_cables_is_finished(tmp_path):
    before = wo.load_result(STORED / "interrupted-offshore").best()
    after = resumed("interrupted-offshore", tmp_path).best()
    assert after.lcoe <= before.lcoe * (1 + 1e-9)
    assert after.scenario.at_most == {"cable_length": 9000}


def test_an_interrupted_run_of_rows_is_finished(tmp_path):
    before = wo.load_result(STORED / "interrupted-lattice").best()
    after = resumed("interrupted-lattice", tmp_path)
    assert after.best().power_kw >= before.power_kw * (1 - 1e-9)
    assert after.settings["encoding"] == "lattice"


def test_a_killed_run_on_a_map_keeps_its_ellipse_and_its_houses(tmp_path):
    best = resumed("killed-onshore", tmp_path).best()
    again = onshore().evaluate(best.xy)
    assert again.feasible
    assert (best.aep_gwh, best.noise_db) == pytest.approx((again.aep_gwh, again.noise_db))


def test_a_killed_genetic_algorithm_is_finished(tmp_path):
    result = resumed("killed-grid", tmp_path)
    assert result.settings["algorithm"] == "spea2"
    assert set(result.front["n_turbines"]) <= {3, 4, 5, 6}


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="it holds Python 3.11's bytecode")
def test_a_killed_run_keeps_the_users_own_wake_objective_and_constraint(tmp_path):
    folder = shutil.copytree(STORED / "killed-own-code", tmp_path / "run")
    result = wo.resume(folder, progress=False)
    scenario = wo.load_scenario("iea37-16").replace(wake=WideWake(0.08))
    for layout, north in zip(result.layouts, result.front["north"], strict=True):
        assert north == pytest.approx(layout.xy[:, 1].mean())
        assert np.ptp(layout.xy[:, 0]) <= 2000
        assert layout.power_kw == pytest.approx(scenario.evaluate(layout.xy).power_kw)


def test_a_study_opens_and_takes_another_seed(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    opened = wo.load_study(folder).runs
    assert len(opened) == len(pd.read_csv(folder / "runs.csv")) == 4
    runs = wo.compare("iea37-16", entrants(), seeds=3, out=folder, **STUDY).runs
    assert runs["error"].isna().all()
    assert runs[runs["seed"] < 3]["seconds"].tolist() == opened["seconds"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("page", sorted(STORED.glob("programs/*.md")), ids=lambda page: page.stem)
def test_the_programs_of_its_manual_still_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "problems", tmp_path / "problems")
    monkeypatch.chdir(tmp_path)
    follow(page)
