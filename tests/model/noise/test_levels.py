"""Sound levels by ISO 9613-2, and limits on them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import windopt as wo
from tests.hill import HOUSES, OCTAVES, iso_levels
from windopt.engine.noise.receptors import loudest_with, rough_intensities

V80 = wo.read_turbine("v80")
PLAIN = wo.Scenario(
    turbine=V80,
    wind=wo.WindRose([240], 9, [1]),
    site=wo.Site.rectangle(2000, 2000, min_spacing_m=240),
    wake=wo.JensenWake(),
    noise=wo.Noise(HOUSES, OCTAVES),
)
XY = [(300, 600), (800, 1700), (1900, 1900)]


def test_a_level_that_was_worked_by_hand():
    tall = PLAIN.replace(turbine=V80.replace(hub_height_m=100), noise=wo.Noise([(500, 0)], OCTAVES))
    assert tall.evaluate([(0, 0)]).noise_db == pytest.approx(39.1805, abs=1e-4)


@given(
    st.integers(0, 999),
    st.sampled_from([1, 6, 700]),
    st.sampled_from([300, 3000, 40_000]),
    st.floats(0, 1),
    st.floats(1.5, 12),
    st.floats(20, 170),
)
def test_levels_equal_the_standard_and_the_loudest_house_is_found(
    seed, count, reach, ground, height, hub
):
    rng = np.random.default_rng(seed)
    xy, houses = rng.uniform(0, 2000, (7, 2)), rng.uniform(-reach, reach, (count, 2))
    limits = rng.choice([35, 40, 45], count)
    noise = wo.Noise(houses, OCTAVES, ground=ground, height_m=height, limits_db=limits)
    scenario = PLAIN.replace(turbine=V80.replace(hub_height_m=hub), noise=noise, fixed=xy[:2])
    layout, expected = (
        scenario.evaluate(xy[2:]),
        iso_levels(xy, houses, OCTAVES, hub, height, ground),
    )
    assert layout.house_noise_db == pytest.approx(expected, abs=1e-9)
    assert layout.noise_db == pytest.approx(expected.max(), abs=1e-9)
    assert layout.noise_margin_db == pytest.approx((limits - expected).min(), abs=1e-9)


@given(st.integers(0, 999))
def test_a_search_finds_nearly_the_same_level_even_at_utm_magnitudes(seed):
    rng, corner = np.random.default_rng(seed), np.array([512_000, 6_123_000])
    xy, houses = (
        corner + rng.uniform(0, 2000, (6, 2)),
        corner + rng.uniform((2250, 0), 4000, (99, 2)),
    )
    site = wo.Site(wo.Circle(2000, corner + 1000), min_spacing_m=240)
    scenario = PLAIN.replace(site=site, noise=wo.Noise(houses, OCTAVES), at_most={"noise": 38})
    receptors = scenario.acoustics.receptors
    found = loudest_with(receptors, rough_intensities(receptors, xy[1:]), *xy[0])
    expected = iso_levels(xy, houses).max()
    assert found == pytest.approx((expected, expected - 38), abs=0.01)


def test_one_figure_is_spread_over_a_stated_spectrum():
    with pytest.warns(wo.Note, match="spread over a usual spectrum"):
        noise = wo.Noise(HOUSES, 107)
    assert 10 * np.log10((10 ** (noise.sound_power_db / 10)).sum()) == pytest.approx(107)
    assert np.ptp(noise.sound_power_db - OCTAVES) < 1e-9


def test_fixed_turbines_have_their_own_hubs_and_sound():
    group = {"xy": [(-900, 500)], "turbine": wo.read_turbine("dtu-10mw")}
    with pytest.warns(wo.Note, match="as loud as the new ones"):
        scenario = PLAIN.replace(fixed=[group])
    louder = scenario.replace(noise=PLAIN.noise.replace(fixed_sound_power_db=np.add(OCTAVES, 6)))
    both = iso_levels(XY, HOUSES), iso_levels(group["xy"], HOUSES, np.add(OCTAVES, 6), hub=119)
    expected = 10 * np.log10((10 ** (np.array(both) / 10)).sum(axis=0))
    assert louder.evaluate(XY).house_noise_db == pytest.approx(expected)
    assert "fixed turbines alone give House 1 4" in " ".join(
        str(louder.replace(at_most={"noise": 40})).split()
    )


@pytest.mark.parametrize(
    ("own", "general", "too_loud"),
    [
        (None, 38, []),
        (None, 37.5, ["House 1"]),
        ([45, None, None, None], 37.5, []),  # an own limit replaces the general one
        ([None, None, 25, None], 38, ["House 3"]),
        ([None, None, 25, None], None, ["House 3"]),  # and holds without one
        ([45, None, None, None], 35, ["House 2", "House 4"]),
    ],
)
def test_each_house_is_held_to_its_own_limit_or_else_the_general_one(own, general, too_loud):
    levels = iso_levels(XY, HOUSES)
    assert levels[[0, 1, 3]] == pytest.approx([37.7, 37.2, 35.6], abs=0.05) and 25 < levels[2] < 35
    noise = PLAIN.noise.replace(limits_db=own)
    layout = PLAIN.replace(noise=noise, at_most=general and {"noise": general}).evaluate(XY)
    assert layout.feasible == (not too_loud) and layout.to_dict()["noise_db"] == layout.noise_db
    assert sorted(text[:7] for text in layout.violations if " gets " in text) == too_loud


def test_a_dataframe_brings_its_limits_and_names():
    table = pd.DataFrame({"Y": [5, 6], "X": [1, 2], "Limit": [35, None], "name": ["Mill", None]})
    noise = wo.Noise(table, OCTAVES)
    assert noise.houses.tolist() == [[1, 5], [2, 6]] and noise.limits_db[0] == 35
    assert [noise.label(0), noise.label(1)] == ["Mill", "House 2"]
    assert noise.replace(houses=table.assign(Limit=[45, 44])).limits_db.tolist() == [45, 44]
    assert noise.replace(houses=[(0, 0)]).limits_db is None


def test_a_general_limit_that_holds_nowhere_is_named():
    with pytest.warns(wo.Note, match="general one of 35 dB.A. has no effect"):
        PLAIN.replace(noise=PLAIN.noise.replace(limits_db=[45] * 4), at_most={"noise": 35})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wo.Noise([], OCTAVES), "at least one house"),
        (lambda: wo.Noise(HOUSES, OCTAVES[1:]), "eight octaves .* 7 values"),
        (lambda: wo.Noise(HOUSES, []), "eight octaves"),
        (lambda: wo.Noise(HOUSES, OCTAVES, ground=50), "ground must be"),
        (lambda: wo.Noise(HOUSES, OCTAVES, limits_db=[40]), "each of the 4 houses"),
        (lambda: wo.Noise(HOUSES, OCTAVES, limits_db=[40, 0, 40, 40]), "House 2 has a limit of 0"),
        (lambda: PLAIN.replace(noise=wo.Noise([(5e5, 6e6)], OCTAVES)), "same coordinates"),
        (lambda: PLAIN.replace(noise=None, at_most={"noise": 40}), "needs the scenario's `noise`"),
        (lambda: PLAIN.replace(noise=None).evaluate(XY).noise_db, "has no `noise`"),
    ],
)
def test_bad_noise_is_refused(make, message):
    with pytest.raises(wo.InputError, match=message):
        make()
