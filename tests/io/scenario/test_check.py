import pytest
from click.testing import CliRunner

import windopt as wo
from windopt.cli import main

WIND = "Speeds in knots\ntime,Anemometer,Vane,Battery\n"
WIND += "1,19.438445,240,12\n2,19.438445,240,12\n3,0,,12\n4,19.438445,60,12\n"


def test_check_says_what_was_understood(load, tmp_path):
    scenario = load({"mast.csv": WIND}, wind="mast.csv", name="<b>Hill</b>")
    command = ["check", str(tmp_path / "farm.yaml"), "--plot", str(tmp_path / "page.pdf")]
    done = CliRunner().invoke(main, command)
    text = " ".join(done.output.split())
    for fact in [
        "speed from 'Anemometer' in knots, direction from 'Vane' in degrees",
        "Rated power 2,000 kW, peak power coefficient 0.44",
        "Mean speed 7.50 m/s at the hub; the prevailing direction is 240°",
        "Capacity factor 50.3%",  # 1,341 kW at 10 m/s, for three quarters of the time
        "4 km²",
        "turbines fit",
        "not used: 'Battery'",
    ]:
        assert fact in text
    assert done.stdout == f"{scenario}\n"
    assert (tmp_path / "page.pdf").read_bytes().startswith(b"%PDF")
    assert CliRunner().invoke(main, command).exit_code == 2
    page = scenario._repr_html_()
    assert "Capacity factor 50.3%" in page
    assert "<b>Hill" not in page
    assert "Battery" not in str(scenario.replace(wind=wo.load_scenario("iea37-16").wind))


@pytest.mark.parametrize("name", ["mosetti-a", "wagner-1000", "pollini-1300"])
def test_a_benchmark_has_room_for_its_usual_count(name):
    scenario = wo.load_scenario(name)
    (room,) = scenario.facts()["Room"]
    count = next(int(word.replace(",", "")) for word in room.split() if word[0].isdigit())
    assert count >= scenario.turbines[0]
