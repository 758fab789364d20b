import math

import pytest

import windopt as wo

VERSION_4 = """
turbine_type: made_up
hub_height: 90.0
rotor_diameter: 100.0
TSR: 8.0
operation_model: cosine-loss
power_thrust_table:
  ref_air_density: 1.225
  ref_tilt: 5.0
  cosine_loss_exponent_yaw: 1.88
  wind_speed: [0, 3, 8, 12, 25, 25.01, 50]
  power: [0, 0, 1100, 3000, 3000, 0, 0]
  thrust_coefficient: [0, 1.13, 0.8, 0.5, 0.1, 0, 0]
"""
VERSION_3 = """
turbine_type: made_up
generator_efficiency: 0.9
hub_height: 90.0
rotor_diameter: 100.0
pP: 1.88
pT: 1.88
ref_density_cp_ct: 1.2
ref_tilt_cp_ct: 5.0
power_thrust_table: {wind_speed: [3, 8, 25], power: [0, 0.45, 0.04], thrust: [0, 0.8, 0.1]}
"""


def test_version_4_gives_kilowatts(saved, noted):
    turbine, notes = noted(wo.read_turbine, saved(VERSION_4, "a.yaml"))
    assert (turbine.name, turbine.diameter_m, turbine.hub_height_m) == ("made_up", 100, 90)
    assert turbine.power_at([8, 10, 30]) == pytest.approx([1100, 2050, 0])
    assert turbine.ct_at([8]) == pytest.approx([0.8])
    assert not notes


def test_version_3_gives_coefficients_in_its_own_air(saved, noted):
    turbine, notes = noted(wo.read_turbine, saved(VERSION_3, "a.yaml"), hub_height_m=120)
    watts = 0.5 * 1.2 * math.pi * 50**2 * 8**3 * 0.45 * 0.9
    assert turbine.power_at([8]) == pytest.approx([watts / 1000])
    assert turbine.hub_height_m == 120
    assert "air density of 1.2 " in notes
    assert "not applied" not in notes


def test_a_key_that_is_not_applied_is_named(saved, noted):
    path = saved(VERSION_4 + "generator_efficiency: 0.944\n", "a.yaml")
    assert "not applied: generator_efficiency." in noted(wo.read_turbine, path)[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERSION_4.replace("1100, 3000, 3000", "1.1e+6, 3.0e+6, 3.0e+6"), "must be in kW"),
        (VERSION_4.replace("1100, ", ""), "have 7, 6 and 7 values"),
        ("power_thrust_table: {power_thrust_data_file: waves.csv}", "no curves of its own"),
        ("farm: {}\nflow_field: {}", "FLORIS's main input file"),
        ("name: mine\ncurve: []", "no turbine of windIO"),
    ],
    ids=range(5),
)
def test_a_refusal_names_the_real_cause(saved, text, message):
    with pytest.raises(wo.InputError, match=message):
        wo.read_turbine(saved(text, "a.yaml"))
