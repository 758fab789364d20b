import csv

import pytest

import windopt as wo
from tests.support import DATA, needs_data


def expected_rows():
    if not DATA.is_dir():
        return []
    with (DATA / "expected.csv").open() as file:
        return list(csv.DictReader(file))


@needs_data
@pytest.mark.parametrize("row", expected_rows(), ids=lambda r: f"{r['scenario']}-{r['quantity']}")
def test_reference_values(row):
    source = DATA / row["scenario"] if row["scenario"].endswith(".xml") else row["scenario"]
    found = wo.load_scenario(source).evaluate(wo.read_layout(DATA / row["layout"]))
    assert getattr(found, row["quantity"]) == pytest.approx(float(row["value"]), rel=1e-6)


@needs_data
def test_windflo_is_the_competitions_first_field_with_obstacles():
    found = wo.load_scenario("windflo").evaluate(
        wo.read_layout(DATA / "layouts/scatter-obs_00.csv")
    )
    assert found.cost_of_energy == pytest.approx(0.001407317465, rel=1e-6)


def test_gradys_three_rows():
    xy = [(x, y) for x in range(100, 2000, 200) for y in (100, 900, 1900)]
    found = wo.load_scenario("mosetti-a").evaluate(xy)
    assert found.power_kw == pytest.approx(14_310, rel=2e-4)  # Grady et al. 2005
    assert found.cost_per_power == pytest.approx(0.0015436, rel=2e-4)


def test_pollinis_candidates():
    counts = [len(wo.GridProblem(f"pollini-{radius}").candidates) for radius in (1300, 3000)]
    assert counts == [124, 709]


@pytest.mark.parametrize("name", wo.scenario_names())
def test_every_name_loads(name):
    assert wo.load_scenario(name.upper()).name == name


def test_a_misspelt_name_suggests_near_ones():
    with pytest.raises(wo.InputError, match="Did you mean mosetti-b"):
        wo.load_scenario("moseti-b")
