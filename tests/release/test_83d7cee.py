"""What release 83d7cee stored, and the programs that its docs showed, still work."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import windopt as wo
from tests.release.make_83d7cee import STUDY, bell, entrants

STORED = Path(__file__).parent / "83d7cee"


@pytest.mark.parametrize("name", ["grid", "own-objectives", "own-wake", "interrupted"])
def test_a_run_folder_opens_whole_and_saves_again(name, tmp_path):
    result = wo.load_result(STORED / name)
    front = pd.read_csv(STORED / name / "front.csv")
    pd.testing.assert_frame_equal(result.front, front, rtol=1e-14)
    scenario = (
        result.scenario.replace(wake=wo.CustomWake(bell)) if name == "own-wake" else result.scenario
    )
    for layout, row in zip(result.layouts, front.itertuples(), strict=True):
        assert scenario.evaluate(layout.xy).power_kw == pytest.approx(row.power_kw, rel=1e-12)
        assert layout.feasible
    assert len(result.history) > 1
    assert wo.load_result(result.save(tmp_path)).front.equals(result.front)
    assert json.loads((tmp_path / "run.json").read_text())["format_version"] == 1


def test_stored_objectives_that_are_named_like_a_later_built_in_stay_the_users():
    result = wo.load_result(STORED / "own-objectives")
    assert np.ptp(result.best("area_km2").xy[:, 0]) == result.front["area_km2"].max()
    assert result.best("area").xy[:, 1].mean() == result.front["area"].min()
    assert result.plot_front().get_ylabel() == "Width"


def test_an_interrupted_run_is_finished_from_its_layouts(tmp_path):
    folder = shutil.copytree(STORED / "interrupted", tmp_path / "run")
    before = wo.load_result(folder)
    with pytest.warns(wo.Note, match="begun by windopt 0.1.0"):
        after = wo.resume(folder)
    assert "interrupted" not in after.settings
    assert not list(folder.glob("checkpoint*"))
    assert after.history["generation"].tolist() == [1, 2, 3, 4, 5]
    assert after.history["evaluations"][1] == before.evaluations < after.evaluations
    for layout in before.layouts:
        assert after.with_count(layout.n_turbines).power_kw >= layout.power_kw


def test_a_study_opens_and_takes_another_seed(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    stored = pd.read_csv(folder / "runs.csv")
    opened = wo.load_study(folder).runs
    assert opened["hypervolume"].tolist() == pytest.approx(stored["hypervolume"].tolist())
    runs = wo.compare("mosetti-a", entrants(), seeds=3, out=folder, **STUDY).runs
    assert runs["error"].isna().all()
    assert runs[runs["seed"] < 3]["seconds"].tolist() == opened["seconds"].tolist()


def test_the_extension_in_its_architecture_page_still_runs():
    from windopt.algorithms.base import LayoutAlgorithm
    from windopt.operators.mutation import mutate

    class HillClimb(LayoutAlgorithm):
        def _begin(self):
            return wo.operators.LayoutSampling().do(self.problem, 1, random_state=self.random_state)

        def _step(self):
            xy = self.problem.decode(self.opt[0].X)
            return self._scored([mutate(self.problem, xy, self.random_state)])[0]

    history = wo.optimize("iea37-16", algorithm=HillClimb(), evaluations=50, seed=1).history
    assert history["aep_gwh"].iloc[-1] > history["aep_gwh"].iloc[0]


@pytest.mark.parametrize("keyword", ["free_power_kw", "known_free_kw"])
def test_an_evaluation_takes_the_free_power_under_the_name_of_either_release(keyword):
    scenario = wo.load_scenario("iea37-16")
    xy = np.array([(0.0, 0.0), (500.0, 0.0)])
    made = wo.Evaluation(scenario, xy, np.array([600.0, 300.0]), np.empty(0), **{keyword: 600.0})
    assert (made.free_power_kw, made.efficiency) == (600, 0.75)
