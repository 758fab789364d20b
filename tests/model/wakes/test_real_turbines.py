import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

import windopt as wo
from tests.support import KINDS, ROOT, assert_feasible
from windopt.engine.search.farm import new_farm, turbine_power

HORNS_REV = wo.load_scenario(ROOT / "problems/horns-rev-1")
AS_BUILT = wo.read_layout(ROOT / "problems/horns-rev-1/as-built.csv")
WAKES = {"jensen": wo.JensenWake(k=0.04), "gaussian": wo.GaussianWake(k=0.03)}
COARSE = HORNS_REV.replace(direction_step_deg=10)


def pywake_model(name, turbine=HORNS_REV.turbine):
    pytest.importorskip("py_wake")
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.literature import Bastankhah_PorteAgel_2014, Jensen_1983
    from py_wake.site import UniformSite
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    speeds = turbine.speeds_ms
    curves = PowerCtTabular(
        speeds, turbine.power_kw, "kW", turbine.ct, ws_cutin=speeds[0], ws_cutout=speeds[-1]
    )
    rotor = WindTurbine("any", turbine.diameter_m, turbine.hub_height_m, curves)
    if name == "jensen":
        return Jensen_1983(UniformSite(), rotor, k=0.04, ct2a=ct2a_mom1d)
    return Bastankhah_PorteAgel_2014(UniformSite(), rotor, k=0.03)


def pywake_power(name, scenario, xy):
    wind = scenario.model.wind
    found = pywake_model(name, scenario.turbine)(
        *xy.T, wd=wind.directions_deg, ws=wind.speeds_ms[0]
    )
    return (found.Power.values * wind.probability).sum(axis=(1, 2)) / 1000


@pytest.mark.parametrize("name", WAKES)
def test_horns_rev_agrees_with_pywake(name):
    scenario = HORNS_REV.replace(wake=WAKES[name], direction_step_deg=2)
    found = scenario.evaluate(AS_BUILT).turbine_power_kw
    assert found == pytest.approx(pywake_power(name, scenario, AS_BUILT), rel=1e-6)


@pytest.mark.parametrize("name", WAKES)
@settings(max_examples=10)
@given(seed=st.integers(0, 10**6))
def test_random_farms_agree_with_pywake(name, seed):
    rng = np.random.default_rng(seed)
    turbine = wo.read_turbine(["v80", "dtu-10mw"][seed % 2])
    wind = wo.WindRose(
        rng.uniform(0, 360, 9), np.sort(rng.uniform(0, 30, 12)), np.full((9, 12), 1 / 108)
    )
    xy = rng.uniform(0, 25 * turbine.diameter_m, (rng.integers(2, 30), 2))
    scenario = HORNS_REV.replace(turbine=turbine, wind=wind, wake=WAKES[name], fixed=xy[:1])
    expected = pywake_power(name, scenario, xy)[1:]
    assert scenario.evaluate(xy[1:]).turbine_power_kw == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("wake", [wo.MosettiWake(), wo.IEA37Wake(), wo.JensenWake()])
def test_both_paths_agree_when_thrust_is_constant(wake):
    pairwise = wo.load_scenario("mosetti-c").replace(wake=wake)
    propagating = pairwise.replace(turbine=pairwise.turbine.replace(ct=[0.88, 0.88]))
    xy = np.random.default_rng(0).uniform(0, 2000, (30, 2))
    assert (pairwise.model.pairwise, propagating.model.pairwise) == (True, False)
    assert propagating.evaluate(xy).turbine_power_kw == pytest.approx(
        pairwise.evaluate(xy).turbine_power_kw
    )


def test_threads_change_nothing():
    lone, shared = (HORNS_REV.evaluate_many([AS_BUILT], workers)[0] for workers in (1, 3))
    assert lone.turbine_power_kw.tolist() == shared.turbine_power_kw.tolist()


def with_numpy(x, y, ct, diameter):
    sigma = 0.0324555 * x + diameter / np.sqrt(8)
    return (1 - np.sqrt(1 - ct * diameter**2 / (8 * sigma**2))) * np.exp(-0.5 * (y / sigma) ** 2)


def with_math(x, y, ct, diameter):
    sigma = 0.0324555 * x + diameter / math.sqrt(8)
    return (1 - math.sqrt(1 - ct * diameter**2 / (8 * sigma**2))) * math.exp(
        -0.5 * (y / sigma) ** 2
    )


@pytest.mark.parametrize("function", [with_numpy, with_math])
def test_a_wake_in_python_equals_the_compiled_one(function):
    compiled = COARSE.replace(wake=wo.IEA37Wake(), fixed=AS_BUILT[20:22])
    found = compiled.replace(wake=wo.CustomWake(function)).evaluate(AS_BUILT[:12])
    assert found.turbine_power_kw == pytest.approx(
        compiled.evaluate(AS_BUILT[:12]).turbine_power_kw
    )


@pytest.mark.parametrize(
    "name", ["jensen", "gaussian", "function", "pywake-jensen", "pywake-gaussian"]
)
def test_the_guide_follows_the_exact_wake_loss(name):
    wake = WAKES.get(name) or (
        wo.CustomWake(with_numpy) if name == "function" else wo.PyWakeModel(pywake_model(name[7:]))
    )
    scenario = COARSE.replace(wake=wake)
    exact = scenario.evaluate(AS_BUILT[:32])
    guided = turbine_power(new_farm(scenario.model.surrogate, scenario.fixed, exact.xy))
    loss = exact.free_power_kw - exact.turbine_power_kw
    assert exact.free_power_kw - guided == pytest.approx(loss, rel=0.2)


def test_a_pywake_model_optimises_and_its_run_opens(tmp_path):
    scenario = COARSE.replace(wake=wo.PyWakeModel(pywake_model("jensen")))
    result = wo.optimize(scenario, turbines=10, generations=2, population=2, seed=1, out=tmp_path)
    assert result.best().power_kw == pytest.approx(COARSE.evaluate(result.best().xy).power_kw)
    opened = wo.load_result(tmp_path)
    assert opened.best().to_dict() == result.best().to_dict()
    with pytest.raises(wo.InputError, match="Jensen_1983, which a run folder cannot hold"):
        opened.scenario.evaluate(AS_BUILT)


@pytest.mark.parametrize("encoding", KINDS)
@pytest.mark.parametrize("algorithm", ["auto", "nsga2"])
def test_three_objectives_on_a_real_site(encoding, algorithm):
    scenario = wo.load_scenario(ROOT / "problems/template").replace(direction_step_deg=15)
    options = {"turbines": KINDS[encoding][1], "encoding": encoding, "algorithm": algorithm}
    result = wo.optimize(
        scenario, objectives="aep,lcoe,cable_length", population=6, generations=2, seed=1, **options
    )
    for layout, aep_gwh in zip(result.layouts, result.front["aep_gwh"], strict=True):
        assert_feasible(scenario, layout.xy)
        assert scenario.evaluate(layout.xy).aep_gwh == aep_gwh


def test_lcoe_by_hand():
    cost = wo.LCOECost(
        turbine_cost=1e6,
        fixed_cost=5e5,
        cable_cost_per_m=100,
        operating_cost=2e4,
        discount_rate=0.1,
        lifetime_years=2,
        losses=0.5,
    )
    found = (
        wo.load_scenario("mosetti-a")
        .replace(cost=cost, substation=(0, 400))
        .evaluate([(0, 0), (600, 0)])
    )
    assert (found.cable_length, found.cost) == (1000, 2.6e6)
    yearly = 2.6e6 / (1 / 1.1 + 1 / 1.21) + 4e4
    assert found.lcoe == pytest.approx(yearly / (2 * 0.5184 * 8760 * 0.5))


@given(seed=st.integers(0, 10**6))
def test_cable_length_is_scipys_spanning_tree(seed):
    xy = np.random.default_rng(seed).uniform(0, 3000, (1 + seed % 40, 2))
    expected = minimum_spanning_tree(cdist(xy, xy)).sum()
    assert wo.load_scenario("mosetti-a").evaluate(xy).cable_length == pytest.approx(expected)


def test_wind_is_sheared_to_hub_height():
    wind = wo.WindRose([0], 10, [1], height_m=15, shear=0.5)  # twice as fast at 60 m
    found = wo.load_scenario("mosetti-a").replace(wind=wind).evaluate([(0, 0)])
    assert found.power_kw == pytest.approx(0.3 * 20**3)


def test_sectors_are_spread_and_the_check_uses_other_directions():
    searched, fine = HORNS_REV.directions_deg, HORNS_REV.fine_model(80).wind.directions_deg
    assert np.sort(searched) == pytest.approx(np.arange(0.5, 360))
    assert np.sort(fine) == pytest.approx(np.arange(0.25, 360, 0.5))
    assert HORNS_REV.model.wind.frequency[:30].sum() == pytest.approx(0.03597152, rel=1e-2)
    partial = HORNS_REV.replace(wind=wo.WindRose.from_weibull([240, 270, 300], 1 / 3, 9, 2))
    assert partial.directions_deg == pytest.approx(np.arange(225.5, 315))


def test_a_gain_that_hides_between_directions_is_reported(recwarn):
    few = HORNS_REV.replace(wind=HORNS_REV.wind.replace(sectors=False))
    with pytest.warns(wo.Note, match="gain vanishes"):
        hidden = wo.optimize(few, turbines=30, evaluations=20_000, population=2, seed=1).best()
    assert hidden.aep_fine_gwh < 0.98 * hidden.aep_gwh
    real = wo.optimize(HORNS_REV, turbines=30, evaluations=20_000, population=2, seed=1).best()
    assert real.aep_fine_gwh == pytest.approx(real.aep_gwh, rel=1e-3)
    assert not [w for w in recwarn if "gain vanishes" in str(w.message)]
