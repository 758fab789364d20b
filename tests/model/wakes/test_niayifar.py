"""Niayifar and Porté-Agel's wake, against PyWake and a plain program of its equations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import i0e
from shapely import Point

import windopt as wo
from tests.hill import AXIS, SECTORS, hill
from tests.support import DATA, assert_feasible, needs_data
from windopt.model.flow.flow_map import wind_speeds

V80 = wo.read_turbine("v80")
BIG = wo.read_turbine("dtu-10mw")
SITE = wo.Site.circle(5000, min_spacing_m=100)


def west_wind(speed_ms=8, intensity=0.1, **options):
    wind = wo.WindRose([270], speed_ms, [1], turbulence_intensity=intensity)
    parts = {"turbine": V80, "wind": wind, "site": SITE, "wake": wo.NiayifarWake()}
    return wo.Scenario(**parts | options)


def disc_mean(sigma, off_axis, radius):
    def ring(t):
        return t * math.exp(-((t - off_axis) ** 2) / (2 * sigma**2)) * i0e(t * off_axis / sigma**2)

    return 2 / radius**2 * quad(ring, 0, radius)[0]


def plain_speeds(xy, turbines, free_ms, ambient):
    """Return each turbine's speed in a west wind."""
    speeds = np.array(free_ms, float)
    intensities = np.full(len(xy), ambient)
    order = np.argsort(xy[:, 0])
    for place, j in enumerate(order):
        radius = turbines[j].diameter_m / 2
        for i in order[:place]:
            x, y = xy[j] - xy[i]
            off_axis = math.hypot(y, turbines[j].hub_height_m - turbines[i].hub_height_m)
            diameter = turbines[i].diameter_m
            ct = float(turbines[i].ct_at(speeds[i]))
            root = math.sqrt(1 - min(ct, 0.899))
            sigma = (0.3837 * intensities[i] + 0.003678) * x
            sigma += 0.2 * math.sqrt((1 + root) / (2 * root)) * diameter
            centre = 1 - math.sqrt(1 - min(1, ct * diameter**2 / (8 * sigma**2)))
            speeds[j] -= speeds[i] * centre * disc_mean(sigma, off_axis, radius)

            induction = (1 - math.sqrt(1 - ct)) / 2
            added = 0.73 * induction**0.8325 * ambient**0.0325 * (x / diameter) ** -0.32
            rotor = Point(off_axis, 0).buffer(radius, 256)
            share = rotor.intersection(Point(0, 0).buffer(2 * sigma, 256)).area / rotor.area
            intensities[j] = max(intensities[j], math.hypot(ambient, added * share))
    return speeds


@pytest.mark.parametrize(
    ("ys", "speeds_ms"),
    [((0, 0, 0), [8, 6.79894, 6.83256]), ((0, 60, 20), [8, 7.43568, 6.89187])],  # from PyWake
)
def test_a_row_of_three(ys, speeds_ms):
    xy = np.column_stack([(0.0, 560, 1120), ys])
    scenario = west_wind()
    found = scenario.evaluate(xy).turbine_power_kw
    assert found == pytest.approx(V80.power_at(speeds_ms), rel=2e-5)
    assert wind_speeds(scenario.model, xy, xy, 270, 8) == pytest.approx(speeds_ms, abs=3e-5)


@given(st.integers(0, 999), st.floats(5, 16), st.floats(0.03, 0.2))
def test_among_larger_neighbours_in_a_sheared_wind(seed, speed_ms, intensity):
    rng = np.random.default_rng(seed)
    xy = np.column_stack([rng.permutation(6) * 600.0, rng.uniform(-150, 150, 6)])
    turbines = [V80] * 4 + [BIG] * 2
    wind = wo.WindRose([270], speed_ms, [1], height_m=70, turbulence_intensity=intensity)
    scenario = west_wind(wind=wind, fixed=[{"xy": xy[4:], "turbine": BIG}])
    free_ms = [speed_ms * (one.hub_height_m / 70) ** (1 / 7) for one in turbines]
    expected = V80.power_at(plain_speeds(xy, turbines, free_ms, intensity)[:4])
    assert scenario.evaluate(xy[:4]).turbine_power_kw == pytest.approx(expected, abs=0.02)


def test_a_map_of_one_wind_gives_what_that_wind_gives():
    tables = [np.full((len(AXIS), len(AXIS), 12), value) for value in (1 / 12, 8.0, 2.0)]
    on_map = wo.WindMap(AXIS, AXIS, SECTORS, *tables, turbulence_intensity=0.08)
    rose = wo.WindRose.from_weibull(SECTORS, [1 / 12] * 12, 8.0, 2.0)
    xy = np.random.default_rng(3).uniform(0, 1200, (8, 2))
    mapped, uniform = (
        hill(wind=wind, wake=wo.NiayifarWake()).evaluate(xy).turbine_power_kw
        for wind in (on_map, rose.replace(turbulence_intensity=0.08))
    )
    assert mapped == pytest.approx(uniform, rel=1e-6)


@needs_data
def test_horns_rev_equals_pywake():
    folder = DATA / "projects/horns-rev"
    scenario = wo.load_scenario(folder / "niayifar.yaml")
    layout = scenario.evaluate(wo.read_layout(folder / "as-built.csv"))
    assert layout.aep_gwh == pytest.approx(689.7043, rel=1e-4)


def test_it_asks_for_turbulence():
    with pytest.raises(wo.InputError, match="needs the wind's turbulence intensity"):
        west_wind(wind=wo.WindRose([270], 8, [1]))


def test_a_search_finds_places_out_of_the_wakes_and_its_folder_opens(tmp_path):
    scenario = west_wind(site=wo.Site.rectangle(600, 1200, min_spacing_m=240))
    result = wo.optimize(scenario, turbines=5, generations=2, seed=1, out=tmp_path)
    assert_feasible(scenario, result.best().xy)
    assert result.best().efficiency > 0.999  # five fit abreast
    opened = wo.load_result(tmp_path).scenario
    assert opened.evaluate([(0, 0), (560, 0)]).turbine_power_kw[1] == pytest.approx(
        V80.power_at(6.79894), rel=2e-5
    )
