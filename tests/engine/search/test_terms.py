"""Each term of the compiled search keeps up with the exact measure."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import windopt as wo
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import farm_power, positions
from windopt.model.metrics.terms import QUANTITIES, as_matrix
from windopt.problems.annealer import Annealer
from windopt.problems.cabling import held_cables

BASE = wo.load_scenario("iea37-16")
SCENARIO = BASE.replace(
    site=BASE.site.replace(depth=wo.DepthGrid([-2e3, 2e3], [-2e3, 2e3], [[10, 20], [15, 30]])),
    fixed=[(-1500, 0), (0, 1600)],
    substation=(100, -1000),
    cost=wo.LCOECost(foundation_cost={10: 1e6, 30: 3e6}),
    noise=wo.Noise([(1700, 0), (0, -2000)], [85, 93, 97, 99, 99, 96, 90, 80], limits_db=[45, 35]),
)
SPACE = wo.ContinuousProblem(SCENARIO, turbines=7).space
START = SPACE.packing[:7]
EVERYONE = np.arange(7)
RANDOM_WALK = Schedule(hot=1e30, cold=1e30, least_step_m=10.0, moves=300)
# The power table and the fit of the sound's falloff are approximate. All else is exact.
TOLERANCE = {"power_kw": 0.5, "noise_db": 0.02, "excess_db": 0.02}


@pytest.mark.parametrize("quantity", QUANTITIES)
@settings(max_examples=8)
@given(st.integers(0, 2**32 - 1))
def test_a_running_value_equals_the_exact_measure_after_random_moves(quantity, seed):
    farm = SPACE.farm(START)
    # A second row that stays negative costs nothing, but switches all other terms on.
    annealer = Annealer(SPACE, farm, as_matrix({quantity: 1.0}, dict.fromkeys(QUANTITIES, 1e-9)))
    annealer.values[1] = -1.0
    _, accepted, change = annealer.run(EVERYONE, RANDOM_WALK, seed)
    before, after = SCENARIO.evaluate(START), SCENARIO.evaluate(positions(farm))
    assert accepted > 200 and after.is_legal
    expected = getattr(after, quantity)
    tolerance = TOLERANCE.get(quantity, 1e-9 * abs(expected))
    assert getattr(before, quantity) + change == pytest.approx(expected, abs=tolerance)


def test_held_links_cost_their_straight_lengths():
    wired = SCENARIO.replace(cables=[wo.Cable(3, 100)])
    target = wired.evaluate(START).network.target

    def cost(xy):
        ends = np.where(target[:, None] < 0, (100, -1000), xy[target])
        return 100 * np.hypot(*(xy - ends).T).sum()

    farm = SPACE.farm(START)
    model = held_cables(wired, START).model
    annealer = Annealer(SPACE, farm, as_matrix({"network_cost": 1.0}), cables=model)
    *_, change = annealer.run(EVERYONE, RANDOM_WALK, 1)
    assert change == pytest.approx(cost(positions(farm)) - cost(START))


def test_a_search_that_skips_the_wakes_leaves_the_farm_its_right_power():
    farm = SPACE.farm(START)
    Annealer(SPACE, farm, as_matrix({"hull_m2": 1.0})).run(EVERYONE, RANDOM_WALK, 1)
    assert not np.array_equal(positions(farm), START)
    assert farm_power(farm) == pytest.approx(SCENARIO.evaluate(positions(farm)).power_kw, abs=0.5)


def test_an_unknown_quantity_is_refused():
    with pytest.raises(wo.InputError, match=r"hull_km2.*hull_m2"):
        as_matrix({"hull_km2": 1.0})
