"""windIO resources that repeat a direction, or state units or a coordinate system."""

import numpy as np
import pyproj
import pytest
import xarray as xr
import yaml
from pytest import approx

import windopt as wo

DIRECTIONS = [0, 90, 180, 270, 360]
SHARE = np.array([0.4, 0.1, 0.2, 0.3, 0.4])
SCALE = np.array([11.0, 6, 7, 8, 11])


def weibull_map(x=(-500, 2500), y=(-500, 2500)):
    tables = {"sector_probability": SHARE, "weibull_a": SCALE, "weibull_k": np.full(5, 2.0)}
    dims = ("y", "x", "wind_direction")
    variables = {name: (dims, np.tile(table, (2, 2, 1))) for name, table in tables.items()}
    return xr.Dataset(variables, {"x": list(x), "y": list(y), "wind_direction": DIRECTIONS})


def expected_kw():
    """Integrate the V80's curve over the four sectors."""
    turbine = wo.read_turbine("v80")
    speeds = np.arange(0.005, 40, 0.01)[:, None]
    density = 2 * speeds / SCALE[:4] ** 2 * np.exp(-((speeds / SCALE[:4]) ** 2))
    power = np.interp(speeds, turbine.speeds_ms, turbine.power_kw, left=0, right=0)
    return approx((SHARE[:4] * density * power).sum() * 0.01, rel=0.005)


@pytest.mark.parametrize(
    "data",
    [
        weibull_map(),
        weibull_map().isel(x=0, y=0, drop=True),
        weibull_map().assign_coords(wind_direction=[-180, -90, 0, 90, 180]),
        weibull_map()
        .isel(x=0, y=0, drop=True)
        .assign(sector_probability=("wind_direction", SHARE / SHARE.sum())),
    ],
)
def test_a_repeated_direction_counts_once(lone, tmp_path, data):
    data.to_netcdf(tmp_path / "map.nc")
    power_kw, notes = lone(None, "map.nc")
    assert power_kw == expected_kw() and "counts once" in notes and "sum" not in notes


def test_a_table_of_probabilities_may_repeat_north_but_not_contradict_it(saved):
    def read(shares):
        table = {"data": shares, "dims": ["wind_direction"]}
        resource = {"wind_direction": [0, 180, 360], "wind_speed": [8], "probability": table}
        return wo.read_wind(saved(yaml.dump({"wind_resource": resource}), "wind.yaml"))

    assert read([0.3, 0.7, 0.3]).frequency == approx([0.3, 0.7])
    with pytest.raises(wo.InputError, match="probability differs"):
        read([0.2, 0.7, 0.1])


def test_a_map_states_its_units_and_its_system(lone, tmp_path):
    east, north = pyproj.Transformer.from_crs(32632, 32631, always_xy=True).transform(1000, 1000)
    data = weibull_map(east / 1000 + np.array([-3, 3]), north / 1000 + np.array([-3, 3]))
    data.x.attrs["units"] = data.y.attrs["units"] = "km"
    data["weibull_a"] = (data.weibull_a * 3.6).assign_attrs(units="km/h", grid_mapping="crs")
    data["crs"] = (), 0, pyproj.CRS(32631).to_cf()
    data.to_netcdf(tmp_path / "map.nc")
    power_kw, notes = lone(None, "map.nc", site={"crs": "EPSG:32632"})
    assert power_kw == expected_kw() and "not applied" not in notes
    data.weibull_a.attrs["units"] = "furlongs"
    data.to_netcdf(tmp_path / "map.nc")
    with pytest.raises(wo.InputError, match="'furlongs', which is no known unit"):
        lone(None, "map.nc")
