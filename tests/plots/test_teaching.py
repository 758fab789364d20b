"""The pictures that explain a genetic algorithm show the right numbers."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import windopt as wo
from windopt import plots
from windopt.plots.style import offscreen_axes

QUICK = {"population": 10, "generations": 4, "seed": 1}
PROBLEM = wo.GridProblem("mosetti-a")
F = np.array([(-5, 1), (-8, 2), (-9, 5), (-4, 2), (-7, 4), (-3, 3)])  # minus power, and count
POINTS = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=12)


def test_ranks_are_drawn_with_power_upwards():
    ax = plots.plot_ranks(F, problem=PROBLEM, names="ABCDE$")
    layers = [sorted(line.get_xydata().tolist()) for line in ax.lines]
    assert layers == [[[1, 5], [2, 8], [5, 9]], [[2, 4], [4, 7]], [[3, 3]]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Turbines", "Mean power (kW)")
    ax.figure.canvas.draw()


def test_a_crowding_box_reaches_to_both_neighbours():
    ax = plots.plot_crowding([(0, 10), (1, 6), (4, 5), (10, 0), (9, 9)], names="ABCDE")
    assert [shapely.Polygon(box.get_xy()).bounds for box in ax.patches] == [
        (0, 5, 4, 10),
        (1, 0, 10, 6),
    ]
    assert [text.get_text() for text in ax.texts] == ["A: ∞", "B: 0.90", "C: 1.50", "D: ∞"]


@given(POINTS)
def test_the_shaded_area_is_the_union_of_each_points_box(points):
    (patch,) = plots.plot_hypervolume(points, (10, 11), offscreen_axes()).patches
    union = shapely.union_all([shapely.box(*point, 10, 11) for point in points])
    assert shapely.Polygon(patch.get_xy()).equals(union)
    assert patch.get_label() == f"Hypervolume: {union.area:g}"


def test_a_result_or_a_population_can_be_drawn():
    result = wo.optimize(PROBLEM, algorithm="nsga2", **QUICK)
    (front,) = plots.plot_ranks(result).lines
    assert sorted(front.get_xdata()) == result.front["n_turbines"].tolist()
    res = minimize(get_problem("zdt1"), NSGA2(8), ("n_gen", 2), seed=1)
    assert plots.plot_crowding(res.pop, problem=res.problem).get_xlabel() == "f1"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: plots.plot_ranks(np.ones((4, 3))), "two objectives"),
        (lambda: plots.plot_ranks(F, names="AB"), "6 points, but 2 names"),
        (lambda: plots.plot_hypervolume(-F, (0, 0)), "sign turned"),
        (lambda: plots.plot_generation(plots.GenerationRecorder(), 1), "as its callback"),
    ],
)
def test_misuse_is_named(call, words):
    with pytest.raises(wo.InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("algorithm", "objectives"),
    [("nsga2", "power,count"), ("spea2", "power,count"), ("ga", "cost_per_power")],
)
def test_a_generations_survivors_are_the_next_ones_parents(algorithm, objectives):
    recorder = plots.GenerationRecorder()
    for generations in 6, 4:  # the second run replaces the first
        options = QUICK | {"generations": generations, "algorithm": algorithm}
        wo.optimize("mosetti-a", objectives=objectives, callback=recorder, **options)
    assert list(recorder.generations) == [1, 2, 3, 4]
    second, third = recorder.generations[2], recorder.generations[3]
    parents = third.F[~third.is_offspring]
    assert sorted(second.F[second.survives].tolist()) == sorted(parents.tolist())
    stay, die, enter, fail = (
        len(line.get_xdata()) for line in plots.plot_generation(recorder, 3).lines
    )
    assert stay + die == enter + fail == stay + enter == 10


def test_a_slider_redraws_and_has_a_still_picture():
    recorder = plots.GenerationRecorder()
    wo.optimize("mosetti-a", algorithm="nsga2", callback=recorder, **QUICK)
    pair = wo.load_scenario("iea37-16").evaluate([(0, 0), (500, 0)])
    for explorer in plots.generation_slider(recorder), plots.movable_turbine(pair, 270):
        before = explorer._repr_mimebundle_()
        explorer.sliders[0].value = 4
        assert before["image/png"].startswith(b"\x89PNG")
        assert before["image/png"] != bytes(explorer.image.value)
        assert any("widget" in kind for kind in before)
