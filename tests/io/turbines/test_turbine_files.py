import numpy as np
import pytest
import yaml

import windopt as wo

SIZE = {"diameter_m": 100, "hub_height_m": 90}
CURVE = "4,80,0.8\n8,1100,0.8\n12,2700,0.5\n25,2700,0.1\n"


def test_standby_power_counts_as_none(saved):
    with pytest.warns(wo.Note, match="negative at 2 speeds"):
        turbine = wo.read_turbine(saved("ws,P [kW],ct\n0,-5,0\n3,-1,0\n" + CURVE), **SIZE)
    assert turbine.power_at([1, 3.5, 8]).tolist() == [0, 40, 1100]
    with pytest.raises(wo.InputError, match=r"At 8 m/s.*-1100; it must not be negative"):
        wo.read_turbine(saved("ws,P [kW],ct\n" + CURVE.replace("1100", "-1100")), **SIZE)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("ends", [("", ""), ("0,0,0\n", "30,0,0\n")])
def test_a_speed_may_stand_twice_at_cut_in_and_cut_out(saved, ends, step):
    rows = f"{ends[0]}4,0,0\n{CURVE}25,0,0\n{ends[1]}".splitlines()[::step]
    turbine = wo.read_turbine(saved("\n".join(["speed,power_kw,ct", *rows])), **SIZE)
    assert turbine.power_at([3.99, 4, 25, 25.01]).tolist() == [0, 80, 2700, 0]
    assert turbine.ct_at([3.99, 4, 25, 25.01]).tolist() == [0, 0.8, 0.1, 0]


def test_a_titles_unit_and_air_density_count(saved):
    path = saved(
        "Power in MW, at an air density of 1.10 kg/m3\n"
        "speed,power,ct\n4,.1,.8\n12,2.7,.5\n25,2.7,.1"
    )
    assert wo.read_turbine(path, air_density=1.1, **SIZE).power_at(8) == pytest.approx(1400)


def test_thin_air_lowers_power_and_delays_thrust(load):
    scenario, standard = load(site={"air_density": 1.0}), wo.read_turbine("v80")
    felt_ms = 9 * (1 / 1.225) ** (1 / 3)
    ct = np.interp(felt_ms, standard.speeds_ms, standard.ct)
    waked_ms = felt_ms * (1 - (1 - np.sqrt(1 - ct)) / (1 + 0.04 * 500 / 40) ** 2)
    free, waked = np.interp([felt_ms, waked_ms], standard.speeds_ms, standard.power_kw)
    found = scenario.evaluate([(0, 0), (500, 0)]).turbine_power_kw
    assert found == pytest.approx([free, 0.6 * waked + 0.4 * free])
    with pytest.raises(wo.InputError, match="site: air_density must be in kg/m³"):
        load(site={"air_density": 1225})


@pytest.mark.parametrize(
    ("density", "power_kw"),
    [(None, 1200), (1.1, 1000), (1.15, 1080), (1.0, 1000 * (8 * (1 / 1.1) ** (1 / 3) - 4) / 4)],
)
def test_air_density_picks_or_interpolates_a_wtgs_tables(saved, density, power_kw):
    tables = "".join(
        f'<PerformanceTable AirDensity="{air}">'
        + "".join(
            f'<DataPoint WindSpeed="{speed}" PowerOutput="{1000 * kw}" ThrustCoEfficient="0.7"/>'
            for speed, kw in [(4, 0), (8, at_8), (25, 2700)]
        )
        + "</PerformanceTable>"
        for air, at_8 in [(1.1, 1000), (1.225, 1200), (1.3, 1250)]
    )
    path = saved(
        f'<WindTurbineGenerator RotorDiameter="100"><Height>90</Height>{tables}'
        "</WindTurbineGenerator>",
        "a.wtg",
    )
    assert wo.read_turbine(path, air_density=density).power_at(8) == pytest.approx(power_kw)


def windio(saved, **performance):
    thrust = {"Ct_curve": {"Ct_wind_speeds": [3, 25], "Ct_values": [0.8, 0.1]}}
    given = {
        "name": "T",
        "hub_height": 90,
        "rotor_diameter": 100,
        "performance": thrust | performance,
    }
    return wo.read_turbine(saved(yaml.safe_dump(given), "turbine.yaml"))


def power_curve(factor=1000):
    return {"power_wind_speeds": [3, 12, 25], "power_values": [0, 2700 * factor, 2700 * factor]}


def test_a_windio_turbines_limits_are_applied(saved):
    limits = {"cutin_wind_speed": 5, "cutout_wind_speed": 20, "rated_power": 2.4e6}
    turbine = windio(saved, power_curve=power_curve(), **limits)
    speeds = [4.9, 5, 10, 11.5, 20, 20.1]
    assert turbine.power_at(speeds) == pytest.approx([0, 600, 2100, 2400, 2400, 0])
    assert turbine.ct_at([4.9, 20.1]).tolist() == [0, 0]
    cp = {"Cp_wind_speeds": [3, 25], "Cp_values": [0.4, 0.4]}
    turbine = windio(saved, Cp_curve=cp, generator_efficiency=0.9, **limits)
    at_8_kw = 0.9 * 0.4 * 0.5 * 1.225 * np.pi * 50**2 * 8**3 / 1000
    assert turbine.power_at([8, 18]) == pytest.approx([at_8_kw, 2400])


def test_a_windio_turbine_in_kilowatts_is_refused_and_an_unused_key_is_named(saved):
    with pytest.raises(wo.InputError, match="power_values, which must be in W"):
        windio(saved, power_curve=power_curve(1))
    with pytest.warns(wo.Note, match="not applied: performance.generator_efficiency"):
        windio(saved, power_curve=power_curve(), generator_efficiency=0.9)


@pytest.mark.parametrize(
    "head", ["Air density [kg/m3],1.1\nws,power_kw,ct", "ws,Power at 1.1 kg/m3 [kW],ct"]
)
def test_a_curve_for_the_sites_air_is_not_corrected_again(saved, head):
    assert wo.read_turbine(saved(f"{head}\n{CURVE}"), air_density=1.1, **SIZE).power_at(8) == 1100
