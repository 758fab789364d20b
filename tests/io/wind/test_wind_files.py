"""Wind as loggers, reanalyses and other programs give it. Right values are sums by hand."""

import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import windopt as wo

SPEEDS = np.array([5.0, 7.5, 9.25, 12.0])


def series(head, factor=1.0):
    rows = [
        f"2024-01-01 0{k}:00,{speed / factor:.17g},{200 + 20 * k}" for k, speed in enumerate(SPEEDS)
    ]
    return "\n".join([head, *rows]) + "\n"


@pytest.mark.parametrize(
    ("head", "factor", "noted"),
    [
        ("Mast 7\nUnits: miles per hour\n\ntime,speed,direction", 0.44704, "taken in mph"),
        ("# wind speed in knots\ntime,speed,direction", 1852 / 3600, "taken in knots"),
        ("Wind speed in 0.1 m/s\ntime,speed,direction", 0.1, "taken in 0.1 m/s"),
        ("Gusts in knots\nWind speed in km/h\ntime,speed,direction", 1 / 3.6, "taken in km/h"),
        ("Speeds in mph\ntime,speed (m/s),direction", 1, "own unit, m/s, though"),
        ("Cut-out at 50 mph\ntime,speed,direction", 1, ""),
        ("time,speed,direction\nUTC,kt,°", 1852 / 3600, ""),
        ("TOA5,Logger\nTIMESTAMP,WS_Avg,WindDir\nTS,meters/second,degrees\n,Avg,Smp", 1, ""),
        ("time,speed,direction\n,Anem 1,Vane 1\n,mph,deg", 0.44704, ""),
        ("time,WindSpeedMPH,direction", 0.44704, ""),
        ("valid,sknt,drct", 1852 / 3600, ""),
        ("TIMESTAMP,WS_ms_S_WVT,WindDir_D1_WVT", 1, ""),
        ("time,wind_speed_kmh_avg,direction", 1 / 3.6, ""),
        ("time,Speed [ft/s] mean,direction", 0.3048, ""),
    ],
)
def test_a_unit_counts_wherever_it_stands(lone, v80_kw, head, factor, noted):
    power_kw, notes = lone(series(head, factor))
    assert power_kw == v80_kw(SPEEDS)
    assert noted in notes if noted else not notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (series("time,speed (m/s),direction\n,knots,deg"), "m/s by its heading, but in knots"),
        (series("Speeds in knots or mph\ntime,speed,direction"), "speaks of knots and mph"),
        (series("time,speed (Bft),direction"), "Beaufort"),
        (series("time,speed (furlongs),direction"), "'furlongs' of .* is not known"),
        (series("time,speed,direction\n,cubits,deg"), "'cubits' of 'speed' is not known"),
        (series("Wind in Beaufort\ntime,speed,direction"), "Beaufort"),
        ("ws,wd,chance\n5,10,0.5\n9,200,0.3\n7,215,0.2\n", "'chance' is not known"),
        ("5,10\n9,200\n", "row 1 is numbers.*direction,speed,probability"),
        ("speed,0,90,180,270\n5,60,50,40,30\n9,40,50,60,70\n", "Each direction sums to about 100"),
        ("speed,0,90,180,270\n4-Jun,6,5,4,3\n6-8,4,5,6,9\n", "'4-Jun' is no speed"),
        ("time,lat,lon,u,v\n1,55,8,3,4\n1,56,8,3,4\n", "wind of 2 places"),
        (gzip.compress(series("time,speed,direction").encode())[:-9], "damaged"),
    ],
    ids=range(12),
)
def test_what_is_in_doubt_is_refused_by_name(lone, text, message):
    with pytest.raises(wo.InputError, match=message):
        lone(text)


@pytest.mark.parametrize(
    ("text", "weights", "noted"),
    [
        ("ws,wd,freq_val\n6,0,0.5\n10,0,0.2\n8,90,0.3\n", [5, 2, 3], ""),
        ("wind_speeds,wind_directions,freq_table\n6,0,0.5\n10,0,0.2\n8,90,0.3\n", [5, 2, 3], ""),
        ("state,ws,wd,ti,weight\n0,6,0,.1,2\n1,6,0,.2,3\n2,10,0,.1,2\n3,8,9,.1,3\n", [5, 2, 3], ""),
        ("ws,wd,p\n6,0,0.5\n10,0,0.2\n8,90,0.3\n", [5, 2, 3], ""),
        ("speed,direction,frequency (‰)\n5-7,N,500\n9-11,N,200\n7-9,E,300\n", [5, 2, 3], ""),
        ("ws from,ws to,wd,f\n5,7,0,0.5\n9,11,0,0.2\n7,9,90,0.3\n", [5, 2, 3], ""),
        ("time,ws,wd,weight\n1,6,0,5\n2,10,0,2\n3,8,90,3\n", [5, 2, 3], "weighted by 'weight'"),
        ("ws,wd,p\n6,0,1013\n10,0,990\n8,90,1001\n", None, "'p' looks like air pressure"),
        ("ws,wd,p\n6,0,0.99\n10,0,0.97\n8,90,0.98\n", None, "'p' looks like air pressure"),
        ("ws,wd,p (hPa)\n6,0,1013\n10,0,990\n8,90,1001\n", None, "not used: 'p (hPa)'"),
        ("time,ws,wd,count\n1,6,0,600\n2,10,0,20\n3,8,90,600\n", None, "not used: 'count'"),
        ("time,ws,wd,rho,ws_std\n1,6,0,1,1\n2,10,0,1,1\n3,8,90,1,1\n", None, "not used: 'rho'."),
    ],
)
def test_a_column_beside_the_wind_is_used_or_named(lone, v80_kw, text, weights, noted):
    power_kw, notes = lone(text)
    assert power_kw == v80_kw([6, 10, 8], weights)
    assert noted in notes if noted else not notes


@pytest.mark.parametrize(
    "names", ["u100,v100", "U100M,V100M", "100u,100v", "eastward_wind,northward_wind"]
)
def test_components_give_where_the_wind_comes_from(saved, names):
    rose = wo.read_wind(saved(f"valid_time,{names}\n1,6,0\n2,0,-7\n3,-8,0\n4,3,4\n"))
    means = (rose.speeds_ms * rose.probability).sum(axis=1) / rose.frequency
    assert rose.directions_deg == pytest.approx([0, 90, 216.8699, 270])
    assert means == pytest.approx([7, 8, 5, 6])


def test_netcdf_gives_the_node_and_the_height_nearest_to_the_turbine(lone, v80_kw, tmp_path):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("pyproj")
    east = SPEEDS[:, None, None] * np.array([[1, 0.5], [0.6, 0.7]])
    dims, unit = ("valid_time", "latitude", "longitude"), {"units": "m s**-1"}
    parts = {"u100": 0.6 * east, "v100": 0.8 * east, "u10": east / 2, "v10": 0 * east, "t2m": east}
    places = {"latitude": [0.25, 0.0], "longitude": [4.25, 4.5], "valid_time": range(4)}
    xarray.Dataset({k: (dims, v, unit) for k, v in parts.items()}, places).to_netcdf(
        tmp_path / "w.nc"
    )
    power_kw, notes = lone(None, "w.nc", hub=100, site={"crs": "EPSG:32632"})  # at 4.5° E, 0° N
    assert power_kw == v80_kw(0.7 * SPEEDS)
    assert "of its 4 places the nearest is used, at longitude 4.5 and latitude 0" in notes
    with pytest.raises(wo.InputError, match="wind of 4 places"):
        lone(None, "w.nc")


def mast(form):
    """Wind that grows with height to the power 0.25."""
    at = {height: SPEEDS * (height / 60) ** 0.25 for height in (40, 60, 80)}
    if form == "long":
        rows = [(k, h, s, 200) for h in at for k, s in enumerate(at[h])]
        return pd.DataFrame(rows, columns=["time", "height", "speed", "direction"]).to_csv(
            index=False
        )
    if form == "srw":
        head = "1,Town,ST,USA,2020,40,-99,0,1,4\nInvented\n" + "\n".join(
            ",".join(cells)
            for cells in (
                ["Temperature,Pressure,Speed,Direction"] * 3,
                ["C,atm,m/s,degrees"] * 3,
                [f"{h},{h},{h},{h}" for h in at],
            )
        )
        return head + "".join(
            "\n" + ",".join(f"9,0.99,{at[h][k]:.17g},200" for h in at) for k in range(4)
        )
    columns = {form.format(h): at[h] for h in at} | {
        "Dir38mS": 190,
        "Dir78mS": 200,
        "Spd80mNStd": 1,
    }
    return pd.DataFrame(columns).rename_axis("Timestamp").to_csv()


@pytest.mark.parametrize("hub", [60, 100])
@pytest.mark.parametrize(
    "form",
    ["Spd{}mN", "Ch1_Anem_{}.00m_N_Avg_m/s", "wind speed at {}m (m/s)", "WS-{}", "long", "srw"],
)
def test_a_mast_is_taken_to_the_hub_by_its_own_shear(lone, v80_kw, form, hub):
    power_kw, notes = lone(mast(form), "a.srw" if form == "srw" else "a.csv", hub=hub)
    assert power_kw == v80_kw(SPEEDS * (hub / 60) ** 0.25)
    assert ("exponent of 0.250" in notes) == (hub == 100)


def test_a_given_height_and_shear_come_before_the_masts(lone, v80_kw):
    power_kw, _ = lone(mast("WS{}"), height=60, shear=0.1)
    assert power_kw == v80_kw(SPEEDS * (70 / 60) ** 0.1)


def test_shear_comes_before_binning_and_a_run_keeps_its_wind(load, tmp_path):
    sectors = "direction,frequency,weibull_a,weibull_k\n0,0.5,{0},2.4\n180,0.5,{0},2.4\n"
    low = load({"a.csv": sectors.format(3.5)}, wind={"file": "a.csv", "height": 10, "shear": 0.3})
    for hub_m in 70, 120:
        high = load({"b.csv": sectors.format(3.5 * (hub_m / 10) ** 0.3)}, wind="b.csv")
        taller = low.replace(turbine=low.turbine.replace(hub_height_m=hub_m))
        assert taller.evaluate([(0, 0)]).power_kw == pytest.approx(high.evaluate([(0, 0)]).power_kw)
    best = wo.optimize(low, algorithm="random", evaluations=2, out=tmp_path / "run").best()
    assert wo.load_result(tmp_path / "run").scenario.evaluate(best.xy).power_kw == best.power_kw


@given(st.integers(0, 2**32 - 1))
def test_records_without_a_direction_keep_their_energy(seed):
    rng, turbine = np.random.default_rng(seed), wo.read_turbine("v80")
    speeds, directions = rng.uniform(0, 24, 200), rng.uniform(0, 360, 200)
    directions[speeds > rng.uniform(5, 24)] = np.nan
    rose = wo.WindRose.from_series(directions, speeds)
    expected = np.interp(speeds, turbine.speeds_ms, turbine.power_kw, left=0).mean()
    assert (turbine.power_at(rose.speeds_ms) * rose.probability).sum() == pytest.approx(expected)


def test_they_take_the_directions_of_like_speeds(saved):
    with pytest.warns(wo.Note, match="2 of 4 records have a speed but no direction"):
        rose = wo.read_wind(saved("time,ws,wd\n1,4.2,90\n2,14.5,270\n3,14.1,\n4,16,-999\n"))
    assert rose.frequency == pytest.approx([0.25, 0.75])


@pytest.mark.parametrize(
    "text",
    [
        "Speed (m/s),0,90,180,270\n5,10,5,15,20\n9,5,0,15,30\n",
        ",N,E,S,W,Total\n4 to 6,10%,5%,15%,20%,50%\n8 to 10,5%,,15%,30%,50%\nAll,15,5,30,50,100\n",
        "Hours by direction and speed\n\nSector;4-6;8-10\n"
        "315-45;100;50\n45-135;50;0\n135-225;150;150\n225-315;200;300\n",
        "km/h,0°,90°,180°,270°,360°\n18,.1,.05,.15,.2,.1\n32.4,.05,0,.15,.3,.05\n",
        "0 90 180 270\n5 10 5 15 20\n9 5 0 15 30\n",
        "u,0,90,180,270\nfrequency,15,5,30,50\n5,666.6666667,1000,500,400\n9,333.3333333,0,500,600\n",
    ],
    ids=range(6),
)
def test_a_matrix_of_frequencies(saved, text):
    rose = wo.read_wind(saved(text))
    assert rose.directions_deg.tolist() == [0, 90, 180, 270]
    assert rose.speeds_ms[0] == pytest.approx([5, 9])
    assert 100 * rose.probability == pytest.approx(np.array([[10, 5], [5, 0], [15, 15], [20, 30]]))


@pytest.mark.parametrize(
    "head", ["Sector,Angle", "dir,centre", "Sector,Sector centre (deg)", "#,Azimuth"]
)
def test_angles_count_rather_than_sector_numbers(saved, head):
    rows = "".join(f"{k + 1},{90 * k},0.25,8,2\n" for k in range(4))
    rose = wo.read_wind(saved(f"{head},f,A,k\n{rows}".replace("#", "No")))
    assert rose.directions_deg.tolist() == [0, 90, 180, 270]


def atlas():
    """A grows by 1 m/s from the lower height to the upper, and falls by 2 with the roughness."""
    lines = ["Invented <coordinates>8.0,55.0,0.0</coordinates>", "2 2 4", "0.01 1.0", "50.0 200.0"]
    for a in 9.0, 7.0:
        lines += ["10.0 20.0 30.0 40.0", f"{a} " * 4, "2.0 " * 4, f"{a + 1} " * 4, "2.4 " * 4]
    return "\n".join(lines)


def test_a_lib_file_between_its_roughnesses_and_heights(lone):
    sectors = "direction,f,A,k\n" + "".join(f"{90 * k},{k + 1},8.5,2.2\n" for k in range(4))
    assert lone(atlas(), "a.lib", hub=100, roughness=0.1)[0] == pytest.approx(lone(sectors)[0])
    for keys, message in [({}, "roughness: 0.03.*0.01, 1 m"), ({"roughness": 2}, "lies beyond")]:
        with pytest.raises(wo.InputError, match=message):
            lone(atlas(), "a.lib", **keys)
    with pytest.raises(wo.InputError, match="44 values, but 40 follow"):
        lone(atlas().rpartition("\n")[0], "a.lib", roughness=0.1)


TAB = "Mast\n55.0 8.0 70.0\n2 1.0 0.0{}\n25.0 75.0\n6.0 500.0 100.0\n7.0 500.0 900.0\n"


def test_a_tab_files_first_bin_starts_at_zero_and_its_type_is_checked(lone, v80_kw):
    assert lone(TAB.format(" 0"), "a.tab")[0] == v80_kw([3, 6.5], [0.2, 0.8])
    with pytest.raises(wo.InputError, match="Line 3 gives the file type 2"):
        lone(TAB.format(" 2"), "a.tab")


@pytest.mark.parametrize(
    "resave",
    [
        lambda text, _: gzip.compress(text.encode()),
        lambda text, _: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text, _: text.replace("\n", "\r").encode("utf-8-sig"),
        lambda text, sign: text.replace(sign, ";").replace(".", ","),
        lambda text, sign: text.replace(sign, "\t"),
        lambda text, sign: text.replace(sign, ",").replace("\n", ",,\n"),
    ],
    ids=range(6),
)
@pytest.mark.parametrize(
    ("name", "text", "sign"),
    [
        ("a.lib", atlas(), " "),
        ("a.tab", TAB.format(""), " "),
        ("a.srw", mast("srw"), ","),
        ("a.csv", "Speed,N,E,S,W\n4.5-6,10.5,5,15,20\n8-10,4.5,0,15,30\n", ","),
        ("a.csv", "time,u,v\n1,6.5,-2.5\n2,0.25,9\n", ","),
    ],
    ids=range(5),
)
def test_every_text_format_reads_alike_however_it_is_saved(lone, name, text, sign, resave):
    keys = {"roughness": 0.1} if name == "a.lib" else {}
    assert lone(resave(text, sign), name, **keys)[0] == pytest.approx(lone(text, name, **keys)[0])


def test_uneven_time_steps_are_noted(lone):
    hourly, often = (
        pd.date_range(day, periods=40, freq=f)
        for day, f in [("2024-01-01", "h"), ("2024-02-01", "10min")]
    )
    table = pd.DataFrame({"time": hourly.append(often), "ws": 8, "wd": 200})
    assert "changes from 10 to 60 minutes" in lone(table.to_csv(index=False))[1]


@pytest.mark.parametrize("rows", ["Height,35,35", ",m/s,deg\n,35 m,35 m"])
def test_a_row_of_heights_is_no_record(lone, v80_kw, rows):
    power_kw, _ = lone(series(f"time,speed,direction\n{rows}"), shear=0.2)
    assert power_kw == v80_kw(SPEEDS * 2**0.2)


@pytest.mark.parametrize("table", ["sector,f,A,k\n0,1,8,2\n", "speed,N,E,S,W\n5,1,2,3,4\n"])
def test_a_height_in_a_title_is_noted(lone, table):
    assert "speaks of 50 m" in lone(f"Height: 50 m\n{table}")[1]


@pytest.mark.parametrize(
    "text",
    [
        "time,ws,Wind direction (blowing towards)\n1,8,90\n",
        "Directions in tens of degrees\ntime,ws,wd\n1,8,27\n",
        "direction,frequency,A,k\n270 W,80,8,2\nCalm,20,,\n",
    ],
)
def test_other_ways_to_say_a_west_wind(saved, text):
    rose = wo.read_wind(saved(text))
    assert rose.directions_deg.tolist() == [270]
    assert rose.frequency[0] == pytest.approx(0.8 if "Calm" in text else 1, abs=0.01)


def test_netcdf_attributes_give_height_and_sense(tmp_path):
    xarray = pytest.importorskip("xarray")
    speed = "time", [8.0], {"long_name": "10 metre wind speed", "standard_name": "wind_speed"}
    variables = {"a": speed, "b": ("time", [90.0], {"standard_name": "wind_to_direction"})}
    xarray.Dataset(variables, {"time": [0]}).to_netcdf(tmp_path / "a.nc")
    rose = wo.read_wind(tmp_path / "a.nc", shear=0.1)
    assert (rose.directions_deg.tolist(), rose.height_m) == ([270], 10)
