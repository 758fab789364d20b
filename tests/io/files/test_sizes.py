"""Large and lopsided files, and folders that two runs want."""

import numpy as np
import openpyxl
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import windopt as wo
from windopt.engine.geometry.region import inside, nearest_rim
from windopt.engine.geometry.spacing import Spacing
from windopt.model.site.areas import as_region


@given(st.integers(0, 2**32 - 1), st.integers(0, 60))
def test_the_engines_index_of_edges_agrees_with_shapely(seed, holes):
    rng = np.random.default_rng(seed)
    zones = shapely.buffer(shapely.points(rng.uniform(0, 3000, (holes, 2))), 150, quad_segs=5)
    ground = shapely.Polygon([(0, 0), (3000, 200), (2800, 3000), (100, 2500)]) - shapely.union_all(
        zones
    )
    region = as_region(ground, Spacing(1.0))
    for x, y in rng.uniform(-500, 3500, (20, 2)):
        assert inside(region, x, y) == shapely.contains_xy(ground, x, y)
        found = np.hypot(*np.subtract(nearest_rim(region, x, y), (x, y)))
        assert found == pytest.approx(ground.boundary.distance(shapely.Point(x, y)))


def test_of_many_houses_those_near_the_site_count(load):
    houses = np.random.default_rng(1).uniform(-20_000, 20_000, (30_000, 2)).round()
    files = {"houses.csv": "x,y\n" + "".join(f"{x},{y}\n" for x, y in houses)}
    site = load(files, {"exclusions": [{"points": "houses.csv", "setback": 100}]}).site
    xy = np.random.default_rng(2).uniform(0, 2000, (300, 2))
    room_m = np.linalg.norm(xy[:, None] - houses, axis=2).min(axis=1) - 100
    assert (site.contains(xy) == (room_m > 0))[np.abs(room_m) > 0.2].all()
    wide = [[-2e4, -2e4], [2e4, -2e4], [2e4, 2e4], [-2e4, 2e4]]
    with pytest.raises(wo.InputError, match="limit is 1,000,000"):
        load(site={"boundary": wide, "exclusions": [{"points": "houses.csv", "setback": 100}]})


def test_a_stray_cell_is_named_and_not_unfolded(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["x", "y"])
    book.active.append([500, 700])
    book.active["XFD500000"] = "oops"
    book.save(tmp_path / "a.xlsx")
    with pytest.warns(wo.Note, match="XFD500000"):
        assert wo.read_layout(tmp_path / "a.xlsx").tolist() == [[500, 700]]


def test_an_aliased_include_is_counted_before_it_unfolds(saved):
    saved(str([0] * 5000), "row.yaml")
    with pytest.raises(wo.InputError, match="limit of 2,000,000 values"):
        wo.load_scenario(saved("site: [&a !include row.yaml" + ", *a" * 5000 + "]", "a.yaml"))
