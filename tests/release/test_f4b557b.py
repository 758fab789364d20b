"""What release f4b557b stored, and the programs that its manual showed, still work."""

import io
import json
import pickle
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
NEEDS_ITS_PYTHON = pytest.mark.skipif(
    sys.version_info[:2] != (3, 11), reason="it holds Python 3.11's bytecode"
)


class Attributes:
    def __new__(cls, *_):
        return super().__new__(cls)


class PlainReader(pickle.Unpickler):
    """Opens an old pickle without windopt's help, to tell what it holds."""

    def find_class(self, module, name):
        if name in ("FormulaWake", "ContinuousProblem", "LayoutAlgorithm", "WakeShape"):
            return getattr(wo.algorithms if name == "LayoutAlgorithm" else wo, name)
        if module.startswith("windopt"):
            return type(name, (Attributes,), {})
        return super().find_class(module, name)


def pickled_search(name):
    body = (STORED / name / "checkpoint.pickle").read_bytes()[32:].partition(b"\n")[2]
    return PlainReader(io.BytesIO(body)).load().search


def resumed(name, tmp_path, watch=lambda search: None):
    """Finish a stored run, and check that it goes on from where it stopped."""
    folder = shutil.copytree(STORED / name, tmp_path / "run")
    old = pickled_search(name)
    generations = old.n_iter - 1
    evaluations = old.evaluator.n_eval
    if (folder / "run.json").exists():  # Ctrl-C came a generation after the checkpoint
        generations += 1
        evaluations = wo.load_result(folder).evaluations
    counts = []

    def callback(search):
        counts.append(search.evaluator.n_eval)
        watch(search)

    with pytest.warns(wo.Note, match="begun by windopt 0.2.0"):
        result = wo.resume(folder, progress=False, callback=callback)
    assert "interrupted" not in result.settings
    assert not list(folder.glob("checkpoint*"))
    assert all(layout.feasible for layout in result.layouts)
    assert wo.load_result(folder).front.equals(result.front)

    assert result.evaluations == evaluations + counts[-1]
    assert result.history["generation"].iloc[0] <= generations
    assert result.history["generation"].iloc[-1] == generations + len(counts)
    assert result.history["seconds"].is_monotonic_increasing
    if "generations" in result.settings["budget"]:
        assert generations + len(counts) == result.settings["budget"]["generations"] == 5
    F = np.column_stack([goal.sign * result.values(goal) for goal in result.objectives])
    for one in old.opt:
        assert (one.F + 1e-9 * abs(one.F) >= F).all(axis=1).any()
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
    found = stored.evaluate(xy).to_dict()
    expected = make().evaluate(xy).to_dict()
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
    assert after.front["row_spacing_m"].min() >= 260  # the scenario's least spacing


def test_a_killed_run_on_a_map_keeps_its_ellipse_and_its_houses(tmp_path):
    best = resumed("killed-onshore", tmp_path).best()
    again = onshore().evaluate(best.xy)
    assert again.feasible
    assert (best.aep_gwh, best.noise_db) == pytest.approx((again.aep_gwh, again.noise_db))


def test_a_killed_genetic_algorithm_is_finished(tmp_path):
    first = []
    result = resumed("killed-grid", tmp_path, lambda search: first.append(search.pop.get("X")))
    assert set(map(bytes, first[0])) == set(map(bytes, pickled_search("killed-grid").pop.get("X")))
    assert result.settings["algorithm"] == "spea2"
    assert set(result.front["n_turbines"]) <= {3, 4, 5, 6}


@NEEDS_ITS_PYTHON
def test_a_killed_run_keeps_the_users_own_wake_objective_and_constraint(tmp_path):
    result = resumed("killed-own-code", tmp_path)
    scenario = wo.load_scenario("iea37-16").replace(wake=WideWake(0.08))
    for layout, north in zip(result.layouts, result.front["north"], strict=True):
        assert north == pytest.approx(layout.xy[:, 1].mean())
        assert np.ptp(layout.xy[:, 0]) <= 2000
        assert layout.power_kw == pytest.approx(scenario.evaluate(layout.xy).power_kw)


def test_a_budget_in_seconds_goes_on_with_the_time_that_is_left(tmp_path):
    limits = []

    def stop(search):
        limits.append(search.termination.max_time)
        search.termination.terminate()

    result = resumed("killed-seconds", tmp_path, stop)
    spent_s = vars(pickled_search("killed-seconds").termination)["_started"]
    assert limits == [pytest.approx(30 - spent_s, abs=0.006)]
    assert result.seconds > spent_s > 0.01


@NEEDS_ITS_PYTHON
def test_a_problem_of_the_users_own_keeps_its_rule_and_its_budget_in_evaluations(tmp_path):
    seen = []
    result = resumed("killed-own-problem", tmp_path, lambda search: seen.append(search.problem))
    assert (type(seen[0]).__name__, seen[0].least_m) == ("EastProblem", 100)
    assert result.best().xy[:, 0].mean() >= 100
    assert result.evaluations == 60


def test_an_instance_of_one_of_windopts_algorithms_keeps_its_parameters(tmp_path):
    seen = []
    resumed("killed-tda", tmp_path, seen.append)
    assert type(seen[0]) is wo.algorithms.TDA
    assert seen[0].rules[:2] == (3, 0.4)


def test_an_instance_of_a_pymoo_algorithm_keeps_its_operators(tmp_path):
    seen = []
    resumed("killed-pymoo", tmp_path, seen.append)
    assert (type(seen[0]).__name__, len(seen[0].pop)) == ("NSGA2", 5)
    assert (type(seen[0].mating.mutation), seen[0].mating.mutation.moves) == (
        wo.operators.TDAMutation,
        5,
    )


@NEEDS_ITS_PYTHON
def test_an_algorithm_of_the_users_own_loses_no_layout_although_it_ignores_its_start(tmp_path):
    sizes = []
    resumed("killed-own-algorithm", tmp_path, lambda search: sizes.append(len(search.pop)))
    assert sizes == [1, 7, 7]


def test_another_pythons_functions_are_not_loaded_but_the_layouts_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr("windopt.runs.stored.checkpoint.foreign.is_this_pythons", lambda _: False)
    folder = shutil.copytree(STORED / "killed-own-code", tmp_path / "run")
    with pytest.raises(wo.InputError, match=r"another Python compiled.*start="):
        wo.resume(folder)
    held = json.loads((folder / "checkpoint.json").read_text())["data"]["layouts"]
    result = wo.optimize("iea37-16", turbines=4, algorithm="ga", evaluations=1, start=folder)
    assert result.start.xy.tolist() in [layout["xy"] for layout in held]
    assert (folder / "checkpoint.pickle").exists()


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
