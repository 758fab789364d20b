"""Depth grids from files, and the ground and prices that follow from them."""

import numpy as np
import pytest
import shapely
import yaml
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import RegularGridInterpolator

import windopt as wo
from tests.support import ROOT

xr, rasterio = pytest.importorskip("xarray"), pytest.importorskip("rasterio")
WEST, SOUTH = 500_000, 6_000_000
X, Y = WEST + np.arange(-500, 3501, 100.0), SOUTH + np.arange(-500, 2501, 100.0)
SPOTS = np.array([(WEST + 150, SOUTH + 1730), (WEST + 2810, SOUTH + 90)], float)


def slope(x, y):
    return 20 + 0.005 * (x - WEST) + 0.002 * (y - SOUTH)


DEPTH = slope(*np.meshgrid(X, Y))


def scenario(tmp_path, depth, cost=None, **site):
    corners = np.array([(0, 0), (3000, 0), (3000, 2000), (0, 2000)]) + np.array([WEST, SOUTH])
    document = {
        "turbine": "v80",
        "wind": str(ROOT / "problems/template/wind.csv"),
        "site": {
            "crs": "EPSG:25832",
            "boundary": corners.tolist(),
            "min_spacing": 300,
            "depth": depth,
        }
        | site,
        "wake": "jensen",
    } | ({"cost": {"model": "lcoe", "foundation_cost": cost}} if cost else {})
    (tmp_path / "scenario.yaml").write_text(yaml.dump(document))
    return wo.load_scenario(tmp_path)


def netcdf(tmp_path, values=DEPTH, x=X, y=Y, name="depth", axes=("y", "x"), **attributes):
    coordinates = dict(zip(axes, (y, x), strict=True))
    xr.DataArray(values, coordinates, axes, name, attributes).to_netcdf(tmp_path / "grid.nc")
    return "grid.nc"


def tiff(tmp_path, values, nodata=None):
    place = rasterio.Affine(100, 0, X[0] - 50, 0, -100, Y[-1] + 50)
    shape = {"height": len(Y), "width": len(X), "count": 1, "dtype": "float64"}
    with rasterio.open(
        tmp_path / "grid.tif", "w", crs="EPSG:25832", transform=place, nodata=nodata, **shape
    ) as file:
        file.write(values[::-1], 1)
    return "grid.tif"


def in_degrees(tmp_path):
    from pyproj import Transformer

    lon, lat = np.arange(8.98, 9.07, 0.002), np.arange(54.13, 54.18, 0.001)
    x, y = Transformer.from_crs(4326, 25832, always_xy=True).transform(*np.meshgrid(lon, lat))
    return netcdf(tmp_path, -slope(x, y), lon, lat, "elevation", ("lat", "lon"))


def swapped(tmp_path):
    xr.DataArray(DEPTH.T, {"easting": X, "northing": Y}, ("easting", "northing"), "z").to_netcdf(
        tmp_path / "grid.nc"
    )
    return "grid.nc"


@pytest.mark.parametrize(
    "write",
    [
        netcdf,
        lambda path: netcdf(path, DEPTH[::-1, ::-1], X[::-1], Y[::-1]),
        lambda path: netcdf(path, -DEPTH),
        lambda path: netcdf(path, DEPTH / 0.3048, units="ft"),
        swapped,
        in_degrees,
        lambda path: tiff(path, DEPTH),
        lambda path: tiff(path, -DEPTH),
    ],
)
def test_every_form_of_one_sea_bed_gives_the_same_depth(write, tmp_path):
    found = scenario(tmp_path, write(tmp_path), {20: 1e6, 40: 3e6}).evaluate(SPOTS)
    assert found.depth_m == pytest.approx(slope(*SPOTS.T), abs=1e-3)
    assert found.foundation_cost == pytest.approx(
        (1e6 + 1e5 * (slope(*SPOTS.T) - 20)).sum(), rel=1e-4
    )
    assert found.cost == pytest.approx(
        6e6 + 20e6 + 400 * found.cable_length + found.foundation_cost
    )


@pytest.mark.parametrize(
    "write",
    [
        lambda path, gap: netcdf(path, np.where(gap, np.nan, DEPTH)),
        lambda path, gap: netcdf(path, np.where(gap, -9999, DEPTH)),
        lambda path, gap: netcdf(path, np.where(gap, 12, -DEPTH), name="elevation"),
        lambda path, gap: tiff(path, np.where(gap, 0, DEPTH), nodata=0),
    ],
)
def test_no_turbine_stands_on_land_in_a_gap_or_too_deep(write, tmp_path):
    with pytest.warns(wo.Note, match="land or has no depth data"):
        sea = scenario(tmp_path, write(tmp_path, np.meshgrid(X, Y)[0] < WEST + 1000), max_depth=32)
    first, second = sea.evaluate(SPOTS).violations
    assert (
        first.startswith("turbine 1 stands") and "34.23 m of water, where the most is 32" in second
    )
    xy = wo.optimize(sea, turbines=8, algorithm="ga", population=6, generations=3, seed=1).best().xy
    assert (xy[:, 0] > WEST + 900).all() and (slope(*xy.T) <= 32).all()


@given(st.integers(0, 999))
def test_the_open_ground_of_a_rough_sea_bed_is_never_too_deep(seed):
    rng, axis = np.random.default_rng(seed), np.arange(6) * 200.0
    depth = rng.uniform(-10, 60, (6, 6))
    grid = wo.DepthGrid(axis, axis, depth)
    site = wo.Site(shapely.box(0, 0, 1000, 1000), min_spacing_m=50, depth=grid, max_depth_m=30)
    between = RegularGridInterpolator((axis, axis), depth.T)
    rim = between(shapely.get_coordinates(site.usable.segmentize(5)))
    assert rim.min() > 0 and rim.max() <= 30
    anywhere = between(rng.uniform(0, 1000, (4000, 2)))
    assert site.area_km2 == pytest.approx(((anywhere > 0) & (anywhere <= 30)).mean(), abs=0.07)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda p: scenario(p, netcdf(p, x=X + 50_000)), "misses the site"),
        (lambda p: scenario(p, netcdf(p), max_depth=10), "deeper than its max_depth of 10"),
        (
            lambda p: scenario(p, netcdf(p), {20: 1, 30: 2}),
            "39.0 m deep, but foundation_cost ends at 30",
        ),
        (lambda p: scenario(p, netcdf(p, DEPTH * np.nan)), "no water on the site"),
        (lambda p: scenario(p, netcdf(p, axes=("row", "column"))), "name them x and y"),
        (lambda p: scenario(p, "scenario.yaml"), "netCDF .* or GeoTIFF"),
        (lambda p: scenario(p, "absent.tif"), "no such file"),
        (
            lambda p: wo.load_scenario("iea37-16").replace(
                cost=wo.LCOECost(foundation_cost={1: 1, 2: 2})
            ),
            "needs the site's `depth`",
        ),
    ],
)
def test_bad_depths_are_refused_by_name(make, words, tmp_path):
    with pytest.raises(wo.InputError, match=words):
        make(tmp_path)


def test_a_table_of_foundations_as_people_save_it(tmp_path):
    (tmp_path / "piles.csv").write_text(
        "Monopiles\nWater depth (m);Cost (EUR)\n40;3000000,0\n20;1000000,0\n"
    )
    cost = scenario(tmp_path, netcdf(tmp_path), "piles.csv").cost
    assert cost.foundation_cost == ((20, 1e6), (40, 3e6))
    (tmp_path / "piles.csv").write_text("depth,cost (M€)\n20,1\n40,3\n")
    assert scenario(tmp_path, "grid.nc", "piles.csv").cost.foundation_cost == cost.foundation_cost


def test_a_coast_that_is_mostly_land_is_noted_and_its_sign_can_be_given(tmp_path):
    grid = netcdf(tmp_path, DEPTH - 26, name="z")  # heights, below the sea only in the west
    with pytest.warns(wo.Note) as notes:
        scenario(tmp_path, grid)
    assert any("positive: up" in str(one.message) for one in notes)
    with pytest.warns(wo.Note, match="is land"):
        site = scenario(tmp_path, {"file": grid, "positive": "up"}).site
    assert site.contains(SPOTS).tolist() == [True, False]


@pytest.mark.parametrize(("unit", "metres"), [("fathoms", 1.8288), ("cm", 0.01)])
def test_other_units_of_depth(tmp_path, unit, metres):
    site = scenario(tmp_path, netcdf(tmp_path, DEPTH / metres, units=unit)).site
    assert site.depth.at(SPOTS) == pytest.approx(slope(*SPOTS.T))
