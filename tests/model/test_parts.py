import dataclasses
import pickle

import numpy as np
import pytest
import shapely

import windopt as wo

MOSETTI = wo.load_scenario("mosetti-a")
BOW_TIE = [(0, 0), (900, 900), (900, 0), (0, 900)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: MOSETTI.evaluate([(0, np.nan)]), "nan at index 0, 1"),
        (lambda: MOSETTI.evaluate([1, 2, 3]), "one .x, y. row"),
        (lambda: MOSETTI.evaluate([("a", 1)]), "must be numbers"),
        (lambda: MOSETTI.turbine.replace(diameter_m=-4), "diameter_m must be a positive"),
        (lambda: MOSETTI.turbine.replace(speeds_ms=[5, 5]), "must rise"),
        (lambda: MOSETTI.turbine.replace(ct=1.5), "ct must"),
        (lambda: wo.WindRose([0, 360], 9, [0.5, 0.5]), "given twice"),
        (lambda: wo.WindRose([0, 90], 9, [1.2, -0.2]), "-0.2 at index 1"),
        (lambda: wo.WindRose([0, 90], 9, [60, 40]), "sum to 100"),
        (lambda: wo.WindRose([0, 90], [8, 9, 10], [0.5, 0.5]), "column for each speed"),
        (lambda: wo.WindRose.from_weibull([0], [1], [0], [2]), "positive Weibull"),
        (lambda: wo.Site(BOW_TIE, min_spacing_m=100), "crosses itself"),
        (lambda: wo.Site([(0, 0), (1, 1)], min_spacing_m=100), "three different corners"),
        (lambda: wo.Site.circle(9, min_spacing_m=1, exclusions=[wo.Circle(10)]), "No ground"),
        (lambda: MOSETTI.replace(turbines=(9, 3)), "smaller first"),
        (lambda: MOSETTI.replace(turbines=2.5), "whole number"),
        (lambda: MOSETTI.replace(wake=0.05), "needs a Wake"),
        (lambda: MOSETTI.replace(objectives="powr"), "Did you mean power"),
        (lambda: MOSETTI.replace(objectives="cost_of_energy"), "needs a cost model"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(wo.InputError, match=message):
        make()


def test_parts_are_immutable_and_own_their_arrays():
    speeds = np.array([4.0, 12.0])
    turbine = MOSETTI.turbine.replace(speeds_ms=speeds)
    speeds[0] = 0
    assert turbine.speeds_ms[0] == 4
    with pytest.raises(ValueError, match="read-only"):
        turbine.speeds_ms[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        MOSETTI.site.min_spacing_m = 1


def test_a_scenario_survives_pickling():
    xy = [(100, 100), (100, 500)]
    expected = MOSETTI.evaluate(xy).power_kw
    assert pickle.loads(pickle.dumps(MOSETTI)).evaluate(xy).power_kw == expected


def test_weibull_sectors_give_the_analytic_mean_of_the_cube():
    wind = wo.WindRose.from_weibull([0, 180], [0.5, 0.5], 8, 3)  # k = 3: E[u³] = A³
    found = MOSETTI.replace(wind=wind).evaluate([(0, 0)])
    assert found.power_kw == pytest.approx(0.3 * 8**3, rel=5e-3)


def test_violations_are_listed_and_outlines_are_legal():
    site = wo.Site.circle(1000, min_spacing_m=200, exclusions=[shapely.box(0, 0, 300, 300)])
    scenario = MOSETTI.replace(site=site, fixed=[(0, -500)])
    assert scenario.evaluate([(600, 800), (300, 100), (500, 100), (0, -700)]).feasible
    broken = scenario.evaluate([(1001, 0), (100, 150), (-500, 0), (-500, 150), (0, -600)])
    assert not broken.feasible
    assert broken.violations == [
        "turbine 1 is 1 m outside the boundary",
        "turbine 2 is 100 m inside exclusion 1",
        "turbine 3 is 50 m too close to turbine 4",
        "turbine 5 is 100 m too close to fixed turbine 1",
    ]
