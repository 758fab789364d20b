"""What a file says of its points: their kinds, sizes and limits, and a second pair of columns."""

import numpy as np
import pandas as pd
import pytest
import shapely

import windopt as wo
from tests.vectors import SITE, at, degrees, folder, geojson, kml, noted, placemark, write_points

FORMS = ["geojson", "csv", "shp", "gpkg", "kml"]
XY = at((1000, 400), (1000, 1000), (1000, 1600), (500, 1000))
WEST = {"west.csv": "direction,speed,probability\n270,8,1\n"}
NOISE = {"sound_power": [86, 93, 97, 99, 99.5, 97, 91, 78], "ground": 0, "height": 4}


@pytest.fixture
def farm(load):
    return load(WEST, SITE, wind={"file": "west.csv"})


@pytest.mark.parametrize("form", FORMS)
def test_a_substation_is_no_turbine(farm, load, saved, form):
    path = write_points(saved, form, XY, type=["turbine"] * 3 + ["substation"])
    xy, notes = noted(wo.read_layout, path, farm)
    assert farm.evaluate(xy).power_kw == pytest.approx(3 * 696, 1e-3)
    assert "'substation'" in notes and "not used" not in notes
    scenario = load(site=SITE | {"fixed": path.name, "substation": path.name})
    assert scenario.fixed == pytest.approx(XY[:3], abs=1e-3)
    assert np.reshape(scenario.substation, (-1, 2)) == pytest.approx(XY[3:], abs=1e-3)


@pytest.mark.parametrize(
    ("heading", "values", "count", "note"),
    [
        ("name", "A01 A02 A03 OSS", 3, "row 5 ('OSS')"),
        ("ID", "1 2 3 MetMast2", 3, "MetMast2"),
        ("Label", "T1 T2 T3 Heath_Substation_North", 3, "Heath"),
        ("Bezeichnung", "WEA1 WEA2 WEA3 Umspannwerk", 3, "Umspannwerk"),
        ("power", "generator generator generator substation", 3, "substation"),
        ("FeatureType", "V80 V80 V80 met_mast", 3, "met_mast"),
        ("what", "WTG WTG WTG LiDAR", 3, "LiDAR"),
        ("kind", "turbine turbine turbine SS", 4, "'SS'"),
        ("name", "T1 T2 T3 Substation_option_west_of_road", 4, "may be none: row 5"),
        ("name", "T1 T2 T3 T4_by_the_mast", 4, ""),
        ("name", "OSS1-A01 OSS1-A02 OSS2-B01 OSS2-B02", 4, ""),
        ("name", "Moss Cross Master Gatehouse", 4, ""),
        ("name", "North South Centre Corner", 4, ""),
        ("name", "North South East Mill_House", 4, "may be none: row 5"),
        ("type", "V80 V80 V80 turbine_with_lidar", 4, "not used: 'type'"),
        ("substation", "OSS1 OSS1 OSS2 OSS2", 4, ""),
        ("type", "Turbine WindTurbine WTG turbine", 4, ""),
        ("type", "OSS OSS OSS OSS", 4, "none is a turbine"),
    ],
)
def test_kinds_of_point_as_people_write_them(saved, heading, values, count, note):
    xy, notes = noted(wo.read_layout, write_points(saved, "csv", XY, **{heading: values.split()}))
    assert xy == pytest.approx(XY[:count])
    assert note in notes if note else not notes


def test_a_folder_gives_the_kind_of_its_points(farm, saved):
    *turbines, mast = map(placemark, shapely.points(XY))
    path = saved(kml(folder("Farm", folder("Layout", *turbines), folder("Masts", mast))), "a.kml")
    assert wo.read_layout(path, farm, layer="Farm") == pytest.approx(XY[:3], abs=1e-3)


def test_only_a_stated_kind_rules_out_a_house(saved):
    fields = {
        "name": ["Mast Farm", "Substation", "T1", "Old mill"],
        "type": ["house", "", "wind turbine", "turbine"],
        "limit": ["", "", "", 40],
    }
    houses, notes = noted(wo.read_houses, write_points(saved, "csv", XY, **fields))
    assert houses["name"].tolist() == ["Mast Farm", "Substation", "Old mill"]
    assert "left out: row 4" in notes and "may be none: row 3" in notes


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "sizes",
    [
        {"t_hh": 110, "t_rd": 130, "t_cap": 3350},
        {"Nabenhoehe": 110, "Rotordurchmesser": 130, "Nettonennleistung": 3350},
        {"height:hub": "110 m", "rotor:diameter": "130", "rated_power_mw": 3.35},
    ],
    ids=["USWTDB", "MaStR", "OSM"],
)
def test_neighbours_of_other_sizes_are_named(load, saved, form, sizes):
    path = write_points(saved, form, XY[:2], **{name: [size] * 2 for name, size in sizes.items()})
    notes = noted(load, site=SITE | {"fixed": path.name})[1]
    for words in "110 m", "not 70 m", "130 m", "not 80 m", "3350 kW", "not 2000 kW":
        assert words in notes


def test_sizes_that_fit_need_no_note(load, saved, farm):
    fields = {
        "HubHeight (ft)": [328, -9999],
        "generator:output:electricity": ["2 MW", "yes"],
        "t_rd": [80, 0],
        "p_cap": [160, 160],
        "model": ["Vestas V80"] * 2,
    }
    path = write_points(saved, "geojson", XY[:2], **fields)
    group = {"file": path.name, "turbine": {"name": "v80", "hub_height": 100}}
    assert path.name not in noted(load, site=SITE | {"fixed": [group]})[1]
    assert "hub height of 99.97" in noted(wo.read_layout, path, farm)[1]


def test_a_limit_whose_name_a_shapefile_has_cut(load, saved):
    write_points(saved, "shp", at((1500, 1000), (9000, 0)), noise_limit=[38, 45])
    scenario, notes = noted(load, site=SITE, noise=NOISE | {"houses": "points.shp"})
    layout = scenario.evaluate(at((1000, 1000)))
    assert layout.noise_margin_db == pytest.approx(38 - 41.08, abs=0.05)
    assert layout.violations and not notes


@pytest.mark.parametrize(
    "heading",
    [
        "NOISE_LIMI",
        "NoiseLimit",
        "night_limi",
        "daytime_li",
        "noise_thre",
        "noise_lim",
        "NOISELIMIT",
    ],
)
def test_cut_names_outlive_their_shapefile(saved, heading):
    path = write_points(saved, "csv", XY[:1], **{heading: [38]})
    houses, notes = noted(wo.read_houses, path)
    assert houses["limit"].tolist() == [38] and not notes


def test_two_limits_that_were_cut_alike_must_be_told_apart(saved):
    path = write_points(saved, "shp", XY[:1], noise_limit_day=[45], noise_limit_night=[35])
    with pytest.raises(wo.InputError, match="'noise_limi' and 'noise_li_1' could each be"):
        wo.read_houses(path)
    for name, limit in ("noise_limit_day", 45), ("noise_li_1", 35):
        assert wo.read_houses(path, columns={"limit": name})["limit"].tolist() == [limit]


@pytest.mark.parametrize("column", ["x", "latitude"])
def test_an_edit_to_one_pair_of_columns_is_named(load, saved, column):
    lease = shapely.Polygon(degrees(np.array(SITE["boundary"])))
    scenario = load({"a.geojson": geojson([lease], None)}, SITE | {"boundary": "a.geojson"})
    table = pd.DataFrame(np.hstack([XY, degrees(XY)]), columns=["x", "y", "longitude", "latitude"])

    def read(moved_m, decimals=9):
        edited = table.copy()
        edited.loc[2, column] += moved_m if column == "x" else moved_m / 111_320
        return noted(wo.read_layout, saved(edited.round(decimals).to_csv(index=False)), scenario)

    for decimals in 9, 5, 3:
        xy, notes = read(0, decimals)
        assert xy == pytest.approx(XY) and not notes
    assert "in row 4 they lie up to 5 m" in read(5)[1]
    with pytest.raises(wo.InputError, match=r"In row 4, x and y lie up to 300 m"):
        read(300)


@pytest.mark.parametrize(
    ("heading", "value", "count"),
    [
        ("Structure ID", "OSP1", 2),
        ("Object type", "Noise sensitive area", 2),
        ("Object type", "Meteo", 2),
        ("Name", "by the substation", 3),
    ],
)
def test_other_programs_words_for_kinds_of_point(saved, noted, heading, value, count):
    path = saved(f"{heading},x,y\nWTG,0,0\nWTG,0,400\n{value},0,800\n")
    xy, notes = noted(wo.read_layout, path)
    assert len(xy) == count
    assert value in notes
