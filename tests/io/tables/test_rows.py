"""Each row and sheet of a table is read, or named in a note."""

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import windopt as wo

THREE = [[1000, 200], [1000, 600], [1000, 1000]]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("id,x,y\nT1,1000,200\n#2,1000,600\nT3,1000,1000\n", ""),
        ("id,x,y\n#1,1000,200\n#2,1000,600\n#3,1000,1000\n", ""),
        ("id x y\n#1 1000 200\n# moved by 20 m in 2021\n#2 1000 600\n#3 1000 1000\n", ""),
        ("# x y\n1000 200\n1000 600\n1000 1000\n", ""),
        ("#,x,y\n1,1000,200\n2,1000,600\n3,1000,1000\n", ""),
        ("id,x,y\nT1,1000,200\n#B,1000,600\nT3,1000,1000\n", "row 3 is taken as part of a name"),
        ("id,x,y\nT1,1000,200\n# T9,5,5\nT2,1000,600\nT3,1000,1000\n", "row 3 follow a #"),
        ("x,y\n1000,200\n#5,5\n1000,600\n\n#7,7\n1000,1000\n", "rows 3, 6 follow a #"),
        ('x,y\n# east, then north\n1000,200\n  # new\n1000,600\n"# a, b",\n1000,1000\n####\n', ""),
        ("name,x,y\nMill Heights,1000,200\nB,1000,600\nC,1000,1000\n", ""),
        ("name,x,y\nA,1000,200\nB,1000,600\nTotal,1000,1000\n", "row 4, 'Total', holds no sums"),
        ("name,x,y\nA,1000,200\nB,1000,600\nC,1000,1000\nTotal,3000,1800\n", ""),
        ("A,5,5\nname,x,y\nA,1000,200\nB,1000,600\nC,1000,1000\n", "above its header, in row 1"),
        ("T1,1000,200\nT2,1000,600\nT3,1000,1000\n", ""),
        ("My farm\n\nWTG 1;1000,0;200,0\nWTG 2;1000,0;600,0\nWTG 3;1000,0;1000,0\n", ""),
        ("#1,1000,200\n#4,1000,600\n#9,1000,1000\n", ""),
        ("# as built\n1 1000 200\n2 1000 600\n3 1000 1000\n", ""),
        ("T1 1000,0 200,0\nT2 1000,0 600,0\nT3 1000,0 1000,0\n", ""),
        ("1000,200,A\n1000,600,B\n1000,1000,C\n", ""),
        ("T1\t\t1000\t200\nTurbine 2\t1000\t600\nT3\t\t1000\t1000\n", ""),
        ("name\t\tx\ty\nA\t\t1000\t200\nLong name\t1000\t600\nC\t\t1000\t\t1000\n", ""),
        ("x\ty\n1000\t\t200\n1000\t\t600\n1000\t\t1000\n", ""),
        ("Easting (m)\tNorthing (m)\n\t1000\t\t200\n\t1000\t\t600\n\t1000\t\t1000\n", ""),
        ("Name    Easting (m)   Northing (m)\nT 1  1000  200\nT 2  1000  600\nT 3  1000  1000", ""),
        ("name\tnote\tx\ty\nA\t\t1000\t200\nB\tnew\t1000\t600\n\t\t1000\t1000\n", ""),
        ("\tx\ty\n0\t1000\t200\n1\t1000\t600\n2\t1000\t1000\n", ""),
        ('name,x,y\n"#1 Mill,\n2 High St",1000,200\nB,1000,600\nC,1000,1000\n', ""),
    ],
)
def test_a_layouts_rows_are_read_or_named(saved, noted, text, note):
    xy, notes = noted(wo.read_layout, saved(text))
    assert xy.tolist() == THREE
    assert note in notes if note else not notes


def test_a_house_whose_name_begins_with_a_hash(saved, noted):
    houses, notes = noted(wo.read_houses, saved("name,x,y\n#1 Mill Lane,1000,1500\nFarm,29,29\n"))
    assert houses[["name", "y"]].to_numpy().tolist() == [["#1 Mill Lane", 1500], ["Farm", 29]]
    assert not notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T1,1000,200,90\nT2,1000,600,90\n", "row 1 is numbers.*such as: x,y$"),
        ("T1,,200\nT2,1000,600\n", "row 1, 'x' is ''"),
        ("T1,n/a,200\nT2,1000,600\n", "row 1, 'x' is 'n/a'"),
        ("x\n1000\n1200\n", "only one column"),
        ("7,1000,200\n3,1000,600\n", "row 1 is numbers"),
        ("Navn,Øst,Nordlig\nT1,1000,200\n", "seem to be 'Navn', 'Øst', 'Nordlig'.$"),
        ("foo,bar\n1000,200\n", "seem to be 'foo', 'bar'"),
        ("name,x,y\nMill,-,-\nFarm,5,500\n", "row 2, 'x' is '-'"),
        ('name,x,y\n"Mill,1000,200\nB,500,500\n"C",0,900\n', "Row 2 opens a quote"),
        ('name,x,y\nA,0,0\n"Mill,1000,200\nB,500,500\n', "Row 3 opens a quote"),
        ("name,x,y\nMill, The,1000,200\n", "Row 2 has more cells.*in quotes"),
        ("<!DOCTYPE html>\n<html>Not found</html>", "a web page"),
        ('{"type": "FeatureCollection"}', "This is JSON"),
        ("\n\n", "it is empty"),
    ],
)
def test_a_refusal_names_the_real_cause(saved, text, message):
    with pytest.raises(wo.InputError, match=message):
        wo.read_layout(saved(text))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Wind speed\tDirection\n6\t\t10\n10\t\t200\n", ""),
        ("time\t\t\tws\twd\n2024-01-01 00:00\t6\t10\n2024-01-01 01:00\t10\t200\n", ""),
        ("time\tws\twd\n1\t6\t10\n2\t\t90\n3\t10\t200\n", "dropped 1 of 3"),
        ("ws\twd\t\n6\t10\t\n\t20\ticed\n10\t200\t\n", "dropped 1 of 3"),
        ("time,ws,wd\n1,6,10\n#2,20,90\n3,10,200\n", "row 3 follow a #"),
        ("ws,wd\nNaN,W\n6,10\n10,200\n", "dropped 1 of 3"),
        ("ws wd\n6 10\n10\n", "cells are missing in row 3"),
        ("m/s\t0\t90\t180\t270\n6\t\t25\t25\t0\t0\n10\t\t0\t0\t25\t25\n", ""),
    ],
)
def test_the_rows_of_wind_are_read_or_named(lone, v80_kw, text, note):
    power_kw, notes = lone(text)
    assert power_kw == v80_kw([6, 10])
    assert note in notes if note else not notes


def test_a_tab_file_may_have_comments_and_a_longer_title(saved):
    text = "# Exported 2024\nMast\n55.5 7.8 40\n2 1.0 0\n25 75\n# bins\n2 500 100\n4 500 900\n"
    rose = wo.read_wind(saved(text, "mast.tab"))
    assert (rose.height_m, rose.frequency.tolist()) == (40, [0.25, 0.75])


def test_a_workbooks_other_sheets_are_named_if_they_hold_numbers(tmp_path, noted):
    book = openpyxl.Workbook()
    sheets = {
        "Old": [["x", "y"], [5, 5]],
        "About": [["Drawn by", "Ann"], ["Version", 3]],
        "North": [["id", "x", "y"], ["# as built"], *[[f"#{y}", x, y] for x, y in THREE]],
        "South": [["Ostwert?", "Nordwert?"], [0, 0]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Old"].sheet_state = "hidden"
    book.save(tmp_path / "a.xlsx")
    xy, notes = noted(wo.read_layout, tmp_path / "a.xlsx")
    assert xy.tolist() == THREE
    assert "'North' is used, and not 'South', 'Old'." in notes


NAMES = st.sampled_from(["#1 Mill Lane", "#7", "Farm", "Long Heights", "All", "W", "(new)", "12"])


@settings(max_examples=60, derandomize=True, suppress_health_check=list(HealthCheck), deadline=None)
@given(
    names=st.lists(NAMES, min_size=1, max_size=6),
    gap=st.sampled_from([",", ";", "\t", "\t\t", "|", "   "]),
    comment=st.sampled_from(["", "# checked in May, by Ann\n", "#\n", "\n"]),
)
def test_no_house_is_lost_whatever_its_name(saved, names, gap, comment):
    rows = [[name, str(1000 + 7 * k), str(500 + 11 * k)] for k, name in enumerate(names)]
    text = "".join(gap.join(row) + "\n" + comment for row in [["name", "x", "y"], *rows])
    houses = wo.read_houses(saved(text))
    assert houses["name"].tolist() == names
    assert houses["x"].tolist() == [1000 + 7 * k for k in range(len(names))]


@pytest.mark.parametrize("name", ["#T2", "#old place", "Total"])
def test_a_row_that_is_left_out_is_named(saved, noted, name):
    path = saved(f"id,x,y\nT1,500,300\nT3,500,600\n{name},500,900\n")
    xy, notes = noted(wo.read_layout, path)
    assert xy.tolist() == [[500, 300], [500, 600]]
    assert "row 4" in notes


@pytest.mark.parametrize("text", ["T1,,300\nT2,,600\n", "500,\n600,\n", "T1;500;\nT2;600;\n"])
def test_an_empty_column_without_a_header_is_named_as_the_cause(saved, text):
    with pytest.raises(wo.InputError, match="only one column of numbers"):
        wo.read_layout(saved(text))
