"""Untidy geometry is repaired if its meaning is clear. Right areas are worked out by hand."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import windopt as wo
from tests.vectors import SITE, at, degrees, geojson, noted, pyproj, square, write_layer
from windopt.model.site.repairs import without_slivers

POCKET = [(0, 0), (2000, 0), (2000, 2000), (1000, 2000), (1300, 1400), (700, 1400), (1000, 2000)]
POCKET += [(0, 2000)]
LOOP = [(0, 0), (2000.2, 0), (2000, -0.2), (2000, 2000), (0, 2000)]
SPIKE = [(0, 0), (2000, 0), (2500, 0), (2000, 0), (2000, 2000), (0, 2000)]
BOW_TIE = [(0, 0), (2000, 2000), (2000, 0), (0, 2000)]
UNEVEN = [(0, 0), (2400, 0), (2000, -400), (2000, 2000), (0, 2000)]


def parcels(gap_m, wedge=False):
    west = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]]
    return [
        west,
        [[1000 if wedge else 1000 + gap_m, 0], [2200, 0], [2200, 1000], [1000 + gap_m, 1000]],
    ]


@pytest.mark.parametrize(("ring", "km2"), [(POCKET, 3.82), (LOOP, 4), (SPIKE, 4)])
def test_a_ring_that_touches_or_barely_crosses_itself(load, tmp_path, ring, km2):
    shapes = [square(3500, 500, 1000), shapely.Polygon(at(*ring))]
    write_layer(tmp_path / "a.shp", shapes)
    files = {"a.geojson": geojson(shapely.transform(shapes, degrees), None)}
    for name in "a.shp", "a.geojson":
        scenario, notes = noted(load, files, SITE | {"boundary": name})
        assert scenario.site.area_km2 == pytest.approx(1 + km2, 1e-3)
        assert "repaired: feature 2" in notes
        assert scenario.site.contains(at((1000, 1600)))[0] == (ring is not POCKET)
    site, notes = noted(wo.Site, ring, min_spacing_m=100)
    assert site.area_km2 == pytest.approx(km2, 1e-4) and "repaired" in notes


@pytest.mark.parametrize("ring", [BOW_TIE, UNEVEN])
@pytest.mark.parametrize("key", ["boundary", "exclusions"])
def test_large_loops_are_refused(load, ring, key):
    files = {"a.geojson": geojson([square(50_000, 0, 60_000), shapely.Polygon(at(*ring))])}
    with pytest.raises(wo.InputError, match="Polygon 2 crosses itself"):
        load(files, SITE | {key: "a.geojson"})


def test_one_bad_shed_does_not_spoil_an_exclusion(load):
    shed = shapely.Polygon(at(*np.divide(BOW_TIE, 200) + 100))
    flat = shapely.Polygon(at((100, 1800), (200, 1800), (300, 1800)))
    files = {"a.geojson": geojson([square(1000, 1000), shed, flat])}
    for setback, free in (0, True), (50, False):
        site = load(files, SITE | {"exclusions": {"file": "a.geojson", "setback": setback}}).site
        assert site.contains(at((101, 105), (200, 1820))).tolist() == [False, free]


@pytest.mark.parametrize(
    ("gap_m", "wedge"), [(0.01, False), (1e-9, False), (0.9, False), (0.3, True)]
)
def test_slivers_are_closed_before_the_setback(load, gap_m, wedge):
    scenario, notes = noted(load, site={"boundary": parcels(gap_m, wedge), "setback": 100})
    assert scenario.site.contains([(980, 500), (2150, 500)]).tolist() == [True, False]
    assert scenario.site.area_km2 == pytest.approx(2 * 0.8, 2e-3)
    assert "slivers" in notes


def test_a_track_between_parcels_and_a_sharp_notch_stay(load):
    scenario, notes = noted(load, site={"boundary": parcels(3), "setback": 100})
    assert not (scenario.site.contains([(980, 500)])[0] or notes)
    for boundary in parcels(0), parcels(100, wedge=True):
        assert not noted(load, site={"boundary": boundary})[1]


def test_no_turbine_stands_in_a_sliver_of_an_exclusion(load):
    assert not load(site={"exclusions": [parcels(0.2)]}).site.contains([(1000.1, 500)])[0]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 2**32 - 1), st.sampled_from([1e-7, 0.01, 0.2]))
def test_parcels_that_were_drawn_apart_become_one(seed, error_m):
    rng = np.random.default_rng(seed)
    whole = square(1000, 1000, 2000)
    seeds = shapely.multipoints(at(*rng.uniform(0, 2000, (12, 2))))
    cells = shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=whole)) & np.array(whole)
    drawn = [shapely.affinity.translate(cell, *rng.uniform(-error_m, error_m, 2)) for cell in cells]
    closed, _ = without_slivers(shapely.union_all(drawn))
    assert (
        closed.is_valid and closed.contains(whole.buffer(-2)) and whole.buffer(1).contains(closed)
    )


def test_slivers_are_found_in_an_area_of_many_corners():
    holed = shapely.box(0, 0, 1000, 1000) - shapely.box(200, 200, 200.1, 800)
    area = shapely.MultiPolygon([holed, shapely.box(1000.1, 0, 2000, 1000)]).segmentize(0.4)
    assert without_slivers(area)[0].contains(shapely.box(1, 1, 1999, 999))


@pytest.mark.parametrize(("west", "east"), [(359.98, 0.03), (179.98, 180.03), (350, 350.05)])
def test_longitudes_from_0_to_360(load, saved, west, east):
    ring = [(west, 54), (east, 54), (east, 54.02), (west, 54.02)]
    files = {"a.geojson": geojson([shapely.Polygon(ring)], None)}
    scenario, notes = noted(load, files, {"boundary": "a.geojson"})
    area_m2, _ = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*np.transpose(ring))
    assert scenario.site.area_km2 == pytest.approx(area_m2 / 1e6, 1e-3)
    assert ("wrap" in notes) == (east < west)
    for longitude in west + 0.01, west + 0.01 - 360:
        layout = saved(geojson([shapely.Point(longitude, 54.01)], None), "b.geojson")
        assert scenario.site.contains(wo.read_layout(layout, scenario)).all()
