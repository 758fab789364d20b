import numpy as np
import pandas as pd
import pytest
import shapely

import windopt as wo
from tests.support import DATA, ROOT, assert_feasible, needs_data

SQUARE = [[0, 0], [2000, 0], [2000, 2000], [0, 2000]]
DEGREES = [[7.8, 55.48], [7.84, 55.48], [7.84, 55.5], [7.8, 55.5], [7.8, 55.48]]
QUICK = {"generations": 2, "population": 4, "seed": 1}


@pytest.mark.parametrize("name", ["horns-rev-1", "coastal", "template"])
def test_the_shipped_problems_run(name):
    result = wo.optimize(ROOT / "problems" / name / "scenario.yaml", algorithm="nsga2", **QUICK)
    assert result.scenario.site.min_spacing_m == 320
    assert_feasible(result.scenario, result.best().xy)


def test_setbacks_are_kept(load):
    road = {"type": "LineString", "coordinates": [[0, 500], [1000, 900], [2000, 500]]}
    zones = [{"file": "road.geojson", "setback": "2D"}, {"points": [[1000, 1600]], "setback": 300}]
    site = load({"road.geojson": road}, {"exclusions": zones, "setback": 100}).site
    xy = np.random.default_rng(0).uniform(0, 2000, (20_000, 2))
    room = np.min(
        [
            shapely.distance(shapely.LineString(road["coordinates"]), shapely.points(xy)) - 160,
            np.hypot(*(xy - (1000, 1600)).T) - 300,
            900 - np.abs(xy - 1000).max(axis=1),
        ],
        axis=0,
    )
    assert not site.contains(xy[room < 0]).any()
    assert site.contains(xy[room > 0.5]).all()


def test_a_table_of_houses_is_points_only_if_it_says_so(load):
    files = {"houses.csv": "name,x,y\nMill,200,200\nFarm,1800,200\nInn,1000,1800\n"}
    with pytest.warns(wo.Note, match="under `points`"):
        load(files, {"exclusions": [{"file": "houses.csv", "setback": 100}]})
    site = load(files, {"exclusions": [{"points": "houses.csv", "setback": 100}]}).site
    assert site.contains([(1000, 700), (250, 200)]).tolist() == [True, False]


@pytest.mark.parametrize("form", ["geojson", "csv", "list"])
def test_degrees_go_in_and_come_out(load, tmp_path, form):
    pyproj = pytest.importorskip("pyproj")
    files = {
        "a.geojson": {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [DEGREES]}},
        "a.csv": "Lat,Lon\n" + "".join(f"{lat},{lon}\n" for lon, lat in DEGREES),
    }
    site = (
        {"boundary": DEGREES, "crs": "EPSG:4326"} if form == "list" else {"boundary": f"a.{form}"}
    )
    scenario = load(files, site)
    result = wo.optimize(scenario, out=tmp_path / "run", **QUICK)
    written = pd.read_csv(tmp_path / "run/layouts/0000.csv")
    lon, lat = written["longitude"].to_numpy(), written["latitude"].to_numpy()
    assert shapely.intersects_xy(shapely.Polygon(DEGREES), lon, lat).all()
    azimuth, _, metres = pyproj.Geod(ellps="WGS84").inv(lon[0], lat[0], lon[1], lat[1])
    east, north = result.best().xy[1] - result.best().xy[0]
    assert (metres, azimuth) == (
        pytest.approx(np.hypot(east, north)),
        pytest.approx(np.degrees(np.arctan2(east, north)), abs=0.03),
    )
    for name in "0000.csv", "0000.geojson":
        assert wo.read_layout(tmp_path / "run/layouts" / name, scenario) == pytest.approx(
            result.best().xy, abs=1e-6
        )


def test_degrees_beside_named_metres(load):
    pytest.importorskip("pyproj")
    boundary = (np.array(SQUARE) + np.array([499_000, 0])).tolist()
    files = {"old.csv": "longitude,latitude\n9,0\n"}  # where UTM zone 32 has its origin
    scenario = load(files, {"boundary": boundary, "crs": "EPSG:32632", "fixed": "old.csv"})
    assert scenario.fixed[0] == pytest.approx([500_000, 0], abs=1e-6)
    with pytest.raises(wo.InputError, match=r"old\.csv.*crs"):
        load(files, {"boundary": boundary, "fixed": "old.csv"})


def test_candidates_make_a_grid_and_parts_make_islands(load):
    islands = "zone,x,y\na,0,0\na,900,0\na,0,900\nb,2000,0\nb,2900,0\nb,2000,900\n"
    files = {"islands.csv": islands, "spots.csv": "Easting,Northing\n10,10\n1500,10\n2010,10\n"}
    result = wo.optimize(
        load(files, {"boundary": "islands.csv", "candidates": "spots.csv"}, turbines=2), **QUICK
    )
    assert sorted(result.best().xy.tolist()) == [[10, 10], [2010, 10]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"turbins": 3}, "Unknown key 'turbins'. Did you mean turbines"),
        ({"site": {"setback": 1100}}, "setback of 1100 m leaves no ground"),
        ({"site": {"boundary": "lease.dxf"}}, "export it as GeoPackage"),
        ({"cost": {"model": "lcoe", "discount_rate": 0, 4: None}}, "comma has split a number"),
        ({"site": {"min_spacng": 3}}, "site: Unknown key 'min_spacng'"),
        ({"wake": {"model": "jensen", "ceps": 1}}, "wake: Unknown key 'ceps'"),
        ({"wake": {"model": "jenson"}}, "Did you mean jensen"),
        ({"cost": {"model": "lcoe", "discount_rate": 6}}, "cost: discount_rate must be"),
        ({"turbine": "v81"}, "Did you mean v80"),
        ({"wind": "none.csv"}, "none.csv: There is no such file"),
        ({"site": {"min_spacing": 4}}, "write 4D"),
        (
            {"site": {"boundary": [[0, 0], [900, 900], [900, 0], [0, 900]]}},
            r"boundary.*crosses itself.*450 450",
        ),
        ({"site": {"boundary": DEGREES}}, "look like degrees"),
        ({"site": {"exclusions": [{"points": [[5, 5]]}]}}, "exclusion 1.*add a setback"),
        ({"site": {"fixed": [[500_000, 6e6]]}}, "km from the boundary"),
        ({"version": 2}, "upgrade"),
    ],
)
def test_bad_scenarios_name_the_key(load, changes, message):
    with pytest.raises(wo.InputError, match=r"farm\.yaml: .*" + message):
        load(**changes)


ALIASES = "a0: &a0 [1, 1]\n" + "".join(
    f"a{k}: &a{k} [*a{k - 1}, *a{k - 1}]\n" for k in range(1, 40)
)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.yaml", ALIASES, "limit"),
        ("a.yaml", "a: " + "[" * 50 + "]" * 50, "limit"),
        ("a.yaml", "a: &a [*a]", "limit"),
        ("a.yaml", "a: !!python/name:builtins.len", "not plain YAML in line 1"),
        ("a.yaml", "a: !include a.yaml", "loop"),
        ("a.yaml", "wake: 1\nwake: 2", "Line 2 repeats"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
    ],
    ids=range(7),
)
def test_documents_load_safely(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(wo.InputError, match=message):
        wo.load_scenario(tmp_path / name)


@needs_data
@pytest.mark.parametrize(
    ("case", "rose", "aep_gwh"),
    [
        ("ex16", None, 366.94157),
        ("ex-opt3", None, 938.57363),
        ("ex-opt4", None, 2861.18251),
        ("ex-opt4", "cs4", 2851.09641),
    ],
)
def test_iea37_case_files(case, rose, aep_gwh):
    scenario = wo.load_scenario(path := DATA / f"iea37/iea37-{case}.yaml")
    if rose:
        scenario = scenario.replace(wind=wo.read_wind(DATA / f"iea37/iea37-windrose-{rose}.yaml"))
    assert scenario.evaluate(wo.read_layout(path)).aep_gwh == pytest.approx(aep_gwh, rel=1e-7)


def test_beside_a_boundary_in_degrees_nothing_passes_for_metres(load):
    pytest.importorskip("pyproj")
    lane = [[3, 55.49], [9, 55.49], [9, 56], [3, 56], [3, 55.49]]
    files = {
        f"{name}.geojson": {"type": "Polygon", "coordinates": [ring]}
        for name, ring in (("site", DEGREES), ("lane", lane))
    }
    whole, cut = (
        load(files, {"boundary": "site.geojson", "exclusions": zones}).site
        for zones in ([], ["lane.geojson"])
    )
    assert cut.area_km2 == pytest.approx(whole.area_km2 / 2, rel=0.01)
    with pytest.raises(wo.InputError, match=r"substation.*look like degrees"):
        load(files, {"boundary": "site.geojson", "substation": [7.81, 55.49]})
