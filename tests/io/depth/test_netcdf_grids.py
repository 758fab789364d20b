"""Depth grids that say what they hold by the CF conventions."""

import gzip

import numpy as np
import pyproj
import pytest
import xarray as xr
from pytest import approx

import windopt as wo
from tests.seabed import AT_SPOT, SLOPE, SPOT, UTM, WEST, X, Y, dataset, depth_at, netcdf, slope

CODES = np.where(SLOPE > 30, 11, 40).astype("int8")
CLEAN = (approx(32.5, abs=0.05), "")


def in_system(crs, step, mapping, unit=None, per_unit=1):
    """Return the slope on a grid of another system."""
    centre = pyproj.Transformer.from_crs(UTM, crs, always_xy=True).transform(*SPOT)
    x, y = (middle + step * np.arange(-20, 21) for middle in centre)
    back = pyproj.Transformer.from_crs(crs, UTM, always_xy=True)
    depth = slope(*back.transform(*np.meshgrid(x, y)))
    data = dataset(depth, x=x / per_unit, y=y / per_unit, grid_mapping="mapping")
    if unit:
        data.x.attrs["units"] = data.y.attrs["units"] = unit
    return data.assign(mapping=((), 0, mapping))


def parameters(crs):
    return {key: value for key, value in pyproj.CRS(crs).to_cf().items() if key != "crs_wkt"}


POLE = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}
FEET = "+proj=utm +zone=32 +datum=WGS84 +units=ft"


@pytest.mark.parametrize(
    "make",
    [
        lambda: in_system(32631, 200, parameters(32631)),
        lambda: in_system(23032, 200, parameters(23032)),
        lambda: in_system(32631, 200, {"epsg_code": 32631}),
        lambda: in_system(32631, 200, parameters(32631), "km", 1000),
        lambda: in_system(32631, 200, parameters(32631) | {"false_easting": 500}, "km", 1000),
        lambda: in_system(FEET, 600, {"proj4": FEET}, "0.3048 metre"),
        lambda: in_system(FEET, 600, {"proj4": FEET}, "m", 1 / 0.3048),
        lambda: in_system(4230, 0.002, pyproj.CRS(4230).to_cf()).rename(x="lon", y="lat"),
        lambda: in_system(pyproj.CRS.from_cf(POLE), 0.002, POLE, "degrees"),
    ],
)
def test_a_grid_mapping_places_the_grid(tmp_path, make):
    assert depth_at(netcdf(tmp_path, make())) == CLEAN


def test_a_doubtful_grid_mapping_is_named(tmp_path):
    assert "'crs' is missing" in depth_at(netcdf(tmp_path, dataset(grid_mapping="crs")))[1]
    no_datum = {k: v for k, v in parameters(23032).items() if not k.endswith("_name")}
    no_datum["grid_mapping_name"] = "transverse_mercator"
    assert "no known datum" in depth_at(netcdf(tmp_path, in_system(23032, 200, no_datum)))[1]
    with pytest.raises(wo.InputError, match="'conic' is not understood"):
        depth_at(netcdf(tmp_path, in_system(32631, 200, {"grid_mapping_name": "conic"})))


@pytest.mark.parametrize(
    ("meridian", "longitudes"),
    [
        (0, np.arange(0, 360, 0.5)),
        (0, np.arange(0, 360.1, 0.5)),
        (0, np.arange(359.75, 0, -0.5)),
        (0, np.array([359, 359.5, 0, 0.5, 1])),
        (0, np.arange(355, 365, 0.5)),
        (180, np.arange(-180, 180, 0.5)),
        (180, np.arange(0, 360, 0.5)),
        (180, np.array([179, 179.5, -180, -179.5])),
        (-70, np.arange(280, 300, 0.5)),
    ],
)
def test_longitudes_wrap(tmp_path, meridian, longitudes):
    east = (longitudes - meridian + 180) % 360 - 180
    data = dataset(np.tile(30 + 10 * east, (3, 1)), x=longitudes, y=[53.5, 54, 54.5])
    path = netcdf(tmp_path, data.rename(x="lon", y="lat"))
    local = f"+proj=tmerc +lon_0={meridian} +lat_0=54.1 +datum=WGS84"
    for off, depth in (-0.02, 29.8), (0.02, 30.2):
        spot = pyproj.Proj(local)(meridian + off, 54.1)
        found = depth_at(path, spot, local, (-2000, -2000, 2000, 2000))
        assert found == (approx(depth, abs=0.01), "")


@pytest.mark.parametrize(
    "attributes", [{"positive": "down"}, {"standard_name": "sea_floor_depth_below_geoid"}]
)
def test_a_stated_depth_is_believed_on_a_site_that_is_mostly_land(tmp_path, attributes):
    coast = np.tile((WEST + 750 - X) / 50, (len(Y), 1))
    depth, notes = depth_at(netcdf(tmp_path, dataset(coast, **attributes)))
    assert depth == approx(5) and "above the water" in notes


@pytest.mark.parametrize(
    "data",
    [
        dataset(name="h", standard_name="sea_floor_depth_below_sea_surface", long_name="Height"),
        dataset(-SLOPE, "Band1", long_name="Elevation relative to sea level"),
        dataset(units="meters below mean sea level"),
        dataset(units="m (LAT)"),
        dataset(SLOPE * 1000, units="mm"),
        dataset(SLOPE / 0.3048, long_name="Depth in feet"),
        dataset(long_name="Bathymetry 1 km, from several sources"),
        dataset(name="z", long_name="Bathymetry with a land mask (source: a survey)"),
        dataset().expand_dims(time=1),
        dataset().rename_dims(x="i", y="j").reset_coords().drop_indexes(["x", "y"]),
    ],
)
def test_names_and_units_are_understood(tmp_path, data):
    assert depth_at(netcdf(tmp_path, data)) == CLEAN


def test_a_classic_file_may_be_packed_but_not_cut_short(tmp_path):
    content = netcdf(tmp_path, dataset(), format="NETCDF3_CLASSIC").read_bytes()
    (tmp_path / "grid.nc.gz").write_bytes(gzip.compress(content))
    assert depth_at(tmp_path / "grid.nc.gz") == CLEAN
    (tmp_path / "grid.nc").write_bytes(content[:-500])
    with pytest.raises(wo.InputError, match="cut short"):
        depth_at(tmp_path / "grid.nc")


def holed(value, values=SLOPE, **attributes):
    return dataset(np.where(AT_SPOT, value, values).astype(values.dtype), **attributes)


PACKED = (SLOPE * 10).round().astype("int16")


@pytest.mark.parametrize(
    "data",
    [
        holed(255, valid_range=[0, 200]),
        holed(255, valid_max=200),
        holed(-1, valid_min=0),
        holed(77, missing_value=77),
        holed(1, flag_values=[1], flag_meanings="not_surveyed"),
        holed(2550, PACKED, scale_factor=0.1, valid_range=np.array([0, 2000], "int16")),
        holed(2550, PACKED, scale_factor=0.1, valid_range=[0.0, 200.0]),
        holed(-999),
        holed(-999, PACKED, scale_factor=0.1),
        holed(-32768, PACKED, scale_factor=0.1),
        holed(-9999, SLOPE / 0.3048, units="ft"),
    ],
)
def test_a_gap_has_no_depth(tmp_path, data):
    path = netcdf(tmp_path, data)
    assert np.isnan(depth_at(path)[0])
    assert depth_at(path, (SPOT[0] + 1000, SPOT[1]))[0] == approx(42.5)


def test_a_mark_that_fits_the_sea_bed_is_a_depth(tmp_path):
    deep = dataset(32.5 - SLOPE - 999, "elevation", _FillValue=-32767)
    assert depth_at(netcdf(tmp_path, deep)) == (approx(999), "")
    shelf = dataset(PACKED + 674, scale_factor=0.1)
    assert depth_at(netcdf(tmp_path, shelf)) == (approx(99.9), "")


def test_other_grids_are_named(tmp_path):
    survey = [dataset(-SLOPE, "elevation"), dataset(CODES, "tid"), dataset(name="elevation_max")]
    depth, notes = depth_at(netcdf(tmp_path, xr.merge(survey)))
    assert depth == approx(32.5) and "not used: 'tid', 'elevation_max'" in notes
    assert "seems to hold codes" in depth_at(tmp_path / "grid.nc", variable="tid")[1]
    assert "does not say so" in depth_at(netcdf(tmp_path, dataset(name="foo")))[1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (dataset(CODES, "tid"), "'tid', which holds codes"),
        (dataset(CODES, "z", flag_values=[11, 40]), "'z', which holds codes"),
        (dataset(name="depth_uncertainty"), "not depths"),
        (dataset(units="cubits"), "'cubits', which is no known unit"),
        (dataset(units="m s-1"), "no known unit"),
        (dataset().expand_dims(year=2), "2 values along 'year'"),
        (dataset().assign_coords(x=("x", X, {"units": "miles"})), "no known unit of length"),
        (xr.merge([dataset(), dataset(name="bathymetry")]), "choose one"),
    ],
)
def test_what_is_no_depth_is_refused(tmp_path, data, message):
    with pytest.raises(wo.InputError, match=message):
        depth_at(netcdf(tmp_path, data))
