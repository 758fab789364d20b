from pathlib import Path

import numpy as np
import pytest

import windopt as wo
from tests.support import ROOT, scenario_on

windIO = pytest.importorskip("windIO")
EXAMPLES = Path(windIO.__file__).parent / "examples/plant"
SYSTEMS = sorted((EXAMPLES / "wind_energy_system").glob("*.yaml"))


@pytest.mark.parametrize("path", SYSTEMS, ids=lambda path: path.stem)
def test_the_packages_examples_load(path):
    scenario = wo.load_scenario(path)
    found = scenario.evaluate(wo.read_layout(path))
    count = len(windIO.load_yaml(path)["wind_farm"]["layouts"][0]["coordinates"]["x"])
    assert scenario.turbines == (found.n_turbines, count)
    assert 0.7 < found.efficiency < 1


def test_settings_that_are_not_modelled_are_named():
    with pytest.warns(wo.Note) as notes:
        wo.load_scenario(EXAMPLES / "wind_energy_system/flow_example_timeseries.yaml")
    assert "blockage_model" in " ".join(str(note.message) for note in notes)


@pytest.mark.parametrize(
    ("resource", "farm", "model", "message"),
    [
        ("GriddedResource_nc", "IEA37_case_study_3_wind_farm", "Jensen", "gridded resource"),
        ("WTResource", "IEA37_case_study_3_wind_farm", "Jensen", "not modelled"),
        (
            "timeseries_vertical_variation",
            "IEA37_case_study_3_wind_farm",
            "Jensen",
            "several heights",
        ),
        ("UniformResource", "multiple_types", "Jensen", "Mixed turbine_types"),
        (
            "UniformResource",
            "IEA37_case_study_3_wind_farm",
            "TurbOPark",
            "TurbOPark is not modelled",
        ),
    ],
)
def test_what_cannot_be_modelled_is_refused_by_name(tmp_path, resource, farm, model, message):
    (tmp_path / "system.yaml").write_text(
        f"wind_farm: !include {EXAMPLES}/plant_wind_farm/{farm}.yaml\n"
        f"attributes: {{analysis: {{wind_deficit_model: {{name: {model}}}}}}}\n"
        "site:\n  boundaries: {circle: {center: {x: 0, y: 0}, radius: 9000}}\n"
        f"  energy_resource: !include {EXAMPLES}/plant_energy_resource/{resource}.yaml\n"
    )
    with pytest.raises(wo.InputError, match=message):
        wo.load_scenario(tmp_path / "system.yaml")


@pytest.mark.parametrize(
    "source", ["iea37-16", scenario_on("holes"), scenario_on("islands"), ROOT / "problems/coastal"]
)
def test_what_we_write_validates_and_reads_back(tmp_path, source):
    scenario, path = wo.load_scenario(source), tmp_path / "system.yaml"
    if scenario.wind.sectors:
        scenario = scenario.replace(direction_step_deg=15)
    layout = wo.optimize(
        scenario, algorithm="ga", generations=1, population=2, turbines=9, seed=1
    ).best()
    wo.write_layout(layout, path)
    windIO.validate(path, "plant/wind_energy_system")
    again = wo.load_scenario(path)
    assert np.array_equal(wo.read_layout(path), layout.xy)
    assert again.evaluate(layout.xy).turbine_power_kw == pytest.approx(layout.turbine_power_kw)
    assert again.site.area_km2 == pytest.approx(scenario.site.area_km2, rel=1e-4)
    assert again.site.min_spacing_m == scenario.site.min_spacing_m
    with pytest.raises(wo.InputError, match="exists"):
        wo.write_layout(layout, path)
