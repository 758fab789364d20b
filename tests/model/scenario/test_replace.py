"""`replace` takes what a scenario file takes, or says where a key belongs."""

import dataclasses
from unittest.mock import Mock

import pytest

import windopt as wo
from tests.release.make_f4b557b import offshore, onshore
from windopt.model import parts

BASE = wo.load_scenario("iea37-16")  # its rotor is 130 m across
OCTAVES = [86, 93, 97, 99, 99.5, 97, 91, 78]
NOISY = BASE.replace(noise=wo.Noise([(2000, 0)], OCTAVES, limits_db=[38]))


@pytest.mark.parametrize(
    ("changes", "metres"),
    [
        ({"min_spacing": "5D"}, 650),
        ({"min_spacing_m": 300}, 300),
        ({"site.min_spacing": "300 m"}, 300),
        ({"site": {"min_spacing": "2,5D"}}, 325),
        ({"min_spacing": "5D", "turbine": "v80"}, 400),
        ({"min_spacing": "5D", "turbine": wo.read_turbine("v80")}, 400),
        ({"min_spacing": {"along": "5D", "across": "3D"}}, 390),
    ],
)
def test_a_length_may_be_in_diameters_of_the_new_turbine(changes, metres):
    site = BASE.replace(**changes).site
    assert site.min_spacing_m == metres
    assert site.boundary == wo.Circle(1300)


def test_a_model_is_named_as_in_a_file():
    assert BASE.replace(wake="jensen").wake == wo.JensenWake()
    assert BASE.replace(wake={"model": "jensen", "k": 0.05}).wake == wo.JensenWake(k=0.05)
    assert BASE.replace(wake="jensen", k=0.05).wake == wo.JensenWake(k=0.05)
    assert BASE.replace(cost={"model": "lcoe", "losses": 0.1}).cost == wo.LCOECost(losses=0.1)
    taller = BASE.replace(turbine={"name": "v80", "hub_height": 100}).turbine
    assert (taller.diameter_m, taller.hub_height_m) == (80, 100)


def test_one_key_changes_and_the_rest_of_its_section_stays():
    linear = BASE.replace(wake=wo.JensenWake(superposition="linear"))
    assert linear.replace(k=0.05).wake == wo.JensenWake(k=0.05, superposition="linear")
    sheared = BASE.replace(wind={"height": 55, "direction_step": 2}, shear=1)
    assert sheared.rose.speeds_ms[0, 0] == pytest.approx(2 * 9.8)
    assert sheared.direction_step_deg == 2
    assert BASE.replace(turbulence_intensity="6%").wind.turbulence_intensity == 0.06
    assert BASE.replace(turbines="10-20").turbines == (10, 20)
    moved = NOISY.replace(houses=[(0, 2500), (0, 3000)]).noise
    assert moved.sound_power_db.tolist() == OCTAVES
    assert (len(moved.houses), moved.limits_db) == (2, None)
    made = BASE.replace(noise={"houses": [(2000, 0)], "sound_power": OCTAVES, "height": "2 m"})
    assert made.noise.height_m == 2


def test_a_part_takes_the_keys_of_its_section():
    assert BASE.site.replace(min_spacing="400 m").min_spacing_m == 400
    assert BASE.turbine.replace(hub_height=90).hub_height_m == 90
    assert onshore().site.replace(min_spacing=300).ellipse is None


@pytest.mark.parametrize(
    ("part", "changes", "message"),
    [
        (BASE, {"min_spacng": "5D"}, "Did you mean min_spacing"),
        (BASE, {"min_spacing": 5}, "for diameters, write 5D"),
        (BASE, {"min_spacing": 300, "site": {"min_spacing": 400}}, "given twice"),
        (BASE, {"wake": "jenson"}, "Did you mean jensen"),
        (BASE, {"wak.k": 0.05}, "Did you mean wake"),
        (BASE, {"ceps": 0.2}, "wake: Unknown key 'ceps'"),
        (BASE, {"turbine": "v81"}, "Did you mean v80"),
        (BASE, {"height": 50}, r"write wind=\{'height': ...\} or noise="),
        (BASE, {"shear": 0.2}, "shear needs the height"),
        (BASE, {"losses": 0.1}, "cost: It needs one key 'model'"),
        (BASE, {"houses": [(2000, 0)]}, "noise: The key 'sound_power' is missing"),
        (BASE, {"wind": "wind.csv"}, r"reads no files.*read_wind\(path\)"),
        (BASE, {"turbine": {"file": "v80.csv"}}, r"read_turbine\(path\)"),
        (NOISY, {"houses": "houses.csv"}, "read_houses"),
        (BASE, {"setback": 50}, "applied as a scenario file is read"),
        (BASE, {"exclusions": ["lake.geojson"]}, "must be a Circle, a list of corners"),
        (BASE, {"sectors": "false"}, "must be true or false"),
        (BASE.site, {"min_spacing": "5D"}, "only a scenario knows the rotor's diameter"),
        (BASE.site, {"substation": (0, 0)}, "scenario's `replace`"),
        (BASE.site, {"min_spacng_m": 400}, "Did you mean min_spacing_m"),
        (BASE.wake, {"kk": 1}, "Did you mean k"),
        (wo.MosettiCost(), {"losses": 0.1}, "takes none"),
        (wo.load_scenario("windflo").wind, {"shear": 0.2}, "Unknown key 'shear'"),
    ],
)
def test_a_key_that_cannot_be_taken_says_why(part, changes, message):
    with pytest.raises(wo.InputError, match=message):
        part.replace(**changes)


def all_parts():
    sea, land = offshore(), onshore()
    on_sea = [sea, sea.site, sea.site.depth, sea.wind, sea.turbine, sea.cost, sea.cables[0]]
    return [*on_sea, land.wind, land.noise, land.site.ellipse, wo.Circle(9), wo.JensenWake()]


@pytest.mark.parametrize("part", all_parts(), ids=lambda part: type(part).__name__)
def test_no_value_of_the_wrong_kind_gives_a_raw_error(part):
    raw = {}
    for field in dataclasses.fields(part):
        for value in None, -5, "text", {"a": 1}, [["a"]], [], object():
            try:
                part.replace(**{field.name: value})
            except wo.InputError:
                pass
            except Exception as error:
                raw[f"{field.name}={value!r}"] = repr(error)
    assert raw == {}


def test_a_wind_map_is_fitted_once(monkeypatch):
    scenario = onshore()
    fit = Mock(wraps=parts.fitted_map)
    monkeypatch.setattr(parts, "fitted_map", fit)
    assert scenario.replace(name="other").map_at_hub is not None
    assert fit.call_count == 1
