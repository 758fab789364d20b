"""One declaration gives a key all that it needs."""

import inspect
import json
import pickle
from dataclasses import dataclass

import pytest

import windopt as wo
from windopt.io.scenario import read, stored
from windopt.model.common.checks import at_least_zero
from windopt.model.common.keys import key
from windopt.model.common.notation import length


@dataclass(frozen=True, kw_only=True)
class RoadCost(wo.LCOECost):
    track_m: float = key(0.0, at_least_zero(), read=length, since=9, says="Tracks are {:g} m.")


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Load a scenario file whose cost model is a RoadCost, as if that were built in."""
    monkeypatch.setitem(read.COSTS, "road", RoadCost)
    monkeypatch.setitem(stored.STORED_KINDS, "road_cost", RoadCost)
    monkeypatch.setitem(vars(stored)["_NAMES"], RoadCost, "road_cost")
    (tmp_path / "wind.csv").write_text("direction,speed,probability\n270,9,1\n")

    def load(keys):
        (tmp_path / "farm.yaml").write_text(
            "turbine: v80\nwind: wind.csv\nwake: jensen\n"
            "site: {boundary: {circle: {radius: 900}}, min_spacing: 3D}\n"
            f"cost: {{model: road, {keys}}}\n"
        )
        return wo.load_scenario(tmp_path / "farm.yaml")

    return load


def test_a_key_is_read_checked_described_stored_and_loaded(load):
    scenario = load("track: 2D")
    assert scenario.cost == RoadCost(track_m=160)
    assert "Tracks are 160 m." in scenario.facts()["Cost"]
    data = json.loads(json.dumps(stored.to_data(scenario)))
    assert stored.needed_version(data) == 9
    assert stored.from_data(data).cost == RoadCost(track_m=160)
    with pytest.raises(wo.InputError, match="cost: track must be a number of 0 or more"):
        load("track: -1")


def test_at_its_default_a_later_key_leaves_no_trace(load):
    scenario = load("track: 0")
    data = stored.to_data(scenario)
    assert "track_m" not in data["cost"]
    assert stored.needed_version(data) == 1
    assert "Tracks" not in str(scenario)


def test_an_older_pickle_gets_the_keys_that_it_lacks():
    scenario = wo.load_scenario("mosetti-a").annotated()
    del vars(scenario)["at_most"], vars(scenario)["cables"]
    again = pickle.loads(pickle.dumps(scenario))
    assert (again.at_most, again.cables) == ({}, ())


def test_a_subclass_that_changes_a_default_keeps_the_check():
    @dataclass(frozen=True, kw_only=True)
    class Lossy(wo.LCOECost):
        losses: float = 0.2

    assert Lossy().replace(fixed_cost=0).losses == 0.2
    with pytest.raises(wo.InputError, match="losses must be"):
        Lossy(losses=20)


def test_a_signature_shows_the_default_and_not_its_declaration():
    assert inspect.signature(wo.Noise).parameters["ground"].default == 0.5
