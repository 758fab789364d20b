"""TurbOPark, turbulence, interpolated sectors, and neighbours of other types."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import i0e

import windopt as wo
from tests.support import DATA, needs_data
from windopt.engine.search.farm import farm_power, new_farm
from windopt.io.scenario.stored import from_data, to_data
from windopt.model.flow.flow_map import wind_speeds

V80, BIG = wo.read_turbine("v80"), wo.read_turbine("dtu-10mw")
SITE = wo.Site.circle(5000, min_spacing_m=100)
SECTORS = wo.WindRose.from_weibull(
    [0, 90, 180, 270], [0.1, 0.2, 0.3, 0.4], [7, 8, 9, 11], [2, 2, 3, 2]
)


def west_wind(wake, turbine=V80, speed_ms=8, **options):
    wind = wo.WindRose([270], speed_ms, [1], turbulence_intensity=0.1)
    return wo.Scenario(**{"turbine": turbine, "wind": wind, "site": SITE, "wake": wake} | options)


def plain_turbopark(source, target, ct, x, y, intensity):
    """The paper's deficit, squared, with the rotor's mean by quadrature."""
    D, R = source.diameter_m, target.diameter_m / 2
    alpha, beta = 1.5 * intensity, 0.8 * intensity / math.sqrt(ct)
    g, b = alpha + beta * x / D, math.sqrt(1 - min(ct, 0.96))
    G, H = math.hypot(1, g), math.hypot(1, alpha)
    grown = 0.04 * intensity / beta * (G - H - math.log((G + 1) * alpha / ((H + 1) * g)))
    sigma = D * (0.25 * math.sqrt((1 + b) / (2 * b)) + grown)

    def mean(r):
        def ring(t):
            return t * math.exp(-((t - r) ** 2) / (2 * sigma**2)) * i0e(t * r / sigma**2)

        return 2 / R**2 * quad(ring, 0, R)[0]

    centre = 1 - math.sqrt(1 - min(1, ct * D * D / (8 * sigma**2)))
    heights = target.hub_height_m - source.hub_height_m, target.hub_height_m + source.hub_height_m
    return centre**2 * sum(mean(math.hypot(y, z)) ** 2 for z in heights)


@pytest.mark.parametrize(("y", "speed_ms"), [(0, 5.81998), (40, 6.71146)])
def test_turbopark_by_hand(y, speed_ms):
    scenario = west_wind(wo.TurbOParkWake())
    found = scenario.evaluate([(0, 0), (560, y)]).turbine_power_kw[1]
    assert found == pytest.approx(V80.power_at(speed_ms), rel=1e-5)
    mapped = wind_speeds(scenario.model, np.zeros((1, 2)), np.array([(560.0, y)]), 270, 8)
    assert mapped == pytest.approx([speed_ms], rel=1e-5)


@given(
    st.sampled_from([(V80, BIG), (BIG, V80), (V80, V80)]),
    st.floats(200, 20_000),
    st.floats(-400, 400),
    st.floats(5, 15),
)
def test_turbopark_between_any_two_types_in_a_sheared_wind(types, x, y, speed_ms):
    source, target = types
    wind = wo.WindRose([270], speed_ms, [1], height_m=90, shear=0.12, turbulence_intensity=0.06)
    fixed = [{"xy": [(-x, -y)], "turbine": source}]
    found = west_wind(wo.TurbOParkWake(), target, wind=wind, fixed=fixed).evaluate([(0, 0)])
    theirs, ours = (speed_ms * (one.hub_height_m / 90) ** 0.12 for one in types)
    squared = plain_turbopark(source, target, float(source.ct_at(theirs)), x, y, 0.06)
    assert found.power_kw == pytest.approx(target.power_at(ours * (1 - squared**0.5)), rel=1e-5)


def test_turbopark_equals_pywake():
    literature = pytest.importorskip("py_wake.literature")
    from py_wake.site import UniformSite
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

    curves = PowerCtTabular(V80.speeds_ms, V80.power_kw, "kW", V80.ct)
    model = literature.Nygaard_2022(UniformSite(), WindTurbine("v80", 80, 70, curves))
    xy, directions, speeds = (
        np.random.default_rng(1).uniform(0, 1500, (12, 2)),
        range(0, 360, 7),
        [6, 10, 14],
    )
    watts = model(*xy.T, wd=directions, ws=speeds, TI=0.07).Power.values
    wind = wo.WindRose(directions, speeds, np.full((52, 3), 1 / 156), turbulence_intensity=0.07)
    found = west_wind(wo.TurbOParkWake(), wind=wind).evaluate(xy).turbine_power_kw
    assert found == pytest.approx(watts.mean(axis=(1, 2)) / 1000, rel=5e-5)


def test_turbopark_asks_for_turbulence():
    with pytest.raises(wo.InputError, match="needs the wind's turbulence intensity"):
        west_wind(wo.TurbOParkWake(), wind=SECTORS)
    with pytest.raises(wo.InputError, match=r"0\.06 for 6%"):
        SECTORS.replace(turbulence_intensity=6)


def test_jensen_at_the_hub_is_all_or_nothing():
    scenario = west_wind(wo.JensenWake(k=0.05, rotor="hub"))
    waked_kw = V80.power_at(8 * (1 - (1 - math.sqrt(1 - 0.806)) / 1.5**2)).item()
    found = [scenario.evaluate([(0, 0), (400, y)]).turbine_power_kw[1] for y in (0, 59, 61)]
    assert found == pytest.approx([waked_kw, waked_kw, 696])
    with pytest.raises(wo.InputError, match="Unknown rotor"):
        wo.JensenWake(rotor="tip")


@pytest.mark.parametrize(("y", "share"), [(0, 0.25), (100, 0.1117)])
def test_a_narrow_wake_covers_its_true_share_of_a_large_rotor(y, share):
    large = V80.replace(diameter_m=200)
    fixed = [{"xy": [(-200, y)], "turbine": V80}]  # its wake is 50 m in radius there
    found = west_wind(wo.JensenWake(k=0.05), large, fixed=fixed).evaluate([(0, 0)])
    deficit = share * (1 - math.sqrt(1 - 0.806)) / 1.25**2
    assert found.power_kw == pytest.approx(V80.power_at(8 * (1 - deficit)), rel=1e-4)


def test_the_compiled_gaussian_equals_one_in_python_among_mixed_types():
    def bell(x, y, ct, diameter_m):
        sigma = 0.03 * x + diameter_m / math.sqrt(8)
        centre = 1 - np.sqrt(1 - np.minimum(ct * diameter_m**2 / (8 * sigma**2), 1))
        return centre * np.exp(-(y**2) / (2 * sigma**2))

    xy = np.random.default_rng(2).uniform(-1500, 1500, (14, 2))
    fixed = [{"xy": xy[:4], "turbine": BIG}, {"xy": xy[4:7]}]
    scenario = west_wind(wo.IEA37Wake(k=0.03), wind=SECTORS.replace(height_m=50), fixed=fixed)
    ours, plain = (
        scenario.replace(wake=wake, direction_step_deg=10).evaluate(xy[7:])
        for wake in (scenario.wake, wo.CustomWake(bell))
    )
    assert ours.turbine_power_kw == pytest.approx(plain.turbine_power_kw, rel=1e-6)
    assert ours.loss_to_neighbours_gwh == pytest.approx(plain.loss_to_neighbours_gwh, rel=1e-5)
    guided = farm_power(new_farm(ours.scenario.model.surrogate, scenario.fixed, ours.xy))
    assert guided == pytest.approx(ours.power_kw, rel=0.01)


@pytest.mark.parametrize(("superposition", "waked_kw"), [("squared", 3350), ("linear", 0)])
def test_a_constant_thrust_outlasts_the_cut_out_only_in_a_pairwise_model(superposition, waked_kw):
    turbine = wo.read_turbine("iea37-3.35mw")  # which stops at 25 m/s
    wind = wo.WindRose([270], [20, 26], [[0.5, 0.5]])
    scenario = west_wind(wo.JensenWake(superposition=superposition), turbine, wind=wind)
    found = scenario.evaluate([(0, 0), (650, 0)]).turbine_power_kw
    assert found == pytest.approx([3350 / 2, (3350 + waked_kw) / 2])


@pytest.mark.parametrize("turbine", [V80, wo.read_turbine("iea37-3.35mw")])
def test_each_side_of_a_boundary_has_its_loss(turbine):
    both = wo.WindRose([90, 270], 8, [0.25, 0.75])
    alone = west_wind(wo.JensenWake(), turbine, wind=both)
    pair = alone.replace(wind=wo.WindRose([270], 8, [1])).evaluate([(0, 0), (600, 0)])
    lost_gwh = -np.diff(pair.turbine_power_kw)[0] * 8760e-6
    found = alone.replace(fixed=[(0, 0)]).evaluate([(600, 0)]).to_dict()
    assert found["loss_from_neighbours_gwh"] == pytest.approx(0.75 * lost_gwh)
    assert found["loss_to_neighbours_gwh"] == pytest.approx(0.25 * lost_gwh)


def test_weibull_sectors_are_interpolated_by_their_parameters_even_after_storing():
    wind = SECTORS.replace(interpolate=True, height_m=35, shear=0.1)
    scenario = west_wind(wo.JensenWake(), wind=wind, direction_step_deg=1)
    for spread in scenario.model.wind, from_data(to_data(scenario)).model.wind:
        (row,) = np.flatnonzero(spread.directions_deg == 292.5)  # a quarter of the way to north
        f, a, k = 0.75 * 0.4 + 0.25 * 0.1, (0.75 * 11 + 0.25 * 7) * 2**0.1, 2
        expected = f / 90 * (math.exp(-((8.5 / a) ** k)) - math.exp(-((9.5 / a) ** k)))
        assert spread.probability[row, 8] == pytest.approx(expected)


def test_other_sectors_are_interpolated_by_their_bins():
    wind = wo.WindRose([0, 120, 240], [5, 10], [[0.1, 0.2], [0.3, 0.1], [0, 0.3]], sectors=True)
    wind = wind.replace(interpolate=True, turbulence_intensity=[0.05, 0.1, 0.2])
    spread = west_wind(
        wo.TurbOParkWake(), wind=wind.replace(directions_deg=[0, 90, 180]), direction_step_deg=30
    ).model.wind
    (row,) = np.flatnonzero(spread.directions_deg == 30)
    assert spread.probability[row] == pytest.approx(np.array([0.5, 0.5]) / 3 / 3)
    assert spread.turbulence_intensity[row] == pytest.approx([0.2 / 3] * 2)


@pytest.mark.parametrize(
    ("table", "at_8_ms"),
    [
        ({"direction": [0, 180], "frequency": [1, 3], "A": 9, "k": 2, "TI (%)": [4, 8]}, 0.07),
        (
            {"wd": [0, 0, 90], "ws": [8, 8, 4], "ti": [0.06, 0.12, 0.2], "weight": [0.4, 0.2, 0.4]},
            0.08,
        ),
        (
            {
                "time": ["1", "2", "3", "4"],
                "direction": [5, 80, 99, 200],
                "speed": [7.8, 8.2, 8, 3],
                "turbulence": [5, 9, None, 20],
            },
            0.07,
        ),
    ],
)
def test_turbulence_is_read_from_a_column(table, at_8_ms):
    assert wo.read_wind(pd.DataFrame(table)).turbulence_at(8.0) == pytest.approx(at_8_ms, rel=0.03)


def test_a_faulty_column_of_turbulence_is_only_noted():
    table = pd.DataFrame({"direction": [0, 90], "speed": 8, "probability": 0.5, "ti": [0.1, 0]})
    with pytest.warns(wo.Note, match="turbulence intensity is not used"):
        assert wo.read_wind(table).turbulence_intensity is None


@needs_data
def test_the_reference_plants():
    table = pd.read_csv(DATA / "projects/expected.csv")
    for case in table[table["scenario"].str.startswith("iea-")].itertuples():
        scenario = wo.load_scenario(DATA / "projects" / case.scenario)
        layout = scenario.evaluate(wo.read_layout(DATA / "projects" / case.layout, scenario))
        assert getattr(layout, case.quantity) == pytest.approx(case.value, rel=case.tolerance)
