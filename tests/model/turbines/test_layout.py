"""A layout carries a type for each turbine."""

import math

import numpy as np
import pytest

import windopt as wo
from tests.hill import hill
from windopt.model.turbines.layout import Layout

V80 = wo.read_turbine("v80")
BIG = wo.read_turbine("dtu-10mw")
FAR_NEIGHBOUR = [{"xy": [(0, 90_000)], "turbine": BIG}]  # it puts a second type in the catalogue


def top_hat(x, y, ct, diameter_m):
    radius_m = diameter_m / 2 + 0.05 * x
    return (abs(y) < radius_m) * (1 - np.sqrt(1 - ct)) * (diameter_m / 2 / radius_m) ** 2


def test_bare_positions_are_turbines_of_the_only_type():
    scenario = wo.load_scenario("iea37-16")
    found = scenario.evaluate([(0, 0), (500, 0)])
    assert scenario.catalogue.types == (scenario.turbine,)
    assert found.layout.types.tolist() == [0, 0]
    assert found.xy.tolist() == [[0, 0], [500, 0]]


@pytest.mark.parametrize("wake", [wo.JensenWake(k=0.05, rotor="hub"), wo.CustomWake(top_hat)])
def test_each_turbine_has_the_wind_curves_and_wake_of_its_type(wake):
    scenario = wo.Scenario(
        turbine=V80,
        wind=wo.WindRose([270], 8, [1], height_m=70, shear=0.2),
        site=wo.Site.circle(5000, min_spacing_m=100),
        wake=wake,
        fixed=FAR_NEIGHBOUR,
    )
    layout = Layout(np.array([(0.0, 0), (1000, 0)]), np.array([1, 0]))
    (found,) = scenario.evaluate_many([layout])

    high_ms = 8 * (BIG.hub_height_m / 70) ** 0.2
    radius_m = BIG.diameter_m / 2
    deficit = (1 - math.sqrt(1 - BIG.ct_at(high_ms))) * (radius_m / (radius_m + 50)) ** 2
    expected_kw = np.array([BIG.power_at(high_ms), V80.power_at(8 - deficit * high_ms)])
    free_kw = np.array([BIG.power_at(high_ms), V80.power_at(8)])
    assert found.turbine_power_kw == pytest.approx(expected_kw)
    assert found.turbine_efficiency == pytest.approx(expected_kw / free_kw)
    assert found.efficiency == pytest.approx(expected_kw.sum() / free_kw.sum())
    assert found.given(cable_length=1.0).layout is found.afresh().layout is layout


def test_a_lone_turbine_of_another_type_loses_nothing_on_a_map():
    wind = hill().wind.replace(height_m=70)
    scenario = hill(wind=wind, fixed=FAR_NEIGHBOUR)
    xy = np.array([(700.0, 900)])
    (found,) = scenario.evaluate_many([Layout(xy, np.array([1]))])
    assert found.efficiency == pytest.approx(1, abs=1e-4)
    as_own_type = hill(wind=wind, turbine=BIG).evaluate(xy)
    assert found.power_kw == pytest.approx(as_own_type.power_kw, rel=0.015)  # bins cut in elsewhere
