import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import windopt as wo
from tests import reference
from tests.support import UTM

models = pytest.mark.parametrize("name", ["mosetti-a", "mosetti-c", "wagner-30", "iea37-16"])
seeds = st.integers(0, 2**32 - 1)


def layout(seed, most=40):
    rng = np.random.default_rng(seed)
    return rng.uniform(0, rng.choice([300, 2000, 9000]), (rng.integers(2, most), 2))


@models
@given(seed=seeds)
def test_equals_plain_numpy(name, seed):
    scenario = wo.load_scenario(name).replace(fixed=layout(seed + 1, 5)[: seed % 3])
    expected, found = reference.power(scenario, layout(seed)), scenario.evaluate(layout(seed))
    assert found.turbine_power_kw == pytest.approx(expected.sum(axis=1), rel=1e-7, abs=1e-6)
    assert found.direction_power_kw == pytest.approx(expected.sum(axis=0), rel=1e-7, abs=1e-6)
    assert found.power_kw == pytest.approx(found.direction_power_kw.sum(), rel=1e-12)


@pytest.mark.parametrize("name", ["mosetti-a", "iea37-16"])
@given(seed=seeds)
def test_any_set_of_directions_and_rotating_site_and_wind_together(name, seed):
    rng, xy = np.random.default_rng(seed), layout(seed)
    directions, turn = rng.uniform(0, 360, rng.integers(1, 90)), rng.uniform(0, 360)
    share = rng.dirichlet(np.ones(len(directions)))
    plain = wo.load_scenario(name).replace(wind=wo.WindRose(directions, 9, share))
    turned = plain.replace(wind=wo.WindRose(directions + turn, 9, share))
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    expected = pytest.approx(reference.power(plain, xy).sum(axis=1), rel=1e-7, abs=1e-6)
    assert plain.evaluate(xy).turbine_power_kw == expected
    assert turned.evaluate(xy @ [[cos, -sin], [sin, cos]]).turbine_power_kw == expected


@models
@given(seed=seeds)
def test_order_and_utm_offset_change_nothing(name, seed):
    scenario, xy = wo.load_scenario(name), layout(seed)
    order = np.random.default_rng(seed).permutation(len(xy))
    expected = scenario.evaluate(xy).turbine_power_kw[order]
    assert scenario.evaluate(xy[order] + UTM).turbine_power_kw == pytest.approx(expected, rel=1e-8)


def test_no_turbine_and_one_turbine():
    scenario = wo.load_scenario("mosetti-b")
    empty, single = scenario.evaluate([]), scenario.evaluate([(5, 5)])
    assert (empty.power_kw, empty.feasible, empty.cost_per_power) == (0, True, np.inf)
    assert (single.power_kw, single.efficiency) == (pytest.approx(0.3 * 12**3), 1)


@pytest.mark.parametrize("direction", [0, 45, 90, 180, 270, 315])
def test_turbines_abreast_never_interact(direction):
    scenario = wo.load_scenario("mosetti-a").replace(wind=wo.WindRose([direction], 12, [1]))
    across = np.array([np.cos(np.radians(direction)), -np.sin(np.radians(direction))])
    assert scenario.evaluate(UTM + np.arange(5)[:, None] * 10 * across).efficiency == 1


def test_a_population_on_threads_equals_its_layouts_one_by_one():
    scenario, layouts = wo.load_scenario("iea37-16"), [layout(seed) for seed in range(11)]
    together = [evaluation.power_kw for evaluation in scenario.evaluate_many(layouts, 3)]
    assert together == [scenario.evaluate(xy).power_kw for xy in layouts]
