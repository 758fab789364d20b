"""Every folder, layer, feature and attribute of a GIS file is used, or named in a note."""

import numpy as np
import pytest
import shapely

import windopt as wo
from tests.vectors import (
    SITE,
    at,
    degrees,
    folder,
    geojson,
    kml,
    noted,
    placemark,
    pyogrio,
    shapefile_parts,
    square,
    write_layer,
    zipped,
)

CENTRES = [(300, 300), (1000, 1000), (1600, 1600), (300, 1600)]
WOOD, BOG, FIELD, DITCH = (placemark(square(*centre)) for centre in CENTRES)
ZONES = kml(
    folder("Nature", WOOD, folder("Wet", folder("Bogs", BOG))),
    folder("Fields", FIELD, folder("Bogs", DITCH)),
)


@pytest.mark.parametrize(
    ("layer", "excluded", "note"),
    [
        ("Nature", [0, 1], ""),
        ("wet", [1], ""),
        ("Nature/.", [0], ""),
        ("Fields/Bogs", [3], ""),
        ("Bogs (#2)", [3], ""),
        (["Nature", "Wet", "Fields/."], [0, 1, 2], ""),
        ("zones", [0, 1, 2, 3], ""),
        ("Bogs", [1, 3], "2 of its layers are named 'Bogs', and all are used: 'Wet/Bogs', 'Fi"),
    ],
)
def test_a_kml_folder_brings_its_subfolders(load, layer, excluded, note):
    site = SITE | {"exclusions": [{"file": "zones.kml", "layer": layer}]}
    scenario, notes = noted(load, {"zones.kml": ZONES}, site)
    assert np.flatnonzero(~scenario.site.contains(at(*CENTRES))).tolist() == excluded
    assert note in notes if note else not notes


def test_a_folder_is_meant_rather_than_the_document_of_the_same_name(load):
    site = SITE | {"exclusions": [{"file": "nature.kml", "layer": "Nature"}]}
    assert load({"nature.kml": ZONES}, site).site.area_km2 == pytest.approx(4 - 0.32, 1e-4)


def test_subfolders_that_widen_a_boundary_are_named(load):
    site = SITE | {"boundary": {"file": "a.kml", "layer": "Fields"}}
    assert "with its subfolders: 'Fields', 'Fields/Bogs'" in noted(load, {"a.kml": ZONES}, site)[1]
    with pytest.raises(wo.InputError, match="'Nature', 'Wet/Bogs', 'Fields', 'Fields/Bogs'"):
        load(site=SITE | {"boundary": "a.kml"})


def test_kml_as_programs_write_it(load, saved):
    xy = at((100, 100), (500, 100), (900, 100), (1300, 100))
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = degrees(xy)
    text = kml(
        f"<Placemark><Point><coordinates>\n {x0}, {y0}, 0\n</coordinates></Point></Placemark>",
        f"<Placemark><MultiGeometry><Point><coordinates>{x1},{y1}</coordinates></Point>",
        f"<MultiGeometry><Point><coordinates>{x2},{y2},9</coordinates></Point></MultiGeometry>",
        "</MultiGeometry></Placemark><Placemark><name>A remark</name></Placemark>",
        f"<Placemark><Model><Location><longitude>{x3}</longitude><latitude>{y3}</latitude>",
        "</Location></Model></Placemark><GroundOverlay><name>Plan</name></GroundOverlay>",
    )
    text = text.replace("<Document>", '<Document xsi:schemaLocation="a b">')
    found, notes = noted(wo.read_layout, saved(text, "a.kmz"), load(site=SITE))
    assert found == pytest.approx(xy, abs=1e-3)
    assert "1 picture: 'Plan'" in notes and "number 3" in notes
    with pytest.raises(wo.InputError, match="placemark '1' cannot be read"):
        wo.read_layout(saved(text.replace(f"{x0}, ", "east "), "a.kml"))


def test_each_hole_of_a_kml_polygon_counts(load):
    shell, *holes = (
        placemark(shape).partition("<outerBoundaryIs>")[2].partition("</outerBoundaryIs>")[0]
        for shape in (square(1000, 1000, 2000), square(300, 300), square(1000, 1000))
    )
    rings = f"<outerBoundaryIs>{shell}</outerBoundaryIs><innerBoundaryIs>{''.join(holes)}"
    text = kml(f"<Placemark><Polygon>{rings}</innerBoundaryIs></Polygon></Placemark>")
    site = load({"a.kml": text}, SITE | {"boundary": "a.kml"}).site
    assert site.area_km2 == pytest.approx(4 - 0.32, 1e-4)


def test_arcgis_puts_attributes_in_a_kml_description(load, saved):
    table = "<![CDATA[<table><tr><td>noise_limi</td>\n<td>38</td></tr></table>]]>"
    mark = placemark(shapely.Point(at((0, 0))[0]))
    mark = mark.replace("<Point>", f"<name>Mill</name><description>{table}</description><Point>")
    houses = wo.read_houses(saved(kml(mark), "a.kml"), load(site=SITE))
    assert houses[["limit", "name"]].to_numpy().tolist() == [[38, "Mill"]]


def test_an_archive_names_what_is_not_read_and_its_folders_tell_layers_apart(load, tmp_path):
    members = shapefile_parts(tmp_path, [square(0, 0, 1000)], "2023/site")
    members |= shapefile_parts(tmp_path, [square(0, 0, 2000)], "2024/site")
    name = zipped(tmp_path / "a.zip", members)
    with pytest.raises(wo.InputError, match="'2023/site', '2024/site'"):
        load(site={"boundary": name})
    site = load(site={"boundary": {"file": name, "layer": "2023/site"}}).site
    assert site.area_km2 == pytest.approx(1, 1e-4)
    members = shapefile_parts(tmp_path, [square(0, 0)], "site") | {"bogs.geojson": "{}"}
    name = zipped(tmp_path / "b.zip", members)
    assert "not read: 'bogs.geojson'" in noted(load, site={"boundary": name})[1]


def test_a_geopackages_plain_table_is_named(load, tmp_path):
    path = write_layer(tmp_path / "a.gpkg", [square(0, 0)], "lease")
    for table in "owners", "layer_styles":
        pyogrio.raw.write(path, None, [np.array([1])], ["id"], layer=table, append=True)
    notes = noted(load, site={"boundary": "a.gpkg"})[1]
    assert "'owners' has no geometry" in notes and "layer_styles" not in notes


@pytest.mark.parametrize(
    ("key", "fields", "note"),
    [
        ("boundary", {"name": ["North", "South"], "type": ["lease"] * 2, "area": [1, 2]}, ""),
        ("boundary", {"type": ["lease", "lake"]}, "whose 'type' is 'lease', 'lake'"),
        ("boundary", {"Name": ["Site", "Exclusion 1"]}, "whose 'Name' is 'Exclusion 1'"),
        ("exclusions", {"type": ["bog", "wood"], "setback": [None, ""]}, ""),
        ("exclusions", {"BufferDist": [50, 200]}, "not used: 'BufferDist'"),
    ],
)
def test_an_areas_attributes_are_named_if_they_could_matter(load, key, fields, note):
    content = geojson([square(300, 300), square(1000, 1000)], **fields)
    notes = noted(load, {"a.geojson": content}, SITE | {key: "a.geojson"})[1]
    assert note in notes if note else not notes


def test_a_feature_without_geometry_is_named(load):
    content = geojson([square(300, 300), None, shapely.Polygon()])
    notes = noted(load, {"a.geojson": content}, SITE | {"exclusions": "a.geojson"})[1]
    assert "2 features" in notes and "number 2, 3" in notes


def test_a_system_that_each_geometry_names_is_honoured(load, saved):
    content = geojson(shapely.points([(1000, 2000), (1500, 2000)]), "EPSG:2276")
    crs = content.pop("crs")
    for feature in content["features"]:
        feature["geometry"]["crs"] = crs
    with pytest.raises(wo.InputError, match="It is in EPSG:2276"):
        wo.read_layout(saved(content, "a.geojson"), load())


@pytest.mark.parametrize(
    ("part", "content", "note"),
    [("prj", b"UTM, I think", "a.prj names no known system"), ("dbf", None, "a.dbf is missing")],
)
def test_a_shapefiles_lost_part_is_named(load, tmp_path, part, content, note):
    files = shapefile_parts(tmp_path, [square(0, 0)], "a") | {f"a.{part}": content}
    files = {name: data for name, data in files.items() if data}
    assert note in noted(load, files, {"boundary": "a.shp"})[1]


def test_parts_of_different_shapefiles_are_refused(load, tmp_path):
    files = shapefile_parts(tmp_path, [square(300, 300), square(1000, 1000)], "a")
    files["a.dbf"] = shapefile_parts(tmp_path, [square(300, 300)], "a")["a.dbf"]
    with pytest.raises(wo.InputError, match=r"2 shapes, but a\.dbf has 1"):
        load(files, SITE | {"exclusions": "a.shp"})


def test_a_prj_file_may_be_in_any_form(load, tmp_path):
    files = shapefile_parts(tmp_path, [square(0, 0)], "a") | {"a.prj": "EPSG:32632"}
    assert load(files, {"boundary": "a.shp"}).crs == "EPSG:32632"


def test_a_shapefile_that_misstates_its_encoding_is_read(tmp_path):
    path = write_layer(tmp_path / "a.shp", shapely.points(at((0, 0))), name=["M__hle"])
    dbf = path.with_suffix(".dbf")
    dbf.write_bytes(dbf.read_bytes().replace(b"M__hle", b"M\xfchle "))
    assert wo.read_layout(path) == pytest.approx(at((0, 0)))
