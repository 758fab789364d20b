"""Cables on land that comes in parcels. All lengths are worked out by hand."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import box

import windopt as wo

WEST = box(0, 0, 1000, 1000)
EAST = box(1200, 0, 2200, 1000)
WHOLE = box(0, 0, 2200, 1000)
ROW = [(500, 500), (1700, 500)]


def wired(boundary, substation=(100, 500), **site):
    return wo.Scenario(
        turbine=wo.read_turbine("v80"),
        wind=wo.WindRose([270], 8, [1]),
        site=wo.Site(boundary, min_spacing_m=160, **site),
        wake=wo.JensenWake(),
        substation=substation,
        cables=[wo.Cable(4, 100)],
    )


@pytest.mark.parametrize(
    ("boundary", "substation", "reason", "length_m", "off_site_m"),
    [
        ([WEST, EAST], (100, 500), "2 separate parcels", 1600, 200),
        ([WEST, box(1000.01, 0, 2200, 1000)], (100, 500), "2 separate parcels", 1600, 0.01),
        (WHOLE, (-300, 500), "a substation is 300 m outside", 2000, 300),
        ([WEST, EAST], (1100, 500), "parcels and a substation is 100 m outside", 1200, 200),
    ],
)
def test_cables_cross_gaps_and_reach_a_substation_outside(
    boundary, substation, reason, length_m, off_site_m
):
    with pytest.warns(wo.Note, match=reason):
        scenario = wired(boundary, substation)
    layout = scenario.evaluate(ROW)
    assert layout.feasible
    assert layout.cable_length == pytest.approx(length_m)
    assert layout.to_dict()["cable_off_site_m"] == pytest.approx(off_site_m)


@pytest.mark.filterwarnings("error::windopt.errors.Note")
def test_parcels_that_each_have_a_substation_keep_their_cables():
    layout = wired([WEST, EAST], [(900, 500), (2200, 0)]).evaluate([(500, 500), (1200, 500)])
    assert layout.cable_length == pytest.approx(400 + math.hypot(1000, 500))
    assert "cable_off_site_m" not in layout.to_dict()


def test_a_parcels_own_bay_stays_closed():
    ell = WHOLE.union(box(0, 0, 500, 3000))
    layout = wired(ell, (2100, -300)).evaluate([(400, 2900)])
    round_the_corner_m = math.hypot(100, 1900) + math.hypot(1600, 1300)
    assert layout.cable_length == pytest.approx(round_the_corner_m, abs=5)


def test_a_parcel_in_the_hole_of_another_is_reached():
    ring = WHOLE.difference(box(1400, 200, 2000, 800))
    layout = wired([ring, box(1600, 400, 1800, 600)]).evaluate(ROW)
    assert (layout.cable_length, layout.cable_off_site_m) == pytest.approx((1600, 200))


def test_cables_keep_to_their_own_area_if_they_have_one():
    bridge = box(900, 900, 1300, 1000)
    layout = wired([WEST, EAST], cable_area=bridge).evaluate(ROW)
    assert layout.cable_length == pytest.approx(400 + 2 * math.hypot(500, 400) + 200, abs=10)
    with pytest.raises(wo.InputError, match=r"No substation can be reached.*Extend that area"):
        wired([WEST, EAST], cable_area=box(900, 900, 1100, 1000))
    with pytest.raises(wo.InputError, match=r"substation 1.*extend the site's `cable_area`"):
        wired(WHOLE, (-300, 500), cable_area=bridge)


def test_an_exclusion_in_the_gap_still_bars_cables():
    with pytest.raises(wo.InputError, match=r"No substation can be reached from 1 km².*crossable"):
        wired([WEST, EAST], exclusions=[box(1050, -500, 1150, 1500)])


def test_turbines_may_not_stand_where_only_cables_are_barred():
    with pytest.raises(wo.InputError, match="could stand in cable exclusion 1"):
        wired(WHOLE, cable_exclusions=[wo.Circle(50, (1100, 500))])


@settings(max_examples=10)
@given(st.integers(0, 999))
def test_any_parcels_are_all_reached_without_crossings(seed):
    rng = np.random.default_rng(seed)
    corners = 700 * rng.permutation(np.indices((4, 4)).reshape(2, -1).T)[:5]
    parcels = [
        box(x, y, x + rng.choice([400, 700]), y + rng.choice([400, 700])) for x, y in corners
    ]
    layout = wired(parcels, rng.uniform(-1000, 4000, 2)).evaluate(corners + 200)
    assert layout.feasible
    lines = [shapely.LineString(path) for path in layout.network.paths]
    assert not any(a.crosses(b) for a in lines for b in lines)


def test_a_run_says_how_much_lies_off_the_site_and_its_folder_keeps_the_areas(tmp_path):
    wood = box(400, 700, 600, 900)
    areas = {"exclusions": [wood], "crossable": [wood], "cable_exclusions": [wood.buffer(-50)]}
    scenario = wired(WHOLE, (-300, 500), cable_area=box(-400, 400, 100, 600), **areas)
    with pytest.warns(wo.Note, match=r"m of the recommended layout's [\d,]+ m of cable lie off"):
        result = wo.optimize(scenario, turbines=3, algorithm="random", evaluations=3, out=tmp_path)
    opened = wo.load_result(tmp_path)
    assert opened.best().cable_off_site_m == result.best().cable_off_site_m >= 300
    assert opened.scenario.site.cable_area.equals(scenario.site.cable_area)
    assert opened.scenario.site.cable_exclusions[0].area == pytest.approx(100 * 100)


def from_file(folder, site):
    (folder / "wind.csv").write_text("direction,speed,probability\n270,8,1\n")
    (folder / "s.yaml").write_text(
        "turbine: v80\nwind: wind.csv\nwake: jensen\ncables: [{turbines: 4, cost_per_m: 100}]\n"
        f"site: {{boundary: [[0, 0], [2200, 0], [2200, 1000], [0, 1000]], min_spacing: 2D, {site}}}"
    )
    return wo.load_scenario(folder / "s.yaml")


@pytest.mark.parametrize(
    ("shape", "cable_setback_m", "radius_m"),
    [
        ("points: [1100, 500]", 100, 100),
        ("points: [1100, 500]", 0, 0),
        ("circle: {centre: [1100, 500], radius: 60}", 40, 100),
    ],
)
def test_cables_keep_a_smaller_setback_than_turbines(shape, cable_setback_m, radius_m, tmp_path):
    zone = f"{{{shape}, setback: 400, cable_setback: {cable_setback_m}}}"
    scenario = from_file(tmp_path, f"substation: [500, 500], exclusions: [{zone}]")
    assert not scenario.site.contains([(1400, 500)]).any()
    tangents_m = 2 * math.sqrt(600**2 - radius_m**2)
    arc_m = 2 * radius_m * math.asin(radius_m / 600)
    assert scenario.evaluate([(1700, 500)]).cable_length == pytest.approx(tangents_m + arc_m, abs=3)


def test_a_file_gives_cables_their_area(tmp_path):
    bend = "[[0, 0], [-400, 0], [-400, 600], [-200, 600], [-200, 100], [0, 100]]"
    scenario = from_file(tmp_path, f"substation: [-300, 500], cable_area: {bend}")
    expected_m = math.hypot(100, 400) + 200 + math.hypot(500, 400)
    assert scenario.evaluate([(500, 500)]).cable_length == pytest.approx(expected_m, abs=8)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("cable_setback: 101", "exclusion 1.*more than the 100 m that turbines keep"),
        ("cable_setback: 5, crossable: true", "either `crossable: true` or a `cable_setback`"),
    ],
)
def test_a_cable_setback_that_cannot_hold_is_refused(keys, words, tmp_path):
    with pytest.raises(wo.InputError, match=words):
        from_file(tmp_path, f"exclusions: [{{points: [1100, 500], setback: 100, {keys}}}]")
