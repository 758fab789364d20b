"""Turbine types, cables and wakes mean what windIO's schema says."""

import pytest
import yaml

import windopt as wo


def turbine(megawatts, diameter_m):
    speeds = [3, 8, 12, 25]
    watts = [share * megawatts * 1e6 for share in (0, 11 / 30, 1, 1)]
    performance = {
        "power_curve": {"power_wind_speeds": speeds, "power_values": watts},
        "Ct_curve": {"Ct_wind_speeds": speeds, "Ct_values": [0, 0.8, 0.5, 0.1]},
    }
    size = {"hub_height": 90, "rotor_diameter": diameter_m}
    return {"name": f"{megawatts} MW", "performance": performance, **size}


BUILT = turbine(3, 100)
SPARE = turbine(6, 140)


@pytest.fixture
def system(saved, noted):
    def system(used=None, growth=None, **farm):
        layout = {"coordinates": {"x": [0], "y": [0]}} | ({"turbine_types": used} if used else {})
        wind = {"wind_direction": [270], "wind_speed": [8], "probability": [[1]]}
        site = {
            "boundaries": {"circle": {"center": {"x": 0, "y": 0}, "radius": 900}},
            "energy_resource": {"wind_resource": wind | {"turbulence_intensity": 0.1}},
        }
        model = {"name": "Jensen", "wake_expansion_coefficient": growth}
        document = {
            "site": site,
            "wind_farm": {"layouts": [layout], **farm},
            "attributes": {"analysis": {"wind_deficit_model": model}},
        }
        return noted(wo.load_scenario, saved(yaml.safe_dump(document), "system.yaml"))

    return system


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ({"turbines": BUILT, "turbine_types": {0: SPARE}}, "turbine_types: 0 (6 MW)."),
        ({"used": [1], "turbine_types": {"0": SPARE, "1": BUILT}}, "turbine_types: 0 (6 MW)."),
        ({"used": ["1"], "turbine_types": {0: SPARE, 1: BUILT}}, "turbine_types: 0 (6 MW)."),
        ({"used": [0], "turbines": SPARE, "turbine_types": {0: BUILT}}, "wind_farm.turbines."),
        ({"turbine_types": {4: BUILT}}, ""),
    ],
)
def test_the_type_that_the_layout_uses_is_read_and_others_are_named(system, keys, note):
    scenario, notes = system(**keys)
    assert scenario.evaluate([(0, 0)]).power_kw == pytest.approx(1100)
    assert note in notes if note else "turbine_types" not in notes


def test_a_type_that_is_missing_or_not_chosen_is_refused(system):
    with pytest.raises(wo.InputError, match="type 2, but turbine_types has only 0, 1"):
        system([2], turbine_types={0: SPARE, 1: BUILT})
    with pytest.raises(wo.InputError, match="does not say which"):
        system(turbine_types={0: SPARE, 1: BUILT})


def test_k_a_is_the_constant_and_k_b_multiplies_the_turbulence(system):
    scenario, notes = system(growth={"k_a": 0.004, "k_b": 0.38}, turbines=BUILT)
    assert scenario.wake.k == pytest.approx(0.042)
    assert "swap" not in notes
    assert "swap" in system(growth={"k_a": 0.38, "k_b": 0.004}, turbines=BUILT)[1]


def test_cables_and_niayifars_wake_keep_to_the_schema_and_read_back(load, tmp_path, noted):
    windio = pytest.importorskip("windIO")
    scenario = load(
        site={"substation": [0, 0]},
        cables=[{"turbines": 3, "cost_per_m": 300}, {"turbines": 24, "cost_per_m": 700}],
        wind={"file": "rose.csv", "turbulence_intensity": 0.1},
        wake={"model": "niayifar"},
    )
    layout = scenario.evaluate([(200, 500), (800, 500), (1400, 520)])
    path = tmp_path / "system.yaml"
    wo.write_layout(layout, path)
    document = yaml.safe_load(path.read_text())
    windio.validate(document, "plant/wind_energy_system")
    windio.validate(document["wind_farm"], "plant/wind_farm")  # only so are its keys checked
    windio.validate(document["site"], "plant/site")
    windio.validate(document["site"]["energy_resource"], "plant/energy_resource")
    windio.validate(document["wind_farm"]["turbines"], "plant/turbine")
    again, notes = noted(wo.load_scenario, path)
    assert (again.wake, again.cables, notes) == (wo.NiayifarWake(), scenario.cables, "")
    assert again.evaluate(layout.xy).turbine_power_kw == pytest.approx(layout.turbine_power_kw)

    del document["attributes"]["flow_model"]  # as earlier releases wrote it
    document["wind_farm"]["electrical_collection_array"]["cables"]["turbines_supplied"] = [3, 24]
    path.write_text(yaml.safe_dump(document))
    again, notes = noted(wo.load_scenario, path)
    assert again.cables == scenario.cables
    assert "capacity" not in notes
