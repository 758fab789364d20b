import pytest

import windopt as wo
from windopt.algorithms import exact_front


def test_the_true_front_has_the_known_values():
    front = exact_front("mosetti-a")
    assert [layout.n_turbines for layout in front] == list(range(1, 101))
    known = {26: 12_654.465, 30: 14_311.742, 50: 19_694.824, 100: 23_374.190}
    assert {n: front[n - 1].power_kw for n in known} == pytest.approx(known, abs=1e-3)


def test_a_grid_that_wakes_join_up_is_refused():
    with pytest.raises(wo.InputError, match="too many layouts"):
        exact_front("mosetti-b")


def test_auto_finds_a_stretch_of_the_true_front():
    found = (
        wo.optimize("mosetti-a", turbines=(20, 35), generations=4, seed=1)
        .front["power_kw"]
        .tolist()
    )
    assert found == pytest.approx([layout.power_kw for layout in exact_front("mosetti-a")[19:35]])
