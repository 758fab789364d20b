"""Series with several heights, places or versions: nothing is pooled over them in silence."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import windopt as wo

TIMES = pd.date_range("2020-01-01", periods=4, freq="h")
HEIGHTS = np.arange(10.0, 501, 10)
V80_KW = approx(696, rel=1e-3)  # at 8 m/s


def series(speed=8.0, **coordinates):
    """Return a west wind. An array of speeds runs along the first of the coordinates."""
    data = xr.Dataset(coords={"time": TIMES} | coordinates)
    dims = [name for name in coordinates if name in data.dims]
    shape = [len(TIMES), *(data.sizes[dim] for dim in dims)]
    data["ws"] = ("time", *dims), np.broadcast_to(speed, shape).copy(), {"units": "m s-1"}
    data["wd"] = ("time", *dims), np.full(shape, 270.0), {"units": "degree"}
    return data


PROFILE = series(8 * (HEIGHTS / 70) ** 0.2, height=HEIGHTS)


@pytest.fixture
def read(lone, tmp_path):
    def read(data, **keys):
        data.to_netcdf(tmp_path / "wind.nc")
        return lone(None, "wind.nc", **keys)

    return read


@pytest.mark.parametrize(
    "data",
    [
        PROFILE,
        PROFILE.transpose("height", "time"),
        PROFILE.rename_dims(height="level").drop_indexes("height").reset_coords(),
        PROFILE.assign_coords(height=("height", HEIGHTS / 1000, {"units": "km"})),
        PROFILE.assign_coords(height=("height", HEIGHTS, {"units": "m"})).rename(height="lev"),
        PROFILE.stack(record=["time", "height"]).reset_index("record"),
    ],
)
def test_of_many_heights_that_of_the_hub_is_used(read, data):
    power_kw, notes = read(data)
    assert power_kw == V80_KW and "of its 50 heights, the wind at 70 m is used" in notes
    assert "repeat" not in notes and "not used" not in notes


def test_a_long_table_of_many_heights_is_not_pooled(lone):
    table = PROFILE.to_dataframe().reset_index()
    assert lone(table.to_csv(index=False))[0] == V80_KW
    assert lone(table.drop(columns="time").to_csv(index=False))[0] == V80_KW
    table.loc[0, "height"] = np.nan
    power_kw, notes = lone(table.to_csv(index=False))
    assert power_kw == V80_KW and "1 of 200 rows with no height" in notes
    table["height"] += np.arange(200) / 1000
    with pytest.raises(wo.InputError, match="changes from one time to the next"):
        lone(table.to_csv(index=False))


def test_an_atlas_has_the_wind_at_10_m_beside_its_heights(read, lone):
    atlas = series([7, 8, 9], height=[50, 100, 150]).merge(series(5).rename(ws="WS10", wd="WD10"))
    assert read(atlas, hub=100)[0] == V80_KW
    chosen = {"columns": {"speed": "WS10", "direction": "WD10"}, "shear": 0.2, "hub": 100}
    for power_kw, notes in read(atlas, **chosen), lone(atlas.to_dataframe().to_csv(), **chosen):
        assert power_kw == approx(678.17, rel=1e-3) and "100 m" not in notes and "'ws'" in notes
    renamed = atlas.rename(ws="a", wd="b")
    assert read(renamed, hub=100, columns={"speed": "a", "direction": "b"})[0] == V80_KW


def test_a_stated_height_is_applied(read):
    scalar = series(height=120.0)
    described = series()
    described.ws.attrs["long_name"] = "Wind speed at 120 m"
    two = series(height=120.0, height2=2.0)
    two.ws.encoding["coordinates"] = two.wd.encoding["coordinates"] = "height"
    for data in scalar, scalar.reset_coords(), described, two:
        assert read(data)[0] == approx(556.08, rel=1e-3)  # at 8 × (70/120)^(1/7) m/s


@pytest.mark.parametrize(
    "title", ["Lat=55.0  Hub-Height=120  Zone=1", "hub_height (m): 120", "Mast 3, 120 m AGL"]
)
def test_a_height_in_a_title_is_applied(lone, title):
    power_kw, notes = lone(f"{title}\nspeed,direction\n8,270\n8,270\n")
    assert power_kw == approx(556.08, rel=1e-3) and "wind at 120 m" in notes


def test_era5s_versions_are_joined_and_not_averaged(read):
    data = series([20.0, 8], expver=[5, 1])
    data.ws[3] = [8, np.nan]
    power_kw, notes = read(data)
    assert power_kw == V80_KW and "expver" in notes


def test_what_is_left_out_is_named(read):
    assert read(series()) == (V80_KW, "")
    data = series(level=((), 850, {"units": "hPa"}))
    data["speed"] = "time", np.ones(4), {"standard_name": "sea_water_speed"}
    data.ws.attrs["valid_max"] = 50
    data.ws[0] = 60
    power_kw, notes = read(data)
    assert power_kw == V80_KW and "level = 850 hPa" in notes and "not used: 'speed'" in notes


def test_a_buoy_keeps_all_of_its_records(read, v80_kw):
    drift = np.arange(4) / 1000
    data = series([6, 7, 8, 9], lon=("time", 4.5 + drift), lat=("time", drift))
    assert read(data, site={"crs": "EPSG:32632"}) == (v80_kw([6, 7, 8, 9]), "")


def test_the_nearest_station_is_used(read):
    data = series([3, 8], station=[1, 2]).assign(lon=("station", [4, 4.5]), lat=("station", [0, 0]))
    assert read(data, site={"crs": "EPSG:32632"})[0] == V80_KW


@pytest.mark.parametrize("dim", ["number", "level", "station"])
def test_any_other_dimension_is_refused(read, dim):
    with pytest.raises(wo.InputError, match=f"varies along '{dim}'"):
        read(series(**{dim: [1, 2]}))


def test_heights_that_a_lidar_never_reaches_are_left_out(read):
    never_written = 9.969209968386869e36
    data = series([8, never_written, 9], height=[70, 100, 2000])
    data.ws.encoding["_FillValue"] = None
    power_kw, notes = read(data, hub=100, shear=0)
    assert power_kw == V80_KW and notes.count("are not used: 100 m, 2000 m") == 1
