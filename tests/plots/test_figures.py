import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import windopt as wo
from tests.support import ROOT
from windopt import plots
from windopt.model.flow.flow_map import wind_speeds

QUICK = {"algorithm": "nsga2", "population": 10, "generations": 4, "seed": 1}
SITE = wo.load_scenario(ROOT / "problems/template").replace(direction_step_deg=45)


@pytest.mark.parametrize(
    ("direction", "downwind"), [(0, (0, -1)), (90, (-1, 0)), (180, (0, 1)), (270, (1, 0))]
)
def test_wakes_lie_downwind(direction, downwind):
    (image,) = plots.plot_wakes(wo.load_scenario("iea37-16").evaluate([(0, 0)]), direction).images
    lost, (west, east, south, north) = 9.8 - image.get_array(), image.get_extent()
    x, y = np.meshgrid(
        np.linspace(west, east, lost.shape[1]), np.linspace(south, north, lost.shape[0])
    )
    centre = np.array([np.average(x, weights=lost), np.average(y, weights=lost)])
    assert image.origin == "lower"
    assert centre / np.hypot(*centre) == pytest.approx(downwind, abs=1e-3)


@pytest.mark.parametrize("wake", [wo.JensenWake(), wo.GaussianWake(), wo.DuPontWake()])
def test_the_field_gives_the_engines_power(wake):
    scenario = SITE.replace(wake=wake, wind=wo.WindRose([265], 9, [1]))
    xy = np.random.default_rng(0).uniform(0, 1500, (20, 2))
    expected = scenario.evaluate(xy).turbine_power_kw
    assert scenario.turbine.power_at(wind_speeds(scenario.model, xy, xy, 265, 9)) == pytest.approx(
        expected
    )


def test_each_picture_draws_its_data_on_the_axes_given():
    result = wo.optimize(SITE, objectives="aep,lcoe,cable_length", **QUICK)
    layout, problem = result.knee(), wo.GridProblem("mosetti-a")
    ax = iter(plt.subplots(2, 3)[1].flat)
    front = plots.plot_front(
        {"$a": result, "b$": result}, given := next(ax), published={"P": {"aep_gwh": 1, "lcoe": 2}}
    )
    assert front is given
    assert (
        front.collections[0].get_offsets().tolist()
        == result.front[["lcoe", "aep_gwh"]].to_numpy().tolist()
    )
    assert front.lines[0].get_xydata().tolist() == [[2, 1]]
    circles, cables, dots = layout.plot(next(ax)).collections
    assert circles.get_offsets().tolist() == dots.get_offsets().tolist() == layout.xy.tolist()
    assert len(cables.get_segments()) == layout.n_turbines
    assert plots.plot_convergence(result, next(ax)).lines[0].get_xdata().tolist() == [
        10,
        20,
        30,
        40,
    ]
    assert plots.plot_power_curve(SITE.turbine, next(ax)).lines[0].get_ydata().max() == 2000
    assert len(plots.plot_offspring(problem, np.eye(100)[:2], np.eye(100)[5], next(ax)).lines) == 3
    front.figure.canvas.draw()
    assert sum(
        bar.get_height() for bar in plots.plot_wind_rose(SITE.wind).patches
    ) == pytest.approx(100, abs=1)


@pytest.mark.parametrize(
    "options",
    [QUICK, {"algorithm": "particles", "turbines": 9, "objectives": "aep", "generations": 4}],
)
def test_an_animation_has_a_frame_for_each_generation(options, tmp_path):
    animation = plots.animate(wo.optimize(SITE, **options))
    animation.save(tmp_path / "run.gif")
    assert Image.open(io.BytesIO((tmp_path / "run.gif").read_bytes())).n_frames == 4
    assert "image/gif" in animation._repr_html_()


def test_picking_from_a_front():
    result = wo.optimize("mosetti-a", algorithm="nsga2", generations=5, seed=1)
    counts, power = result.front["n_turbines"], result.front["power_kw"]
    above_the_chord = power - np.interp(counts, counts.iloc[[0, -1]], power.iloc[[0, -1]])
    assert result.knee() is result.layouts[above_the_chord.argmax()]
    assert result.best(at_most={"count": 40}).n_turbines == counts[counts <= 40].max()
    assert result.with_count(counts[7]) is result.layouts[7]
    with pytest.raises(wo.InputError, match="the least is"):
        result.best(at_most={"cost": 0.1})
    assert "&lt;b&gt;" in result.scenario.replace(name="<b>")._repr_html_()
    assert "<table" in result._repr_html_()


def test_a_map_shows_the_real_boundary_and_names_what_is_on_it():
    ax = plots.plot_layout(
        SITE.replace(fixed=[(-300, 600), (90_000, 0)]).evaluate([(9, 9), (900, 90)])
    )
    names = {text.get_text() for text in ax.get_legend().get_texts()}
    assert {"Boundary", "Setback", "Excluded area", "Excluded place", "Existing turbine"} <= names
    (boundary,) = [patch for patch in ax.patches if patch.get_label() == "Boundary"]
    corners = np.loadtxt(ROOT / "problems/template/boundary.csv", delimiter=",", skiprows=1)
    assert set(map(tuple, boundary.get_path().vertices)) == set(map(tuple, corners))
    assert [text.get_text() for text in ax.texts] == ["N", "1", "2"]
    assert -1000 < ax.get_xlim()[0] < -300 and ax.get_xlim()[1] < 4000  # the far one is left off


def test_a_front_rings_the_chosen_layout_and_marks_a_limit():
    result = wo.optimize("mosetti-a", at_most={"count": 40}, **QUICK)
    chosen = result.recommended()
    ring, limit = result.plot_front(chosen=chosen).lines
    assert chosen is result.best("cost_per_power")
    assert ring.get_xydata().tolist() == [[chosen.n_turbines, chosen.power_kw]]
    assert list(limit.get_xdata()) == [40, 40]
    with pytest.raises(wo.InputError, match="one of the result's layouts"):
        result.plot_front(chosen=result.scenario.evaluate(chosen.xy))
