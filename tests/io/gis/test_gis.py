"""Sites from GIS files and in any coordinate system. Right values are pyproj's geodesics."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely

import windopt as wo

pyproj, pyogrio = pytest.importorskip("pyproj"), pytest.importorskip("pyogrio")
GEOD = pyproj.Geod(ellps="WGS84")
LEASE = shapely.box(500_000, 6_100_000, 502_000, 6_102_000)
HOUSES = shapely.points([(500_600, 6_100_600), (500_600, 6_100_600), (501_400, 6_101_400)])


def write(path, shapes, crs="EPSG:25832", layer=None):
    shapes = np.atleast_1d(shapes)
    options = {"crs": crs, "layer": layer, "geometry_type": shapes[0].geom_type}
    pyogrio.raw.write(path, shapely.to_wkb(shapes), [], [], append=path.exists(), **options)


def moved(shapes, source, target):
    forward = pyproj.Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.transform(shapes, forward, interleaved=False)


def kml(*folders):
    def place(shape):
        text = " ".join(f"{x},{y},0" for x, y in shapely.get_coordinates(shape))
        inner = f"<coordinates>{text}</coordinates>"
        if shape.geom_type == "Point":
            return f"<Placemark><Point>{inner}</Point></Placemark>"
        ring = f"<outerBoundaryIs><LinearRing>{inner}</LinearRing></outerBoundaryIs>"
        return f"<Placemark><Polygon>{ring}</Polygon></Placemark>"

    body = "".join(
        f"<Folder><name>{name}</name>"
        f"{''.join(map(place, moved(np.atleast_1d(shapes), 25832, 4326)))}</Folder>"
        for name, shapes in folders
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


@pytest.mark.parametrize("form", ["shp", "zip", "gpkg", "kml", "kmz", "wkt", "csv"])
def test_a_lease_and_its_houses_in_each_format(load, saved, tmp_path, form):
    lease = houses = f"site.{form}"
    if form in ("shp", "zip"):
        write(tmp_path / "lease.shp", LEASE)
        write(tmp_path / "houses.shp", moved(HOUSES, 25832, 3035), "EPSG:3035")
        with zipfile.ZipFile(tmp_path / "site.zip", "w") as archive:
            for part in [*tmp_path.glob("lease.*"), *tmp_path.glob("houses.*")]:
                archive.write(part, f"export/{part.name}")
        lease, houses = ("lease.shp", "houses.shp") if form == "shp" else (lease, houses)
    elif form == "gpkg":
        write(tmp_path / lease, LEASE, layer="lease")
        write(tmp_path / lease, HOUSES, layer="houses")
    elif form in ("kml", "kmz"):
        text = kml(("Pacht", LEASE), ("Häuser", HOUSES))
        saved(text.encode("utf-16"), "site.kml")
        with zipfile.ZipFile(tmp_path / "site.kmz", "w") as archive:
            archive.writestr("doc.kml", text)
    else:
        head, row = ("id;WKT\n", '1;"{}"\n') if form == "csv" else ("", "SRID=25832;{}\n")
        saved(head + row.format(LEASE.wkt), lease)
        saved(head + "".join(row.format(house.wkt) for house in HOUSES), houses := f"houses.{form}")
    site = load(site={"boundary": lease, "exclusions": [{"points": houses, "setback": 300}]}).site
    assert site.area_km2 == pytest.approx(4 - 2 * np.pi * 0.3**2, rel=2e-3)


def test_layers_are_chosen_by_name(load, tmp_path):
    write(tmp_path / "a.gpkg", LEASE, layer="lease")
    write(tmp_path / "a.gpkg", LEASE.centroid.buffer(500, cap_style="square"), layer="lake")
    with pytest.raises(wo.InputError, match=r"'lease', 'lake'.*`layer`"):
        load(site={"boundary": "a.gpkg"})
    with pytest.raises(wo.InputError, match="Did you mean lease"):
        load(site={"boundary": {"file": "a.gpkg", "layer": "leas"}})
    lease, lake = ({"file": "a.gpkg", "layer": name} for name in ("lease", "lake"))
    assert load(site={"boundary": lease, "exclusions": [lake]}).site.area_km2 == pytest.approx(
        3, 1e-4
    )


def test_a_file_that_is_not_what_its_name_says_never_reaches_gdal(load):
    with pytest.raises(wo.InputError, match=r"not a \.gpkg file"):
        load({"a.gpkg": "<OGRVRTDataSource/>"}, {"boundary": "a.gpkg"})


def test_wkt_may_stand_in_the_scenario_and_a_line_that_nearly_closes_is_an_outline(load):
    with pytest.warns(wo.Note, match="ends 5 m from its start"):
        site = load(site={"boundary": "LINESTRING (0 0, 0 900, 1000 900, 1000 0, 5 0)"}).site
    assert site.area_km2 == pytest.approx(0.9, 1e-4)
    with pytest.raises(wo.InputError, match="ends 1,000 m from its start"):
        load(site={"boundary": "LINESTRING (0 0, 0 900, 1000 900, 1000 0)"})


@pytest.mark.parametrize("cut", [False, True])
def test_a_site_across_the_antimeridian(load, cut):
    west, east = shapely.box(179.97, 60, 180, 60.02), shapely.box(-180, 60, -179.98, 60.02)
    whole = shapely.Polygon([(179.97, 60), (-179.98, 60), (-179.98, 60.02), (179.97, 60.02)])
    shape = shapely.MultiPolygon([west, east]) if cut else whole
    site = load({"a.geojson": shapely.to_geojson(shape)}, {"boundary": "a.geojson"}).site
    assert site.usable.geom_type == "Polygon"
    assert site.area_km2 == pytest.approx(abs(GEOD.geometry_area_perimeter(whole)[0]) / 1e6, 1e-3)


@pytest.mark.parametrize(
    ("crs", "place", "fault"),
    [
        ("EPSG:3035", (25.0, 65.0), "north is 1"),
        ("EPSG:3857", (8.0, 55.0), "units is 0.57"),
        ("EPSG:2276", (-98.0, 33.0), "units is 0.3048 m"),
        ("EPSG:2053", (29.1, -26.0), "axes are not east and north"),
        ("EPSG:5513", (16.0, 49.5), "axes are not east and north"),
    ],
)
def test_a_system_that_would_bend_the_wakes_is_computed_locally(
    load, saved, tmp_path, crs, place, fault
):
    def own(azimuths, metres):
        lon, lat, _ = GEOD.fwd(*np.broadcast_arrays(*place, azimuths, metres))
        return shapely.get_coordinates(moved(shapely.points(lon, lat), 4326, crs))

    corners = own([45.0, 135, 225, 315], 1000.0)
    with pytest.warns(wo.Note, match=fault):
        scenario = load(site={"boundary": corners.tolist(), "crs": crs})
    assert scenario.site.area_km2 == pytest.approx(2, 1e-3)
    pair = pd.DataFrame(own([0.0, 180], 250.0), columns=["x", "y"]).to_csv(index=False)
    expected = load().evaluate([(0, 500), (0, 0)]).turbine_power_kw
    found = scenario.evaluate(wo.read_layout(saved(pair), scenario)).turbine_power_kw
    assert found == pytest.approx(expected, 1e-3)

    best = wo.optimize(scenario, algorithm="packing", out=tmp_path / "run").best()
    written = pd.read_csv(tmp_path / "run/layouts/0000.csv")
    assert shapely.Polygon(corners).buffer(0.5).contains(shapely.multipoints(written[["x", "y"]]))
    assert json.loads((tmp_path / "run/run.json").read_text())["format_version"] == 2
    opened = wo.load_result(tmp_path / "run").scenario
    assert np.array_equal(wo.read_layout(tmp_path / "run/layouts/0000.csv", opened), best.xy)
    for name in "a.geojson", "a.yaml":
        wo.write_layout(best, tmp_path / name)
        assert wo.read_layout(tmp_path / name, opened) == pytest.approx(best.xy, abs=1e-4)
    again = wo.load_scenario(tmp_path / "a.yaml")
    xy = wo.read_layout(tmp_path / "a.yaml", again)
    assert again.evaluate(xy).power_kw == pytest.approx(best.power_kw, 1e-4)


def test_utm_keeps_its_grid_north_and_the_facts_give_the_angle(load):
    corners = (shapely.get_coordinates(LEASE) + np.array([186_000, 0])).tolist()
    scenario = load(site={"boundary": corners, "crs": "EPSG:25832"})
    assert (scenario.crs, scenario.user_crs) == ("EPSG:25832", None)
    assert "grid north is 2.4° east of true north" in str(scenario)  # 2.93° × sin 55°


def test_feet_are_not_taken_for_metres_beside_a_site_of_no_system(load, tmp_path):
    write(tmp_path / "old.shp", shapely.Point(2_100_000, 7_000_000), "EPSG:2276")
    with pytest.raises(wo.InputError, match=r"0\.3048 m on the ground"):
        wo.read_layout(tmp_path / "old.shp", load())


@pytest.mark.parametrize("title", ["", "Coordinate system: EPSG:2276\n"])
def test_a_table_in_feet_by_its_prj_file_or_its_title(load, title):
    corners = "x,y\n2100000,7000000\n2110000,7000000\n2100000,7010000\n"
    files = {"a.csv": title + corners} | ({} if title else {"a.prj": pyproj.CRS(2276).to_wkt()})
    assert load(files, {"boundary": "a.csv"}).site.area_km2 == pytest.approx(3.048**2 / 2, 1e-3)


def test_longitudes_that_count_westwards(load):
    table = "Latitude (°N),Longitude (°W)\n33,98\n33,98.02\n33.02,98\n"
    assert "+lon_0=-98.01" in load({"a.csv": table}, {"boundary": "a.csv"}).crs
