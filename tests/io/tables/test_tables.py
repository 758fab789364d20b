import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import windopt as wo

CURVE = "speed,power_kw,ct\n4,66.6,0.82\n8,696,0.8\n12,1866,0.7\n25,2000,0.05\n"
SECTORS = (
    "direction,frequency,weibull_a,weibull_k\n0,0.1,7,2\n90,0.2,8,2\n180,0.3,9,2\n270,0.4,9.5,2.5\n"
)
SIZE = {"diameter_m": 80, "hub_height_m": 70}


def workbook(text):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as writer:
        pd.DataFrame(["Notes"]).to_excel(writer, sheet_name="About")
        pd.read_csv(io.StringIO(text)).to_excel(
            writer, sheet_name="Data", startrow=3, startcol=1, index=False
        )
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CURVE.encode("utf-8-sig"),
        CURVE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CURVE.encode("utf-16-be"),
        ("Courbe mesurée à 15 °C\n\n" + CURVE.replace(",", ";").replace(".", ",")).encode("cp1252"),
        CURVE.replace(",", "   ").upper(),
        CURVE.replace("\n", ",\n,,,\n\n"),
        "Ct [-],Wind Speed (m/s),Power [MW]\n0.05,25,2\n0.82,4,0.0666\n0.7,12,1.866\n"
        '"0.8",8,0.696\n',
        'WS,Power,Thrust coefficient\nm/s,kW,-\n4,66.6,0.82\n8,696,0.8\n12,"1,866",0.7\n'
        '25,"2,000",0.05',
        "v;P (kW);ct\n4;66,6;0,82\n8;696;0,8\n12;1.866;0,7\n25;2.000,0;0,05",
        CURVE.replace("power_kw", "power"),
        workbook(CURVE),
        CURVE.replace("\n", ",90\n").replace("ct,90", "Ct [-],Thrust [kN]"),
        CURVE + "\nSource: the maker\n",
    ],
    ids=range(13),
)
def test_a_power_curve_as_people_save_it(saved, content):
    turbine = wo.read_turbine(saved(content, "a.xlsx" if content[:2] == b"PK" else "a.csv"), **SIZE)
    assert turbine.speeds_ms.tolist() == [4, 8, 12, 25]
    assert turbine.power_kw == pytest.approx([66.6, 696, 1866, 2000])
    assert turbine.ct.tolist() == [0.82, 0.8, 0.7, 0.05]


@pytest.mark.parametrize(
    "content",
    [
        "Sector,Freq [%],A,k\nW,40,9.5,2.5\nN,10,7,2\nEast,20,8,2\ns,30,9,2\n",
        "WD (deg);Count;Weibull A (m/s);Weibull k\n360;100;7;2\n90;200;8;2\n180;300;9;2\n"
        "270;400;9,5;2,5\n",
        SECTORS + "360,0.1,7,2\n",
        "Sector,Direction,f,A,k\n1,0,1,7,2\n2,90,2,8,2\n3,180,3,9,2\n4,270,4,9.5,2.5\n"
        "Total,,10,8.8,2.1\n",
    ],
)
def test_sectors_as_people_save_them(saved, content):
    rose, clean = wo.read_wind(saved(content)), wo.read_wind(saved(SECTORS))
    assert rose.directions_deg.tolist() == [0, 90, 180, 270]
    assert rose.probability == pytest.approx(clean.probability)
    assert rose.probability[1, 7] == pytest.approx(
        0.2 * (np.exp(-((7.5 / 8) ** 2)) - np.exp(-((8.5 / 8) ** 2)))
    )


def test_north_twice_is_reported(saved):
    with pytest.warns(wo.Note, match="0° and 360°"):
        wo.read_wind(saved(SECTORS + "360,0.1,7,2\n"))


def test_a_probability_table_is_evaluated_at_exactly_its_rows(saved):
    rows = "direction,speed,probability\n51.43,40,0.25\n0,10,0.5\n51.43,0,0.25\n102.857,7,0\n"
    scenario = wo.load_scenario("mosetti-a").replace(wind=wo.read_wind(saved(rows)))
    assert scenario.directions_deg.tolist() == [0, 51.43, 102.857]
    assert scenario.evaluate([(0, 0)]).direction_power_kw == pytest.approx([150, 4800, 0])


def test_an_empty_sector_needs_no_weibull_parameters(saved):
    rose = wo.read_wind(saved(SECTORS + "45,0,,\n"))
    assert rose.frequency[1] == 0


def test_a_time_series_drops_its_gaps_and_says_so(saved):
    rng = np.random.default_rng(0)
    series = pd.DataFrame(
        {
            "Timestamp": range(2000),
            "WS_80m": 9 * rng.weibull(2, 2000),
            "WD": rng.uniform(0, 360, 2000),
        }
    )
    text = series.to_csv(index=False) + "2000,-999,10\n2001,,\n2002,9999,5\n2003,NaN,3\n"
    with pytest.warns(wo.Note, match="dropped 4 of 2,004 records.*row 2002"):
        rose = wo.read_wind(saved(text))
    assert rose.probability == pytest.approx(wo.read_wind(series).probability)
    turbine = wo.read_turbine("v80")
    lone = wo.load_scenario("mosetti-a").replace(turbine=turbine, wind=rose).evaluate([(0, 0)])
    expected = np.interp(series["WS_80m"], turbine.speeds_ms, turbine.power_kw, right=0).mean()
    assert lone.power_kw == pytest.approx(expected)


def test_one_of_several_columns_can_be_chosen(saved):
    path = saved("time,WS 40m,WS 80m,dir\n1,5,18,10\n2,5,18,20\n")
    with pytest.raises(wo.InputError, match="'WS 40m' and 'WS 80m' could each be the speed"):
        wo.read_wind(path)
    rose = wo.read_wind(path, columns={"speed": "ws 80m"})
    assert (rose.speeds_ms * rose.probability).sum() == 18


def test_wasp_tab(saved):
    text = "Mast\n55.5 7.8 40\n2 1.0 15\n25 75\n2 500 100\n4 500 900\n"
    rose = wo.read_wind(saved(text, "mast.tab"))
    assert (rose.directions_deg.tolist(), rose.speeds_ms[0].tolist()) == ([15, 195], [1, 3])
    assert rose.probability == pytest.approx(np.array([[0.125, 0.125], [0.075, 0.675]]))
    assert (rose.height_m, rose.sectors) == (40, True)
    with pytest.raises(wo.InputError, match="Line 7 has 2 values"):
        wo.read_wind(saved(text + "6 1\n", "mast.tab"))


def test_wasp_wtg_equals_pywakes_reading():
    data = pytest.importorskip("py_wake.examples.data")
    from py_wake.wind_turbines import WindTurbines

    for name in "NEG-Micon-2750.wtg", "Vestas V112-3.0 MW.wtg":
        ours, theirs = (
            wo.read_turbine(data.wtg_path + name),
            WindTurbines.from_WAsP_wtg(data.wtg_path + name),
        )
        speeds = np.arange(4.2, 25)
        assert (ours.diameter_m, ours.hub_height_m) == (theirs.diameter(), theirs.hub_height())
        assert ours.power_at(speeds) == pytest.approx(theirs.power(speeds) / 1000)
        assert ours.ct_at(speeds) == pytest.approx(theirs.ct(speeds))


def turbine(path):
    return wo.read_turbine(path, **SIZE)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (
            wo.read_wind,
            SECTORS.replace("0.3", "-0.3"),
            "row 4, 'frequency' is '-0.3'; it must not be negative",
        ),
        (wo.read_wind, SECTORS + "360,0.2,7,2\n", "row 6.*0° and 360°"),
        (wo.read_wind, SECTORS.replace("180", "up"), "row 4.*compass point"),
        (
            wo.read_wind,
            "dir,speed,likelihood\n0,5,.1\n0,9,.2\n90,5,.3\n90,9,.4\n",
            "'likelihood' is not known",
        ),
        (wo.read_wind, "", "No header row"),
        (wo.read_wind, "WD,WS\n0.3,8\n1.7,7\n4.2,9\n6.1,8\n", "looks like radians"),
        (wo.read_wind, "sector,f,A,k\n1,1,8,2\n2,1,8,2\n3,1,8,2\n4,1,8,2\n", "numbers the sectors"),
        (wo.read_wind, "WD,WS,Anteil\n0,8,1\n90,7,2\n180,9,3\n270,8,4\n", "'Anteil' is not known"),
        (wo.read_wind, "WD,f,speed,A,form\n0,1,8,9,2\n90,1,8,9,2\n", "no weibull_k column"),
        (
            turbine,
            "speed,power,ct\n4,3,0.8\n12,93,0.7\n25,100,0.1\n",
            "unit of 'power' cannot be told",
        ),
        (turbine, CURVE.replace("power_kw", "power_mw"), "check the unit"),
        (turbine, CURVE + "8,700,0.8\n", "row 6.*once"),
        (turbine, "speed,power_kw\n4,66\n12,1866\n", "no ct column.*ct: 0.8"),
        (wo.read_layout, "x,y\n0,0\n500,0\n0,0\n", "coincide, in row 2 and row 4"),
        (wo.read_layout, "x,y\n7.81,55.49\n7.82,55.5\n", "look like degrees"),
        (wo.read_layout, "x,y\n0,5,100,5\n", "Row 2 has more cells"),
        (wo.read_layout, 'x,y\n"1,250",300\n', "decimals or thousands"),
        (wo.read_layout, "x,y\n" + "1,2\n" * 20_001, "limit is 20,000"),
        (wo.read_layout, b"\x89PNG\0\0\0\r", "not a text file"),
    ],
    ids=range(19),
)
def test_bad_tables_name_the_file_and_the_place(saved, read, content, message):
    with pytest.raises(wo.InputError, match=r"input\.csv: .*" + message):
        read(saved(content))


def test_files_beyond_the_limits_are_refused_unread(saved, monkeypatch):
    path = saved("")
    with path.open("wb") as file:
        file.truncate(600_000_000)
    with pytest.raises(wo.InputError, match="limit of 500 MB"):
        wo.read_wind(path)
    monkeypatch.setattr("windopt.io.tables.workbooks.MAX_TABLE_MB", 1)
    with zipfile.ZipFile(path.with_suffix(".xlsx"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 2_000_000)
    with pytest.raises(wo.InputError, match="unpacks to more"):
        wo.read_wind(path.with_suffix(".xlsx"))


def test_a_wordy_title_other_units_a_height_and_minus_one_for_missing(saved):
    text = "Wind speed and direction time series\nspeed_10m (km/hr),WD\n36,200\n36,-1\n36,310\n"
    with pytest.warns(wo.Note, match="give its height"):
        rose = wo.read_wind(saved(text))
    assert rose.directions_deg.tolist() == [200, 310]
    assert (rose.speeds_ms * rose.probability).sum() == pytest.approx(10)


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (wo.read_wind, "Direction,Frequency,Mean speed\n0,0.4,7\n180,0.6,8\n", "exactly 'Mean"),
        (wo.read_wind, "WD,WS50M\n10,7\n200,8\n", "give its height"),
        (lambda path: wo.read_wind(path, height_m=10), "WD,WS80\n10,7\n200,8\n", "wind at 10 m"),
        (turbine, CURVE.replace("696", "1576"), "peaks at 100%"),
    ],
)
def test_likely_mistakes_are_noted(saved, read, content, message):
    with pytest.warns(wo.Note, match=message):
        read(saved(content))


def test_a_data_frame_of_positions_goes_by_its_column_names():
    scenario = wo.load_scenario("mosetti-a")
    frame = pd.DataFrame({"name": ["T1", "T2"], "Y": [100, 300], "X": [500, 900]})
    assert scenario.evaluate(frame).xy.tolist() == [[500, 100], [900, 300]]
    with pytest.raises(wo.InputError, match="in degrees"):
        scenario.evaluate(pd.DataFrame({"lon": [7.8], "lat": [55.5]}))


def test_a_last_row_that_only_begins_like_a_total_is_kept(saved):
    path = saved("name,x,y\nMill,500,900\nAll Saints,1500,300\n")
    assert wo.read_layout(path).tolist() == [[500, 900], [1500, 300]]
