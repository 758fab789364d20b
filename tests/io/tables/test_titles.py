"""Units, multipliers and heights count wherever a table states them."""

import pytest

import windopt as wo
from windopt.io.site.foundations import read_foundations

ROWS = "\n1,8,270\n2,8,270\n"
CURVE = "speed,power_kw,ct\n4,66.6,0.82\n8,696,0.8\n12,1866,0.7\n25,2000,0.05\n"


@pytest.mark.parametrize(
    ("title", "height_m"),
    [
        ("Lat=55.00  Lon=7.40  Hub-Height=120  Timezone=00.0", 120),
        ("# measurement_height: 120 m", 120),
        ("Anemometer height (m),120", 120),
        ("Wind speed at 120m, 10 min means", 120),
        ("Messhöhe: 120,5 m", 120.5),
        ("Sensor height [ft]: 100", 30.48),
        ("Mast 3, 50 m above ground, station height 350 m", 50),
    ],
)
def test_the_winds_height_in_a_title_is_applied(lone, v80_kw, title, height_m):
    power_kw, notes = lone(f"{title}\ntime,speed,direction{ROWS}")
    assert power_kw == v80_kw([8 * (70 / height_m) ** (1 / 7)])
    assert f"wind at {height_m:g} m" in notes


@pytest.mark.parametrize(
    ("title", "keys", "note"),
    [
        ("Station height: 350 m", {}, "speaks of 350 m"),
        ("Height=120 Zone=1", {}, "speaks of 120 m"),
        ("Hub height 100 m, sensor height 40 m", {}, "speaks of 100 m, 40 m"),
        ("Hub height: 120", {"height": 70}, "is for 120 m"),
        ("Hub height: 70", {}, ""),
        ("Exported at 12:00, cut-out at 25 m/s, on 2024-01-01", {}, ""),
        ("Resolution 0.1 m/s", {}, ""),
        ("Units: SI", {}, ""),
    ],
)
def test_a_doubtful_height_is_only_named(lone, v80_kw, title, keys, note):
    power_kw, notes = lone(f"{title}\ntime,speed,direction{ROWS}", **keys)
    assert power_kw == v80_kw([8])
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    "table",
    [
        "direction,frequency,A,k\n0,1,8,2\n180,1,9,2\n",
        "direction,speed,probability\n0,8,1\n",
        "speed,0,90,180,270\n5,10,10,10,10\n9,15,15,15,15\n",
    ],
)
def test_every_kind_of_wind_table_takes_its_titles_height(saved, table):
    assert wo.read_wind(saved("Hub height: 120 m\n" + table)).height_m == 120


@pytest.mark.parametrize(
    ("head", "factor"),
    [
        ("Wind speed in 0.01 m/s\ntime,speed,direction", 0.01),
        ("Speeds in tenths of knots\ntime,speed,direction", 0.1852 / 3.6),
        ("time,speed (0.1 kt),direction", 0.1852 / 3.6),
        ("time,speed (knots at 70 m),direction (deg from true north)", 1.852 / 3.6),
        ("time,speed (Anem 2),direction (0-360)", 1),
        ("time,speed,direction\n# speeds in km/h", 1 / 3.6),
        ("#time,speed,direction,gust\n#UTC,kt,degT,m/s", 1.852 / 3.6),
        ("time,speed,direction\nWind speeds are in mph", 0.44704),
        ("# time,speed,direction,gust (knots)", 1),
    ],
)
def test_multiples_of_units_and_words_beside_them(lone, v80_kw, head, factor):
    assert lone(f"{head}\n1,{8 / factor},270\n")[0] == v80_kw([8])


@pytest.mark.parametrize(
    "head",
    [
        "time,Speed (mp/h),direction",
        "time,Speed mp/h,direction",
        "time,speed (m/s x 10),direction",
        "time,speed (knots*10),direction",
        "time,speed (m/s)*10,direction",
        "time,speed (m),direction",
        "time,speed,direction (gon)",
        "time,speed,direction\n,mp/h,",
        "Wind speed in m/min\ntime,speed,direction",
        "Units: mp/h\ntime,speed,direction",
        "Speed unit: cubits\ntime,speed,direction",
        "Wind speed in m/s x 10\ntime,speed,direction",
        "Speeds are multiplied by 10\ntime,speed,direction",
    ],
)
def test_a_unit_that_is_stated_but_unknown_is_refused(lone, head):
    with pytest.raises(wo.InputError, match=r"unit.* is not known"):
        lone(head + ROWS)


def test_a_second_table_in_another_unit_is_refused(lone):
    with pytest.raises(wo.InputError, match="Row 4 begins records in knots"):
        lone(f"time,speed (m/s),direction{ROWS}time,speed (kt),direction{ROWS}")


def test_a_system_in_brackets_is_no_unit_but_yards_are(saved):
    for head in "X (ETRS89 UTM 32N),Y (Lambert 93)", "Easting (m BNG),Northing (m BNG)":
        assert wo.read_layout(saved(f"{head}\n500,900\n")).tolist() == [[500, 900]]
    for head in "x (yd),y (yd)", "Coordinates in nautical miles\nx,y":
        with pytest.raises(wo.InputError, match="is not known"):
            wo.read_layout(saved(f"{head}\n500,900\n"))


@pytest.mark.parametrize(
    ("head", "factor"),
    [
        ("Foundation costs in million EUR\ndepth_m,cost", 1e6),
        ("# All prices in k€\ndepth_m,cost (EUR)", 1e3),
        ("Costs in 1,000 USD\ndepth_m,cost", 1e3),
        ("Kosten in Mio. €\ndepth_m,cost", 1e6),
        ("depth_m,cost (£m)", 1e6),
        ("depth_m,cost_meur", 1e6),
        ("depth_m,cost [M]", 1e6),
        ("depth_m,cost ($'000)", 1e3),
        ("depth_m,cost (10^6 EUR)", 1e6),
        ("depth,cost\nm,M€", 1e6),
        ("depth,cost\nm,TEUR", 1e3),
        ("Mill Bank, 1000 MW, budget 20 million, depth in m, EUR of 2024\ndepth_m,cost", 1),
        ("depth (m),cost (EUR 2020)", 1),
    ],
)
def test_costs_in_thousands_or_millions(saved, noted, head, factor):
    pairs, notes = noted(read_foundations, saved(f"{head}\n20,3000\n60,7000\n"))
    assert pairs == [(20, 3000 * factor), (60, 7000 * factor)]
    assert f"multiplied by {factor:,.0f}" in notes if factor > 1 else not notes


def test_costs_that_are_in_doubt(saved, noted):
    pairs, notes = noted(read_foundations, saved("Depths in feet\ndepth,cost\n100,3\n"))
    assert pairs == [(pytest.approx(30.48), 3)]
    assert "thousands or millions" in notes
    for head, message in (
        ("depth,cost (EUR/MW)", "a rate"),
        ("In kEUR\ndepth,cost (M€)", "keep one"),
    ):
        with pytest.raises(wo.InputError, match=message):
            read_foundations(saved(f"{head}\n20,3\n"))


def test_a_turbines_size_in_its_title(saved, noted):
    path = saved("Rotor diameter: 80 m\nHub height (m),70\n" + CURVE)
    turbine = wo.read_turbine(path)
    assert (turbine.diameter_m, turbine.hub_height_m) == (80, 70)
    turbine, notes = noted(wo.read_turbine, path, hub_height_m=100)
    assert turbine.hub_height_m == 100
    assert "hub height of 70 m, but" in notes


@pytest.mark.parametrize(
    ("title", "height_m"),
    [
        ("Temperature measurement height: 2 m", 70),
        ("Wind speed at 120 m, temperature at 2 m above ground", 120),
        ("Measured at 40 m, extrapolated to 120 m", 120),
        ("Measured at 40 m, extrapolated to hub height", 70),
        ("Wind speed at 10 m scaled to 70 m", 70),
    ],
)
def test_only_the_height_at_which_the_wind_now_is_counts(lone, v80_kw, title, height_m):
    power_kw, _ = lone(f"{title}\ntime,speed,direction{ROWS}")
    assert power_kw == v80_kw([8 * (70 / height_m) ** (1 / 7)])


@pytest.mark.parametrize("title", ["Roughness height: 0.03 m", "Converted from knots to m/s"])
def test_a_title_that_changes_nothing_gets_no_note(lone, v80_kw, title):
    assert lone(f"{title}\ntime,speed,direction{ROWS}") == (v80_kw([8]), "")


@pytest.mark.parametrize("word", ["north boom", "A", "lidar", "MCP", "hub", "filtered"])
def test_a_word_that_describes_a_speed_is_no_unit(lone, v80_kw, word):
    power_kw, notes = lone(f"time,Speed ({word}),direction{ROWS}")
    assert power_kw == v80_kw([8])
    assert bool(notes) == (word == "filtered")


@pytest.mark.parametrize("header", ["X (as built),Y (as built)", "X (mE),Y (mN)", "X (rev B),Y"])
def test_a_word_that_describes_a_position_is_no_unit(saved, noted, header):
    xy, notes = noted(wo.read_layout, saved(f"{header}\n500,300\n"))
    assert (xy.tolist(), notes) == ([[500, 300]], "")


@pytest.mark.parametrize("word", ["in", "nm", "scaled"])
def test_a_word_that_may_scale_a_position_is_refused(saved, word):
    with pytest.raises(wo.InputError, match="is not known"):
        wo.read_layout(saved(f"X ({word}),Y ({word})\n500,300\n"))


@pytest.mark.parametrize(
    "table",
    [
        "Rated power (MW): 2.0\n" + CURVE.replace("power_kw", "power"),
        CURVE.replace("power_kw", "Power (1.225 kg/m3)"),
    ],
)
def test_a_rating_or_a_density_is_not_the_unit_of_a_curve(saved, noted, table):
    turbine, _ = noted(wo.read_turbine, saved(table), diameter_m=80, hub_height_m=70)
    assert turbine.power_kw.max() == 2000


def test_a_title_that_gives_each_columns_unit_is_no_header(saved, noted):
    path = saved("Depth in m, cost in kEUR\ndepth,cost\n20,3000\n40,5000\n")
    rows, _ = noted(read_foundations, path)
    assert list(map(list, rows)) == [[20, 3e6], [40, 5e6]]
