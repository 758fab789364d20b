import json

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize

import windopt as wo
from tests.support import assert_feasible, scenario_on

QUICK = {"algorithm": "nsga2", "population": 12, "generations": 3, "seed": 1}


@pytest.fixture(scope="module")
def result():
    return wo.optimize("mosetti-b", **QUICK)


def test_the_front_is_distinct_and_non_dominated(result):
    assert (result.front[["n_turbines", "power_kw"]].diff().dropna() > 0).all(axis=None)
    assert result.best("cost_per_power").cost_per_power == result.front["cost_per_power"].min()
    assert result.best("count") is result.layouts[0]
    assert result.evaluations == 36


@pytest.mark.parametrize(
    "scenario", ["mosetti-c", "wagner-10", scenario_on("holes"), scenario_on("concave-utm")]
)
def test_a_saved_run_opens_whole(scenario, tmp_path):
    spread = wo.Objective("spread_m", lambda layout: layout.xy.std(axis=0).sum())
    saved = wo.optimize(
        scenario, turbines=(4, 9), objectives=["power", spread], out=tmp_path, **QUICK
    )
    opened = wo.load_result(tmp_path)
    front = pd.read_csv(tmp_path / "front.csv")
    assert opened.front.equals(saved.front)
    pd.testing.assert_frame_equal(front, saved.front, rtol=1e-14)
    assert opened.settings == saved.settings
    assert np.array_equal(opened.best("spread_m").xy, saved.best("spread_m").xy)
    for row, layout in zip(front.itertuples(), saved.layouts, strict=True):
        xy = wo.read_layout(tmp_path / row.layout)
        assert np.array_equal(xy, layout.xy)
        assert_feasible(opened.scenario, xy)
        assert opened.scenario.evaluate(xy).power_kw == layout.power_kw


def test_nothing_is_overwritten_unasked(result, tmp_path):
    run = result.save(tmp_path / "run")
    (run / "notes.txt").write_text("mine")
    with pytest.raises(wo.InputError, match="already holds a run"):
        wo.optimize("mosetti-a", out=run)
    with pytest.raises(wo.InputError, match="not a run"):
        result.save(tmp_path, overwrite=True)
    with pytest.raises(wo.InputError, match="not a folder"):
        result.save(run / "notes.txt" / "below")
    wo.optimize("mosetti-a", turbines=3, out=run, overwrite=True, **QUICK)
    assert [path.name for path in (run / "layouts").iterdir()] == ["0000.csv"]
    assert (run / "notes.txt").read_text() == "mine"


def test_newer_and_damaged_folders_are_refused(result, tmp_path):
    path = result.save(tmp_path) / "run.json"
    text = path.read_text()
    path.write_text(json.dumps(json.loads(text) | {"format_version": 99}))
    with pytest.raises(wo.InputError, match=r"format version 99.*upgrade"):
        wo.load_result(tmp_path)
    path.write_text(text[:500])
    with pytest.raises(wo.InputError, match=r"run\.json: The file is damaged"):
        wo.load_result(tmp_path)


def test_a_run_with_nothing_feasible_says_so():
    res = minimize(wo.ContinuousProblem("wagner-100"), GA(pop_size=4), ("n_gen", 1), seed=1)
    with pytest.raises(wo.InputError, match="no feasible layout"):
        wo.Result.from_pymoo(res)
