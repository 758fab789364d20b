from pathlib import Path

import numpy as np
import pytest

import windopt as wo
from tests.support import DATA, ROOT, needs_data, scenario_on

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
        ("GriddedResource_nc", "IEA37_case_study_3_wind_farm", "Jensen", "map misses the site"),
        ("WTResource", "IEA37_case_study_3_wind_farm", "Jensen", "map misses the site"),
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
            "SuperGaussian",
            "SuperGaussian is not modelled",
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


OLDER_FORM = """
site:
  boundaries: {polygons: [{x: [0, 4000, 4000], y: [0, 0, 4000]}]}
  Bathymetry: !include absent.nc
  energy_resource:
    wind_resource:
      {wind_direction: [270], wind_speed: [8], probability: [[1]], reference_height: 45}
wind_farm:
  layouts: {initial_layout: {coordinates: {x: [3000], y: [500]}}}
  electrical_substations: {coordinates: {x: [3000], y: [900]}}
  turbines:
    hub_height: 90
    rotor_diameter: 100
    performance:
      power_curve: {power_wind_speeds: [4, 14, 25], power_values: [0, 2.0e+6, 2.0e+6]}
      Ct_curve: {Ct_wind_speeds: [4, 25], Ct_values: [0.8, 0.1]}
attributes: {analyses: {wake_model: {name: Jensen}}}
"""


def test_the_older_form_opens_and_all_that_it_leaves_open_is_noted(saved):
    scenario = wo.load_scenario(path := saved(OLDER_FORM, "plant.yaml"))
    found = scenario.evaluate(wo.read_layout(path))
    assert found.power_kw == pytest.approx(200 * (8 * 2 ** (1 / 7) - 4))
    assert found.cable_length == 400
    notes = " ".join(scenario.facts()["Notes"])
    for words in "45 m is taken to the 90 m hub", "not applied: site.Bathymetry.", "k_a":
        assert words in notes


@needs_data
@pytest.mark.parametrize("layout", ["Regular", "Irregular"])
def test_the_iea_740_plant_opens_as_published(layout):
    folder = DATA / "projects/iea-740"
    scenario = wo.load_scenario(folder / f"windio/ROWP_{layout}_System.yaml")
    xy = wo.read_layout(folder / f"windio/ROWP_{layout}.yaml", scenario)
    assert xy == pytest.approx(wo.read_layout(folder / f"{layout.lower()}.csv"))
    published_gwh = {"Regular": 3385.51, "Irregular": 3429.63}[layout]
    assert scenario.evaluate(xy).aep_gwh == pytest.approx(published_gwh, rel=0.005)
