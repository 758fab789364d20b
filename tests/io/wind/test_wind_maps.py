"""WAsP resource grids and windIO resources that vary with place."""

import gzip

import numpy as np
import pyproj
import pytest
import xarray as xr
import yaml

import windopt as wo
from tests.hill import AXIS, SECTORS, hill, hill_tables, point_line, wrg_text

TEXT = wrg_text()
HEADER, *LINES = TEXT.splitlines()
SHARE, SCALE, SHAPE = hill_tables()
XY = [(300, 900), (700, 1130), (1500, 1500)]


def test_fields_that_run_together_are_cut_by_column(saved):
    line = "Mast 1 (N)1234567.856504714.251200.125120.510.2512.3451234567890.1234  2"
    with pytest.warns(wo.Note, match="only one point"):
        rose = wo.read_wind(saved(line + " 250 105 1250 750  80  200", "mast.rsf"))
    expected = wo.WindRose.from_weibull([0, 180], [0.25, 0.75], [10.5, 8], [12.5, 2])
    assert rose.height_m == 120.5 and rose.probability == pytest.approx(expected.probability)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plain.wrg", TEXT),
        ("shuffled.wrg", "\n".join([HEADER, *np.random.default_rng(1).permutation(LINES)])),
        ("grid.rsf", "\n".join(LINES)),
        ("WINDOWS.WRG", (TEXT + "\n\n").replace("\n", "  \r\n").encode("utf-16")),
        ("tabs.wrg", "\n".join("\t".join(line.split()) for line in TEXT.splitlines())),
        ("commas.wrg", TEXT.replace(".", ",")),
        ("names.wrg", TEXT.replace("GridPoint ", "Höhe 12   ")),
        ("packed.wrg.gz", gzip.compress(TEXT.encode())),
        (
            "heights.rsf",
            wrg_text((SHARE, SCALE / 2, SHAPE), height=10, header=False) + "\n".join(LINES),
        ),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_a_grid_reads_the_same_however_it_was_saved(saved, name, content):
    wind = wo.read_wind(saved(content, name), hub_height_m=70)
    assert wind.x_m == pytest.approx(AXIS) and wind.y_m == pytest.approx(AXIS)
    assert wind.height_m == 70 and wind.directions_deg.tolist() == SECTORS.tolist()
    assert wind.weibull_a == pytest.approx(SCALE, abs=0.0501)
    assert wind.weibull_k == pytest.approx(SHAPE, abs=0.00501)
    assert wind.frequency == pytest.approx(SHARE, abs=0.001)


@pytest.mark.parametrize(
    "gap", ["", point_line(-200, 0, *np.zeros((3, 12))), LINES[13][:72] + "-999-999-9999" * 12]
)
def test_a_point_may_be_missing_or_have_no_data(saved, gap):
    wind = wo.read_wind(saved("\n".join([HEADER, *LINES[:13], gap, *LINES[14:]]), "gap.wrg"))
    assert np.argwhere(np.isnan(wind.weibull_a).any(axis=2)).tolist() == [[1, 0]]


def test_a_missing_column_of_an_rsf_is_a_gap(saved):
    kept = [line for line in LINES if float(line[10:20]) != 600]
    speeds = wo.read_wind(saved("\n".join(kept), "gap.rsf")).mean_speed_at([(700, 0), (900, 0)])
    assert np.isnan(speeds[0]) and speeds[1] > 4


def test_scattered_points_keep_their_own_wind_and_cover_the_ground_between(saved):
    places = np.array([(0, 0), (1013, 77), (480, 905), (1400, 1111), (90, 1333.0)])
    scales = [6.0, 7.0, 8.0, 9.0, 7.5]
    lines = [
        point_line(*xy, [0.5, 0.5], [a, a], [2, 2]) for xy, a in zip(places, scales, strict=True)
    ]
    with pytest.warns(wo.Note, match="5 points form no regular grid"):
        wind = wo.read_wind(saved("\n".join(lines), "sites.rsf"))
    speeds = wind.mean_speed_at([*places, places[:3].mean(axis=0), (1390, 10)]) / 0.886227
    assert speeds[:6] == pytest.approx([*scales, 7.0], rel=1e-5) and np.isnan(speeds[6])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no points"),
        (TEXT[:-30], "Line 170 is no point of a WAsP resource grid, or is cut short"),
        (TEXT.replace("13 13 -200", "13 13 5200"), "not on the grid that the first line describes"),
        (TEXT + point_line(0, 0, SHARE[0, 0], SCALE[0, 0] + 1, SHAPE[0, 0]), "two different winds"),
        (TEXT + point_line(0, 0, [1], [7], [2]), "Line 171 has 1 sectors"),
        (TEXT.replace("13 13", "9000 9000", 1), "the limit is 20,000,000"),
        ("direction,speed\n0,8\n", "Line 1 is no point"),
    ],
    ids=range(7),
)
def test_a_damaged_grid_is_refused(saved, content, message):
    with pytest.raises(wo.InputError, match=message):
        wo.read_wind(saved(content, "bad.wrg"))


def test_a_map_in_utm_serves_a_site_in_degrees(load):
    corner, to_degrees = (
        np.array([500_000, 5_800_000]),
        pyproj.Transformer.from_crs(25832, 4326, always_xy=True),
    )
    files = {
        "utm.wrg": wrg_text(x=AXIS + corner[0], y=AXIS + corner[1]).replace("5.7998e+06", "5799800")
    }
    square = (corner + np.array([(0, 0), (2000, 0), (2000, 2000), (0, 2000)])).tolist()
    in_metres = load(files, {"boundary": square}, wind={"file": "utm.wrg"})
    site = {"boundary": [list(to_degrees.transform(*xy)) for xy in square], "crs": "EPSG:4326"}
    with pytest.raises(wo.InputError, match=r"misses the site.* give the wind its own `crs`"):
        load(files, site, wind={"file": "utm.wrg"})
    in_degrees = load(files, site, wind={"file": "utm.wrg", "crs": "EPSG:25832"})
    local = pyproj.Transformer.from_crs(25832, in_degrees.crs, always_xy=True)
    layout = in_degrees.evaluate([local.transform(*xy) for xy in corner + XY])
    assert layout.aep_gwh == pytest.approx(in_metres.evaluate(corner + XY).aep_gwh, rel=2e-3)


def test_a_windio_grid_is_taken_to_the_hub_between_its_heights(tmp_path):
    dims, both = ("height", "y", "x", "wind_direction"), np.array([1.0, 1.2])[:, None, None, None]
    tables = {
        "sector_probability": SHARE + 0 * both,
        "weibull_a": SCALE * both,
        "weibull_k": SHAPE + 0 * both,
    }
    coordinates = {"height": [35, 140], "x": AXIS, "y": AXIS, "wind_direction": SECTORS}
    data = xr.Dataset({name: (dims, table) for name, table in tables.items()}, coordinates)
    data.transpose("x", "wind_direction", "height", "y").to_netcdf(tmp_path / "grid.nc")
    wind = wo.read_wind(tmp_path / "grid.nc", hub_height_m=70)
    assert wind.height_m == 70 and wind.weibull_a == pytest.approx(1.1 * SCALE)


def test_a_map_and_an_ellipse_survive_windio(tmp_path):
    site = wo.Site.rectangle(2000, 2000, min_spacing_m=wo.EllipticalSpacing(400, 240, 200))
    scenario = hill(wind=hill().wind.replace(interpolate=False), site=site, direction_step_deg=None)
    wo.write_layout(layout := scenario.evaluate(XY), path := tmp_path / "system.yaml")
    pytest.importorskip("windIO").validate(
        yaml.safe_load(path.read_text()), "plant/wind_energy_system"
    )
    again = wo.load_scenario(path)
    assert again.site.ellipse == site.ellipse
    assert again.evaluate(XY).turbine_power_kw == pytest.approx(layout.turbine_power_kw, rel=1e-6)


def test_points_may_be_named_with_a_hash(saved):
    lines = [f"#{k:<9}{line[10:]}" for k, line in enumerate(LINES, 1)]
    for points in lines, ["\t".join(line.split()) for line in lines]:
        text = "\n".join(["# 169 points", HEADER, *points])
        assert wo.read_wind(saved(text, "a.wrg")).weibull_a == pytest.approx(SCALE, abs=0.0501)


@pytest.mark.parametrize(("columns", "cell"), [(61, "33.3"), (300, "33")])
def test_the_header_may_round_the_size_of_the_cells(saved, columns, cell):
    x = np.arange(columns) * 100 / 3
    lines = [point_line(a, b, [1], [6 + a / 1000], [2]) for b in x[:3] for a in x]
    wind = wo.read_wind(saved("\n".join([f"{columns} 3 0 0 {cell}", *lines]), "a.wrg"))
    assert wind.x_m == pytest.approx(x, abs=0.05)
    assert wind.weibull_a[1, :, 0] == pytest.approx(6 + x / 1000, abs=0.0501)
