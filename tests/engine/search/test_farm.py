import numpy as np
import pytest

import windopt as wo
from tests import reference
from windopt.engine.search import farm as engine
from windopt.engine.search.farm import OFF_GRID


def wander(farm, steps, spot, rng):
    """Make random moves, additions and removals; return the sum of the changes reported."""
    total = 0.0
    for kind, share in rng.random((steps, 2)):
        n = farm.n[0] - farm.fixed
        i = farm.fixed + int(share * n)
        if n == 0 or (kind < 0.2 and n < 30):
            total += engine.append_turbine(farm, *spot())
        elif kind < 0.38:
            total += engine.delete_turbine(farm, i)
        else:
            total += engine.move(farm, i, *spot())
    return total


def assert_in_step(scenario, farm, total):
    xy = engine.positions(farm)
    sums = farm.sums[farm.fixed : farm.n[0], scenario.model.direction_order]
    assert sums == pytest.approx(reference.total_deficits(scenario, xy) ** 2, abs=1e-11)
    assert total == pytest.approx(reference.power(scenario, xy).sum(), rel=2e-5)


@pytest.mark.parametrize("name", ["mosetti-c", "wagner-30", "iea37-16"])
def test_equals_plain_numpy_after_100000_steps(name):
    scenario = wo.load_scenario(name).replace(fixed=[(0, 0), (900, 1000)])
    rng = np.random.default_rng(1)
    spots = iter(rng.uniform(0, 2500, (100_000, 2)).tolist())
    farm = engine.new_farm(scenario.model.surrogate, scenario.fixed, np.empty((0, 2)), 30)
    total = wander(farm, 100_000, lambda: (*next(spots), OFF_GRID), rng)
    assert_in_step(scenario, farm, total)


@pytest.mark.parametrize("name", ["mosetti-b", "iea37-16"])
@pytest.mark.parametrize("grid", ["regular", "scattered", "too large to store"])
def test_stored_grid_terms_equal_plain_numpy(name, grid):
    rng = np.random.default_rng(2)
    candidates = {
        "regular": np.mgrid[0:900:70, 0:900:110].reshape(2, -1).T,
        "scattered": rng.uniform(0, 900, (150, 2)),
        "too large to store": rng.uniform(0, 900, (1500, 2)),
    }[grid]
    fixed = [(-300, 17)] if grid == "scattered" else []
    scenario = wo.load_scenario(name).replace(fixed=fixed)
    problem = wo.GridProblem(scenario, candidates=candidates, turbines=(1, 3))
    assert (len(problem.space.surrogate.terms.term) > 0) == (grid != "too large to store")

    def spot():
        c = int(rng.integers(len(problem.candidates)))
        return *problem.candidates[c], c

    farm = problem.space.farm(np.empty((0, 2)), 30)
    assert_in_step(scenario, farm, wander(farm, 3000, spot, rng))
