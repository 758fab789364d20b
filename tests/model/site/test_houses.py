import pandas as pd
import pytest

import windopt as wo


def test_a_scenario_has_its_houses_apart_from_their_noise():
    bare = wo.load_scenario("iea37-16")
    table = pd.DataFrame({"name": ["Mill", None], "y": [0, 100], "x": [2000, 2100]})
    houses = bare.replace(noise=wo.Noise(table, 105)).houses
    assert houses.xy.tolist() == [[2000, 0], [2100, 100]]
    assert [houses.label(0), houses.label(1)] == ["Mill", "House 2"]
    assert bare.houses is None
    with pytest.raises(wo.InputError, match="one entry for each of the 2 houses"):
        houses.replace(names=["Mill"])
