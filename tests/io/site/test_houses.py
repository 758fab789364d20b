"""The `noise` key, its houses, and an elliptical `min_spacing`."""

import numpy as np
import pyogrio
import pytest
import shapely

import windopt as wo
from tests.hill import OCTAVES

PLACES = [(2500, 300), (-400, 900), (-400, 900)]  # two flats may share a position


def feature(geometry, **properties):
    return {
        "type": "Feature",
        "geometry": shapely.geometry.mapping(geometry),
        "properties": properties,
    }


FEATURES = [
    feature(shapely.box(2490, 290, 2510, 310), Name="Mill", noise_limit=42.5),
    feature(shapely.MultiPoint(PLACES[1:]), noise_limit=None),
]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "name,x,y,limit\nMill,2500,300,42.5\n,-400,900,\n,-400,900,\n"),
        (
            "b.csv",
            "Easting;Northing;Limit dB(A);Address\n2500;300;42,5;Mill\n-400;900;-;\n-400;900;;\n",
        ),
        ("c.csv", "x,y,limit_db,name\n2500,300,42.5 dB,Mill\n-400,900,n/a,\n-400,900,,\n"),
        ("d.geojson", {"type": "FeatureCollection", "features": FEATURES}),
    ],
    ids=lambda value: value if "." in value and len(value) < 12 else "",
)
def test_houses_bring_their_limits_and_names(load, name, content):
    noise = load({name: content}, noise={"houses": name, "sound_power": "105 dB(A)"}).noise
    assert noise.houses == pytest.approx(np.array(PLACES)) and noise.names == ("Mill", "", "")
    assert noise.limits_db == pytest.approx([42.5, np.nan, np.nan], nan_ok=True)


def test_a_geopackage_brings_the_limit_that_is_chosen(tmp_path):
    fields = [np.array([50.0, 50, 50]), np.array([35, np.nan, 40])], ["day_limit", "night_limit"]
    shapes, path = shapely.to_wkb(shapely.points(PLACES)), tmp_path / "houses.gpkg"
    with pytest.warns(UserWarning, match="crs"):
        pyogrio.raw.write(path, shapes, *fields, geometry_type="Point")
    with pytest.raises(
        wo.InputError, match="'day_limit' and 'night_limit' could each be the limit"
    ):
        wo.read_houses(path)
    with pytest.warns(wo.Note, match="not used: 'day_limit'"):
        houses = wo.read_houses(path, columns={"limit": "night_limit"})
    assert houses["limit"].tolist() == pytest.approx([35, np.nan, 40], nan_ok=True)


def test_a_column_that_may_be_a_limit_is_never_skipped_in_silence(saved):
    with pytest.warns(wo.Note, match="not used: 'Night'"):
        wo.read_houses(saved("x,y,Night,Owner\n2500,300,40,A\n"))


def test_what_is_assumed_of_the_noise_is_in_the_facts(load):
    text = " ".join(str(load(noise={"houses": [[2500, 300]], "sound_power": OCTAVES})).split())
    for words in "no `ground`", "no `height`", "for screening", "500 m from the feasible region":
        assert words in text


@pytest.mark.parametrize(
    ("site", "noise", "message"),
    [
        ({}, {"houses": "h.csv", "sound_power": 105}, r"In row 3, the limit is 'loud'"),
        ({}, {"houses": [[2500, 0]]}, "'sound_power' is missing"),
        ({}, {"houses": [[2500, 0]], "sound_power": 105, "limit": 40}, "Unknown key 'limit'"),
        ({"min_spacing": {"along": 5, "across": 3}}, None, "along is 5 m; for diameters, write 5D"),
        ({"min_spacing": {"along": "5D"}}, None, "'across' is missing"),
        ({"min_spacing": {"along": "5D", "across": "3D", "bearing": "SW"}}, None, "in degrees"),
    ],
)
def test_bad_keys_are_refused(load, site, noise, message):
    with pytest.raises(wo.InputError, match=message):
        load({"h.csv": "x,y,limit\n2500,0,40\n2600,0,loud\n"}, site, noise=noise)


def test_an_ellipse_is_given_in_diameters(load):
    site = load(site={"min_spacing": {"along": "5D", "across": "3D", "bearing": "240°"}}).site
    assert site.ellipse == wo.EllipticalSpacing(400, 240, 240)


def test_a_point_that_may_mark_thousands_is_named(saved):
    with pytest.warns(wo.Note, match="the point in '2.560' is taken to mark decimals"):
        wo.read_houses(saved("x;y\n2.560;760\n1.900;300\n"))


def test_a_no_break_space_and_a_noise_demand(saved):
    houses = wo.read_houses(saved("name,x,y,Noise demand [dB(A)]\nMill\u00a0Lane,0,0,40\n"))
    assert (houses["name"][0], houses["limit"][0]) == ("Mill Lane", 40)
