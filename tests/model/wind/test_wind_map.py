"""Energy on a wind map, and the ground that a map leaves to build on."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import windopt as wo
from tests.hill import AXIS, SECTORS, hill, hill_power, hill_tables
from tests.support import DATA, needs_data
from windopt.engine.search.farm import (
    OFF_GRID,
    append_turbine,
    delete_turbine,
    farm_power,
    move,
    positions,
)

V80, HILL = wo.read_turbine("v80"), hill()
XY = np.array([(300, 900), (700, 1130), (1090, 1350), (760, 700), (1500, 1500.0)])


def bastankhah(x, y, speed, free):
    ct = V80.ct_at(speed)
    root = np.sqrt(1 - np.minimum(ct, 0.899))
    sigma = 0.0324555 * x + 0.2 * np.sqrt((1 + root) / (2 * root)) * 80
    centre = 1 - np.sqrt(np.maximum(1 - ct * 80**2 / (8 * sigma**2), 0))
    return speed * centre * np.exp(-(y**2) / (2 * sigma**2))


def jensen(x, y, speed, free):
    depth = (1 - np.sqrt(1 - V80.ct_at(speed))) / (1 + 0.075 * x / 40) ** 2
    return free * depth * (abs(y) < 40 + 0.075 * x)


def jensen_function(x, y, ct, diameter):
    return (1 - np.sqrt(1 - ct)) / (1 + 0.075 * x / 40) ** 2 * (abs(y) < 40 + 0.075 * x)


@needs_data
def test_the_reference_values_are_met():
    table = pd.read_csv(DATA / "projects/expected.csv")
    on_land = ["parque-ficticio/scenario.yaml", "village/scenario.yaml"]
    cases = list(table[table["scenario"].isin(on_land)].itertuples())
    assert len(cases) == 3
    for case in cases:
        scenario = wo.load_scenario(DATA / "projects" / case.scenario)
        layout = scenario.evaluate(wo.read_layout(DATA / "projects" / case.layout))
        assert getattr(layout, case.quantity) == pytest.approx(case.value, rel=2e-6)
        if case.layout.endswith("topfarm.csv"):
            assert layout.aep_gwh / layout.efficiency == pytest.approx(125.1778, rel=2e-6)


@pytest.mark.parametrize(
    ("wake", "deficit", "linear"),
    [
        (wo.GaussianWake(), bastankhah, True),
        (wo.JensenWake(k=0.075, rotor="hub"), jensen, False),
        (wo.CustomWake(jensen_function), jensen, False),
    ],
    ids=["gaussian", "jensen", "custom"],
)
def test_each_turbine_has_its_own_wind_and_its_own_efficiency(wake, deficit, linear):
    scenario = hill(wake=wake)
    layout, directions = scenario.evaluate(XY), scenario.directions_deg
    waked = hill_power(XY, directions, deficit, linear=linear)
    free = hill_power(XY, directions, lambda *_: np.zeros(60), linear=True)
    assert layout.turbine_power_kw == pytest.approx(waked, rel=1e-6)
    assert layout.turbine_efficiency == pytest.approx(waked / free, rel=1e-6)
    assert layout.efficiency == pytest.approx(waked.sum() / free.sum(), rel=1e-6)
    fixed = scenario.replace(fixed=XY[:2]).evaluate(XY[2:])
    assert fixed.turbine_power_kw == pytest.approx(waked[2:], rel=1e-6)


@pytest.mark.parametrize("interpolate", [False, True])
@pytest.mark.parametrize(
    "wake",
    [wo.JensenWake(), wo.TurbOParkWake(), wo.IEA37Wake(), wo.MosettiWake(), wo.DuPontWake()],
    ids=lambda wake: wake.key,
)
def test_an_even_map_is_a_rose(wake, interpolate):
    # Every speed-up is exactly 1, so both have the same bins.
    sectors = [0, 60, 150, 200, 290], [0.1, 0.2, 0.3, 0.15, 0.25], [7, 8, 9, 6, 7], 2.2
    options = {"interpolate": interpolate, "turbulence_intensity": 0.1, "height_m": 60}
    big = {"xy": [(-150, 700)], "turbine": wo.read_turbine("dtu-10mw")}
    winds = wo.WindMap(AXIS, AXIS, *sectors), wo.WindRose.from_weibull(*sectors)
    on_map, on_rose = (hill(wind=w.replace(**options), wake=wake, fixed=[big]) for w in winds)
    layouts = on_map.evaluate(XY), on_rose.evaluate(XY)
    for name in "turbine_power_kw", "efficiency", "loss_to_neighbours_gwh":
        assert getattr(layouts[0], name) == pytest.approx(getattr(layouts[1], name), rel=5e-5)
    assert layouts[0].aep_fine_gwh == pytest.approx(layouts[1].aep_fine_gwh, rel=2e-3)


@given(st.integers(0, 999))
def test_moves_keep_a_farm_as_if_it_were_built_anew(seed):
    rng, space = np.random.default_rng(seed), wo.ContinuousProblem(HILL).space
    farm = space.farm(rng.uniform(0, 2000, (6, 2)), room=1)
    power_kw = (
        farm_power(farm)
        + append_turbine(farm, *rng.uniform(0, 2000, 2), OFF_GRID)
        + delete_turbine(farm, 1)
    )
    for i in rng.integers(6, size=12):
        power_kw += move(farm, i, *rng.uniform(0, 2000, 2), OFF_GRID)
    assert power_kw == pytest.approx(farm_power(space.farm(positions(farm))), rel=1e-7)


def test_the_estimate_follows_the_exact_power_both_up_and_down_the_hill():
    scenario = hill(wake=wo.JensenWake(k=0.075), turbine=V80.replace(ct=0.8))
    pair = np.array([(700.0, 1100), (1100, 1100)])  # a fast place and a slower one
    estimate = wo.ContinuousProblem(scenario).space.farm(pair).power[:2].sum(axis=1)
    assert estimate == pytest.approx(scenario.evaluate(pair).turbine_power_kw, rel=4e-3)


def test_no_turbine_stands_off_the_map_or_beside_a_gap():
    share, scale, shape = hill_tables()
    scale[4, 4] = np.nan  # the node at (600, 600)
    with pytest.warns(wo.Note, match="14.00% of the site is off the wind map or has no data"):
        scenario = hill(
            wind=wo.WindMap(AXIS[:-2], AXIS, SECTORS, *(t[:, :-2] for t in (share, scale, shape)))
        )
    assert scenario.site.area_km2 == pytest.approx(3.44, abs=1e-4)
    places = [(500, 700), (1900, 1000), (400, 1500), (1800, 100)]
    assert scenario.site.contains(places).tolist() == [False, False, True, True]
    layout = scenario.evaluate(places)
    assert layout.violations == [
        f"turbine {k} stands where the wind map has no data" for k in (1, 2)
    ]
    assert np.isfinite(scenario.wind.mean_speed_at([(400, 600)])).all()  # on the edge of the gap
    assert np.isfinite(layout.aep_gwh) and not layout.feasible
    assert "no data for another 0.56 km²" in " ".join(str(scenario).split())
    assert scenario.replace(wind=HILL.wind).evaluate(places).feasible


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wind": HILL.wind.replace(x_m=AXIS + 5e5)}, "wind map misses the site"),
        ({"wind": HILL.wind.replace(crs="EPSG:25832")}, "site needs a `crs`"),
        ({"wake": wo.ParkWake(), "turbine": wo.read_turbine("kusiak")}, "reaches upwind"),
    ],
)
def test_a_map_that_does_not_suit_the_scenario_is_refused(changes, message):
    with pytest.raises(wo.InputError, match=message):
        hill(**changes)


def test_a_map_for_another_height_is_sheared_and_named():
    with pytest.warns(wo.Note, match="height of 35 m, which is far from the 70 m hub"):
        low = hill(wind=HILL.wind.replace(height_m=35, shear=0.2))
    scaled = hill(wind=HILL.wind.replace(weibull_a=HILL.wind.weibull_a * 2**0.2))
    assert low.evaluate(XY).aep_gwh == pytest.approx(scaled.evaluate(XY).aep_gwh)


def test_a_checkpoint_keeps_only_the_sites_part_and_gives_the_same_energy():
    small = hill(site=wo.Site([(1210, 10), (1990, 10), (1990, 590)], min_spacing_m=240))
    again, xy = pickle.loads(pickle.dumps(small)), [(1700, 100), (1950, 400)]
    assert again.wind.frequency.shape == (4, 5, 12) and small.wind.frequency.shape == (13, 13, 12)
    assert again.evaluate(xy).aep_gwh == small.evaluate(xy).aep_gwh == HILL.evaluate(xy).aep_gwh


def test_a_changed_scenario_still_has_the_whole_map():
    small = hill(site=wo.Site.rectangle(700, 700, min_spacing_m=240)).replace(name="small")
    assert small.replace(site=HILL.site).evaluate(XY).aep_gwh == HILL.evaluate(XY).aep_gwh


def test_a_map_in_degrees_serves_any_site_on_it():
    scale = np.linspace(6, 9, 21)[None, :, None]  # rises by 1.5 m/s for each 0.1° to the east
    axes = np.linspace(8.9, 9.1, 21), np.linspace(50.5, 50.7, 21)
    wind = wo.WindMap(*axes, SECTORS, 1.0, scale, 2.0, crs="EPSG:4326")
    first, second = (
        wo.Site(wo.Circle(900, (x, 5_605_000)), min_spacing_m=240) for x in (497e3, 5e5)
    )
    moved = hill(wind=wind, site=first, crs="EPSG:25832").replace(site=second)
    assert moved.wind_map.mean_speed_at([(5e5, 5_605_000)]) == pytest.approx(
        7.5 * 0.886227, rel=1e-5
    )


def test_a_storm_far_from_the_site_does_not_change_its_energy():
    calm, stormy = (
        wo.WindMap([0, 2000, 9000], [0, 2000], SECTORS, 1.0, np.reshape([8, 8, a], (1, 3, 1)), 2.0)
        for a in (8, 45)
    )
    powers = [hill(wind=wind).evaluate(XY).power_kw for wind in (calm, stormy)]
    assert powers[1] == pytest.approx(powers[0], rel=0.01)


def test_a_map_keeps_its_own_copy_of_the_arrays():
    scale = np.full(12, 8.0)
    wind = wo.WindMap([0, 1], [0, 1], SECTORS, 1.0, np.broadcast_to(scale, (2, 2, 12)), 2.0)
    scale *= 2
    assert (wind.weibull_a == 8).all()
