"""Stating constraints and limits, and what becomes of them in problems, results and folders."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist, squareform

import windopt as wo
from tests.support import KINDS, ROOT, UTM, small_problem
from windopt.cli import main

QUICK = {"generations": 2, "population": 4, "seed": 1, "turbines": 6}
SOUTH = wo.Constraint("mean_y_m", lambda layout: layout.xy[:, 1].mean(), at_most=-300)
CIRCLE = wo.load_scenario("iea37-16")


def tree_m(xy):
    return minimum_spanning_tree(squareform(pdist(xy))).sum()


@given(st.integers(0, 2**32 - 1), st.integers(3, 60), st.booleans())
def test_the_area_is_that_of_the_convex_hull(seed, count, on_a_grid):
    xy = np.random.default_rng(seed).uniform(0, 3000, (count, 2))
    xy = np.vstack([xy.round(-3), [(0, 0), (0, 1), (1, 0)]]) if on_a_grid else xy
    assert CIRCLE.evaluate(xy + UTM).area_km2 == pytest.approx(ConvexHull(xy).volume / 1e6, 1e-7)


@pytest.mark.parametrize("xy", [[], [(0, 0)], [(0, 0), (300, 300), (900, 900)]])
def test_a_line_has_no_area(xy):
    assert CIRCLE.evaluate(xy).area_km2 == 0


def test_each_limit_is_a_column_of_g():
    east = wo.Constraint("east_m", lambda e: e.xy[:, 0].max(), at_least=100, at_most=400)
    limits = {"constraints": [east], "at_most": {"cable_length": 500}, "at_least": {"area": 0}}
    problem = small_problem("continuous", turbines=2, **limits)
    X = [
        problem.encode(xy) for xy in ([(0, 0), (400, 0)], [(0, 0), (600, 0)], [(25, 0), (25, 300)])
    ]
    G = problem.evaluate(np.array(X), return_values_of=["G"])
    assert G[:, :3].tolist() == [[0] * 3] * 3
    assert G[:, 3:] == pytest.approx(np.array([[0, 0, 0, 0], [0.5, 0, 0.2, 0], [0, 0.75, 0, 0]]))


@pytest.mark.parametrize("encoding", KINDS)
def test_limits_are_kept_and_become_columns_of_the_front(encoding):
    limits = {"constraints": SOUTH, "at_most": {"cable_length": 1700}}
    result = wo.optimize(CIRCLE, encoding=encoding, **limits, **QUICK)
    xy = result.best().xy
    assert result.front["mean_y_m"][0] == xy[:, 1].mean() <= -300
    assert result.front["cable_length"][0] == pytest.approx(tree_m(xy))
    assert tree_m(xy) <= 1700 + 1e-9


def test_a_limit_on_energy_holds_for_the_exact_model_and_not_just_the_surrogate():
    site = wo.load_scenario(ROOT / "problems/template").replace(direction_step_deg=15)
    for seed in range(3):
        options = QUICK | {"seed": seed, "turbines": 10}
        result = wo.optimize(site, objectives="area", at_least={"efficiency": 0.95}, **options)
        assert 0.95 <= site.evaluate(result.best().xy).efficiency < 0.96


def test_a_scenario_file_and_the_command_line_take_limits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wind.csv").write_text("direction,speed,probability\n270,9,0.6\n0,9,0.4\n")
    (tmp_path / "far.csv").write_text("x,y\n0,0\n1500,0\n")
    (tmp_path / "s.yaml").write_text(
        "turbine: v80\nwind: wind.csv\nwake: jensen\nturbines: 5\nat_most: {cable_length: 1400}\n"
        "site: {boundary: {circle: {radius: 1500}}, min_spacing: 3D}\n"
    )
    run = lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)  # noqa: E731
    figures = json.loads(run("evaluate s.yaml far.csv --json").stdout)
    assert (figures["feasible"], figures["cable_length"]) == (False, 1500)
    assert figures["violations"] == ["cable_length is 1,500, above its limit of 1,400"]
    assert json.loads(run("evaluate s.yaml far.csv --json --at-most cable_length=1500").stdout)[
        "feasible"
    ]

    line = "optimize s.yaml --at-least area=0.2 --generations 2 --population 4 --seed 1 --out a"
    done = run(line)
    assert done.exit_code == 0
    xy = wo.read_layout("a/layouts/0000.csv")
    assert (tree_m(xy) <= 1400 + 1e-9, ConvexHull(xy).volume >= 0.2e6 - 1e-6) == (True, True)

    brief = "--generations 1 --population 4 --seed 1"
    done = run(f"optimize s.yaml --at-most cable_length=900 {brief} --out b")
    assert (done.exit_code, "above its limit of 900" in done.stderr) == (2, True)
    assert tree_m(wo.read_layout("b/nearest.csv")) == pytest.approx(4 * 240, rel=0.1)
    assert run(f"optimize s.yaml {brief} --out b").exit_code == 0
    for text, message in ("area", "like cable_length=20000"), ("aera=3", "Did you mean area"):
        assert message in run(f"optimize s.yaml --at-most {text}").stderr


def test_a_folder_keeps_the_limits_and_a_run_with_them_resumes(tmp_path):
    def stop(algorithm):
        if algorithm.n_gen == 2:
            raise KeyboardInterrupt

    options = QUICK | {"constraints": [SOUTH], "at_most": {"area": 0.5}, "generations": 4}
    assert wo.optimize(CIRCLE, out=tmp_path, callback=stop, **options).settings["interrupted"]
    resumed, opened = wo.resume(tmp_path), wo.load_result(tmp_path)
    assert resumed.front.equals(wo.optimize(CIRCLE, **options).front)
    assert opened.front.equals(resumed.front)
    assert [(c.name, c.at_most) for c in opened.constraints] == [
        ("mean_y_m", -300),
        ("area_km2", 0.5),
    ]
    assert not opened.scenario.evaluate([(0, 0), (1200, 0), (0, 1200)]).feasible
    assert json.loads((tmp_path / "run.json").read_text())["format_version"] == 2
    assert "mean_y_m: at most -300" in (tmp_path / "report.html").read_text("utf-8")
    assert "mean_y_m" in pd.read_csv(tmp_path / "front.csv")


@pytest.mark.parametrize("algorithm", ["auto", "ga", "random"])
def test_with_nothing_feasible_the_error_carries_the_nearest_layout(algorithm):
    far = wo.Constraint("mean_y_m", SOUTH.function, at_most=-5000)
    with pytest.raises(wo.InfeasibleError, match="above its limit of -5,000") as caught:
        wo.optimize(CIRCLE, constraints=far, algorithm=algorithm, **QUICK)
    layout = caught.value.layout
    assert caught.value.figures["mean_y_m"] == layout.xy[:, 1].mean()
    assert f"aep_gwh {layout.aep_gwh:.6g}" in str(caught.value)
    assert (layout.feasible, len(layout.violations)) == (False, 1)
    assert algorithm != "auto" or layout.xy[:, 1].mean() < -1050


@pytest.mark.parametrize("algorithm", ["auto", "ga"])
@pytest.mark.parametrize(
    ("fault", "words"), [(lambda: 1 / 0, "ZeroDivisionError"), (lambda: np.nan, "NaN")]
)
def test_a_failing_function_is_named_and_the_run_so_far_is_kept(algorithm, fault, words, tmp_path):
    generations = []
    fragile = wo.Constraint("fragile", lambda e: fault() if len(generations) > 1 else 0, at_most=1)
    options = QUICK | {"generations": 5, "algorithm": algorithm, "callback": generations.append}
    with pytest.raises(wo.FunctionError, match=f"constraint fragile .*{words}") as caught:
        wo.optimize(CIRCLE, constraints=fragile, out=tmp_path, **options)
    assert len(caught.value.result.history) == 2
    assert caught.value.layout.n_turbines == 6
    assert wo.load_result(tmp_path).front.equals(caught.value.result.front)


def test_a_function_that_fails_at_once_leaves_the_folder_free(tmp_path):
    each = wo.Constraint("each", lambda layout: layout.xy[:, 0], at_most=1)
    with pytest.raises(wo.FunctionError, match="each gave 6 values; it must return one number"):
        wo.optimize(CIRCLE, constraints=each, out=tmp_path, **QUICK)
    assert len(wo.optimize(CIRCLE, out=tmp_path, **QUICK)) == 1


@pytest.mark.parametrize("name", ["area", "area_km2"])
def test_a_users_objective_wins_over_a_later_built_in_of_its_name(name, tmp_path):
    theirs = wo.Objective(name, lambda layout: layout.xy[:, 0].mean(), maximize=True)
    result = wo.optimize(
        CIRCLE, objectives=["aep", theirs], at_most={name: 500}, out=tmp_path, **QUICK
    )
    for found in result, wo.load_result(tmp_path):
        assert found.front[name].tolist() == [e.xy[:, 0].mean() for e in found.layouts]
        assert 400 < found.best(name).xy[:, 0].mean() == found.front[name].max() <= 500


def test_best_takes_lower_limits():
    result = wo.optimize("mosetti-a", algorithm="nsga2", generations=3, seed=1)
    enough = result.front[result.front["power_kw"] >= 15_000]
    assert result.best("count", at_least={"power": 15_000}).n_turbines == enough["n_turbines"].min()
    with pytest.raises(wo.InputError, match="the most is"):
        result.best(at_least={"efficiency": 1.1})


def test_a_study_heeds_limits_and_knows_when_they_change(tmp_path):
    options = {"turbines": 6, "seeds": 1, "evaluations": 300, "workers": 1, "out": tmp_path}
    study = wo.compare(CIRCLE, "auto,ga", constraints=[SOUTH], at_most={"area": 2}, **options)
    for algorithm in "auto", "ga":
        (xy,) = study.layouts("iea37-16", algorithm, 1)
        assert (xy[:, 1].mean() <= -300, ConvexHull(xy).volume <= 2e6) == (True, True)
    with pytest.raises(wo.InputError, match="other counts, objectives, limits"):
        wo.compare(CIRCLE, "auto,ga", at_most={"area": 2}, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wo.Constraint("a", len), "needs a limit"),
        (lambda: wo.Constraint("a", len, at_most=np.nan), "must be a number"),
        (lambda: wo.Constraint("a", len, at_most=1, at_least=2), "at least 2 and at most 1"),
        (lambda: wo.optimize(CIRCLE, constraints=[len]), r"Constraint\(name, function"),
        (lambda: wo.optimize(CIRCLE, constraints={"area": 3}), "give at_most="),
        (lambda: wo.optimize(CIRCLE, objectives=[SOUTH]), "give it as constraints"),
        (lambda: wo.optimize(CIRCLE, at_most={"lcoe": 50}), "needs a cost model"),
        (lambda: wo.optimize(CIRCLE, at_most={"aep": 1, "aep_gwh": 2}), "twice"),
        (lambda: wo.optimize(CIRCLE, at_most=5), "metrics and their limits"),
        (lambda: wo.optimize(CIRCLE, constraints=wo.Constraint("lcoe", len, at_most=1)), "taken"),
        (
            lambda: wo.optimize(
                CIRCLE, constraints=[SOUTH, wo.Constraint("mean_y_m", len, at_most=1)]
            ),
            "Two different",
        ),
        (lambda: wo.optimize(wo.ContinuousProblem(CIRCLE), turbines=3), "has its own turbines"),
        (lambda: wo.optimize(CIRCLE, callback=3), "function of the algorithm"),
    ],
)
def test_slips_are_named(call, message):
    with pytest.raises(wo.InputError, match=message):
        call()
