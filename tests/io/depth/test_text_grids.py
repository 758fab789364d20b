"""ESRI ASCII grids, and lines of x, y and depth."""

import numpy as np
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import windopt as wo
from tests.seabed import SLOPE, SOUTH, SPOT, UTM, WEST, X, Y, depth_at, slope

CLEAN = (approx(32.5, abs=0.01), "")


def asc(values=SLOPE, corner=(X[0] - 125, Y[0] - 125), cell=250):
    header = f"ncols {values.shape[1]}\nnrows {len(values)}\n"
    header += f"xllcorner {corner[0]}\nyllcorner {corner[1]}\ncellsize {cell}\nNODATA_value -1\n"
    return header + "".join(" ".join(map(str, row)) + "\n" for row in values[::-1])


def xyz(line="{x} {y} {z}", x=X, y=Y, depth=slope):
    return "".join(line.format(x=a, y=b, z=depth(a, b)) + "\n" for b in y for a in x)


ASC = asc()
XYZ = xyz()
NODE = f"{SPOT[0]}.0 {SPOT[1]}.0 32.5\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.asc", ASC),
        ("a.asc", asc(corner=(X[0], Y[0])).replace("corner", "center")),
        ("A.ASC", ASC.upper().replace("\n", "\r\n").encode("utf-16")),
        ("a.asc", ASC.replace("cellsize 250", "dx 250\ndy 250").replace("NODATA_value -1\n", "")),
        ("a.asc", ASC.replace(".", ",")),
        ("a.asc", ASC.replace(".75 ", ".75\n")),
        ("a.txt", ASC.replace(" ", ",")),
        ("a.xyz", XYZ),
        ("a.asc", XYZ + XYZ),
        ("a.xyz", xyz("  {x}\t\t{y}\t{z} ")),
        ("a.xyz", xyz("{x}, {y}, {z}")),
        ("a.xyz", xyz("{x};{y};{z}").replace(".", ",")),
        ("a.xyz", XYZ.replace(".", ",")),
        ("a.xyz", "Zone 32 2021\n" + xyz("{x};{y};{z}")),
        ("a.xyz", "# Survey 12 of 2021\n# x y z\n\n" + XYZ + "\n# end\n"),
        ("a.csv", "Northing,Easting,Elevation (m LAT)\n" + xyz("{y},{x},-{z}")),
        ("a.csv", "x,y,depth_ft\n" + xyz("{x},{y},{z}", depth=lambda *xy: slope(*xy) / 0.3048)),
        ("a.xyz", "x y depth\nm m cm\n" + xyz(depth=lambda *xy: slope(*xy) * 100)),
        ("a.xyz", xyz(x=WEST + np.array([-500, 0, 300, 1000, 2500]))),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_a_grid_reads_the_same_however_it_was_saved(saved, name, content):
    assert depth_at(saved(content, name)) == CLEAN


@settings(max_examples=15, deadline=None)
@given(st.integers(0, 999), st.sampled_from([" ", "\t", ",", ";", "|"]))
def test_nodes_may_be_in_any_order_and_some_may_be_missing(tmp_path_factory, seed, delimiter):
    rng = np.random.default_rng(seed)
    lines = [line for line in XYZ.splitlines() if rng.random() > 0.2 or line == NODE.strip()]
    path = tmp_path_factory.mktemp("grid") / "a.xyz"
    path.write_text("\n".join(rng.permutation(lines)).replace(" ", delimiter))
    assert depth_at(path) == CLEAN


@pytest.mark.parametrize(
    "content",
    [
        ASC.replace(" 32.5 ", " -1 "),
        XYZ.replace(NODE, ""),
        XYZ.replace(NODE, NODE.replace("32.5", "NaN")),
        XYZ.replace(NODE, NODE.replace("32.5", "-9999")),
        xyz(x=X[SPOT[0] != X]),
    ],
    ids=range(5),
)
def test_a_gap_is_not_bridged(saved, content):
    assert np.isnan(depth_at(saved(content, "a.asc"))[0])


@pytest.mark.parametrize(
    ("code", "step", "prj"),
    [
        (32631, 200, pyproj.CRS(32631).to_wkt("WKT1_ESRI")),
        (32631, 200, "Projection UTM\nZone 31\nDatum WGS84\nZunits NO\nUnits METERS\nParameters\n"),
        (4326, 0.002, None),
    ],
    ids=["wkt", "arcinfo", "none"],
)
def test_a_grid_may_be_in_another_system(saved, code, step, prj):
    centre = pyproj.Transformer.from_crs(UTM, code, always_xy=True).transform(*SPOT)
    x, y = (middle + step * np.arange(-20, 21) for middle in centre)
    back = pyproj.Transformer.from_crs(code, UTM, always_xy=True)
    if prj:
        saved(prj, "a.prj")
    grid = asc(slope(*back.transform(*np.meshgrid(x, y))), (x[0] - step / 2, y[0] - step / 2), step)
    lines = xyz("{x:.5f} {y:.5f} {z}", x, y, lambda *xy: slope(*back.transform(*xy)))
    for path in saved(grid, "a.asc"), saved(lines, "a.xyz"):
        depth, notes = depth_at(path)
        assert depth == approx(32.5, abs=0.02) and ("WGS 84" in notes) == (prj is None)


def test_a_title_may_give_the_unit(saved):
    depth, notes = depth_at(saved("Depths in feet\n" + XYZ, "a.xyz"))
    assert depth == approx(32.5 * 0.3048) and "taken in ft" in notes


def test_other_columns_and_lines_are_named(saved):
    text = "id,x,y,depth,quality\n" + xyz("#7,{x},{y},{z},2") + "End of survey\n"
    depth, notes = depth_at(saved(text, "a.csv"))
    assert depth == approx(32.5) and "not used: 'id', 'quality'" in notes and "line 184" in notes


SOUNDINGS = np.random.default_rng(1).uniform(0, 2000, (3000, 2)).round() + np.array([WEST, SOUTH])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no lines of x, y and depth"),
        (ASC.rstrip().rpartition(" ")[0], "announces 13 × 14 values, but 181 follow"),
        (ASC.replace("cellsize 250\n", ""), "lacks cellsize"),
        (ASC.replace("ncols 13", "ncols 1e12"), "does not fit the file"),
        (ASC.replace("\n28.75", "\ndeep"), "Line 7 has 'deep'"),
        (XYZ.replace(NODE, NODE.replace("32.5", "deep")), "Line 109 is not x, y and a depth"),
        (XYZ + NODE.replace("32.5", "33"), "two different depths"),
        ("x(miles) y(miles) z\n" + XYZ, "no known unit of length"),
        ("# Depths in yards\n" + XYZ, "unit that is not known"),
        ("x y depth(cubits)\n" + XYZ, "no known unit"),
        ("".join(f"{x} {y} 30\n" for x, y in SOUNDINGS), "do not lie in the rows and columns"),
    ],
    ids=range(11),
)
def test_a_damaged_grid_is_refused(saved, content, message):
    with pytest.raises(wo.InputError, match=message):
        depth_at(saved(content, "a.asc"))


@pytest.mark.parametrize("header", ["X,Y,VALUE,fid", "X,Y,Depth (mLAT),id", "X,Y,Z (m a.s.l.),id"])
def test_a_row_number_or_a_datum_does_not_hide_the_depth(tmp_path, header):
    path = tmp_path / "a.csv"
    path.write_text(f"{header}\n{xyz('{x},{y},{z},7')}")
    assert depth_at(path)[0] == CLEAN[0]
